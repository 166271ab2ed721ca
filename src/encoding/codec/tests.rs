//! Each vector kernel against its portable twin. `tests/library/encodings` checks the results of
//! whichever this machine runs against `encoding_rs`.

use fastrand::Rng;

use super::endian::Endian;
use super::{utf8, utf16};
use crate::kernel::line_ends;

fn random_text(rng: &mut Rng) -> String {
    let ranges = [' '..='~', '\u{80}'..='\u{7FF}', '\u{800}'..='\u{FFFF}', '\0'..=char::MAX];
    let scripts = &ranges[..rng.usize(1..=4)];
    (0..rng.usize(..200))
        .map(|_| rng.usize(..scripts.len()))
        .collect::<Vec<_>>()
        .into_iter()
        .map(|script| rng.char(scripts[script].clone()))
        .collect()
}

type LineEnds = fn(&[u8], bool, &mut [u16]) -> usize;

/// The portable one, the one that is chosen here, and any that a processor like this passes over.
fn line_end_kernels() -> Vec<LineEnds> {
    let mut kernels: Vec<LineEnds> = vec![line_ends::find_portable, line_ends::find];
    #[cfg(target_arch = "x86_64")]
    if crate::kernel::x86::Avx2::detect().is_some() {
        kernels.push(|block, cr, ends| {
            crate::kernel::x86::Avx2::detect().unwrap().line_ends(block, cr, ends)
        });
    }
    kernels
}

#[test]
fn line_ends_match_a_plain_scan() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let alphabet = &b"\n\rabcdefghijklmnop"[..rng.usize(1..=18)];
        let block: Vec<u8> =
            (0..rng.usize(..300)).map(|_| *rng.choice(alphabet).unwrap()).collect();
        let universal = rng.bool();
        let is_end = |&at: &usize| match block[at] {
            b'\r' => universal,
            b'\n' => !(universal && at > 0 && block[at - 1] == b'\r'),
            _ => false,
        };
        let expected: Vec<u16> = (0..block.len()).filter(is_end).map(|at| at as u16).collect();
        for find in line_end_kernels() {
            let mut ends = vec![0; block.len() + line_ends::SLACK];
            let count = find(&block, universal, &mut ends);
            assert_eq!(ends[..count], expected);
        }
    }
}

#[test]
fn utf16_converts_like_the_standard_library() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5000 {
        let mut units: Vec<u16> = random_text(&mut rng).encode_utf16().collect();
        if rng.bool() {
            units.insert(rng.usize(..=units.len()), rng.u16(0xD800..0xE000));
        }
        let expected: String = char::decode_utf16(units.clone()).map_while(Result::ok).collect();
        let endian = if rng.bool() { Endian::Little } else { Endian::Big };
        let order = if endian == Endian::Big { u16::to_be_bytes } else { u16::to_le_bytes };
        let units: Vec<[u8; 2]> = units.into_iter().map(order).collect();
        for convert in [utf16::to_utf8, utf16::to_utf8_portable] {
            let mut output = vec![0; 3 * units.len() + 16];
            let (read, written) = convert(endian, &units, &mut output);
            assert_eq!(&output[..written], expected.as_bytes());
            assert_eq!(read, expected.encode_utf16().count());
        }
    }
}

#[test]
fn text_converts_and_counts_like_the_standard_library() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..5000 {
        let text = random_text(&mut rng);
        let expected: Vec<u16> = text.encode_utf16().collect();
        let mut units = vec![0; text.len() + utf16::UNIT_SLACK];
        let count = utf16::units_from_str(&text, &mut units);
        assert_eq!(units[..count], expected);
        assert_eq!(utf16::count_units(&text), expected.len());
        assert_eq!(utf8::count_chars(&text), text.chars().count());
    }
}
