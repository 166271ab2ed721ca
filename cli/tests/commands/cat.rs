//! `uio cat`, writing to standard output.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::running::Start;
use crate::support::{
    DOUBTFUL, IMAGE, Outcome, Shell, WIDE, fixture, pipe, prose, quietly, utf16le,
};

#[test]
fn a_guess_is_reported_with_the_flag_that_overrides_it() {
    let japanese = fixture("japanese.shift_jis");
    let shell = Shell::with(&[("a", &japanese), ("b", &fixture("mixed.utf16le.bom"))]);
    let outcome = shell.pipe(&fixture("english.ascii"), "cat a b -");
    assert_eq!(outcome.text(), ["japanese", "mixed", "english"].map(prose).concat());
    assert_eq!(outcome.stderr, "uio: a: guessed shift_jis; if that is wrong, use --from ENC\n");
    assert_eq!(pipe(japanese, "cat -f cp932").success().text(), prose("japanese"));
}

#[test]
fn a_close_guess_names_its_alternatives() {
    let notice = pipe(DOUBTFUL, "cat").stderr;
    assert!(notice.contains(", but it may be "), "{notice}");
    assert!(notice.contains("windows-1252") && notice.contains("windows-1250"), "{notice}");
}

#[test]
fn binary_data_is_read_only_in_a_named_encoding() {
    assert_eq!(pipe(IMAGE, "cat").failure("is binary data, not text").stdout, b"");
    assert_eq!(pipe(IMAGE, "cat -f latin1 -t latin1").success().stdout, IMAGE);
}

#[test]
fn it_converts_encodings_and_newlines() {
    let wide = pipe(prose("mixed"), "cat -t utf16 --newline crlf").success();
    assert_eq!(wide.stdout, fixture("mixed.utf16le.bom.crlf"));
    let escaped = pipe(prose("japanese"), "cat -t iso-2022-jp").success();
    assert_eq!(escaped.stdout, fixture("japanese.iso-2022-jp"));
    assert_eq!(pipe("a\r\nb\rc\n", "cat").success().text(), "a\r\nb\rc\n");
    assert_eq!(pipe("a\r\nb\rc\n", "cat --newline crlf").success().text(), "a\r\nb\r\nc\r\n");
    assert_eq!(pipe("a\r\r\nb\rc\n", "cat --newline lf").success().text(), "a\n\nb\nc\n");
}

#[test]
fn to_same_keeps_the_encoding_and_the_bom() {
    for name in [
        "english.ascii",
        "japanese.iso-2022-jp",
        "mixed.utf8",
        "mixed.utf8.bom",
        "mixed.utf16be",
        "mixed.utf16be.bom",
        "mixed.utf32le.bom",
        "russian.koi8-r",
    ] {
        assert_eq!(pipe(fixture(name), "cat -t same").stdout, fixture(name), "{name}");
    }
    assert_eq!(pipe("\u{FEFF}", "cat -t same").success().text(), "\u{FEFF}");
    for (input, from) in [("mixed.utf16be.bom", "utf16"), ("mixed.utf16le", "utf16")] {
        let outcome = pipe(fixture(input), &format!("cat -f {from} -t same")).success();
        assert_eq!(outcome.stdout, fixture(input), "{input}");
    }
    let outcome = pipe(fixture("mixed.utf16le.bom.crlf"), "cat -t same --newline lf").success();
    assert_eq!(outcome.stdout, fixture("mixed.utf16le.bom"));
}

