//! The names that would leave a root on Windows, and are ordinary elsewhere.

use std::fs;
use std::io::ErrorKind::PermissionDenied;

use uncil_io::Options;
use uncil_io::module::Policy;

use crate::support::{Scratch, all};

#[test]
#[cfg_attr(not(windows), ignore = "needs Windows")]
fn a_root_refuses_drives_and_devices() {
    let secret = Scratch::with(b"secret");
    let root = secret.folder.path().join("root");
    fs::create_dir_all(root.join("inner")).unwrap();
    let policy = Policy::new().with_root(&root).unwrap();

    let (absolute, verbatim) = (secret.path.to_str().unwrap(), secret.path.canonicalize().unwrap());
    let (drive, rooted) = absolute.split_at(2);
    let relative_to_drive = format!("{drive}file");
    let outside = [absolute, verbatim.to_str().unwrap(), rooted, &relative_to_drive, r"..\file"];
    let devices = ["NUL", "nul.txt", "NUL .a.b", "NUL:", r"inner\nul", r"nul\file"];
    let others = [r"\\.\NUL", "//./NUL", r"\??\NUL", "file:stream", r".. \file"];
    for path in [&outside[..], &devices, &others].concat() {
        for mode in ["r", "w", "a+"] {
            let error = policy.open(&Options::new().mode(mode), path).unwrap_err();
            assert_eq!(error.io_kind(), PermissionDenied, "{path} {mode}");
        }
        assert!(policy.create_folders(path).is_err() && !policy.is_folder(path), "{path}");
    }
    assert_eq!((secret.contents(), fs::read_dir(&root).unwrap().count()), (b"secret".into(), 1));
}

#[test]
fn a_root_allows_names_that_only_resemble_them() {
    let scratch = Scratch::absent();
    let policy = Policy::new().with_root(scratch.folder.path()).unwrap();
    policy.create_folders("inner").unwrap();
    for path in ["console", "null.txt", "COM10", "a.nul", ".hidden", "inner/../日本語"] {
        policy.open(&Options::new().mode("w"), path).unwrap().write(path).unwrap();
        assert_eq!(all(&mut policy.open(&Options::new(), path).unwrap()), path);
    }
}
