//! `uio tail`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::running::Start;
use crate::support::{IMAGE, Shell, WIDE, pipe, utf16le};

fn tail(bytes: &[u8], options: &str) -> String {
    Shell::with(&[("a", bytes)]).uio(&format!("tail {options} a")).success().text().into()
}

#[test]
fn it_prints_the_last_lines_as_utf8() {
    let lines: Vec<_> = (1..=50_000).map(|number| format!("{number} 上\r\n")).collect();
    let log = utf16le(&format!("\u{FEFF}{}", lines.concat()));
    assert_eq!(tail(&log, ""), lines[49_990..].concat());
    assert_eq!(tail(&log, "-n 2"), lines[49_998..].concat());
    assert_eq!(tail(&log, "-n 0"), "");
    assert!(tail(&log, "-n 99999999999") == lines.concat());
    assert_eq!(tail(b"\xE4\xE0\n\xED\xE5\xF2", "-n1 --from cp1251"), "нет");
    assert_eq!(tail(b"", ""), "");
}

#[test]
fn lone_crs_end_lines_where_they_outnumber_the_lfs() {
    assert_eq!(tail(b"a\rb\rc\r", "-n 2"), "b\nc\n");
    assert_eq!(tail(b"a\rb\r", "-n 5"), "a\nb\n");
    assert_eq!(tail(b"a\rb\rc\rd\n", "-n 1"), "d\n");
    assert_eq!(tail(b"a\nb\nc\n1%\r2%\r3%\n", "-n 1"), "1%\r2%\r3%\n");
    let log = ["1%\r".repeat(3000), "line\n".repeat(3001), "last\n".into()].concat();
    assert_eq!(tail(log.as_bytes(), "-n +3001"), "line\nlast\n");
}

#[test]
fn it_reads_a_pipe_to_its_end() {
    assert_eq!(pipe([WIDE, b"b\0\n\0"].concat(), "tail -f -n 1").success().text(), "b\n");
}

#[test]
fn it_says_what_it_could_not_read() {
    let shell = Shell::with(&[("a", b"\xFF\nb\xFF\nc\n"), ("image", IMAGE)]);
    assert_eq!(shell.uio("tail -n 1 --from utf8 a").success().text(), "c\n");
    let outcome = shell.uio("tail -n 2 --from utf8 a").failure("a: byte 3: 0xFF is not valid");
    assert_eq!(outcome.text(), "b\u{FFFD}\nc\n");
    shell.uio("tail image").failure("image: is binary data");
    shell.uio("tail absent").failure("absent: ");
}

#[test]
fn it_follows_a_log_through_a_rename_and_a_cut() {
    let shell = Shell::with(&[("log", b"zero\none\n")]);
    let mut uio = shell.program("uio");
    uio.args(["tail", "-f", "-n1", "log"]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut follower = uio.start();
    let mut lines = BufReader::new(follower.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "one");

    let mut writer = fs::File::options().append(true).open(shell.path("log")).unwrap();
    fs::rename(shell.path("log"), shell.path("log.1")).unwrap();
    writer.write_all(b"two\nunfinished").unwrap();
    shell.write("log", WIDE);
    assert_eq!(lines.by_ref().take(3).collect::<Vec<_>>(), ["two", "unfinished", "a"]);

    shell.write("log", "a longer line, née\n".as_bytes());
    assert_eq!(lines.next().unwrap(), "a longer line, née");
    follower.kill().and_then(|()| follower.wait()).unwrap();
}

#[test]
fn a_plus_counts_from_the_start() {
    for (count, expected) in [("+3", "c\n"), ("+0", "a\nb\nc\n"), ("+9", ""), ("-2", "b\nc\n")] {
        assert_eq!(tail(b"a\nb\nc\n", &format!("-n {count}")), expected);
    }
}

#[test]
fn the_lines_to_print_count_as_evidence() {
    let middle = b"2;John Smith\n".repeat(90_000);
    let table = [b"1;Jos\xE9 Garc\xEDa\n", &middle[..], b"3;\xA3ukasz Wa\xB3\xEAsa\n"].concat();
    assert_eq!(Shell::with(&[("a", &table)]).uio("tail -n1 a").text(), "3;Łukasz Wałęsa\n");
}

#[test]
fn a_cut_during_the_backlog_leaves_no_part_of_a_line() {
    const LINE: &str = "a line of the old log.";
    let shell = Shell::with(&[("log", format!("{LINE}\n").repeat(400_000).as_bytes())]);
    let mut uio = shell.program("uio");
    uio.args(["tail", "-f", "-n+1", "log"]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut follower = uio.start();
    let mut lines = BufReader::new(follower.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), LINE);
    // The full pipe holds the follower in the middle of the log.
    shell.write("log", b"new\n");
    assert_eq!(lines.find(|line| line != LINE).unwrap(), "new");
    follower.kill().and_then(|()| follower.wait()).unwrap();
}

#[test]
fn a_follower_shows_a_log_of_crs_that_started_empty() {
    let shell = Shell::with(&[("log", b"")]);
    let mut uio = shell.program("uio");
    uio.args(["tail", "-f", "log"]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut follower = uio.start();
    let mut lines = BufReader::new(follower.stdout.take().unwrap()).lines().map(Result::unwrap);
    shell.write("log", b"one\rtwo\r");
    assert_eq!(lines.by_ref().take(2).collect::<Vec<_>>(), ["one", "two"]);
    shell.write("log", b"c\rd\r");
    assert_eq!(lines.by_ref().take(2).collect::<Vec<_>>(), ["c", "d"]);
    follower.kill().and_then(|()| follower.wait()).unwrap();
}
