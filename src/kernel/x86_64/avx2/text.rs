//! Walking over UTF-8 in blocks. A line is often a single block, so a short last block is padded
//! with zeros and not left to a slower loop. A *place* is a byte position in a block.

use std::arch::x86_64::*;
use std::array;

use super::lanes::{is_in, mask, select_bits, splat, squeeze};
use crate::char_boundary;
use crate::kernel::generic::shuffles::KEEP_BYTES;
use crate::kernel::registers::{load_256, load_some_256, store_16_units, store_256};
use crate::kernel::tables::ByteRange;

/// Most lines fit in this many registers. A loop over such blocks usually runs once, whatever the
/// length of the line, so its branch is easy to predict.
pub(super) const LINE: usize = 3;

/// `N` registers of text, with zeros after its end.
#[derive(Clone, Copy)]
pub(super) struct Block<const N: usize> {
    pub(super) bytes: [__m256i; N],
    /// The mask of the places at which a character of this block can start.
    pub(super) own: u128,
}

/// A byte for each place in a block. Two bytes at any bit index of a `u128` mask fit in it, so the
/// compiler needs no bounds checks.
pub(super) type Places = [u8; 128 + 2];

/// Appends blocks from the start of `text` while they are ASCII. Returns the text that is left.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn append_ascii<'a>(mut text: &'a str, output: &mut Vec<u8>) -> &'a str {
    while !text.is_empty() {
        let block = Block::<LINE> { bytes: load_some_256(text.as_bytes()), own: 0 };
        if !block.is_ascii() {
            break;
        }
        let (mut bytes, len) = ([0; 32 * LINE], text.len().min(32 * LINE));
        let end = output.len() + len;
        block.store(&mut bytes);
        output.extend_from_slice(&bytes);
        output.truncate(end);
        text = &text[len..];
    }
    text
}

/// Passes blocks to `take` until it returns false. Returns the text that is left, if that happens.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn take_blocks<const N: usize>(
    text: &str,
    mut take: impl FnMut(Block<N>) -> bool,
) -> Option<&str> {
    // The last two places are kept for the rest of a character that starts before them.
    let (mut rest, stride) = (text.as_bytes(), 32 * N - 2);
    while !rest.is_empty() {
        let len = rest.len().min(stride);
        let bytes = match rest.get(..32 * N) {
            Some(whole) => array::from_fn(|index| load_256(&whole[32 * index..])),
            None => load_some_256(rest),
        };
        if !take(Block { bytes, own: (1 << len) - 1 }) {
            return Some(&text[char_boundary::ceil(text, text.len() - rest.len())..]);
        }
        rest = &rest[len..];
    }
    None
}

impl<const N: usize> Block<N> {
    /// The mask of the places at which a character starts.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn starts(self) -> u128 {
        self.mask_in(ByteRange::CHAR_STARTS) & self.own
    }

    /// The mask of the places at which a non-ASCII character starts.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn leads(self) -> u128 {
        self.mask_in(ByteRange::LEADS) & self.own
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn store(self, output: &mut [u8]) {
        for (index, bytes) in self.bytes.into_iter().enumerate() {
            store_256(bytes, &mut output[32 * index..]);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn is_ascii(self) -> bool {
        let mut all = splat(0);
        for bytes in self.bytes {
            all = _mm256_or_si256(all, bytes);
        }
        mask(all) == 0
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn mask_in(self, range: ByteRange) -> u128 {
        let mut all = 0;
        for (index, bytes) in self.bytes.into_iter().enumerate() {
            all |= u128::from(mask(is_in(bytes, range))) << (32 * index);
        }
        all
    }

    /// Moves each byte to the place before.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn advance(mut self) -> Self {
        let mut next = splat(0);
        for bytes in self.bytes.iter_mut().rev() {
            let across = _mm256_permute2x128_si256(*bytes, next, 0x21);
            (next, *bytes) = (*bytes, _mm256_alignr_epi8(across, *bytes, 1));
        }
        self
    }

    /// Appends the places that are in the mask `kept`.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn append(self, places: &Places, kept: u128, output: &mut Vec<u8>) {
        let (start, mut len) = (output.len(), 0);
        output.extend_from_slice([[0; 32]; N].as_flattened());
        let room = &mut output[start..][..32 * N];
        for (&eight, index) in places[..32 * N].as_chunks().0.iter().zip(kept.to_le_bytes()) {
            let eight = squeeze(_mm_cvtsi64_si128(i64::from_le_bytes(eight)), &KEEP_BYTES, index);
            room[len..len + 8].copy_from_slice(&_mm_cvtsi128_si64(eight).to_le_bytes());
            len += index.count_ones() as usize;
        }
        output.truncate(start + len);
    }

    /// Calls `take` with each place in the mask `leads` and the UTF-16 unit of the character there.
    /// Returns false as soon as `take` does, or if the block has a character above U+FFFF.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn all_units(self, leads: u128, mut take: impl FnMut(usize, u16) -> bool) -> bool {
        if self.mask_in(ByteRange::FOUR_BYTE_STARTS) != 0 {
            return false;
        }
        let (seconds, mut units) = (self.advance(), [0; 128]);
        let thirds = seconds.advance();
        for (index, first) in self.bytes.into_iter().enumerate() {
            store_units(
                [first, seconds.bytes[index], thirds.bytes[index]],
                &mut units[32 * index..],
            );
        }
        for (start, mut leads) in [(0, leads as u64), (64, (leads >> 64) as u64)] {
            while leads != 0 {
                let at = start + leads.trailing_zeros() as usize;
                if !take(at, units[at]) {
                    return false;
                }
                leads &= leads - 1;
            }
        }
        true
    }
}

/// Stores a unit for each lane, which is right if a character of two or three bytes starts there.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn store_units([first, second, third]: [__m256i; 3], units: &mut [u16]) {
    // Treat a two-byte character as a three-byte one whose first byte is 0.
    let has_third = _mm256_slli_epi16(first, 2);
    let top = _mm256_blendv_epi8(splat(0), first, has_third);
    let middle = _mm256_blendv_epi8(first, second, has_third);
    let bottom = _mm256_blendv_epi8(second, third, has_third);
    let low = select_bits(0x3F, bottom, _mm256_slli_epi16(middle, 6));
    let high = select_bits(0x0F, _mm256_srli_epi16(middle, 2), _mm256_slli_epi16(top, 4));
    // These work within each half of a register, so the halves have to be put in order.
    let (early, late) = (_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high));
    store_16_units(_mm256_permute2x128_si256(early, late, 0x20), units);
    store_16_units(_mm256_permute2x128_si256(early, late, 0x31), &mut units[16..]);
}
