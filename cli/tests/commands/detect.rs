//! `uio detect`.

use crate::support::{DOUBTFUL, IMAGE, Shell, WIDE, fixture, pipe, quietly};

#[test]
fn it_tells_a_guess_from_a_fact_in_the_order_asked_and_goes_on_after_an_error() {
    let (wide, korean) = (fixture("mixed.utf32be.bom"), fixture("korean.euc-kr"));
    let shell = Shell::with(&[("z", b"a\n"), ("d/b", &wide), ("d/a", IMAGE), ("k", &korean)]);
    let outcome = shell.uio("detect z nope d k").failure("uio: nope: ");
    assert_eq!(outcome.lines(), ["z: ascii", "d/a: binary", "d/b: utf32be", "k: euc-kr (guess)"]);
}

#[test]
fn json_gives_the_bom_the_line_ends_and_the_certainty() {
    let russian = fixture("russian.koi8-r");
    let cases: [(&[u8], &str, bool, &str, &str); 7] = [
        (b"", "ascii", false, "null", "undecided"),
        (b"a\rb\r", "ascii", false, r#""cr""#, "undecided"),
        ("é\r\n".as_bytes(), "utf8", false, r#""crlf""#, "certain"),
        (b"\xEF\xBB\xBFa\r\nb\n", "utf8", true, r#""mixed""#, "certain"),
        (WIDE, "utf16le", true, r#""lf""#, "certain"),
        (&russian, "koi8-r", false, r#""lf""#, "guess"),
        (IMAGE, "binary", false, "null", "certain"),
    ];
    for (input, encoding, bom, newline, certainty) in cases {
        let expected = format!(
            r#"{{"path":"-","encoding":"{encoding}","bom":{bom},"newline":{newline},"certainty":"{certainty}","alternatives":[]}}"#
        );
        assert_eq!(pipe(input, "detect --json -").success().text().trim_end(), expected);
    }
}

#[test]
fn json_lists_the_alternatives_of_a_close_guess() {
    let outcome = pipe(DOUBTFUL, "detect --json -").success();
    assert!(outcome.text().contains(r#""certainty":"guess","alternatives":[""#), "{outcome:?}");
}

#[test]
fn json_takes_the_line_ends_of_the_whole_file() {
    let outcome = pipe("é\n".repeat(500_000) + "\r\n", "detect --json -").success();
    assert!(outcome.text().contains(r#""newline":"mixed""#), "{outcome:?}");
}

#[test]
#[cfg_attr(windows, ignore = "Windows forbids such names")]
fn json_escapes_a_name() {
    let outcome = Shell::with(&[("d/\"é\\\n\x1B", b"")]).uio("detect --json d").success();
    assert!(outcome.text().starts_with(r#"{"path":"d/\"é\\\u000a\u001b","#), "{outcome:?}");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_plain_form_reads_only_until_it_can_tell() {
    assert_eq!(quietly("yes 'déjà vu' 2> /dev/null | uio detect -"), "-: utf8\n");
}
