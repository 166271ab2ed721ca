//! Small steps on a register of 64 bytes.

use std::array;

use super::instructions::*;
use crate::kernel::registers::{load_512, store_512};
use crate::kernel::tables::ByteRange;

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn splat(byte: u8) -> __m512i {
    _mm512_set1_epi8(byte as i8)
}

/// The register with `lane(index)` in each lane. The compiler makes it a constant.
#[inline(always)]
pub(super) fn from_fn(lane: impl Fn(u8) -> u8) -> __m512i {
    load_512(&array::from_fn::<_, 64, _>(|index| lane(index as u8)))
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn mask_in(bytes: __m512i, range: ByteRange) -> u64 {
    _mm512_cmple_epu8_mask(_mm512_sub_epi8(bytes, splat(range.first)), splat(range.span))
}

/// Takes each bit from `ones` where `selector` has a 1, and otherwise from `zeros`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn select_bits(selector: __m512i, ones: __m512i, zeros: __m512i) -> __m512i {
    _mm512_or_si512(_mm512_and_si512(selector, ones), _mm512_andnot_si512(selector, zeros))
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn look_up(table: &[u8; 256], indexes: __m512i) -> __m512i {
    let half =
        |half: &[u8]| _mm512_permutex2var_epi8(load_512(half), indexes, load_512(&half[64..]));
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(indexes), half(table), half(&table[128..]))
}

/// Pairs each byte of `low` with the same one of `high`, as two registers of 16-bit lanes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn interleave(low: __m512i, high: __m512i) -> [__m512i; 2] {
    let half = |start| {
        _mm512_permutex2var_epi8(low, from_fn(|lane| start + lane / 2 + lane % 2 * 64), high)
    };
    [half(0), half(32)]
}

/// Stores the UTF-8 in `lanes` without the zeros that pad it, and returns its length. The bytes in
/// the mask `firsts` start a character, so they stay even if they are zero.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn store_utf8(lanes: __m512i, firsts: u64, output: &mut [u8]) -> usize {
    let used = _mm512_test_epi8_mask(lanes, lanes) | firsts;
    store_512(_mm512_maskz_compress_epi8(used, lanes), output);
    used.count_ones() as usize
}

pub(super) const EVERY_SECOND: u64 = 0x5555_5555_5555_5555;
pub(super) const EVERY_FOURTH: u64 = 0x1111_1111_1111_1111;

/// Appends the lanes whose bit is set in `wanted`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn append(lanes: __m512i, wanted: u64, output: &mut Vec<u8>) {
    let (mut bytes, end) = ([0; 64], output.len() + wanted.count_ones() as usize);
    store_512(_mm512_maskz_compress_epi8(wanted, lanes), &mut bytes);
    output.extend_from_slice(&bytes);
    output.truncate(end);
}
