//! Line ends, from one bit mask for each 64 bytes.

use std::arch::x86_64::*;

use super::load_256;

/// See [`crate::encoding::line_ends::find`].
#[target_feature(enable = "avx2,bmi1,popcnt")]
pub(super) fn find(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let (mut count, mut after_cr) = (0, 0);
    let mut step = |start: usize, bytes: &[u8; 64]| {
        let cr = if universal { mask_of(b'\r', bytes) } else { 0 };
        let mut mask = cr | mask_of(b'\n', bytes) & !(cr << 1 | after_cr);
        after_cr = cr >> 63;
        let found = mask.count_ones() as usize;
        // Four slots are filled whether needed or not: a loop per line end would be mispredicted.
        for slots in ends[count..count + 64].as_chunks_mut::<4>().0 {
            for slot in slots {
                *slot = start as u16 + mask.trailing_zeros() as u16;
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
        count += found;
    };
    let (chunks, tail) = block.as_chunks();
    for (index, chunk) in chunks.iter().enumerate() {
        step(64 * index, chunk);
    }
    let mut padded = [0; 64];
    padded[..tail.len()].copy_from_slice(tail);
    step(64 * chunks.len(), &padded);
    count
}

#[inline]
#[target_feature(enable = "avx2")]
fn mask_of(byte: u8, bytes: &[u8; 64]) -> u64 {
    let wanted = _mm256_set1_epi8(byte as i8);
    let half = |bytes| _mm256_movemask_epi8(_mm256_cmpeq_epi8(load_256(bytes), wanted)) as u32;
    u64::from(half(bytes)) | u64::from(half(&bytes[32..])) << 32
}
