//! UTF-16 to UTF-8 and back.

use std::arch::x86_64::*;

use super::lanes::{halves, mask, squeeze};
use crate::kernel::generic::shuffles::{KEEP_UNITS, KEEP_UP_TO_THREE};
use crate::kernel::generic::utf16;
use crate::kernel::registers::{load_128, load_256, store_8_units, store_128};
use crate::kernel::tables::Endian;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf16_to_utf8(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    utf16::to_utf8::<16>(endian, units, output, |block, room| {
        let mut block = load_256(block.as_flattened());
        if endian == Endian::Big {
            block = _mm256_or_si256(_mm256_slli_epi16(block, 8), _mm256_srli_epi16(block, 8));
        }
        let [front, back] = halves(block);
        if _mm256_testz_si256(block, _mm256_set1_epi16(!0x7F)) == 1 {
            store_128(_mm_packus_epi16(front, back), room);
            return Some(16);
        }
        if mask(_mm256_cmpeq_epi16(_mm256_srli_epi16(block, 11), _mm256_set1_epi16(0x1B))) != 0 {
            return None;
        }
        let len = eight_to_utf8(front, room);
        Some(len + eight_to_utf8(back, &mut room[len..]))
    })
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn eight_to_utf8(units: __m128i, output: &mut [u8]) -> usize {
    let all = |value| _mm256_set1_epi32(value);
    let or = |a, b| _mm256_or_si256(a, b);
    let units = _mm256_cvtepu16_epi32(units);
    let low_six = _mm256_and_si256(units, all(0x3F));
    let middle_six = _mm256_and_si256(_mm256_slli_epi32(units, 2), all(0x3F00));
    let as_two = or(or(_mm256_srli_epi32(units, 6), _mm256_slli_epi32(low_six, 8)), all(0x80C0));
    let as_three = or(
        or(_mm256_srli_epi32(units, 12), middle_six),
        or(_mm256_slli_epi32(low_six, 16), all(0x80_80E0)),
    );
    let has_second = _mm256_cmpgt_epi32(units, all(0x7F));
    let has_third = _mm256_cmpgt_epi32(units, all(0x7FF));
    let lanes =
        _mm256_blendv_epi8(_mm256_blendv_epi8(units, as_two, has_second), as_three, has_third);

    let bits = |lanes| _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8;
    let (second, third) = (bits(has_second), bits(has_third));
    let indexes = [second & 0xF | third << 4, second >> 4 | third & 0xF0];
    let mut written = 0;
    for (half, index) in halves(lanes).into_iter().zip(indexes) {
        store_128(squeeze(half, &KEEP_UP_TO_THREE, index), &mut output[written..]);
        written += 4 + index.count_ones() as usize;
    }
    written
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize {
    let convert = |bytes, wanted, units: &mut [u16]| sixteen_to_utf16(bytes, wanted, units);
    utf16::from_utf8(text, units, load_128, |bytes| _mm_bsrli_si128(bytes, 1), convert)
}

/// Converts the characters that start in the lanes whose bit is set in `wanted`. Each lane comes
/// with the two bytes that follow it.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn sixteen_to_utf16(
    [bytes, second, third]: [__m128i; 3],
    wanted: u32,
    units: &mut [u16],
) -> Option<usize> {
    let all = |value| _mm256_set1_epi16(value);
    let first = _mm256_cvtepu8_epi16(bytes);
    if mask(_mm256_cmpgt_epi16(first, all(0xEF))) != 0 {
        return None;
    }
    let payload = |bytes| _mm256_and_si256(_mm256_cvtepu8_epi16(bytes), all(0x3F));
    let shift_in = |high, low| _mm256_or_si256(_mm256_slli_epi16(high, 6), low);
    // The bits that mark a first byte are masked off for two bytes, and shifted out for three.
    let as_two = shift_in(_mm256_and_si256(first, all(0x1F)), payload(second));
    let as_three = shift_in(as_two, payload(third));
    let lanes = _mm256_blendv_epi8(first, as_two, _mm256_cmpgt_epi16(first, all(0x7F)));
    let lanes = _mm256_blendv_epi8(lanes, as_three, _mm256_cmpgt_epi16(first, all(0xDF)));

    // As signed numbers, continuation bytes are the lowest: -128 to -65.
    let starts = _mm_movemask_epi8(_mm_cmpgt_epi8(bytes, _mm_set1_epi8(-65))) as u32 & wanted;
    let (units, mut count) = (&mut units[..16], 0);
    for (half, index) in halves(lanes).into_iter().zip(starts.to_le_bytes()) {
        store_8_units(squeeze(half, &KEEP_UNITS, index), &mut units[count..]);
        count += index.count_ones() as usize;
    }
    Some(count)
}
