//! Roots, read-only access and processes.

use std::fs;
use std::io::ErrorKind::PermissionDenied;
use std::process::Command;

use uncil_io::Options;
use uncil_io::module::Policy;

use crate::support::{Scratch, all, deadline};

const MODES: [&str; 6] = ["r", "w", "a", "r+", "w+", "a+"];

ignored_unless!(unix: nothing_leaves_the_root);
#[test]
#[cfg(unix)]
fn nothing_leaves_the_root() {
    use std::os::unix::fs::symlink;

    let secret = Scratch::with(b"secret");
    let root = secret.folder.path().join("root");
    fs::create_dir_all(root.join("inner")).unwrap();
    fs::write(root.join("inner/note"), "note").unwrap();
    for (link, target) in
        [("up", ".."), ("relative", "../file"), ("dangling", "../new"), ("fair", "inner/note")]
    {
        symlink(target, root.join(link)).unwrap();
    }
    symlink(&secret.path, root.join("absolute")).unwrap();
    let policy = Policy::new().with_root(&root).unwrap();

    for path in [
        "../file",
        "inner/../../file",
        secret.path.to_str().unwrap(),
        "up/file",
        "relative",
        "absolute",
        "dangling",
    ] {
        for mode in MODES {
            let error = policy.open(&Options::new().mode(mode), path).unwrap_err();
            assert_eq!(error.io_kind(), PermissionDenied, "{path} {mode}");
        }
    }
    assert!(policy.create_folders("up/made").is_err() && !policy.is_folder("up"));
    assert_eq!(
        (secret.contents(), fs::read_dir(secret.folder.path()).unwrap().count()),
        (b"secret".into(), 2)
    );
    for path in ["fair", "inner/../inner/note"] {
        assert_eq!(all(&mut policy.open(&Options::new(), path).unwrap()), "note");
    }
}

ignored_unless!(unix: a_file_is_reopened_only_inside_the_root);
#[test]
#[cfg(unix)]
fn a_file_is_reopened_only_inside_the_root() {
    let secret = Scratch::with(b"secret");
    let root = secret.folder.path().join("root");
    let log = root.join("log");
    fs::create_dir(&root).and_then(|()| fs::write(&log, "")).unwrap();
    let policy = Policy::new().with_root(&root).unwrap().read_only();
    let mut file = policy.open(&Options::new(), "log").unwrap();
    fs::remove_file(&log).and_then(|()| std::os::unix::fs::symlink("../file", &log)).unwrap();
    assert_eq!(file.reopen().unwrap_err().io_kind(), PermissionDenied);
    assert_eq!(all(&mut file), "");
    fs::remove_file(&log).and_then(|()| fs::write(&log, "new")).unwrap();
    assert!(file.reopen().unwrap() && !file.canwrite());
    assert_eq!(all(&mut file), "new");
}

#[test]
fn temporary_files_are_made_in_the_root() {
    let scratch = Scratch::absent();
    let policy = Policy::new().with_root(scratch.folder.path()).unwrap();
    let entries = || fs::read_dir(scratch.folder.path()).unwrap().count();
    let unnamed = policy.tempfile(&Options::new(), false).unwrap();
    let mut named = policy.tempfile(&Options::new(), true).unwrap();
    let name = named.path().unwrap();
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(scratch.folder.path().join(name).metadata().unwrap().mode() & 0o777, 0o600);
        assert_eq!(entries(), 1);
    }
    assert!(policy.open(&Options::new(), name).is_ok());
    drop(unnamed);
    named.close().unwrap();
    assert_eq!(entries(), 0);
}

#[test]
fn read_only_changes_nothing() {
    let (scratch, policy) = (Scratch::with(b"keep"), Policy::new().read_only());
    let new = scratch.folder.path().join("new");
    for (mode, path) in MODES[1..].iter().flat_map(|mode| [(mode, &scratch.path), (mode, &new)]) {
        assert_eq!(
            policy.open(&Options::new().mode(mode), path).unwrap_err().io_kind(),
            PermissionDenied
        );
    }
    assert!(
        policy.tempfile(&Options::new(), false).is_err() && policy.create_folders(&new).is_err()
    );
    assert_eq!(
        (all(&mut policy.open(&Options::new(), &scratch.path).unwrap()), new.exists()),
        ("keep".into(), false)
    );
}

#[test]
fn any_limit_forbids_processes() {
    let _deadline = deadline();
    let start = |policy: Policy| {
        let mut command = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
        command.args([if cfg!(windows) { "/C" } else { "-c" }, "exit"]);
        policy.popen(&Options::new(), command).map(|(_, mut child)| child.wait())
    };
    assert!(start(Policy::new()).unwrap().unwrap().success());
    for policy in [
        Policy::new().without_processes(),
        Policy::new().read_only(),
        Policy::new().with_root(".").unwrap(),
    ] {
        assert_eq!(start(policy).unwrap_err().io_kind(), PermissionDenied);
    }
}
