//! UTF-16, in either byte order.

use super::step::Step;
use crate::kernel::{self, Endian};

/// Room for the units of the text that is being encoded.
#[derive(Debug, Default)]
pub(crate) struct Utf16Scratch(Vec<u16>);

pub(super) fn decode(endian: Endian, input: &[u8], output: &mut [u8]) -> Step {
    let (units, _) = input.as_chunks();
    let (read, written) = kernel::utf16_to_utf8(endian, units, output);
    let obstacle = match units {
        [] => Step::Cut(input.len()),
        [only] if (0xD800..0xDC00).contains(&endian.unit(*only)) => Step::Cut(input.len()),
        _ => Step::Malformed(2),
    };
    Step::text_or(2 * read, written, obstacle)
}

pub(super) fn encode(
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
