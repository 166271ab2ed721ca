//! Names, other names, and wrong ones.

use uncil_io::{Encoding, ErrorKind};

use super::support::standard;
use crate::support::{kind, message, named, over};

#[test]
fn names_ignore_case_and_punctuation() {
    let names = [
        ("UTF-8", "utf8"),
        ("utf_16_LE", "utf16le"),
        ("UTF-32BE", "utf32be"),
        ("utf-8-sig", "utf8bom"),
        ("ISO-8859-1", "latin1"),
        ("iso_8859_1_1987", "latin1"),
        ("US-ASCII", "ascii"),
        ("ansi_x3_4_1968", "ascii"),
        ("Shift-JIS", "shift_jis"),
        ("cp932", "shift_jis"),
        ("cp949", "euc-kr"),
        ("cp936", "gbk"),
        ("mac-roman", "macintosh"),
        ("MAC-CENTRALEUROPE", "mac-latin2"),
        ("CP1251", "windows-1251"),
        ("iso8859_15", "iso-8859-15"),
        ("8859_1", "latin1"),
        ("IBM-915", "iso-8859-5"),
        ("UCS-4", "utf32be"),
        ("IBM437", "cp437"),
        ("IBM-1047", "cp1047"),
        ("IBM01140", "cp1140"),
        ("eucJP", "euc-jp"),
        ("utf-16", "utf16"),
    ];
    for (given, name) in names {
        assert_eq!(over(b"", named(given)).getencoding(), name);
    }
}

#[test]
fn every_name_leads_to_its_own_encoding_and_agrees_with_the_standard() {
    let departures = ["ascii", "latin1", "iso-8859-9", "iso-8859-11", "utf16", "big5-hkscs"];
    for encoding in Encoding::all() {
        for name in encoding.aliases().chain([encoding.name()]) {
            assert_eq!(name.parse::<Encoding>().unwrap(), encoding);
            if let Some(standard) = encoding_rs::Encoding::for_label(name.as_bytes()) {
                let agrees = standard.name().parse::<Encoding>().unwrap() == encoding;
                assert!(agrees || departures.contains(&encoding.name()), "{name}");
            }
        }
    }
    // The standard has 40, one of which is `replacement`.
    assert_eq!(standard().count(), 39);
}

#[test]
fn each_name_in_python_means_the_same_codec_or_is_known_to_be_unsupported() {
    let mut unsupported = Vec::new();
    for row in include_str!("../../../fixtures/python/names.txt").lines() {
        let codec = row.split(' ').next().unwrap();
        let expected = codec.parse::<Encoding>().ok();
        unsupported.extend(expected.is_none().then_some(codec));
        for name in row.split(' ') {
            let found = name.parse::<Encoding>().map_err(|error| error.to_string());
            assert_eq!(found, expected.ok_or(format!("unsupported encoding '{name}'")));
        }
    }
    assert_eq!(
        unsupported.join(" "),
        "euc_jis_2004 euc_jisx0213 hz iso2022_jp_1 iso2022_jp_2 iso2022_jp_2004 iso2022_jp_3 \
         iso2022_jp_ext iso2022_kr johab shift_jis_2004 shift_jisx0213 utf_7"
    );
}

#[test]
fn a_mistyped_name_gets_the_nearest_one() {
    let slips = [
        ("latn1", "latin1"),
        ("widows-1252", "windows-1252"),
        ("uft-8", "utf8"),
        ("Shift JIS", "shift_jis"),
        ("macromn", "mac-roman"),
        ("lcoale", "locale"),
    ];
    for (typed, meant) in slips {
        let expected = format!("unknown encoding '{typed}'; did you mean {meant}?");
        assert_eq!(message(typed.parse::<Encoding>()), expected);
    }
    for typed in ["klingon", "", "x", &"utf8".repeat(100_000)] {
        assert!(message(typed.parse::<Encoding>()) == format!("unknown encoding '{typed}'"));
    }
    assert_eq!(kind("latn1".parse::<Encoding>()), ErrorKind::Value);
}
