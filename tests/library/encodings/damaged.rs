//! Text that is full of faults, which is decoded and encoded in stretches.

use encoding_rs::DecoderResult;
use fastrand::Rng;
use uncil_io::Errors::{Replace, Skip, Translit};
use uncil_io::{Encoder, Encoding, Newline};

use super::support::written;
use crate::support::{named, over};

/// Words of ASCII, of UTF-8, of letters in windows-1251 and of any bytes above ASCII.
fn damaged_bytes(rng: &mut Rng) -> Vec<u8> {
    let mut bytes = b"start ".to_vec();
    for _ in 0..rng.usize(..150) {
        let pool = [0..=0x7F, 0xC0..=0xFF, 0x80..=0xFF][rng.usize(..3)].clone();
        if rng.u8(..8) == 0 {
            let last = ['\u{7FF}', '\u{FFFF}', char::MAX][rng.usize(..3)];
            let good: String = (0..rng.usize(..10)).map(|_| rng.char(..=last)).collect();
            bytes.extend(good.as_bytes());
        }
        let len = if rng.u8(..100) == 0 { 5000 } else { rng.usize(..40) };
        bytes.extend((0..len).map(|_| rng.u8(pool.clone())));
    }
    bytes
}

/// Each character, or `None` for a fault, with the count of its bytes.
fn in_pieces(name: &str, bytes: &[u8]) -> Vec<(Option<char>, usize)> {
    let mut pieces = Vec::new();
    if name == "utf8" {
        for chunk in bytes.utf8_chunks() {
            pieces.extend(chunk.valid().chars().map(|good| (Some(good), good.len_utf8())));
            pieces.extend(Some((None, chunk.invalid().len())).filter(|fault| fault.1 > 0));
        }
    } else if name == "ascii" {
        pieces.extend(bytes.iter().map(|&byte| (byte.is_ascii().then_some(byte.into()), 1)));
    } else {
        let standard = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        let mut rest = bytes;
        while !rest.is_empty() {
            let (text, len) = first_piece(standard, rest);
            match text.chars().collect::<Vec<_>>()[..] {
                // Each character of a Big5 pair counts as one of its bytes.
                [letter, mark] => pieces.extend([(Some(letter), 1), (Some(mark), 1)]),
                ref one_or_none => pieces.push((one_or_none.first().copied(), len)),
            }
            rest = &rest[len..];
        }
    }
    pieces
}

/// The text of the first code in `bytes`, which is empty for a fault, and its length.
fn first_piece(standard: &'static encoding_rs::Encoding, bytes: &[u8]) -> (String, usize) {
    let (mut decoder, mut text) =
        (standard.new_decoder_without_bom_handling(), String::with_capacity(16));
    for len in 1.. {
        let (byte, is_last) = (&bytes[len - 1..len], len == bytes.len());
        match decoder.decode_to_string_without_replacement(byte, &mut text, is_last).0 {
            DecoderResult::Malformed(bad, _) => return (text, bad.into()),
            _ if !text.is_empty() => return (text, len),
            _ => {}
        }
    }
    unreachable!("a code has four bytes at most")
}

#[test]
fn each_character_among_faults_has_its_exact_offset() {
    let mut rng = Rng::with_seed(1);
    for name in ["utf8", "ascii", "iso-8859-8", "shift_jis", "euc-jp", "euc-kr", "gb18030", "big5"]
    {
        for errors in [Replace, Skip].repeat(30) {
            let bytes = damaged_bytes(&mut rng);
            let mut file = over(&bytes, named(name).errors(errors).newline(Newline::Keep));
            let (mut offset, rarity) = (0, 1 << rng.u8(..8));
            for (character, len) in in_pieces(name, &bytes) {
                offset += len as u64;
                let Some(expected) = character.or((errors == Replace).then_some('\u{FFFD}')) else {
                    continue;
                };
                assert_eq!(file.readchar().unwrap(), Some(expected), "{name}, {errors}");
                if rng.u32(..rarity) == 0 {
                    assert_eq!(file.offset().unwrap(), offset, "{name}, {errors}");
                }
            }
            assert_eq!(file.readchar().unwrap(), None);
        }
    }
}

