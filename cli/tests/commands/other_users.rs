//! Files that belong to someone else. As root, run these with `cargo test other_users --
//! --ignored`.

use std::fs;

use crate::support::{Outcome, Shell, WIDE};

const COMMANDS: [&str; 2] = ["cat -o d/a d/a", "convert -t utf8 d/a"];

/// A file `d/a` with that owner and mode, in a folder that all may write to.
fn owned_by(owner: &str, mode: &str) -> Shell {
    let shell = Shell::with(&[("d/a", WIDE)]);
    // The build folder may be closed to other users.
    fs::copy(env!("CARGO_BIN_EXE_uio"), shell.path("uio")).unwrap();
    shell.quietly(&format!("chmod 755 . uio; chmod 777 d; chown {owner} d/a; chmod {mode} d/a"));
    shell
}

/// Runs as user 1001, whose own group is 1001, and who is also in group 2000.
fn as_member(shell: &Shell, arguments: &str) -> Outcome {
    shell.run(&format!("setpriv --reuid 1001 --regid 1001 --groups 2000 ./uio {arguments}"))
}

fn state(shell: &Shell) -> (String, Vec<u8>) {
    (shell.quietly("stat -c '%u:%g %a' d/a"), shell.read("d/a"))
}

#[test]
#[ignore = "needs root"]
fn the_owner_and_the_group_are_kept() {
    for command in COMMANDS {
        let (theirs, own) = (owned_by("1002:2000", "2670"), owned_by("1001:2000", "660"));
        theirs.uio(command).success();
        assert_eq!(state(&theirs), ("1002:2000 2670\n".into(), b"a\n".into()));
        as_member(&own, command).success();
        assert_eq!(state(&own), ("1001:2000 660\n".into(), b"a\n".into()));
    }
}

#[test]
#[ignore = "needs root"]
fn a_file_whose_owner_or_group_cannot_be_kept_is_left() {
    for command in COMMANDS {
        for (owner, part) in [("1002:2000", "owner"), ("1001:3000", "group")] {
            let shell = owned_by(owner, "660");
            as_member(&shell, command).failure(&format!("d/a: cannot keep its {part}"));
            assert_eq!(state(&shell), (format!("{owner} 660\n"), WIDE.into()));
            assert_eq!(shell.names("d"), ["a"]);
        }
    }
}

#[test]
#[ignore = "needs root"]
fn an_unreadable_file_or_folder_is_reported_and_the_rest_go_on() {
    let shell = owned_by("1001:1001", "600");
    shell.quietly("mkdir -m 700 d/closed; umask 077; echo > d/private");
    let outcome = as_member(&shell, "convert -t utf8 d");
    let denied = "uio: d/closed: Permission denied\nuio: d/private: Permission denied\n";
    assert_eq!(outcome.failure(denied).lines()[1], "1 converted, 0 unchanged, 2 left");
}
