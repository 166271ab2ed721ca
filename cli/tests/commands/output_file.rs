//! `uio cat -o`.

use std::io::Write;
use std::process::Stdio;

use crate::running::Start;
use crate::support::{IMAGE, Outcome, Shell, WIDE, quietly, run};

#[test]
fn the_output_may_be_an_input_but_not_a_binary_one() {
    let shell = Shell::with(&[("a", WIDE), ("image", IMAGE)]);
    shell.uio("cat -o a a a").success();
    shell.uio("cat --errors replace -o image image").failure("image: is binary data");
    assert_eq!([shell.read("a"), shell.read("image")], [b"a\na\n", IMAGE]);
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_symbolic_link_stays_and_another_hard_link_keeps_the_old_contents() {
    let shell = Shell::with(&[("d/real", WIDE)]);
    shell.quietly("ln d/real hard; ln -s real d/link; uio cat -o d/link d/link; test -L d/link");
    assert_eq!([shell.read("d/real"), shell.read("hard")], [b"a\n", WIDE]);
    assert_eq!(quietly("ln -s made link; echo x | uio cat -o link; cat made"), "x\n");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs GNU stat")]
fn a_new_file_obeys_the_umask_and_a_fifo_is_written_to() {
    assert_eq!(quietly("umask 027; echo x | uio cat -o new; stat -c %a new"), "640\n");
    assert_eq!(quietly("mkfifo fifo; cat fifo & echo x | uio cat -o fifo; wait"), "x\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_name_of_a_descriptor_is_written_to_at_its_offset() {
    for (name, number) in
        [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/fd/7", 7)]
    {
        let script = format!(
            "{{ echo a >&{number}; echo b | uio cat -o {name}; echo c >&{number}; }} {number}> log; cat log"
        );
        assert_eq!(quietly(&script), "a\nb\nc\n", "{name}");
    }
    run("uio cat -o /dev/fd/7 7>&-").failure("/dev/fd/7: ");
}

#[test]
fn the_longest_name_works() {
    let (shell, name) = (Shell::with(&[]), "n".repeat(255));
    for text in ["new", "replaced"] {
        shell.pipe(text.as_bytes(), &format!("cat -o {name}")).success();
        assert_eq!(shell.read(&name), text.as_bytes());
    }
}

#[test]
fn a_failure_leaves_the_target_and_no_litter() {
    let shell = Shell::with(&[("bad", b"ok\n\xFF"), ("target", b"keep")]);
    for arguments in [
        "-f utf8 -o target bad",
        "-o target target missing",
        "-f utf8 -o new bad",
        "-o no/such target",
        "-o folder/ target",
        "-o folder/. target",
        "-o target/ target",
        "-o . target",
    ] {
        assert_eq!(shell.uio(&format!("cat {arguments}")).status, Some(1), "{arguments}");
        assert_eq!(shell.names(""), ["bad", "target"]);
        assert_eq!(shell.read("target"), b"keep");
    }
}

#[test]
fn being_killed_midway_leaves_the_target() {
    let shell = Shell::with(&[("target", b"keep")]);
    let mut uio = shell.program("uio");
    let mut child = uio.args(["cat", "-o", "target"]).stdin(Stdio::piped()).start();
    // Far more than a pipe holds, so most of it has been written when this returns.
    child.stdin.as_ref().unwrap().write_all(&b"line\n".repeat(500_000)).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(shell.read("target"), b"keep");
}

#[test]
fn an_input_that_changes_meanwhile_is_not_replaced() {
    let shell = Shell::with(&[("log", b"old\n")]);
    let mut uio = shell.program("uio");
    uio.args(["cat", "-o", "log", "log", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped());
    let child = uio.start();
    child.stdin.as_ref().unwrap().write_all(&b"line\n".repeat(500_000)).unwrap();
    shell.write("log", b"old\nnew\n");
    Outcome::from(child.output()).failure("log: it changed while");
    assert_eq!(shell.read("log"), b"old\nnew\n");
}

#[test]
fn a_read_only_file_is_replaced_only_if_it_is_an_input() {
    let shell = Shell::with(&[("a", WIDE), ("b", b"b\n")]);
    let mut permissions = shell.path("a").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(shell.path("a"), permissions).unwrap();
    shell.uio("cat -o a b").failure("a: is read-only");
    assert_eq!(shell.read("a"), WIDE);
    shell.uio("cat -o a a b").success();
    assert_eq!(shell.read("a"), b"a\nb\n");
}
