//! Nothing is passed over in silence, and the summary gives the next step.

use crate::support::{DOUBTFUL, IMAGE, Shell, WIDE, fixture, latin1};

#[test]
fn hidden_files_that_need_the_same_are_counted_and_do_not_fail_the_run() {
    let shell = Shell::with(&[("d/.a", WIDE), ("d/.sub/b", WIDE), ("d/.sound", b"a\n")]);
    for name in ["d/.git/config", "d/.ignored", "d/z"] {
        shell.write(name, if name == "d/z" { b"a\n" } else { WIDE });
    }
    shell.write("d/.ignore", b".ignored\n");
    for command in ["convert -t utf8", "check -t utf8", "check -f utf8"] {
        let outcome = shell.uio(&format!("{command} d"));
        let is_told =
            outcome.stderr.contains("2 hidden files") && outcome.stderr.contains("--hidden");
        assert!(outcome.status == Some(0) && is_told, "{outcome:?}");
    }
    assert_eq!(shell.read("d/.a"), WIDE);
    shell.uio("convert -t utf8 --hidden d").success();
    assert_eq!(shell.uio("convert -t utf8 d").success().lines(), ["0 converted, 1 unchanged"]);
}

#[test]
fn a_hidden_name_that_an_ignore_file_brings_back_is_converted() {
    let shell = Shell::with(&[("d/.ignore", b"!.github\n"), ("d/.github/a", WIDE)]);
    shell.uio("convert -t utf8 d").success();
    assert_eq!(shell.read("d/.github/a"), b"a\n");
}

#[test]
fn a_named_file_that_looks_binary_is_converted_with_text() {
    let records = "0001Müller\0\0\0\0\0\0Köln, Größe\0\0\0\0\0\0\r\n".repeat(20);
    for flags in ["-f cp1252", "--fallback cp1252", "--accept-guess"] {
        let shell = Shell::with(&[("a", &latin1(&records)), ("d/image", IMAGE)]);
        let outcome = shell.uio(&format!("convert -t utf8 {flags} a"));
        assert!(outcome.status == Some(0) && outcome.stderr.contains("--text"), "{outcome:?}");
        for _ in 0..2 {
            assert_eq!(shell.uio(&format!("convert -t utf8 --text {flags} a d")).status, Some(0));
            assert_eq!([shell.read("a"), shell.read("d/image")], [records.as_bytes(), IMAGE]);
        }
    }
}

#[test]
fn the_summary_counts_the_old_encodings_and_names_the_usual_one() {
    let russian = fixture("russian.windows-1251");
    let shell = Shell::with(&[("a", WIDE), ("b", &russian), ("c", &russian), ("d", DOUBTFUL)]);
    let outcome = shell.uio("convert -t utf8 -n .").failure("add --prefer windows-1251");
    assert_eq!(outcome.lines()[3], "2 from windows-1251, 1 from utf16le with a BOM");
    shell.write("c", &fixture("japanese.shift_jis"));
    assert!(!shell.uio("convert -t utf8 .").stderr.contains("--prefer"));
}
