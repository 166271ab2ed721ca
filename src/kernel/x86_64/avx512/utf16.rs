//! UTF-16 to UTF-8 and back.

use super::instructions::*;
use super::lanes::{EVERY_FOURTH, EVERY_SECOND, select_bits, store_utf8};
use super::text::take_blocks;
use crate::kernel::registers::{load_512, store_32_units, store_512};
use crate::kernel::tables::Endian;
use crate::kernel::x86_64::avx2;
use crate::kernel::{generic, portable};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn utf16_to_utf8(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    let ascii = |units: &[_], output: &mut [u8]| avx2::copy_ascii(endian, units, output);
    generic::utf16::to_utf8::<32>(endian, units, output, ascii, |block, room| {
        let mut block = load_512(block.as_flattened());
        if endian == Endian::Big {
            block = _mm512_shldi_epi16(block, block, 8);
        }
        if _mm512_test_epi16_mask(block, _mm512_set1_epi16(!0x7F)) == 0 {
            store_512(_mm512_zextsi256_si512(_mm512_cvtepi16_epi8(block)), room);
            return Some(32);
        }
        if _mm512_test_epi16_mask(block, _mm512_set1_epi16(!0x7FF)) == 0 {
            return Some(short_to_utf8(block, room));
        }
        if _mm512_cmpeq_epi16_mask(_mm512_srli_epi16(block, 11), _mm512_set1_epi16(0x1B)) != 0 {
            return None;
        }
        let len = sixteen_to_utf8(_mm512_castsi512_si256(block), room);
        Some(len + sixteen_to_utf8(_mm512_extracti64x4_epi64(block, 1), &mut room[len..]))
    })
}

/// Writes the UTF-8 of 32 units below U+0800, which take one or two bytes, and returns its length.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
fn short_to_utf8(units: __m512i, output: &mut [u8]) -> usize {
    let all = |value: u16| _mm512_set1_epi16(value as i16);
    let spread = _mm512_shldi_epi16(units, _mm512_slli_epi16(units, 2), 8);
    let as_two = select_bits(all(0x3F1F), spread, all(0x80C0));
    // A bit for each byte: whether its unit has two.
    let is_long = _mm512_test_epi16_mask(units, all(0x780));
    let is_long = 3 * _pdep_u64(is_long.into(), EVERY_SECOND);
    store_utf8(_mm512_mask_mov_epi8(units, is_long, as_two), EVERY_SECOND, output)
}

/// Writes the UTF-8 of 16 units that are not surrogates, and returns its length.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
fn sixteen_to_utf8(units: __m256i, output: &mut [u8]) -> usize {
    let all = |value| _mm512_set1_epi32(value);
    let units = _mm512_cvtepu16_epi32(units);
    // The bytes of each lane get the bits of its unit from bit 12, 6 and 0 on.
    let spread = _mm512_multishift_epi64_epi8(_mm512_set1_epi64(0x0020_262C_0000_060C), units);
    let as_three = select_bits(all(0x3F_3F0F), spread, all(0x80_80E0));
    let as_two = _mm512_or_si512(_mm512_srli_epi32(as_three, 8), all(0x40));
    let lanes = _mm512_mask_mov_epi32(units, _mm512_cmpgt_epi32_mask(units, all(0x7F)), as_two);
    let lanes = _mm512_mask_mov_epi32(lanes, _mm512_cmpgt_epi32_mask(units, all(0x7FF)), as_three);
    store_utf8(lanes, EVERY_FOURTH, output)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize {
    let mut count = 0;
    let rest = take_blocks(text, |block| {
        let Some([front, back]) = block.units(block.starts) else { return false };
        store_32_units(front, &mut units[count..]);
        store_32_units(back, &mut units[count + 32..]);
        count += block.starts.count_ones() as usize;
        true
    });
    count + rest.map_or(0, |rest| portable::utf8_to_utf16(rest, &mut units[count..]))
}
