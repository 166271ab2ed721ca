//! Walking over UTF-8 in blocks. A line is often a single block, so a short last block is padded
//! with zeros and not left to a slower loop.

use super::instructions::*;
use super::lanes::{from_fn, interleave, mask_in, select_bits, splat};
use crate::char_boundary;
use crate::kernel::registers::load_some;
use crate::kernel::tables::ByteRange;

/// How far one block of 64 bytes is from the next. The last two lanes are kept for the rest of a
/// character that starts before them.
const STRIDE: usize = 62;

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) bytes: __m512i,
    /// The first bytes of the characters that belong to this block.
    pub(super) starts: u64,
}

/// Passes blocks to `take` until it returns false. Returns the text that is left, if that happens.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(super) fn take_blocks(text: &str, mut take: impl FnMut(Block) -> bool) -> Option<&str> {
    let mut rest = text.as_bytes();
    loop {
        let (bytes, loaded) = load_some(rest);
        let starts = mask_in(bytes, ByteRange::CHAR_STARTS) & loaded & ((1 << STRIDE) - 1);
        if !take(Block { bytes, starts }) {
            return Some(&text[char_boundary::ceil(text, text.len() - rest.len())..]);
        }
        rest = rest.get(STRIDE..).filter(|rest| !rest.is_empty())?;
    }
}

impl Block {
    /// In each lane, the byte that is `distance` further on.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    #[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
    pub(super) fn ahead(self, distance: u8) -> __m512i {
        _mm512_permutexvar_epi8(from_fn(|lane| lane + distance), self.bytes)
    }

    /// The first bytes of the characters that are not ASCII.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    #[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
    pub(super) fn leads(self) -> u64 {
        self.starts & _mm512_movepi8_mask(self.bytes)
    }

    /// The UTF-16 units of the characters that start at the bits of `wanted`. Gives up if there is
    /// a character above U+FFFF.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    #[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
    pub(super) fn units(self, wanted: u64) -> Option<[__m512i; 2]> {
        let (first, second, third) = (self.bytes, self.ahead(1), self.ahead(2));
        // Treat a two-byte character as a three-byte one whose first byte is 0.
        let has_third = _mm512_cmpge_epu8_mask(first, splat(0xE0));
        let top = _mm512_maskz_mov_epi8(has_third, first);
        let middle = _mm512_mask_mov_epi8(first, has_third, second);
        let bottom = _mm512_mask_mov_epi8(second, has_third, third);
        let low = select_bits(splat(0x3F), bottom, _mm512_slli_epi16(middle, 6));
        let high =
            select_bits(splat(0x0F), _mm512_srli_epi16(middle, 2), _mm512_slli_epi16(top, 4));

        let non_ascii = _mm512_movepi8_mask(first);
        let low = _mm512_maskz_compress_epi8(wanted, _mm512_mask_mov_epi8(first, non_ascii, low));
        let high = _mm512_maskz_compress_epi8(wanted, _mm512_maskz_mov_epi8(non_ascii, high));
        (mask_in(first, ByteRange::FOUR_BYTE_STARTS) == 0).then_some(interleave(low, high))
    }
}
