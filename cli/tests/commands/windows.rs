//! What `uio` does only on Windows.

use std::fs;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};

use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_READONLY};

use crate::support::{Shell, WIDE};

#[test]
fn wildcards_are_expanded() {
    let shell = Shell::with(&[("a.txt", b""), ("B.TXT", WIDE), ("c.log", b"")]);
    let mut lines = shell.uio("detect *.txt").success().lines();
    lines.sort();
    assert_eq!(lines, ["B.TXT: utf16le", "a.txt: ascii"]);
    shell.uio("detect *.none").failure("*.none");
}

#[test]
fn a_replaced_file_keeps_its_attributes() {
    let attributes = FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_READONLY;
    for command in ["cat -o a a", "convert -t utf8 a"] {
        let (shell, mut options) = (Shell::with(&[]), fs::File::options());
        let file =
            options.write(true).create_new(true).attributes(attributes).open(shell.path("a"));
        std::io::Write::write_all(&mut file.unwrap(), WIDE).unwrap();
        shell.uio(command).success();
        assert_eq!(shell.path("a").metadata().unwrap().file_attributes() & attributes, attributes);
        assert_eq!((shell.names(""), shell.read("a")), (vec!["a".into()], b"a\n".into()));
    }
}

#[test]
fn a_device_is_written_to() {
    let shell = Shell::with(&[("a", WIDE)]);
    shell.uio("cat -o NUL a").success();
    assert_eq!(shell.names(""), ["a"]);
}
