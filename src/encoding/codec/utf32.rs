//! UTF-32, which `encoding_rs` does not have.

use super::step::Step;
use crate::kernel::Endian;

pub(super) fn decode(endian: Endian, input: &[u8], output: &mut [u8]) -> Step {
    let (units, _) = input.as_chunks();
    let (mut read, mut written) = (0, 0);
    for character in units.iter().map_while(|&unit| endian.scalar(unit)) {
        read += 4;
        written += character.encode_utf8(&mut output[written..]).len();
    }
    let obstacle = if units.is_empty() { Step::Cut(input.len()) } else { Step::Malformed(4) };
    Step::text_or(read, written, obstacle)
}

pub(super) fn encode(endian: Endian, text: &str, output: &mut Vec<u8>) {
    for scalar in text.chars().map(u32::from) {
        output.extend_from_slice(&match endian {
            Endian::Little => scalar.to_le_bytes(),
            Endian::Big => scalar.to_be_bytes(),
        });
    }
}
