//! Small steps on a register of 32 bytes.

use std::arch::x86_64::*;

use crate::kernel::registers::{load_128, load_256};
use crate::kernel::tables::{ByteRange, UpperHalf};

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn splat(byte: u8) -> __m256i {
    _mm256_set1_epi8(byte as i8)
}

/// All ones in the lanes that are in `range`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn is_in(bytes: __m256i, range: ByteRange) -> __m256i {
    let offset = _mm256_sub_epi8(bytes, splat(range.first));
    _mm256_cmpeq_epi8(_mm256_min_epu8(offset, splat(range.span)), offset)
}

/// Takes each bit from `ones` where `selector` has a 1, and otherwise from `zeros`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn select_bits(selector: u8, ones: __m256i, zeros: __m256i) -> __m256i {
    _mm256_or_si256(
        _mm256_and_si256(splat(selector), ones),
        _mm256_andnot_si256(splat(selector), zeros),
    )
}

/// The top bit of each lane.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn mask(lanes: __m256i) -> u32 {
    _mm256_movemask_epi8(lanes) as u32
}

/// The top bits that `test` gives for the first 64 bytes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn mask_64(bytes: &[u8], test: impl Fn(__m256i) -> __m256i) -> u64 {
    u64::from(mask(test(load_256(bytes)))) | u64::from(mask(test(load_256(&bytes[32..])))) << 32
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn halves(lanes: __m256i) -> [__m128i; 2] {
    [_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1)]
}

/// Pairs each byte of `low` with the same one of `high`, as four registers of 16-bit lanes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn interleave(low: __m256i, high: __m256i) -> [__m128i; 4] {
    let [first, third] = halves(_mm256_unpacklo_epi8(low, high));
    let [second, fourth] = halves(_mm256_unpackhi_epi8(low, high));
    [first, second, third, fourth]
}

/// Packs the bytes that `shuffles[index]` keeps at the start of the register.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn squeeze(lanes: __m128i, shuffles: &[[u8; 16]; 256], index: u8) -> __m128i {
    _mm_shuffle_epi8(lanes, load_128(&shuffles[usize::from(index)]))
}

/// Looks up each byte from 0x80 on in `table`. The lanes of other bytes get meaningless values.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn look_up(table: &UpperHalf, bytes: __m256i) -> __m256i {
    let (mut found, mut index) = (splat(0), _mm256_xor_si256(bytes, splat(0x80)));
    for row in &table.0 {
        let row = _mm256_broadcastsi128_si256(load_128(row));
        found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, index));
        index = _mm256_sub_epi8(index, splat(16));
    }
    found
}
