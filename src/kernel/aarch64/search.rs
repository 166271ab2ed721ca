//! Finding bytes.

use std::arch::aarch64::*;

use crate::kernel::generic::search::{self, write_offsets};
use crate::kernel::registers::load_128;
use crate::kernel::tables::ByteRange;

#[target_feature(enable = "neon")]
pub(in crate::kernel) fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let mask_of =
        |chunk: &[u8; 64], byte| mask_64(chunk, |bytes| vceqq_u8(bytes, vdupq_n_u8(byte)));
    search::find_line_ends(block, universal, ends, mask_of, write_offsets)
}

#[target_feature(enable = "neon")]
pub(in crate::kernel) fn find_byte(
    bytes: &[u8],
    range: ByteRange,
    skipped: usize,
) -> Option<usize> {
    let is_in = |bytes| vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(range.first)), vdupq_n_u8(range.span));
    search::find_byte(bytes, range, skipped, |chunk| mask_64(chunk, is_in))
}

/// The mask of the bytes for which `test` gives all ones.
#[inline]
#[target_feature(enable = "neon")]
fn mask_64(block: &[u8; 64], test: impl Fn(uint8x16_t) -> uint8x16_t) -> u64 {
    // No instruction makes a mask. Each lane keeps its own bit, and three rounds of adding
    // neighbours bring eight lanes into one.
    let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let quarter = |start: usize| vandq_u8(test(load_128(&block[start..])), bits);
    let fours = vpaddq_u8(vpaddq_u8(quarter(0), quarter(16)), vpaddq_u8(quarter(32), quarter(48)));
    vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0)
}
