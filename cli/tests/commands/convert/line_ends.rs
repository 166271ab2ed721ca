//! `--newline`, which without `-t` changes no other byte.

use crate::support::{Shell, fixture, utf16le};

#[track_caller]
fn converted(flags: &str, bytes: &[u8]) -> Vec<u8> {
    let shell = Shell::with(&[("a", bytes)]);
    shell.uio(&format!("convert {flags} a")).success();
    let again = shell.uio(&format!("convert {flags} a")).success();
    assert_eq!(again.lines(), ["0 converted, 1 unchanged"]);
    shell.read("a")
}

#[test]
fn the_number_of_lines_stays() {
    for (before, lf) in [
        ("a\r\nb\nc", "a\nb\nc"),
        ("a\r\r\nb\r\r\r\n", "a\nb\n"),
        ("\"a\rb\"\r\nc\r\n\r", "\"a\rb\"\nc\n\r"),
        ("a\rb\rc\r\n", "a\nb\nc\n"),
        ("a\r\rb\r", "a\n\nb\n"),
    ] {
        for (newline, after) in [("lf", lf), ("crlf", &lf.replace('\n', "\r\n"))] {
            let (flags, wide) = (format!("--newline {newline}"), format!("\u{FEFF}{before}"));
            assert_eq!(converted(&flags, before.as_bytes()), after.as_bytes());
            assert_eq!(converted(&flags, &utf16le(&wide)), utf16le(&format!("\u{FEFF}{after}")));
            assert_eq!(converted(&format!("{flags} -t utf8"), &utf16le(&wide)), after.as_bytes());
        }
    }
}

#[test]
fn every_other_byte_stays() {
    let cases: [(&str, &[u8], &[u8]); 7] = [
        ("", b"x\xE8\r\n", b"x\xE8\n"),
        ("", b"\xEF\xBB\xBFa\r\n", b"\xEF\xBB\xBFa\n"),
        ("-t same", b"\xFE\xFF\0\xE9\0\r\0\n", b"\xFE\xFF\0\xE9\0\n"),
        // U+0A0D and U+0D0A have the bytes of CR and LF.
        ("", b"\xFF\xFE\r\n\n\r\r\0\n\0", b"\xFF\xFE\r\n\n\r\n\0"),
        // Both are codes for the same character.
        ("-f shift_jis", b"\x87\x90\x81\xE0\r\n", b"\x87\x90\x81\xE0\n"),
        ("", b"\x1B$@$\"\x1B(J\r\n", b"\x1B$@$\"\x1B(J\n"),
        ("-f cp037", b"\xC1\x0D\x25\xC2\x0D\x25", b"\xC1\x25\xC2\x25"),
    ];
    for (flags, before, after) in cases {
        assert_eq!(converted(&format!("--newline lf {flags}"), before), after, "{before:x?}");
    }
    assert_eq!(
        converted("--newline lf", &fixture("french.macintosh.cr")),
        fixture("french.macintosh")
    );
}

#[test]
fn a_line_end_may_span_buffers() {
    let (before, after) = ("a\rb\r\r\r\n".repeat(100_000), "a\rb\n".repeat(100_000));
    assert!(converted("--newline lf", before.as_bytes()) == after.as_bytes());
    assert!(converted("--newline lf -t utf16le", before.as_bytes()) == utf16le(&after));
    let crs = "\r".repeat(200_000);
    let lfs = "\n".repeat(200_000);
    let piled_up = converted("--newline lf", format!("a{crs}b{crs}{lfs}").as_bytes());
    assert!(piled_up == format!("a{crs}b{lfs}").as_bytes());
}

#[test]
fn the_report_names_the_old_and_the_new_line_ends() {
    let shell = Shell::with(&[("a", b"a\r\n"), ("b", b"\xEF\xBB\xBFa\r\nb\n")]);
    let lines = shell.uio("convert -t utf8 --newline lf a b").success().lines();
    assert_eq!(lines[..2], ["a: crlf -> lf", "b: utf8 with a BOM -> utf8, mixed -> lf"]);
}
