//! Line ends, from one bit mask for each 64 bytes.

use std::arch::x86_64::*;

use super::{load_256, load_512, to_32_units};

/// See [`crate::kernel::line_ends::find`].
#[target_feature(enable = "avx2,bmi1,popcnt")]
pub(super) fn find<const WITH_CR: bool>(block: &[u8], ends: &mut [u16]) -> usize {
    let (chunks, tail) = block.as_chunks();
    let mut padded = [0; 64];
    padded[..tail.len()].copy_from_slice(tail);
    let (mut count, mut start, mut after_cr) = (0, 0, 0);
    for chunks in [chunks, &[padded]] {
        for chunk in chunks {
            let cr = if WITH_CR { mask_of(b'\r', chunk) } else { 0 };
            let mask = cr | mask_of(b'\n', chunk) & !(cr << 1 | after_cr);
            write_offsets(mask, start, &mut ends[count..count + 64]);
            (count, start, after_cr) = (count + mask.count_ones() as usize, start + 64, cr >> 63);
        }
    }
    count
}

/// [`find`], with an instruction that gathers the offsets of all the bits at once.
#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
pub(super) fn find_wide(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let (chunks, tail) = block.as_chunks();
    let mut padded = [0; 64];
    padded[..tail.len()].copy_from_slice(tail);
    let lanes = load_512(&std::array::from_fn(|lane| lane as u8));
    let (mut count, mut start, mut after_cr) = (0, _mm512_setzero_si512(), 0);
    for chunks in [chunks, &[padded]] {
        for chunk in chunks {
            let mask_of =
                |byte: u8| _mm512_cmpeq_epi8_mask(load_512(chunk), _mm512_set1_epi8(byte as i8));
            let cr = if universal { mask_of(b'\r') } else { 0 };
            let mask = cr | mask_of(b'\n') & !(cr << 1 | after_cr);
            let (found, packed) =
                (mask.count_ones() as usize, _mm512_maskz_compress_epi8(mask, lanes));
            let offsets = |half| to_32_units(_mm512_add_epi16(_mm512_cvtepu8_epi16(half), start));
            let (first, second) = ends[count..count + 64].split_at_mut(32);
            first.copy_from_slice(&offsets(_mm512_castsi512_si256(packed)));
            if found > 32 {
                second.copy_from_slice(&offsets(_mm512_extracti64x4_epi64(packed, 1)));
            }
            (count, start, after_cr) =
                (count + found, _mm512_add_epi16(start, _mm512_set1_epi16(64)), cr >> 63);
        }
    }
    count
}

#[inline(always)]
fn write_offsets(mut mask: u64, start: u16, slots: &mut [u16]) {
    // Four slots are filled whether needed or not: a loop per line end would be mispredicted.
    for four in slots.as_chunks_mut::<4>().0 {
        for slot in four {
            *slot = start + mask.trailing_zeros() as u16;
            mask &= mask.wrapping_sub(1);
        }
        if mask == 0 {
            break;
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn mask_of(byte: u8, bytes: &[u8; 64]) -> u64 {
    let wanted = _mm256_set1_epi8(byte as i8);
    let half = |bytes| _mm256_movemask_epi8(_mm256_cmpeq_epi8(load_256(bytes), wanted)) as u32;
    u64::from(half(bytes)) | u64::from(half(&bytes[32..])) << 32
}
