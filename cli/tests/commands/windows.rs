//! What `uio` does only on Windows.

use std::process::Command;

use crate::running::Start;
use crate::support::{Outcome, Shell, WIDE};

#[test]
#[cfg_attr(not(windows), ignore = "needs Windows")]
fn wildcards_are_expanded() {
    let shell = Shell::with(&[("a.txt", b""), ("B.TXT", WIDE), ("c.log", b"")]);
    let mut lines = shell.uio("detect *.txt").success().lines();
    lines.sort();
    assert_eq!(lines, ["B.TXT: utf16le", "a.txt: ascii"]);
    shell.uio("detect *.none").failure("*.none");
}

#[test]
#[cfg_attr(not(windows), ignore = "needs Windows")]
fn a_replaced_file_keeps_its_attributes() {
    for command in ["cat -o a a", "convert -t utf8 a"] {
        let shell = Shell::with(&[("a", WIDE)]);
        let attrib = |changes: &[&str]| {
            let output = Command::new("attrib").args(changes).arg(shell.path("a")).finish();
            Outcome::from(output).success().stdout
        };
        let plain = attrib(&[]);
        attrib(&["+H", "+R"]);
        let hidden_and_read_only = attrib(&[]);
        assert_ne!(hidden_and_read_only, plain);
        shell.uio(command).success();
        assert_eq!(attrib(&[]), hidden_and_read_only);
        assert_eq!((shell.names(""), shell.read("a")), (vec!["a".into()], b"a\n".into()));
    }
}

#[test]
#[cfg_attr(not(windows), ignore = "needs Windows")]
fn a_device_is_written_to() {
    let shell = Shell::with(&[("a", WIDE)]);
    shell.uio("cat -o NUL a").success();
    assert_eq!(shell.names(""), ["a"]);
}

#[test]
#[cfg_attr(not(windows), ignore = "needs Windows")]
fn the_backup_of_a_read_only_file_is_read_only() {
    let shell = Shell::with(&[("a", WIDE)]);
    assert!(Command::new("attrib").arg("+R").arg(shell.path("a")).finish().status.success());
    shell.uio("convert -t utf8 --backup .old a").success();
    for name in ["a", "a.old"] {
        assert!(shell.path(name).metadata().unwrap().permissions().readonly(), "{name}");
    }
}
