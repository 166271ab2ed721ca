//! Encoding by way of UTF-16, whose units index a table. That is faster than taking one character
//! at a time from UTF-8.

use super::utf16::utf8_to_utf16;
use crate::kernel::generic::double_byte::{GROUP, write_codes};
use crate::kernel::tables::{ByteEncoding, CodeTable};

/// How much text is converted at a time. Most lines fit.
const PIECE: usize = 144;

/// Unlike `utf8_to_single_bytes`, this is as fast for one character of the code page as for another.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel::x86_64) fn utf8_to_any_single_bytes(
    table: &ByteEncoding,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    by_units(text, |units, count| {
        let start = output.len();
        output.extend(units[..count].iter().map(|&unit| table.bytes[usize::from(unit)]));
        let is_missing = |&index: &usize| table.zero.map(u32::from) != Some(units[index].into());
        let known = memchr::memchr_iter(0, &output[start..]).find(is_missing).unwrap_or(count);
        output.truncate(start + known);
        known
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf8_to_double_bytes(
    table: &CodeTable,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    by_units(text, |units, count| {
        let start = output.len();
        // At worst, two bytes of UTF-8 become three.
        output.extend_from_slice(&[0; PIECE / 2 * 3 + 4 * GROUP]);
        let (known, len) = write_codes(table, units, count, &mut output[start..]);
        output.truncate(start + len);
        known
    })
}

/// Gives `encode` the units of each piece and their count, until it takes fewer than all. It must
/// not take a surrogate. Returns the length of the text that it took.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn by_units(text: &str, mut encode: impl FnMut(&mut [u16], usize) -> usize) -> usize {
    let (mut units, mut rest) = ([0; PIECE + 16], text);
    while !rest.is_empty() {
        let piece = &rest[..rest.floor_char_boundary(PIECE)];
        let count = utf8_to_utf16(piece, &mut units);
        let taken = encode(&mut units, count);
        if taken < count {
            let len: usize = piece.chars().take(taken).map(char::len_utf8).sum();
            return text.len() - rest.len() + len;
        }
        rest = &rest[piece.len()..];
    }
    text.len()
}
