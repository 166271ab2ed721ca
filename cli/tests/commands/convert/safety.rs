//! Dry runs, backups, hard links, and runs that are cut short.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::refusals::{Refused, refusing};
use crate::running::{Running, Start};
use crate::support::{Shell, WIDE};

#[test]
fn a_dry_run_says_what_a_real_one_does_and_changes_nothing() {
    let shell = Shell::with(&[("a", WIDE), ("b", "ж".as_bytes())]);
    let dry = shell.uio("convert -t latin1 --backup .old --dry-run a b").failure("b: line 1");
    assert_eq!(dry.lines()[1], "1 to convert, 0 unchanged, 1 left; nothing was changed");
    assert_eq!((shell.names(""), shell.read("a")), (vec!["a".into(), "b".into()], WIDE.into()));
    let real = shell.uio("convert -t latin1 --backup .old a b");
    assert_eq!((&dry.lines()[0], &dry.stderr), (&real.lines()[0], &real.stderr));
}

#[test]
fn a_backup_is_made_only_of_what_changes_and_is_itself_left_alone() {
    let shell = Shell::with(&[("a", WIDE), ("b", b"b\n")]);
    for _ in 0..2 {
        shell.uio("convert -t utf8 --backup .old .").success();
        assert_eq!(shell.names(""), ["a", "a.old", "b"]);
        assert_eq!([shell.read("a"), shell.read("a.old")], [b"a\n", WIDE]);
    }
}

#[test]
fn an_existing_backup_is_never_overwritten() {
    let shell = Shell::with(&[("a", WIDE), ("a.old", b"precious")]);
    shell.uio("convert -t utf8 --backup .old a").failure("its backup a.old exists");
    assert_eq!([shell.read("a"), shell.read("a.old")], [WIDE, b"precious"]);
}

#[test]
fn hard_links_stay_together_if_all_are_named_and_are_reported_if_not() {
    let shell = Shell::with(&[("d/a", WIDE), ("d/c", WIDE)]);
    fs::hard_link(shell.path("d/a"), shell.path("d/b")).unwrap();
    fs::hard_link(shell.path("d/c"), shell.path("outside")).unwrap();
    let notices = shell.uio("convert -t utf8 d").stderr;
    assert!(notices.ends_with("c: its other hard links keep the old contents\n"), "{notices}");
    assert_eq!((notices.lines().count(), shell.read("outside")), (1, WIDE.into()));
    assert_eq!(shell.read("d/b"), b"a\n");
    assert!(same_file::is_same_file(shell.path("d/a"), shell.path("d/b")).unwrap());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs very long paths")]
fn hard_links_stay_together_when_their_list_outgrows_memory() {
    let folder = ("d".repeat(250) + "/").repeat(14);
    let shell = Shell::with(&[(&format!("{folder}b/.keep"), b"")]);
    let pairs = || (0..800).map(|number| ["a", "b"].map(|side| format!("{folder}{side}/{number}")));
    for [first, second] in pairs() {
        shell.write(&first, b"\r\n");
        fs::hard_link(shell.path(&first), shell.path(&second)).unwrap();
    }
    shell.uio("convert --newline lf .").success();
    for [first, second] in pairs() {
        assert!(same_file::is_same_file(shell.path(&first), shell.path(&second)).unwrap());
        assert_eq!(shell.read(&second), b"\n");
    }
}

#[test]
#[cfg_attr(not(any(target_os = "linux", windows)), ignore = "the system cannot tell")]
fn a_file_that_a_program_has_open_for_writing_is_left() {
    let shell = Shell::with(&[("log", WIDE)]);
    let _writer = fs::File::options().append(true).open(shell.path("log")).unwrap();
    for command in ["convert -t utf8 log", "convert -t utf8 --backup .old log", "cat -o log log"] {
        shell.uio(command).failure("log: another program has it open for writing");
        assert_eq!((shell.names(""), shell.read("log")), (vec!["log".into()], WIDE.into()));
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_write_that_fails_leaves_the_file() {
    let long = "a\n".repeat(100_000);
    let shell = Shell::with(&[("a", long.as_bytes()), ("b", b"b\n")]);
    shell
        .run("trap '' XFSZ; ulimit -f 100; uio convert --newline crlf a b")
        .failure("a: File too large");
    assert!(shell.read("a") == long.as_bytes() && shell.read("b") == b"b\r\n");
    assert_eq!(shell.names(""), ["a", "b"]);
}

/// Enough files for their report to overfill a pipe, which keeps `uio` from finishing.
const FILES: usize = 1000;

fn many_files() -> Shell {
    let shell = Shell::with(&[]);
    (0..FILES).for_each(|number| shell.write(&format!("d/{number:0120}"), &b"a\r\n".repeat(3000)));
    shell
}

/// Returns once the first files have been converted.
fn start_converting(shell: &Shell) -> Running {
    start(shell.program("uio").args(["convert", "--newline", "lf", "d"]))
}

fn start(command: &mut Command) -> Running {
    let mut child = command.stdout(Stdio::piped()).start();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

/// How many files are new. All the others must be old.
fn count_new(shell: &Shell) -> usize {
    let names = shell.names("d").into_iter().filter(|name| !name.starts_with(".uio-"));
    let files: Vec<_> = names.map(|name| shell.read(&format!("d/{name}"))).collect();
    let count = |line: &[u8]| files.iter().filter(|&file| *file == line.repeat(3000)).count();
    assert_eq!(count(b"a\r\n") + count(b"a\n"), FILES);
    count(b"a\n")
}

#[test]
fn killed_midway_it_leaves_each_file_old_or_new_and_can_be_run_again() {
    let shell = many_files();
    let mut child = start_converting(&shell);
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert!(count_new(&shell) > 0);
    shell.uio("convert --newline lf --hidden d").success();
    assert_eq!(count_new(&shell), FILES);
}

fn assert_clears_up_after(signal: &str) {
    let shell = many_files();
    let child = start_converting(&shell);
    shell.quietly(&format!("kill -{signal} {}", child.id()));
    let output = child.output();
    let summary = format!("\n{} converted, 0 unchanged; interrupted", count_new(&shell));
    assert!(String::from_utf8_lossy(&output.stdout).contains(&summary), "{signal}: {summary}");
    assert_eq!((output.status.code(), shell.names("d").len()), (None, FILES));
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn after_a_signal_it_clears_up_and_says_what_it_did() {
    ["INT", "TERM"].into_iter().for_each(assert_clears_up_after);
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn a_hangup_leaves_no_temporary_files_where_they_have_names() {
    refusing(Refused::WhatExfatLacks, || assert_clears_up_after("HUP"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn ignored_signals_stay_ignored() {
    let shell = many_files();
    let child = start(&mut shell.command("trap '' INT HUP TERM; exec uio convert --newline lf d"));
    shell.quietly(&format!("for name in INT HUP TERM; do kill -$name {}; done", child.id()));
    assert!(child.output().status.success());
    assert_eq!(count_new(&shell), FILES);
}

#[test]
fn it_goes_on_when_nobody_reads_its_report() {
    let shell = many_files();
    let mut child = start_converting(&shell);
    child.stdout = None;
    assert!(child.wait().unwrap().success());
    assert_eq!(count_new(&shell), FILES);
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn it_needs_few_descriptors() {
    let shell = many_files();
    shell.quietly("ulimit -n 32; uio convert --newline lf d");
    assert_eq!(count_new(&shell), FILES);
}