#[test]
fn to_same_takes_the_first_encoding_that_shows() {
    let russian = fixture("russian.koi8-r");
    let shell = Shell::with(&[("plain", b"b\n"), ("wide", WIDE), ("russian", &russian)]);
    assert_eq!(shell.uio("cat -t same wide plain wide").stdout, utf16le("\u{FEFF}a\nb\na\n"));
    assert_eq!(shell.uio("cat -t same plain russian").stdout, [b"b\n", &russian[..]].concat());
    assert_eq!(shell.uio("cat -t same plain wide").stdout, b"b\na\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn appending_to_standard_output_adds_no_second_bom() {
    for to in ["utf16", "same"] {
        let shell = Shell::with(&[("a", WIDE)]);
        shell.quietly(&format!("uio cat -t {to} a >> out; uio cat -t {to} a >> out"));
        assert_eq!(shell.read("out"), utf16le("\u{FEFF}a\na\n"));
    }
}

#[test]
fn an_error_gives_file_line_and_offset_after_the_text_before_it() {
    let lines = "line\r\n".repeat(50_000);
    let long = format!("{lines}añb\n");
    let shell =
        Shell::with(&[("bad", b"a\rb\r\nc\xFF"), ("long", long.as_bytes()), ("wide", WIDE)]);
    let invalid = "line 2, byte 6: 0xFF is not valid utf8; use --from ENC, --fallback ENC or --errors replace";
    let outcome = shell.uio("cat -f utf8 bad long");
    assert_eq!(outcome.stderr, format!("uio: bad: {invalid}\n"));
    assert_eq!((outcome.status, outcome.text()), (Some(1), "a\rb\r\nc"));
    pipe(shell.read("bad"), "cat -f utf8 --newline lf").failure(&format!("<stdin>: {invalid}"));

    let unmappable = "long: line 50001, byte 300001: U+00F1 'ñ' cannot be written in ascii";
    assert_eq!(shell.uio("cat -t ascii long").failure(unmappable).text(), lines + "a");
    shell
        .uio("cat -f utf8 wide")
        .failure("wide: line 1, byte 0: starts with a UTF-16LE byte-order");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn an_error_of_the_system_is_one_line_that_names_the_file() {
    let shell = Shell::with(&[("long", &b"line\n".repeat(50_000)), ("short", b"a")]);
    for (script, message) in [
        ("uio cat missing", "missing: No such file or directory"),
        ("uio cat .", ".: Is a directory"),
        ("uio cat long > /dev/full", "<stdout>: No space left on device"),
        ("uio cat short > /dev/full", "<stdout>: No space left on device"),
    ] {
        let outcome = shell.run(script);
        assert_eq!((outcome.status, outcome.stderr), (Some(1), format!("uio: {message}\n")));
    }
}

#[test]
fn an_input_that_the_output_adds_to_is_refused() {
    let shell = Shell::with(&[("log", b"a\n")]);
    let log = fs::File::options().read(true).append(true).open(shell.path("log")).unwrap();
    let output = shell
        .program("uio")
        .args(["cat", "log"])
        .stdout(log)
        .stderr(Stdio::piped())
        .start()
        .output();
    Outcome::from(output).failure("log: the input is also the output; use -o");
    assert_eq!(shell.read("log"), b"a\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_closed_pipe_ends_it_quietly() {
    assert_eq!(quietly("yes | { uio cat; echo $? > status; } | head -n 1; cat status"), "y\n0\n");
}

#[test]
fn a_line_from_a_pipe_that_stays_open_comes_out_at_once() {
    let text = "Le café est très réussi cette année.\n";
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for input in [text.into(), latin1, utf16le(text), utf16le(&format!("\u{FEFF}{text}"))] {
        let shell = Shell::with(&[]);
        let mut uio = shell.program("uio");
        uio.arg("cat").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = uio.start();
        child.stdin.as_ref().unwrap().write_all(&input).unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert!(child.wait().unwrap().success());
        assert_eq!(line.unwrap().unwrap(), text.trim_end(), "{input:x?}");
    }
}

#[test]
fn a_filter_is_quiet_and_passes_binary_data_through() {
    let installer = ["é\r\n".repeat(500_000).into_bytes(), (0..=255).collect()].concat();
    for (input, output) in [
        (&fixture("french.windows-1252")[..], prose("french").as_bytes()),
        (b"\xFF\xFEa\0\0\xD8b\0", "a\u{FFFD}b".as_bytes()),
        (IMAGE, IMAGE),
        (&installer, &installer),
    ] {
        let shell = Shell::with(&[("a", input)]);
        assert!(shell.uio("cat --filter --newline lf a").success().stdout == output);
        assert!(pipe(input, "cat --filter --newline lf").success().stdout == output);
    }
}

#[test]
fn it_takes_the_long_flags_of_iconv_and_its_list() {
    let outcome = pipe(b"\xE9", "cat --from-code=latin1 --to-code UTF-16BE");
    assert_eq!(outcome.success().stdout, b"\0\xE9");
    assert_eq!(pipe("", "cat -l").success().text(), pipe("", "encodings").text());
}
