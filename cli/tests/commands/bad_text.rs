//! `--errors`, and its spellings from iconv.

use crate::support::{Shell, pipe, utf16le};

#[test]
fn each_policy_says_what_becomes_of_an_unmappable_character() {
    let text = "“Žluté” € straße";
    for (flags, expected) in [
        ("-t ascii --errors replace", &b"??lut?? ? stra?e"[..]),
        ("-t ascii --errors skip", b"lut  strae"),
        ("-t ascii -c", b"lut  strae"),
        ("-t ASCII//IGNORE", b"lut  strae"),
        ("-t ascii --errors translit", b"\"Zlute\" EUR strasse"),
        ("-t latin1//TRANSLIT", b"\"Zlut\xE9\" EUR stra\xDFe"),
        ("-t ascii//translit//ignore", b"\"Zlute\" EUR strasse"),
    ] {
        assert_eq!(pipe(text, &format!("cat {flags}")).success().stdout, expected, "{flags}");
    }
}

#[test]
fn each_policy_says_what_becomes_of_a_bad_byte() {
    let damaged = b"\xC3\xA9\xFFa";
    for (flags, expected) in [
        ("--errors replace", "é\u{FFFD}a"),
        ("--errors translit", "é\u{FFFD}a"),
        ("--errors replace -t ascii", "??a"),
        ("--errors skip", "éa"),
        ("-c", "éa"),
        ("-t utf8//IGNORE", "éa"),
        ("-c -t ascii//TRANSLIT", "ea"),
    ] {
        assert_eq!(pipe(damaged, &format!("cat -f utf8 {flags}")).success().text(), expected);
    }
    // As in iconv, this suffix is only about what is written.
    pipe(damaged, "cat -f utf8 -t ascii//TRANSLIT").failure("0xFF is not valid utf8");
}

#[test]
fn convert_takes_the_same_policies() {
    let shell = Shell::with(&[("a", "straße\n".as_bytes()), ("b", b"\xFF\xFEa\0\0\xD8\n\0")]);
    shell.uio("convert -t ascii//TRANSLIT a").success();
    assert_eq!(
        shell.uio("convert -t utf8 -c b").lines()[0],
        "b: utf16le with a BOM, damaged -> utf8"
    );
    assert_eq!([shell.read("a"), shell.read("b")], [&b"strasse\n"[..], b"a\n"]);
}

/// A group has an odd length, so every way to cut it comes at the end of some buffer.
const GROUPS: usize = 150_000;

#[test]
fn the_result_does_not_depend_on_where_a_buffer_ends() {
    for (group, flags, expected) in [
        ("e\u{301}", "-t latin1", &b"\xE9"[..]),
        ("e\u{301}", "-t latin1 --errors skip", b"\xE9"),
        ("e\u{301}\r\n", "-t latin1 --newline lf", b"\xE9\n"),
        ("e\u{323}\u{302}", "-t cp1258", b"\xEA\xF2"),
        ("か\u{3099}a", "-t shift_jis", b"\x82\xAAa"),
        ("\u{1112}\u{1161}\u{11AB}", "-t euc-kr", b"\xC7\xD1"),
        ("Ê\u{304}a", "-t big5-hkscs", b"\x88\x62a"),
        ("z\u{30C}", "-t ascii//TRANSLIT", b"z"),
    ] {
        let (input, expected) = (group.repeat(GROUPS), expected.repeat(GROUPS));
        let shell = Shell::with(&[("a", input.as_bytes())]);
        assert!(shell.uio(&format!("cat {flags} a")).success().stdout == expected, "{flags}");
        assert!(pipe(input, &format!("cat {flags}")).success().stdout == expected, "{flags}");
        shell.uio(&format!("convert {flags} a")).success();
        assert!(shell.read("a") == expected, "{flags}");
    }
}

#[test]
fn the_character_to_blame_is_found_among_accents_that_compose() {
    let outcome = pipe("e\u{301}\ne\u{301}x\u{301}", "cat -t latin1");
    let outcome = outcome.failure("line 2, byte 8: U+0301");
    assert_eq!(outcome.stdout, b"\xE9\n\xE9x");
}

#[test]
fn a_character_that_was_held_back_is_blamed_at_its_offset_in_the_input() {
    // The first pieces end after 256 and 1,280 bytes.
    for len in (120..135).chain(630..645) {
        let input = utf16le(&format!("\u{FEFF}{}ж\u{301}\nz", "a".repeat(len)));
        let outcome = Shell::with(&[("a", &input)]).uio("cat -t latin1 a");
        assert_eq!(
            outcome.failure(&format!("line 1, byte {}: U+0436", 2 + 2 * len)).stdout.len(),
            len
        );
    }
}
