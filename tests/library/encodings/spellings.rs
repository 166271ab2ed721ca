//! Canonically equivalent spellings, and where text may be cut.

use uncil_io::{Encoding, Errors};
use unicode_normalization::UnicodeNormalization;

use super::support::{decode, encode, exactly, legacy, written};
use crate::support::{after, message, named};

#[test]
fn decomposed_text_is_composed_for_an_encoding_that_needs_it() {
    assert_eq!(exactly("latin1", "cafe\u{301}"), b"caf\xE9");
    assert_eq!(exactly("cp037", "cafe\u{301}"), b"\x83\x81\x86\x51");
    assert_eq!(exactly("koi8-r", "и\u{306}"), b"\xCA");
    assert_eq!(exactly("euc-kr", "\u{1112}\u{1161}\u{11AB}"), b"\xC7\xD1");
    assert_eq!(exactly("iso-2022-jp", "aか\u{3099}か"), b"a\x1B$B$,$+\x1B(B");
    assert_eq!(exactly("big5-hkscs", "E\u{302}\u{304}"), b"\x88\x62");
    assert_eq!(exactly("latin1", "\u{212B}"), b"\xC5");
}

#[test]
fn all_that_an_encoding_has_can_be_written_decomposed() {
    let everything: String = ('\u{80}'..'\u{3100}').chain('가'..'까').collect();
    for name in legacy() {
        let separate: String = everything.chars().flat_map(|character| [character, ' ']).collect();
        let own = written(name, Errors::Skip, &separate);
        // A few, such as U+212B in Shift_JIS, are in an encoding that lacks their normal form.
        let own: Vec<_> = own.split_whitespace().filter(|one| one.nfc().eq(one.chars())).collect();
        let decomposed: String = own.join(" ").nfd().collect();
        assert!(written(name, Errors::Strict, &decomposed).nfd().eq(decomposed.chars()), "{name}");
    }
}

#[test]
fn vietnamese_is_written_with_tone_marks_apart_as_by_iconv() {
    let expected = b"Ti\xEA\xECng Vi\xEA\xF2t, \xF0\xFD\xF5\xF2c a\xD2";
    let text = "Tiếng Việt, được ả";
    assert_eq!(exactly("windows-1258", text), expected);
    assert_eq!(exactly("windows-1258", &text.nfd().collect::<String>()), expected);
}

#[test]
fn text_that_can_be_written_as_it_is_never_changes() {
    assert_eq!(exactly("windows-1258", "e\u{301}é"), b"e\xEC\xE9");
    assert_eq!(decode("windows-1258", b"e\xEC\xE9"), "e\u{301}é");
    for name in ["utf8", "utf16le", "gb18030"] {
        assert_eq!(written(name, Errors::Strict, "e\u{301}\u{212B}"), "e\u{301}\u{212B}");
    }
}

#[test]
fn a_letter_with_no_equivalent_fails_and_writes_nothing() {
    let bytes = after(b"", named("latin1").mode("w"), |file| {
        let expected = "byte 0: U+030C '\\u{30c}' cannot be written in latin1";
        assert!(message(file.write("e\u{301}Z\u{30C}")).starts_with(expected));
    });
    assert_eq!(bytes, b"");
}

#[test]
fn composition_works_at_every_place_in_a_long_text() {
    for len in 4080..4100 {
        let text = "x".repeat(len) + &"e\u{301}".repeat(9);
        assert!(exactly("latin1", &text) == [vec![b'x'; len], vec![0xE9; 9]].concat());
    }
}

#[test]
fn text_that_is_cut_where_it_is_settled_gives_the_same_bytes() {
    let alphabet: Vec<char> = "eEÊa= \nかあ〜€\u{301}\u{302}\u{304}\u{323}\u{338}\u{3099}\
                               \u{1112}\u{1161}\u{11AB}"
        .chars()
        .collect();
    let mut rng = fastrand::Rng::with_seed(5);
    for name in ["latin1", "windows-1258", "iso-2022-jp", "euc-kr", "big5-hkscs", "utf16"] {
        let encoding: Encoding = name.parse().unwrap();
        for errors in [Errors::Replace, Errors::Skip, Errors::Translit].repeat(100) {
            let (mut pieces, mut held) = (Vec::new(), String::new());
            for _ in 0..30 {
                let times = if rng.u8(..20) == 0 { rng.usize(25..35) } else { 1 };
                held.push_str(&rng.choice(&alphabet).unwrap().to_string().repeat(times));
                pieces.push(held.drain(..encoding.settled_len(&held)).collect::<String>());
                assert!(held.chars().count() <= 30 && !held.contains('\n'));
            }
            pieces.push(held);
            let whole = encode(name, errors, &[pieces.concat()]);
            assert_eq!(encode(name, errors, &pieces), whole, "{name} {pieces:?}");
        }
    }
}
