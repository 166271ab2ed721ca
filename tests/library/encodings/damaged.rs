//! Text that is full of faults, which is decoded and encoded in stretches.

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
    } else {
        let standard = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        pieces.extend(bytes.chunks(1).map(|byte| {
            let text = standard.decode_without_bom_handling_and_without_replacement(byte);
            (text.filter(|_| name != "ascii" || byte.is_ascii()).map(|t| t.parse().unwrap()), 1)
        }));
    }
    pieces
}

#[test]
fn each_character_among_faults_has_its_exact_offset() {
    let mut rng = Rng::with_seed(1);
    for name in ["utf8", "ascii", "iso-8859-8"] {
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
