//! Finding and counting bytes.

use super::instructions::*;
use super::lanes::{from_fn, mask_in, splat};
use crate::kernel::generic;
use crate::kernel::registers::{load_512, load_some, store_32_units};
use crate::kernel::tables::ByteRange;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let mask_of = |chunk: &[u8; 64], byte| _mm512_cmpeq_epi8_mask(load_512(chunk), splat(byte));
    generic::search::find_line_ends(block, universal, ends, mask_of, |mask, start, slots| {
        let indexes = _mm512_maskz_compress_epi8(mask, from_fn(|lane| lane));
        let offsets =
            |half| _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(start as i16));
        store_32_units(offsets(_mm512_castsi512_si256(indexes)), slots);
        if mask.count_ones() > 32 {
            store_32_units(offsets(_mm512_extracti64x4_epi64(indexes, 1)), &mut slots[32..]);
        }
    })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn count_bytes(bytes: &[u8], range: ByteRange) -> usize {
    count(bytes, [range])
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn count_utf16(text: &str) -> usize {
    count(text.as_bytes(), [ByteRange::CHAR_STARTS, ByteRange::FOUR_BYTE_STARTS])
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn find_byte(
    bytes: &[u8],
    range: ByteRange,
    skipped: usize,
) -> Option<usize> {
    generic::search::find_byte(bytes, range, skipped, |chunk| mask_in(load_512(chunk), range))
}

/// The sum of the counts for each of `ranges`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
fn count<const N: usize>(bytes: &[u8], ranges: [ByteRange; N]) -> usize {
    let mut count = 0;
    // Most lines fit in one round, so the length of a line is not a branch to predict.
    for round in bytes.chunks(192) {
        for start in [0, 64, 128] {
            let (block, loaded) = load_some(&round[start.min(round.len())..]);
            for range in ranges {
                count += (mask_in(block, range) & loaded).count_ones() as usize;
            }
        }
    }
    count
}
