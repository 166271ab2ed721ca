//! Finding and counting bytes.

use std::arch::x86_64::*;

use super::lanes::{is_in, mask, mask_64, splat};
use crate::kernel::generic::search::{self, write_offsets};
use crate::kernel::portable;
use crate::kernel::registers::load_256;
use crate::kernel::tables::ByteRange;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let mask_of =
        |chunk: &[u8; 64], byte| mask_64(chunk, |half| _mm256_cmpeq_epi8(half, splat(byte)));
    // With `universal` as a constant, each call is compiled separately, and the second does no work
    // for CRs.
    if universal {
        search::find_line_ends(block, true, ends, mask_of, write_offsets)
    } else {
        search::find_line_ends(block, false, ends, mask_of, write_offsets)
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn count_bytes(bytes: &[u8], range: ByteRange) -> usize {
    count(bytes, [range])
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn count_utf16(text: &str) -> usize {
    count(text.as_bytes(), [ByteRange::CHAR_STARTS, ByteRange::FOUR_BYTE_STARTS])
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn find_byte(
    bytes: &[u8],
    range: ByteRange,
    skipped: usize,
) -> Option<usize> {
    search::find_byte(bytes, range, skipped, |chunk| mask_64(chunk, |half| is_in(half, range)))
}

/// The sum of the counts for each of `ranges`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn count<const N: usize>(bytes: &[u8], ranges: [ByteRange; N]) -> usize {
    let Some(last) = bytes.len().checked_sub(32) else {
        return ranges.iter().map(|&range| portable::count_bytes(bytes, range)).sum();
    };
    let mut count = 0;
    // Most lines fit in one round, so the length of a line is not a branch to predict.
    for round in (0..bytes.len()).step_by(128) {
        for start in [round, round + 32, round + 64, round + 96] {
            // A block that would pass the end is moved back, and what it repeats is shifted out.
            let moved = start.min(last);
            for range in ranges {
                let found = u64::from(mask(is_in(load_256(&bytes[moved..]), range)));
                count += (found >> (start - moved).min(32)).count_ones() as usize;
            }
        }
    }
    count
}
