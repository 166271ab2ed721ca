//! The single-byte code pages, against Python and iconv.

use uncil_io::{ErrorKind, Errors, Newline};
use unicode_normalization::UnicodeNormalization;

use super::support::{decode, encode, exactly, standard};
use crate::model::codec::{self, PAGES};
use crate::support::{after, kind, lines_and_offsets, named, over};

#[test]
fn every_byte_reads_as_in_python() {
    for (name, page) in PAGES.iter() {
        // Twice, in order and in runs, so that blocks of ASCII take the fast path where there is
        // one.
        let bytes: Vec<u8> = (0..=255).chain((0..=255).flat_map(|byte| [byte; 130])).collect();
        let character = |&byte: &u8| page.characters[usize::from(byte)].unwrap_or('\u{FFFD}');
        assert!(decode(name, &bytes) == bytes.iter().map(character).collect::<String>(), "{name}");
    }
    assert_eq!(PAGES.len(), 52);
}

#[test]
fn every_character_is_written_as_in_python_wherever_it_stands() {
    let others = standard().filter(|(_, standard)| standard.is_single_byte());
    for name in PAGES.keys().copied().chain(others.map(|(name, _)| name)) {
        let byte_of = |character| codec::Encoder::new(name).encode(character);
        let [x, y, question] = ['x', 'y', '?'].map(|character| byte_of(character).unwrap());
        let own = decode(name, &Vec::from_iter(0..=255));
        // One that decomposes may be written in another spelling, which Python does not try.
        let foreign = ('\0'..'\u{1000}').filter(|&character| character.nfd().eq([character]));
        let (mut pieces, mut expected) = (Vec::new(), Vec::new());
        for (index, character) in own.chars().chain(foreign).enumerate() {
            let (before, behind) = (index % 37, index % 3 * 9);
            pieces.push(format!("{}{character}{}", "x".repeat(before), "y".repeat(behind)));
            let byte = byte_of(character).unwrap_or(question.clone());
            expected.extend([x.repeat(before), byte, y.repeat(behind)].concat());
        }
        assert!(encode(name, Errors::Replace, &pieces) == expected, "{name}");
    }
}

#[test]
fn the_iso_code_pages_are_not_their_windows_supersets() {
    assert_eq!(decode("latin1", b"\x80\x9F\xFF"), "\u{80}\u{9F}ÿ");
    assert_eq!(decode("iso-8859-9", b"\x80\xD0\xFD"), "\u{80}Ğı");
    assert_eq!(decode("iso-8859-11", b"\x80\xA1\xDB"), "\u{80}ก\u{FFFD}");
    assert_eq!(kind(over(b"\x80", named("ascii")).readall()), ErrorKind::Encoding);
    for name in ["latin1", "ascii", "iso-8859-9", "iso-8859-11"] {
        assert_eq!(encode(name, Errors::Replace, &["€"]), b"?");
    }
}

#[test]
fn ebcdic_has_its_own_line_ends_and_question_mark() {
    // 0x0A is a control code, and 0x15 is NEL, which ends no line.
    let mut file = over(b"\xC1\x0A\x15\x25\xC2\x0D\x25\xC3", named("cp037"));
    let lines = [("A\u{8E}\u{85}\n", 4), ("B\n", 7), ("C", 8)];
    assert_eq!(lines_and_offsets(&mut file), lines.map(|(line, end)| (line.to_owned(), end)));

    let options = named("ibm1047").mode("w").newline(Newline::CrLf).errors(Errors::Replace);
    let bytes = after(b"", options, |file| _ = file.writeline("A[\n€").unwrap());
    assert_eq!(bytes, b"\xC1\xAD\x0D\x25\x6F\x0D\x25");
    assert_eq!(exactly("cp500", &"a".repeat(100)), [0x81; 100]);
}
