//! What is read can be written, and what is written reads back. The bytes here are iconv's.

use std::collections::BTreeSet;

use uncil_io::{ErrorKind, Errors};
use unicode_normalization::UnicodeNormalization;

use super::support::{decode, exactly, legacy, written};
use crate::support::{kind, named, over};

/// Every code that `name` might have, each followed by what brings a decoder back in step.
fn every_code(name: &str) -> Vec<u8> {
    let pairs = || (0..=u16::MAX).map(u16::to_be_bytes);
    let after = |prefix: &[u8], suffix: &[u8]| -> Vec<u8> {
        pairs().flat_map(|pair| [prefix, &pair, suffix].concat()).collect()
    };
    match name {
        "shift_jis" | "euc-kr" | "gbk" | "big5" | "big5-hkscs" => after(b"", b"  "),
        "euc-jp" => [after(b"", b"  "), after(b"\x8F", b"  ")].concat(),
        "iso-2022-jp" => [b"\x1B$B", b"\x1B(J", b"\x1B(I"].map(|set| after(set, b"\n")).concat(),
        "gb18030" => {
            let halves = || pairs().filter(|pair| matches!(pair, [0x81..=0xFE, b'0'..=b'9']));
            let long = halves().flat_map(|first| halves().map(move |second| [first, second]));
            after(b"", b"  ").into_iter().chain(long.flatten().flatten()).collect()
        }
        _ => (0..=255).collect(),
    }
}

#[test]
fn every_character_that_is_read_can_be_written() {
    // `big5` reads the Hong Kong characters, but only `big5-hkscs` writes them.
    for name in legacy().filter(|&name| name != "big5") {
        let text = decode(name, &every_code(name)).replace('\u{FFFD}', "");
        let back = decode(name, &exactly(name, &text));
        let is_half_width = |character| ('\u{FF61}'..='\u{FF9F}').contains(&character);
        let is_kept = |(one, other)| one == other || name == "iso-2022-jp" && is_half_width(one);
        assert_eq!(text.chars().count(), back.chars().count(), "{name}");
        assert_eq!(text.chars().zip(back.chars()).find(|&pair| !is_kept(pair)), None, "{name}");
    }
}

/// `docs/encodings.md` lists these.
fn neighbours(name: &str) -> BTreeSet<char> {
    let jis = "〜‖—¢£¬−".chars();
    let private = ('\u{E78D}'..='\u{E796}')
        .chain("\u{E81E}\u{E826}\u{E82B}\u{E82C}\u{E832}\u{E843}\u{E854}\u{E864}".chars());
    match name {
        "shift_jis" | "euc-jp" => jis.chain("¥‾".chars()).collect(),
        "iso-2022-jp" => jis.chain('\u{FF61}'..='\u{FF9F}').collect(),
        "gbk" | "gb18030" => private.collect(),
        _ => BTreeSet::new(),
    }
}

#[test]
fn every_character_that_is_written_reads_back_unless_it_is_a_known_neighbour() {
    // Later characters are only in the East Asian encodings, which have a code for each byte pair.
    let early = || ('\0'..'\u{2700}').chain('\u{F700}'..='\u{FFFF}');
    let late = || ('\u{2700}'..'\u{F700}').chain('\u{20000}'..'\u{30000}');
    for name in legacy() {
        let is_east_asian = every_code(name).len() > 256;
        let characters = early().chain(late().take_while(|_| is_east_asian)).filter(|&c| c != '\n');
        let text: String = characters.flat_map(|character| [character, '\n']).collect();
        let back = written(name, Errors::Skip, &text);
        let changed = (text.split('\n').zip(back.split('\n')))
            .filter(|(one, other)| !other.is_empty() && !one.nfd().eq(other.nfd()))
            .flat_map(|(one, _)| one.chars());
        assert_eq!(changed.collect::<BTreeSet<_>>(), neighbours(name), "{name}");
    }
}

#[test]
fn a_neighbour_reads_back_as_the_docs_say() {
    let cases = [
        ("shift_jis", "¥‾−〜‖—¢£¬", "\\~－～∥―￠￡￢"),
        ("euc-jp", "¥‾−〜‖—¢£¬", "\\~－～∥―￠￡￢"),
        ("iso-2022-jp", "ｱ−〜‖—¢£¬", "ア－～∥―￠￡￢"),
        ("gb18030", "\u{E78D}", "︐"),
    ];
    for (name, text, comes_back_as) in cases {
        assert_eq!(written(name, Errors::Strict, text), comes_back_as, "{name}");
    }
}

#[test]
fn the_jis_spellings_are_where_iconv_has_them() {
    assert_eq!(exactly("cp932", "〜‖—¢£¬"), b"\x81\x60\x81\x61\x81\x5C\x81\x91\x81\x92\x81\xCA");
    assert_eq!(exactly("euc-jp", "〜‖¢£¬"), b"\xA1\xC1\xA1\xC2\xA1\xF1\xA1\xF2\xA2\xCC");
    assert_eq!(exactly("iso-2022-jp", "10時〜12時"), b"10\x1B$B;~!A\x1B(B12\x1B$B;~\x1B(B");
}

#[test]
fn rare_characters_are_written_where_iconv_writes_them() {
    assert_eq!(exactly("cp932", "\u{E000}\u{E03F}\u{E757}"), b"\xF0\x40\xF0\x80\xF9\xFC");
    assert_eq!(exactly("euc-jp", "丂é"), b"\x8F\xB0\xA1\x8F\xAB\xB1");
    assert_eq!(exactly("big5-hkscs", "佢哋嘅无"), b"\xCA\x5C\x92\x5D\x9D\xEF\xFC\xD3");
    assert_eq!(exactly("big5-hkscs", "ÊÊ\u{304}ê\u{30C}ê"), b"\x88\x66\x88\x62\x88\xA5\x88\xA7");
}

#[test]
fn a_character_with_two_codes_keeps_the_one_of_the_encoding_standard() {
    assert_eq!(decode("euc-jp", b"\x8F\xB0\xA9"), "丨");
    assert_eq!(exactly("euc-jp", "丨"), b"\xF9\xAD");
    assert_eq!(exactly("big5", "嘅"), b"\xFB\x48");
}

#[test]
fn the_narrower_names_write_no_extensions() {
    for (name, bytes) in [("big5", &b"\x92\x5D"[..]), ("gbk", b"\x81\x30\x81\x30")] {
        let text = decode(name, bytes);
        assert_ne!(text, "\u{FFFD}");
        assert_eq!(kind(over(b"", named(name).mode("w")).write(&text)), ErrorKind::Encoding);
    }
}
