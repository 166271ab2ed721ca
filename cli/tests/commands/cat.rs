//! `uio`, writing to standard output.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Shell, prose, quietly, run};

#[test]
fn a_guess_is_reported_with_the_flag_that_overrides_it() {
    let outcome =
        run("cd $F; uio cat japanese.shift_jis.txt mixed.utf16le.bom.txt - < english.ascii.txt");
    assert_eq!(outcome.text(), ["japanese", "mixed", "english"].map(prose).concat());
    assert_eq!(
        outcome.stderr,
        "uio: japanese.shift_jis.txt: guessed shift_jis; if that is wrong, use --from ENC\n"
    );
    assert_eq!(quietly("uio cat -f cp932 < $F/japanese.shift_jis.txt"), prose("japanese"));
}

#[test]
fn it_converts_encodings_and_newlines() {
    quietly(
        "uio cat -t utf16 --newline crlf $F/prose/mixed.txt | cmp - $F/mixed.utf16le.bom.crlf.txt",
    );
    quietly("uio cat -t iso-2022-jp $F/prose/japanese.txt | cmp - $F/japanese.iso-2022-jp.txt");
    assert_eq!(quietly(r"printf 'a\r\nb\rc\n' | uio cat"), "a\r\nb\rc\n");
    assert_eq!(quietly(r"printf 'a\r\nb\rc\n' | uio cat --newline crlf"), "a\r\nb\r\nc\r\n");
    assert_eq!(quietly(r"printf 'é\377' | uio cat -f utf8 -t ascii --errors replace"), "??");
}

#[test]
fn appending_to_standard_output_adds_no_second_bom() {
    assert_eq!(
        run("for x in a b; do printf $x | uio cat -t utf16 >> out; done; cat out").stdout,
        b"\xFF\xFEa\0b\0"
    );
}

#[test]
fn an_error_gives_file_line_and_offset() {
    let long = [&b"line\r\n".repeat(50_000)[..], "añb\n".as_bytes()].concat();
    let shell =
        Shell::with(&[("bad", b"a\rb\r\nc\xFF"), ("long", &long), ("wide", b"\xFF\xFEa\0")]);
    let cases = [
        (
            "uio cat -f utf8 bad",
            "bad: line 3, byte 6: 0xFF is not valid utf8; use --from ENC or --errors replace",
        ),
        (
            "cat bad | uio cat -f utf8 --newline lf",
            "<stdin>: line 3, byte 6: 0xFF is not valid utf8",
        ),
        (
            "uio cat -t ascii long",
            "long: line 50001, byte 300001: U+00F1 'ñ' cannot be written in ascii",
        ),
        ("uio cat -f utf8 wide", "wide: line 1, byte 0: starts with a UTF-16LE byte-order mark"),
        ("uio cat missing", "missing: No such file or directory"),
        ("uio cat .", ".: Is a directory"),
        ("uio cat long > /dev/full", "<stdout>: No space left on device"),
        ("uio cat wide > /dev/full", "<stdout>: No space left on device"),
        ("uio cat long >> long", "long: the input is also the output; use -o"),
    ];
    for (script, start) in cases {
        let outcome = shell.run(script);
        assert!(
            outcome.stderr.starts_with(&format!("uio: {start}")),
            "{script}: {}",
            outcome.stderr
        );
        assert_eq!((outcome.status, outcome.stderr.lines().count()), (Some(1), 1), "{script}");
    }
    assert_eq!(shell.run("uio cat -f utf8 bad").stdout, b"a\rb\r\nc");
}

#[test]
fn a_mistake_in_usage_has_status_two() {
    for arguments in ["", "cat -f klingon", "cat -t auto", "cat --newline cr", "detect", "dog"] {
        assert_eq!(run(&format!("uio {arguments}")).status, Some(2), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    assert_eq!(quietly("yes | { uio cat; echo $? > status; } | head -n 1; cat status"), "y\n0\n");
}

#[test]
fn one_endless_line_streams_in_little_memory() {
    let script = "head -c 100000000 /dev/zero | tr '\\0' x > line; ulimit -d 16000; uio cat -t utf32 line | wc -c";
    assert_eq!(quietly(script), "400000004\n");
}

#[test]
fn a_line_from_a_pipe_comes_out_at_once() {
    let shell = Shell::with(&[]);
    let mut child =
        shell.command("uio cat").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all("é\n".as_bytes()).unwrap();
    assert_eq!(
        BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap(),
        "é"
    );
    assert!(child.wait().unwrap().success());
}

#[test]
fn detect_tells_a_guess_from_a_fact_and_goes_on_after_an_error() {
    let outcome =
        run("cd $F; uio detect english.ascii.txt nope mixed.utf32be.bom.txt korean.euc-kr.txt");
    assert_eq!(
        outcome.text(),
        "english.ascii.txt: ascii\nmixed.utf32be.bom.txt: utf32be\nkorean.euc-kr.txt: euc-kr (guess)\n"
    );
    assert_eq!(
        (outcome.status, &*outcome.stderr),
        (Some(1), "uio: nope: No such file or directory\n")
    );
}

#[test]
fn it_lists_encodings_and_completions() {
    assert!(
        quietly("uio encodings")
            .lines()
            .any(|line| line.starts_with("shift_jis ") && line.contains(" cp932 "))
    );
    assert!(quietly("uio completions bash").contains("--newline"));
}
