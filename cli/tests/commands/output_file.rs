//! `uio cat -o`.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Shell, quietly};

#[test]
fn converting_in_place_keeps_permissions_and_links() {
    let shell = Shell::with(&[("real", b"caf\xE9")]);
    let script = "chmod 640 real; ln -s real link; uio cat -f latin1 -o link link; stat -c '%a %F' real link; cat real";
    assert_eq!(shell.quietly(script), "640 regular file\n777 symbolic link\ncafé");
}

#[test]
fn a_new_file_obeys_the_umask_and_a_device_is_written_to() {
    assert_eq!(quietly("umask 027; echo x | uio cat -o new; stat -c %a new"), "640\n");
    assert_eq!(quietly("ln -s made link; echo x | uio cat -o link; cat made"), "x\n");
    assert_eq!(quietly("mkfifo fifo; cat fifo & echo x | uio cat -o fifo; wait"), "x\n");
}

#[test]
fn a_failure_leaves_the_target_and_no_litter() {
    let shell = Shell::with(&[("bad", b"ok\n\xFF"), ("target", b"keep")]);
    for arguments in [
        "-f utf8 -o target bad",
        "-o target target missing",
        "-f utf8 -o new bad",
        "-o no/such target",
    ] {
        assert_eq!(shell.run(&format!("uio cat {arguments}")).status, Some(1), "{arguments}");
        assert_eq!(shell.quietly("ls -A; cat target"), "bad\ntarget\nkeep");
    }
}

#[test]
fn being_killed_midway_leaves_the_target() {
    let shell = Shell::with(&[("target", b"keep")]);
    let mut child = shell.command("exec uio cat -o target").stdin(Stdio::piped()).spawn().unwrap();
    // Far more than a pipe holds, so most of it has been written when this returns.
    child.stdin.as_ref().unwrap().write_all(&b"line\n".repeat(500_000)).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(shell.read("target"), b"keep");
}
