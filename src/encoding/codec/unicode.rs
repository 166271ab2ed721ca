//! The forms of Unicode. UTF-8 needs checking but no conversion. `encoding_rs` writes no UTF-16 and
//! has no UTF-32, so those are converted here.

use super::step::Step;
use crate::kernel::{self, ByteRange, Endian};

pub(super) fn decode_utf8(input: &[u8], output: &mut [u8]) -> Step {
    let (valid, obstacle) = match simdutf8::compat::from_utf8(input) {
        Ok(_) => (input.len(), Step::Cut(0)),
        Err(error) => {
            (error.valid_up_to(), error.error_len().map_or(Step::Cut(input.len()), Step::Malformed))
        }
    };
    output[..valid].copy_from_slice(&input[..valid]);
    Step::text_or(valid, valid, obstacle)
}

#[inline]
pub(super) fn count_chars(text: &str) -> usize {
    kernel::count_bytes(text.as_bytes(), ByteRange::CHAR_STARTS)
}

/// Room for the units of the text that is being encoded.
#[derive(Debug, Default)]
pub(crate) struct Utf16Scratch(Vec<u16>);

pub(super) fn decode_utf16(endian: Endian, input: &[u8], output: &mut [u8]) -> Step {
    let (units, _) = input.as_chunks();
    let (read, written) = kernel::utf16_to_utf8(endian, units, output);
    let obstacle = match units {
        [] => Step::Cut(input.len()),
        [only] if (0xD800..0xDC00).contains(&endian.unit(*only)) => Step::Cut(input.len()),
        _ => Step::Malformed(2),
    };
    Step::text_or(2 * read, written, obstacle)
}

pub(super) fn encode_utf16(
    endian: Endian,
    text: &str,
    Utf16Scratch(units): &mut Utf16Scratch,
    output: &mut Vec<u8>,
) {
    units.resize(units.len().max(text.len() + kernel::SLACK), 0);
    let count = kernel::utf8_to_utf16(text, units);
    let units = units[..count].iter();
    match endian {
        Endian::Little => output.extend(units.flat_map(|unit| unit.to_le_bytes())),
        Endian::Big => output.extend(units.flat_map(|unit| unit.to_be_bytes())),
    }
}

pub(super) fn decode_utf32(endian: Endian, input: &[u8], output: &mut [u8]) -> Step {
    let (units, _) = input.as_chunks();
    let (mut read, mut written) = (0, 0);
    for character in units.iter().map_while(|&unit| endian.scalar(unit)) {
        read += 4;
        written += character.encode_utf8(&mut output[written..]).len();
    }
    let obstacle = if units.is_empty() { Step::Cut(input.len()) } else { Step::Malformed(4) };
    Step::text_or(read, written, obstacle)
}

pub(super) fn encode_utf32(endian: Endian, text: &str, output: &mut Vec<u8>) {
    for scalar in text.chars().map(u32::from) {
        output.extend_from_slice(&match endian {
            Endian::Little => scalar.to_le_bytes(),
            Endian::Big => scalar.to_be_bytes(),
        });
    }
}
