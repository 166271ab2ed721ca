//! The codecs against `encoding_rs`, at each level of the kernels.

use encoding_rs::{EncoderResult, Encoding};
use fastrand::Rng;

use super::{Shift, Step};
use crate::encoding::TextBuffer;
use crate::kernel::test_at_each_level;

test_at_each_level! {
    every_valid_pair_decodes_at_every_alignment,
    every_pair_decodes_among_valid_text,
    damage_at_any_place_decodes_to_the_same_replacements,
    every_character_encodes_at_every_alignment,
    text_is_traced_back_to_the_bytes_that_it_came_from,
}

/// The widest block that a kernel works on.
const BLOCK: usize = 64;

/// Every multi-byte encoding and UTF-16, and code pages with and without gaps and long letters.
fn codecs() -> Vec<(crate::Encoding, &'static Encoding)> {
    let pages = "windows-1251 windows-1252 windows-1253 windows-874 koi8-r latin2";
    let others = "shift_jis euc-jp euc-kr gbk gb18030 big5 utf-16le utf-16be";
    let both = |name: &str| (name.parse().unwrap(), Encoding::for_label(name.as_bytes()).unwrap());
    pages.split(' ').chain(others.split(' ')).map(both).collect()
}

/// Each pair of bytes that is text, and for EUC-JP and gb18030 a longer code.
fn valid_codes(standard: &'static Encoding) -> Vec<Vec<u8>> {
    let pairs = (0..=u16::MAX).map(|pair| pair.to_be_bytes().to_vec());
    let codes = pairs.chain([b"\x8F\xB0\xA1".to_vec(), b"\x81\x30\x81\x30".to_vec()]);
    let is_text = |code: &Vec<u8>| {
        standard.decode_without_bom_handling_and_without_replacement(code).is_some()
    };
    codes.filter(is_text).collect()
}

/// Decodes with U+FFFD for each error, and compares.
#[track_caller]
fn assert_decodes(ours: crate::Encoding, standard: &'static Encoding, input: &[u8]) {
    let expected = standard.decode_without_bom_handling(input).0;
    let (mut text, mut state, mut rest) = (TextBuffer::default(), Shift::INITIAL, input);
    while !rest.is_empty() {
        let read = match text.decode(ours, state, &rest[..rest.len().min(1000)]).unwrap() {
            Step::Text { read, shift, .. } => {
                state = shift;
                read
            }
            Step::Cut(bad) | Step::Malformed(bad) => {
                text.push_str("\u{FFFD}").unwrap();
                bad
            }
        };
        rest = &rest[read..];
    }
    assert!(text.as_str() == expected, "{}", standard.name());
}

fn every_valid_pair_decodes_at_every_alignment() {
    for (ours, standard) in codecs() {
        let codes = valid_codes(standard).concat();
        let padding = if ours.unit_len() == 2 { "  " } else { " " };
        for alignment in 0..BLOCK / padding.len() {
            assert_decodes(
                ours,
                standard,
                &[padding.repeat(alignment).as_bytes(), &codes].concat(),
            );
        }
    }
}

fn every_pair_decodes_among_valid_text() {
    let mut rng = Rng::with_seed(1);
    for (ours, standard) in codecs() {
        let (codes, mut input) = (valid_codes(standard), Vec::new());
        for pair in 0..=u16::MAX {
            (0..rng.usize(..4)).for_each(|_| input.extend(&codes[rng.usize(..codes.len())]));
            input.extend(pair.to_be_bytes());
        }
        assert_decodes(ours, standard, &input);
    }
}

fn damage_at_any_place_decodes_to_the_same_replacements() {
    let mut rng = Rng::with_seed(2);
    for (ours, standard) in codecs() {
        let codes = valid_codes(standard);
        for place in (0..6 * BLOCK).cycle().take(1500) {
            let mut input: Vec<u8> =
                (0..4 * BLOCK).flat_map(|_| &codes[rng.usize(..codes.len())]).copied().collect();
            match rng.u8(..4) {
                0 => input.truncate(place),
                1 => _ = input.remove(place),
                2 => input.insert(place, rng.u8(..)),
                _ => input[place] = rng.u8(0x80..),
            }
            assert_decodes(ours, standard, &input);
        }
    }
}

fn every_character_encodes_at_every_alignment() {
    for (ours, standard) in
        codecs().into_iter().filter(|(_, standard)| standard.output_encoding() == *standard)
    {
        let is_mappable = |character: &char| {
            let (mut encoder, text) = (standard.new_encoder(), character.to_string());
            let (result, ..) =
                encoder.encode_from_utf8_without_replacement(&text, &mut [0; 8], true);
            result == EncoderResult::InputEmpty
        };
        let everything: String = ('\0'..='\u{100FF}').filter(is_mappable).collect();
        let bytes = standard.encode(&everything).0;
        for padding in (0..BLOCK).map(|alignment| " ".repeat(alignment)) {
            let (text, mut output) = (padding.clone() + &everything, Vec::new());
            let read = ours.codec().encode(&mut Shift::default(), &text, &mut output);
            assert_eq!(read, text.len());
            assert!(output == [padding.as_bytes(), &bytes].concat(), "{}", standard.name());
        }
    }
}

fn text_is_traced_back_to_the_bytes_that_it_came_from() {
    let mut rng = Rng::with_seed(3);
    for (ours, standard) in codecs() {
        let text_of = |bytes: &[u8]| standard.decode_without_bom_handling(bytes).0.into_owned();
        // A Big5 pair that is two characters is a step of its own.
        let mut codes = valid_codes(standard);
        codes.retain(|code| !text_of(code).contains(['\u{304}', '\u{30C}']));
        let line_ends: Vec<_> =
            codes.iter().filter(|code| text_of(code).ends_with(['\r', '\n'])).collect();
        let longest = codes.last().unwrap();
        for _ in 0..500 {
            let mut code = || match rng.u8(..40) {
                0 => line_ends[rng.usize(..line_ends.len())],
                1 => longest,
                _ => &codes[rng.usize(..codes.len())],
            };
            let raw: Vec<&[u8]> = (0..200).map(|_| code().as_slice()).collect();
            let (start, raw) = (raw[..rng.usize(..=raw.len())].concat(), raw.concat());
            // As the reader leaves it.
            let text = text_of(&start).replace('\r', "\n");
            assert_eq!(ours.codec().raw_len(Shift::INITIAL, &text, &raw), start.len());
        }
    }
}
