//! UTF-16 to UTF-8 and back, for characters up to U+FFFF.
//!
//! Both directions compute a result in every lane and then squeeze out the unused bytes with a
//! shuffle from a table, so that mixed scripts cost no branches.

use std::arch::x86_64::*;

use super::{load_128, load_256, load_last, to_bytes, to_units};
use crate::encoding::Endian;

/// For four 32-bit lanes of UTF-8, the shuffle that keeps the bytes in use. Bit `n` of the index
/// says that lane `n` has a second byte, and bit `n + 4` that it has a third.
static PACK_BYTES: [[u8; 16]; 256] = {
    let mut table = [[0; 16]; 256];
    let mut index = 0;
    while index < 256 {
        let (mut from, mut to) = (0, 0);
        while from < 16 {
            let (lane, byte) = (from / 4, from % 4);
            if byte <= (index >> lane & 1) + (index >> (lane + 4) & 1) {
                table[index][to] = from as u8;
                to += 1;
            }
            from += 1;
        }
        index += 1;
    }
    table
};

/// For eight 16-bit lanes, the shuffle that keeps those whose bit is set in the index.
static PACK_UNITS: [[u8; 16]; 256] = {
    let mut table = [[0; 16]; 256];
    let mut index = 0;
    while index < 256 {
        let (mut from, mut to) = (0, 0);
        while from < 16 {
            if index >> (from / 2) & 1 == 1 {
                table[index][to] = from as u8;
                to += 1;
            }
            from += 1;
        }
        index += 1;
    }
    table
};

/// Converts whole blocks of 16 units, up to the first block with a surrogate.
/// Returns units read and bytes written; up to 16 bytes after those are overwritten.
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn to_utf8(endian: Endian, units: &[[u8; 2]], output: &mut [u8]) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    for block in units.as_chunks::<16>().0 {
        let mut block = load_256(block.as_flattened());
        if endian == Endian::Big {
            block = _mm256_or_si256(_mm256_slli_epi16(block, 8), _mm256_srli_epi16(block, 8));
        }
        let surrogates = _mm256_cmpeq_epi16(_mm256_srli_epi16(block, 11), _mm256_set1_epi16(0x1B));
        if _mm256_movemask_epi8(surrogates) != 0 {
            break;
        }
        let (low, high) = (_mm256_castsi256_si128(block), _mm256_extracti128_si256(block, 1));
        if _mm256_testz_si256(block, _mm256_set1_epi16(!0x7F)) == 1 {
            output[written..written + 16].copy_from_slice(&to_bytes(_mm_packus_epi16(low, high)));
            written += 16;
        } else {
            written += eight_to_utf8(low, &mut output[written..]);
            written += eight_to_utf8(high, &mut output[written..]);
        }
        read += 16;
    }
    (read, written)
}

#[inline]
#[target_feature(enable = "avx2,popcnt")]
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

    let bits = |mask| _mm256_movemask_ps(_mm256_castsi256_ps(mask)) as usize;
    let (second, third) = (bits(has_second), bits(has_third));
    let halves = [
        (_mm256_castsi256_si128(lanes), second & 0xF | (third & 0xF) << 4),
        (_mm256_extracti128_si256(lanes, 1), second >> 4 | third & 0xF0),
    ];
    let mut written = 0;
    for (half, index) in halves {
        let packed = _mm_shuffle_epi8(half, load_128(&PACK_BYTES[index]));
        output[written..written + 16].copy_from_slice(&to_bytes(packed));
        written += 4 + index.count_ones() as usize;
    }
    written
}

/// Converts valid UTF-8 and returns the count of units; up to 16 units after those are
/// overwritten. Gives up on a character above U+FFFF.
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn from_bmp(text: &[u8], units: &mut [u16]) -> Option<usize> {
    let (mut rest, mut count) = (text, 0);
    while rest.len() > 16 {
        let second = load_128(&rest[1..]);
        let third = if rest.len() > 17 { load_128(&rest[2..]) } else { _mm_bsrli_si128(second, 1) };
        count += sixteen_to_utf16([load_128(rest), second, third], 0xFFFF, &mut units[count..])?;
        rest = &rest[16..];
    }
    let last = load_last(text);
    let bytes = [last, _mm_bsrli_si128(last, 1), _mm_bsrli_si128(last, 2)];
    Some(count + sixteen_to_utf16(bytes, 0xFFFF_0000 >> rest.len(), &mut units[count..])?)
}

/// Converts the characters that start in the lanes whose bit is set in `wanted`. Each lane comes
/// with the two bytes that follow it.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn sixteen_to_utf16(
    [bytes, second, third]: [__m128i; 3],
    wanted: u32,
    units: &mut [u16],
) -> Option<usize> {
    let all = |value| _mm256_set1_epi16(value);
    let first = _mm256_cvtepu8_epi16(bytes);
    if _mm256_movemask_epi8(_mm256_cmpgt_epi16(first, all(0xEF))) != 0 {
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
    let halves = [
        (_mm256_castsi256_si128(lanes), starts as u8),
        (_mm256_extracti128_si256(lanes, 1), (starts >> 8) as u8),
    ];
    let (units, mut count) = (&mut units[..16], 0);
    for (half, index) in halves {
        let packed = _mm_shuffle_epi8(half, load_128(&PACK_UNITS[usize::from(index)]));
        units[count..count + 8].copy_from_slice(&to_units(packed));
        count += index.count_ones() as usize;
    }
    Some(count)
}
