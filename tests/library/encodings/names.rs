//! Names, other names, and wrong ones.

use uncil_io::{Encoding, ErrorKind};

use super::support::{exactly, standard};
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
fn names_are_taken_as_other_programs_spell_them() {
    let names = [
        ("utf8", "65001 csUTF8 utf8mb4 utf8mb3 AL32UTF8 utf-8-unix utf-8-dos prefer-utf-8-unix"),
        ("utf8bom", "UTF-8-BOM utf-8-with-signature-dos"),
        ("utf16", "UTF-16LE-BOM x-UTF-16LE-BOM utf-16le-with-signature csUTF16"),
        ("utf16le", "1200 csUTF16LE"),
        ("utf32", "UTF-32LE-BOM csUTF32"),
        ("latin1", "28591 iso-latin-1 latin-1-unix WE8ISO8859P1"),
        ("iso-8859-15", "csISO885915 iso-latin-9 WE8ISO8859P15"),
        ("windows-1252", "WIN1252 cswindows1252 WE8MSWIN1252 ms1252 windows-1252-dos"),
        ("windows-874", "WIN874 csTIS620 cswindows874 x-windows-874"),
        ("ibm866", "WIN866 dos866"),
        ("koi8-r", "20866 cyrillic-koi8 CL8KOI8R"),
        ("shift_jis", "japanese-shift-jis-dos JA16SJIS"),
        ("gbk", "csGBK chinese-gbk ZHS16GBK"),
        ("gb18030", "54936 csGB18030"),
        ("macintosh", "mac mac-roman-mac 10000"),
    ];
    for (name, spellings) in names {
        for spelling in spellings.split(' ') {
            assert_eq!(over(b"", named(spelling)).getencoding(), name, "{spelling}");
        }
    }
    for name in ["csISO2022CN", "iso-2022-cn-unix"] {
        assert_eq!(message(name.parse::<Encoding>()), format!("unsupported encoding '{name}'"));
    }
    for name in ["latin1-bom", "auto-unix", "cs", "win", "12345", "bom", "unix"] {
        assert!(message(name.parse::<Encoding>()).starts_with("unknown encoding"), "{name}");
    }
}

#[test]
fn a_big_endian_name_can_ask_for_its_bom() {
    assert_eq!(exactly("UTF-16BE-BOM", "a"), b"\xFE\xFF\0a");
    assert_eq!(exactly("UTF-32BE-BOM", "a"), b"\0\0\xFE\xFF\0\0\0a");
    let reported = over(b"", named("UTF-16BE-BOM")).getencoding();
    assert_eq!(exactly(reported, "a"), b"\xFE\xFF\0a");
}

#[test]
fn every_name_leads_to_its_own_encoding_and_agrees_with_the_standard() {
    let departures = ["ascii", "latin1", "iso-8859-9", "iso-8859-11", "utf16", "big5-hkscs"];
    for encoding in Encoding::all() {
        for name in encoding.aliases().chain([encoding.name()]) {
            assert_eq!(name.parse::<Encoding>().unwrap(), encoding);
            if let Some(standard) = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
            {
                let agrees = standard.name().parse::<Encoding>().unwrap() == encoding;
                assert!(agrees || departures.contains(&encoding.name()), "{name}");
            }
        }
    }
    // The standard has 40, one of which is `replacement`.
    assert_eq!(standard().count(), 39);
}

#[test]
#[cfg_attr(not(feature = "rare-cjk"), ignore = "needs the tables")]
fn each_name_in_python_means_the_same_codec() {
    for row in include_str!("../../../fixtures/python/names.txt").lines() {
        let mut encodings = row.split(' ').map(|name| name.parse::<Encoding>().unwrap());
        let first = encodings.next().unwrap();
        assert!(encodings.all(|other| other == first), "{row}");
    }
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
