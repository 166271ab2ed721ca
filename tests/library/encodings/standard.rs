//! The encodings of the Encoding Standard, and so every fast path, against `encoding_rs`.

use encoding_rs::EncoderResult;
use uncil_io::Errors;

use super::support::{decode, encode, exactly, standard};
use crate::model::codec;

#[test]
fn every_pair_of_bytes_decodes_as_in_encoding_rs() {
    let pairs = (0..=u16::MAX).map(u16::to_be_bytes);
    let spaced: Vec<u8> =
        pairs.clone().flat_map(|[first, second]| [first, second, b' ', b' ']).collect();
    let packed: Vec<u8> = pairs.clone().flatten().collect();
    let graphic = pairs.filter(|pair| pair.iter().all(u8::is_ascii_graphic)).flatten().collect();
    let shifted = [&packed, &graphic].map(|pairs: &Vec<u8>| [b"\x1B$B", &pairs[..]].concat());
    for (name, standard) in standard() {
        for bytes in [&spaced, &packed].into_iter().chain(&shifted) {
            // These pairs cannot form two escapes in a row, on which we differ.
            let expected = standard.decode_without_bom_handling(bytes).0;
            assert!(decode(name, bytes) == expected, "{name}");
        }
    }
}

#[test]
fn random_bytes_decode_as_in_encoding_rs() {
    let mut rng = fastrand::Rng::with_seed(11);
    for (name, standard) in standard() {
        for _ in 0..300 {
            let likely = b"\x1B\x1B$(BJ09a\x81\x88\x8E\x8F\xA1\xA4\xD8\xDC\xE3\xF0\xFE\x62";
            let mut byte =
                || if rng.bool() { likely[rng.usize(..likely.len())] } else { rng.u8(..) };
            let bytes: Vec<u8> = (0..200).map(|_| byte()).collect();
            let is_doubled = |six: &[u8]| six[0] == 0x1B && six[3] == 0x1B && name == "iso-2022-jp";
            if !bytes.windows(6).any(is_doubled) {
                assert_eq!(
                    decode(name, &bytes),
                    standard.decode_without_bom_handling(&bytes).0,
                    "{name} {bytes:X?}"
                );
            }
        }
    }
}

#[test]
fn every_character_that_encoding_rs_writes_has_the_same_bytes() {
    let everything =
        ('\0'..='\u{FFFF}').chain('\u{10000}'..='\u{100FF}').chain('\u{20000}'..='\u{21000}');
    for (name, standard) in standard().filter(|(name, _)| !name.starts_with("utf16")) {
        let is_mappable = |character: &char| {
            let (mut encoder, mut utf8) = (standard.new_encoder(), [0; 4]);
            let text = character.encode_utf8(&mut utf8);
            let result = encoder.encode_from_utf8_without_replacement(text, &mut [0; 16], true).0;
            result == EncoderResult::InputEmpty
        };
        let text: String = everything.clone().filter(is_mappable).collect();
        // Twice, because the second time comes from the cache.
        let found = encode(name, Errors::Strict, &[&text, &text]);
        assert!(found == *standard.encode(&text.repeat(2)).0, "{name}");
    }
}

#[test]
fn wide_encodings_round_trip_every_character() {
    let text: String = ('\0'..=char::MAX).collect();
    for name in ["utf16le", "utf16be", "utf32le", "utf32be"] {
        let bytes = exactly(name, &text);
        assert!(bytes == codec::encode_mappable(name, &text), "{name}");
        assert!(decode(name, &bytes) == text, "{name}");
    }
}
