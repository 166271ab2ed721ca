//! The forms of Unicode. UTF-8 needs checking but no conversion. `encoding_rs` writes no UTF-16 and
//! has no UTF-32, so those are converted here.

use super::codec::{Codec, Shift, Step};
use super::damaged::{StandIn, ascii_end};
use crate::char_boundary;
use crate::kernel::{self, ByteRange, Endian};

#[inline]
pub(crate) fn count_chars(text: &str) -> usize {
    kernel::count_bytes(text.as_bytes(), ByteRange::CHAR_STARTS)
}

pub(crate) struct Utf8;

impl Codec for Utf8 {
    fn decode(&self, _: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (valid, obstacle) = match simdutf8::compat::from_utf8(input) {
            Ok(_) => (input.len(), Step::Cut(0)),
            Err(error) => {
                let cut = Step::Cut(input.len());
                (error.valid_up_to(), error.error_len().map_or(cut, Step::Malformed))
            }
        };
        output[..valid].copy_from_slice(&input[..valid]);
        Step::text_or(valid, valid, obstacle)
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        output.extend_from_slice(text.as_bytes());
        text.len()
    }

    fn raw_len(&self, _: Shift, text: &str, _: &[u8]) -> usize {
        text.len()
    }

    fn decode_damaged(&self, stand_in: StandIn, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        /// The stretch ends after this many valid non-ASCII characters in a row, since `decode` is
        /// faster on valid text.
        const HEALTHY: usize = 6;
        let (mut read, mut written, mut good_end, mut in_a_row) = (0, 0, 0, 0);
        while in_a_row < HEALTHY {
            let plain =
                stand_in.single_bytes(&input[read..], &mut output[written..], may_be_longer);
            (read, written) = (read + plain.0, written + plain.1);
            let Some((len, is_good)) = first_of_utf8(&input[read..]) else { break };
            if is_good {
                (0..len).for_each(|index| output[written + index] = input[read + index]);
                in_a_row = if read == good_end { in_a_row + 1 } else { 1 };
                (good_end, written) = (read + len, written + len);
            } else {
                written += stand_in.put([0; 4], 0, &mut output[written..]);
            }
            read += len;
        }
        (stand_in.end(read, || good_end + ascii_end(&input[good_end..read])), written)
    }

    fn measure_damaged(&self, raw: &[u8]) -> (usize, usize) {
        let (len, is_good) = first_of_utf8(raw).expect("a stretch ends with a whole sequence");
        (len, if is_good { len } else { 0 })
    }
}

/// Whether two bytes of UTF-8 may start a character, or a fault, of more than one byte.
#[inline(always)]
fn may_be_longer(first: u8, second: u8) -> bool {
    u16::from_le_bytes([first, second]) & 0xC0C0 == 0x80C0
}

/// The length of the UTF-8 sequence at the start of `bytes`, and whether it is valid. Returns
/// `None` if too few bytes are left to tell.
#[inline]
fn first_of_utf8(bytes: &[u8]) -> Option<(usize, bool)> {
    // The second byte is what rules out surrogates and overlong forms.
    let (len, seconds) = match *bytes.first()? {
        ..0x80 => return Some((1, true)),
        0xC2..=0xDF => (2, 0x80..=0xBF),
        0xE0 => (3, 0xA0..=0xBF),
        0xED => (3, 0x80..=0x9F),
        0xE1..=0xEF => (3, 0x80..=0xBF),
        0xF0 => (4, 0x90..=0xBF),
        0xF1..=0xF3 => (4, 0x80..=0xBF),
        0xF4 => (4, 0x80..=0x8F),
        _ => return Some((1, false)),
    };
    for index in 1..len {
        let allowed = if index == 1 { seconds.clone() } else { 0x80..=0xBF };
        if !allowed.contains(bytes.get(index)?) {
            return Some((index, false));
        }
    }
    Some((len, true))
}

/// Conversions that pass through UTF-16 do so in pieces of at most this many bytes or units, so
/// that their buffer fits on the stack.
const PIECE: usize = 512;

pub(crate) struct Utf16(pub(crate) Endian);

impl Codec for Utf16 {
    fn decode(&self, _: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (units, _) = input.as_chunks();
        let (read, written) = kernel::utf16_to_utf8(self.0, units, output);
        let obstacle = match units {
            [] => Step::Cut(input.len()),
            [only] if (0xD800..0xDC00).contains(&self.0.unit(*only)) => Step::Cut(input.len()),
            _ => Step::Malformed(2),
        };
        Step::text_or(2 * read, written, obstacle)
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let (mut units, mut rest, mut most) = ([0; PIECE + kernel::SLACK], text, PIECE);
        while !rest.is_empty() {
            let ascii = kernel::ascii_to_utf16(self.0, rest.as_bytes(), output);
            // Text that has had a long stretch of ASCII is likely to go back to it at once.
            most = if ascii > 0 { 64 } else { PIECE.min(4 * most) };
            let piece;
            rest = &rest[ascii..];
            (piece, rest) = rest.split_at(char_boundary::floor(rest, most));
            let count = kernel::utf8_to_utf16(piece, &mut units);
            let units = units[..count].iter();
            match self.0 {
                Endian::Little => output.extend(units.flat_map(|unit| unit.to_le_bytes())),
                Endian::Big => output.extend(units.flat_map(|unit| unit.to_be_bytes())),
            }
        }
        text.len()
    }

    fn raw_len(&self, _: Shift, text: &str, _: &[u8]) -> usize {
        2 * kernel::count_utf16(text)
    }

    fn unit_len(&self) -> usize {
        2
    }
}

pub(crate) struct Utf32(pub(crate) Endian);

impl Codec for Utf32 {
    fn decode(&self, _: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (scalars, _) = input.as_chunks();
        let (mut units, mut read, mut written) = ([[0; 2]; PIECE], 0, 0);
        for piece in scalars.chunks(PIECE) {
            let units = &mut units[..piece.len()];
            if kernel::utf32_to_utf16(self.0, piece, units) {
                written += kernel::utf16_to_utf8(Endian::Little, units, &mut output[written..]).1;
                read += 4 * piece.len();
                continue;
            }
            for &scalar in piece {
                let Some(character) = self.0.scalar(scalar) else {
                    return Step::text_or(read, written, Step::Malformed(4));
                };
                written += character.encode_utf8(&mut output[written..]).len();
                read += 4;
            }
        }
        Step::text_or(read, written, Step::Cut(input.len()))
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let (mut units, mut rest) = ([0; PIECE + kernel::SLACK], text);
        while !rest.is_empty() {
            let piece;
            (piece, rest) = rest.split_at(char_boundary::floor(rest, PIECE));
            let count = kernel::utf8_to_utf16(piece, &mut units);
            if !kernel::utf16_to_utf32(self.0, &units[..count], output) {
                let order = if self.0 == Endian::Big { u32::to_be_bytes } else { u32::to_le_bytes };
                output.extend(piece.chars().map(u32::from).flat_map(order));
            }
        }
        text.len()
    }

    fn raw_len(&self, _: Shift, text: &str, _: &[u8]) -> usize {
        4 * count_chars(text)
    }

    fn unit_len(&self) -> usize {
        4
    }
}
