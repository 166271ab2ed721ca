//! UTF-16 to UTF-8 and back.

use std::arch::x86_64::*;

use super::lanes::{halves, mask, squeeze};
use crate::kernel::generic::shuffles::{KEEP_LAST_OF_THREE, KEEP_UNITS, KEEP_UP_TO_TWO};
use crate::kernel::generic::utf16;
use crate::kernel::portable;
use crate::kernel::registers::{load_128, load_256, store_8_units, store_128, store_256};
use crate::kernel::tables::Endian;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf16_to_utf8(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    let ascii = |units: &[_], output: &mut [u8]| copy_ascii(endian, units, output);
    utf16::to_utf8::<32>(endian, units, output, ascii, |block, room| {
        let load = |bytes| {
            let units = load_256(bytes);
            match endian {
                Endian::Little => units,
                Endian::Big => {
                    _mm256_or_si256(_mm256_slli_epi16(units, 8), _mm256_srli_epi16(units, 8))
                }
            }
        };
        let (front, back) = (load(block.as_flattened()), load(&block.as_flattened()[32..]));
        let both = _mm256_or_si256(front, back);
        let are_below = |limit: i16| _mm256_testz_si256(both, _mm256_set1_epi16(-limit)) == 1;
        if are_below(0x80) {
            store_256(pack(front, back), room);
            return Some(32);
        }
        if are_below(0x800) {
            let len = sixteen_short_to_utf8(front, room);
            return Some(len + sixteen_short_to_utf8(back, &mut room[len..]));
        }
        let is_surrogate =
            |units| _mm256_cmpeq_epi16(_mm256_srli_epi16(units, 11), _mm256_set1_epi16(0x1B));
        if mask(_mm256_or_si256(is_surrogate(front), is_surrogate(back))) != 0 {
            return None;
        }
        let len = sixteen_to_utf8(front, room);
        Some(len + sixteen_to_utf8(back, &mut room[len..]))
    })
}

/// Converts whole blocks of 64 ASCII units, and returns how many units that was. Each gives one
/// byte, so this loop is much tighter than the general one.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn copy_ascii(endian: Endian, units: &[[u8; 2]], output: &mut [u8]) -> usize {
    let shift = if endian == Endian::Big { 8 } else { 0 };
    let (not_ascii, shift) = (_mm256_set1_epi16(!(0x7F << shift)), _mm_cvtsi32_si128(shift));
    let blocks = units.as_flattened().as_chunks::<128>().0.iter();
    let mut len = 0;
    for (block, room) in blocks.zip(output.as_chunks_mut::<64>().0) {
        let [a, b, c, d] = [0, 32, 64, 96].map(|start| load_256(&block[start..]));
        let all = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
        if _mm256_testz_si256(all, not_ascii) == 0 {
            break;
        }
        let low = |units| _mm256_srl_epi16(units, shift);
        store_256(pack(low(a), low(b)), room);
        store_256(pack(low(c), low(d)), &mut room[32..]);
        len += 64;
    }
    len
}

/// The 32 units of ASCII as bytes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn pack(front: __m256i, back: __m256i) -> __m256i {
    // This packs each half of a register by itself, so the quarters have to be put in order.
    _mm256_permute4x64_epi64(_mm256_packus_epi16(front, back), 0xD8)
}

/// Writes the UTF-8 of 16 units below U+0800, which take one or two bytes, and returns its length.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn sixteen_short_to_utf8(units: __m256i, output: &mut [u8]) -> usize {
    let all = |value: u16| _mm256_set1_epi16(value as i16);
    let low_six = _mm256_slli_epi16(_mm256_and_si256(units, all(0x3F)), 8);
    let as_two =
        _mm256_or_si256(_mm256_or_si256(_mm256_srli_epi16(units, 6), low_six), all(0x80C0));
    let has_second = _mm256_cmpgt_epi16(units, all(0x7F));
    let [front, _, back, _] = mask(_mm256_packs_epi16(has_second, has_second)).to_le_bytes();
    let lanes = halves(_mm256_blendv_epi8(units, as_two, has_second));
    store_two(lanes, &KEEP_UP_TO_TWO, [front, back], 8, output)
}

/// Writes the UTF-8 of 16 units that are not surrogates, and returns its length.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn sixteen_to_utf8(units: __m256i, output: &mut [u8]) -> usize {
    let all = |value: u16| _mm256_set1_epi16(value as i16);
    let (and, or) = (|a, b| _mm256_and_si256(a, b), |a, b| _mm256_or_si256(a, b));
    let is_ascii = _mm256_cmpeq_epi16(and(units, all(0xFF80)), all(0));
    let is_short = _mm256_cmpeq_epi16(and(units, all(0xF800)), all(0));
    // The first two bytes of a character of three. One of two bytes has only the second of them.
    let middle = or(and(_mm256_slli_epi16(units, 2), all(0x3F00)), and(is_short, all(0x4000)));
    let starts = or(or(_mm256_srli_epi16(units, 12), middle), all(0x80E0));
    let lasts = _mm256_blendv_epi8(or(and(units, all(0x3F)), all(0x80)), units, is_ascii);
    // Two bits for each unit: whether it has a second byte, and a third.
    let lengths = !mask(_mm256_blendv_epi8(is_ascii, is_short, all(0xFF00)));
    let [first, second, third, fourth] = lengths.to_le_bytes();
    let [one, three] = halves(_mm256_unpacklo_epi16(starts, lasts));
    let [two, four] = halves(_mm256_unpackhi_epi16(starts, lasts));
    let len = store_two([one, two], &KEEP_LAST_OF_THREE, [first, second], 4, output);
    len + store_two([three, four], &KEEP_LAST_OF_THREE, [third, fourth], 4, &mut output[len..])
}

/// Squeezes and stores two registers of UTF-8, and returns the length. Each register gives one byte
/// for each of its `characters`, and one more for each bit that is set in its index.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn store_two(
    lanes: [__m128i; 2],
    shuffles: &[[u8; 16]; 256],
    indexes: [u8; 2],
    characters: usize,
    output: &mut [u8],
) -> usize {
    let (output, mut written) = (&mut output[..32], 0);
    for (half, index) in lanes.into_iter().zip(indexes) {
        store_128(squeeze(half, shuffles, index), &mut output[written..]);
        written += characters + index.count_ones() as usize;
    }
    written
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn ascii_to_utf16(
    endian: Endian,
    text: &[u8],
    output: &mut Vec<u8>,
) -> usize {
    portable::ascii_to_utf16(endian, text, output)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf16_to_utf32(
    endian: Endian,
    units: &[u16],
    output: &mut Vec<u8>,
) -> bool {
    portable::utf16_to_utf32(endian, units, output)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf32_to_utf16(
    endian: Endian,
    scalars: &[[u8; 4]],
    units: &mut [[u8; 2]],
) -> bool {
    portable::utf32_to_utf16(endian, scalars, units)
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
