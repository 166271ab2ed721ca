//! `--prefer` and `--candidates`, and what only the whole of a file shows.

use crate::support::{DOUBTFUL, Shell, fixture, pipe, prose, utf16le};

#[test]
fn every_command_that_detects_takes_hints() {
    for hint in ["--prefer cp1250", "--candidates cp1250,latin2", "--prefer=cp1250 --prefer=gbk"] {
        let shell = Shell::with(&[("a", DOUBTFUL)]);
        assert_eq!(shell.uio(&format!("cat {hint} a")).text(), "xč\n", "{hint}");
        assert_eq!(pipe(DOUBTFUL, &format!("cat {hint}")).text(), "xč\n", "{hint}");
        assert_eq!(shell.uio(&format!("tail {hint} a")).text(), "xč\n", "{hint}");
        for command in ["detect a", "detect -", "detect --json a", "check -t utf8 a"] {
            let outcome = shell.pipe(DOUBTFUL, &format!("{command} {hint}"));
            let text = outcome.text();
            assert!(text.contains("windows-1250") && !text.contains("1252"), "{outcome:?}");
        }
        shell.uio(&format!("convert -t utf8 {hint} a")).success();
        assert_eq!(shell.read("a"), "xč\n".as_bytes());
    }
    assert_eq!(pipe("", "cat --prefer auto").status, Some(2));
}

#[test]
fn a_preference_does_not_overrule_clear_text() {
    let shell = Shell::with(&[("a", &fixture("japanese.shift_jis"))]);
    shell.uio("convert -t utf8 --prefer cp1251 a").success();
    assert_eq!(shell.read("a"), prose("japanese").as_bytes());
}

#[test]
fn a_file_is_judged_by_its_last_line_too() {
    let middle = "2;John Smith\n".repeat(90_000);
    let bytes =
        [b"1;Jos\xE9 Garc\xEDa\n", middle.as_bytes(), b"3;\xA3ukasz Wa\xB3\xEAsa\n"].concat();
    let text = format!("1;José García\n{middle}3;Łukasz Wałęsa\n");
    let shell = Shell::with(&[("a", &bytes)]);
    assert!(shell.uio("cat a").text() == text);
    shell.uio("convert -t utf8 a").success();
    assert!(shell.read("a") == text.as_bytes());
}

#[test]
fn an_encoding_that_is_lacking_is_a_failure_and_not_binary_data() {
    let tree = b"0 HEAD\r\n1 CHAR ANSEL\r\n0 @I1@ INDI\r\n1 NAME Ren\xE2ee /M\xE8uller/\r\n";
    let shell = Shell::with(&[("a", tree)]);
    for command in ["cat", "detect", "detect --json", "check", "check -t utf8", "convert -t utf8"] {
        shell.uio(&format!("{command} a")).failure("declares the encoding ANSEL");
    }
    shell.uio("convert -f latin1 -t utf8 a").success();
    assert!(shell.read("a").starts_with(b"0 HEAD\r\n1 CHAR UTF-8\r\n"));
}

#[test]
fn utf16_whose_line_ends_were_changed_as_bytes_is_never_converted() {
    let sound = utf16le("\u{FEFF}first line\nsecond line\nthird line\n");
    let damaged = sound.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    let shell = Shell::with(&[("a", &damaged)]);
    for command in ["cat", "convert -t utf8", "convert -t utf8 --errors replace"] {
        shell.uio(&format!("{command} a")).failure("undo that first");
    }
}