#[test]
fn every_start_of_a_utf8_character_among_faults_reads_as_in_the_standard_library() {
    for tail in [&b"\x80\xBF"[..], b"\xBF\xC0", b"a"] {
        let piece = |pair: u16| [&[0xFF][..], &pair.to_be_bytes(), tail].concat();
        let bytes: Vec<u8> = (0..=u16::MAX).flat_map(piece).collect();
        assert!(Encoding::UTF8.decode(&bytes, Replace).unwrap() == String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn every_pair_among_faults_reads_as_in_encoding_rs_when_it_is_new_and_when_it_is_known() {
    let piece = |pair: u16| [&b"\xFF\xFF"[..], &pair.to_be_bytes(), b"0\xA10 "].concat();
    let bytes: Vec<u8> = (0..=u16::MAX).flat_map(piece).collect();
    for name in ["shift_jis", "euc-jp", "euc-kr", "gbk", "gb18030", "big5"].repeat(2) {
        let standard = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        let text = name.parse::<Encoding>().unwrap().decode(&bytes, Replace).unwrap();
        assert!(text == standard.decode_without_bom_handling(&bytes).0, "{name}");
    }
}

#[test]
fn a_long_text_in_the_wrong_script_is_spelt_alike_throughout() {
    let line = "Žluté ﬁ 1½ m² 10²5 5 μg e\u{301}e Z\u{30C}Z\n";
    let cases = [
        (Skip, "luté  1½ m² 10²5 5 g ée ZZ\n"),
        (Replace, "?luté ? 1½ m² 10²5 5 ?g ée Z?Z\n"),
        (Translit, "Zluté fi 1½ m² 10²5 5 µg ée ZZ\n"),
    ];
    for (errors, expected) in cases {
        assert_eq!(written("latin1", errors, &line.repeat(200)), expected.repeat(200));
    }
    let expected = "Zlute fi 1 1/2 m2 10^2 5 5 ug ee ZZ\n";
    assert_eq!(written("ascii", Translit, &line.repeat(200)), expected.repeat(200));
}

#[test]
fn a_spelling_does_not_depend_on_the_lines_before_it() {
    let pool: Vec<char> =
        "aeZ15 )'%¥éÊêŽếжЩъьμΩΔαέ²³ⁿ⁻₂½①１٣㎍ﬁ≠€かあ北ש\u{301}\u{304}\u{5B8}\u{93C}\u{941}\u{3099}\u{AD}\u{E000}😀"
            .chars()
            .collect();
    let mut rng = Rng::with_seed(2);
    let mut line = || (0..8).map(|_| pool[rng.usize(..pool.len())]).chain(['\n']).collect();
    let lines: Vec<String> = (0..600).map(|_| line()).collect();
    let names =
        ["ascii", "cp037", "windows-1258", "iso-8859-8", "shift_jis", "big5-hkscs", "iso-2022-jp"];
    for name in names {
        for errors in [Skip, Replace, Translit] {
            let alone: String = lines.iter().map(|line| written(name, errors, line)).collect();
            assert!(written(name, errors, &lines.concat()) == alone, "{name}, {errors}");
        }
    }
}

#[test]
fn a_new_policy_applies_to_characters_that_the_old_one_has_met() {
    let (text, mut bytes) = ("ﬁ ".repeat(100), Vec::new());
    let mut encoder = Encoder::new("ascii".parse::<Encoding>().unwrap(), Skip);
    for errors in [Skip, Translit, Replace] {
        encoder.seterrors(errors);
        encoder.push(&text, &mut bytes).unwrap();
    }
    assert_eq!(bytes, [" ", "fi ", "? "].map(|word| word.repeat(100)).concat().as_bytes());
    encoder.seterrors(uncil_io::Errors::Strict);
    assert_eq!(encoder.push(&text, &mut bytes).unwrap_err().offset(), Some(3 * 400));
}
