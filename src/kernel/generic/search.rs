//! Finding bytes, 64 at a time, from a mask of the matches.

use crate::kernel::portable;
use crate::kernel::tables::ByteRange;

/// The loop of the kernel `find_line_ends`. `mask_of` gives the mask of the bytes in a chunk that
/// equal a given byte. `write_offsets` writes the index of each set bit of a mask, plus the offset
/// of the chunk.
#[inline(always)]
pub(in crate::kernel) fn find_line_ends(
    block: &[u8],
    universal: bool,
    ends: &mut [u16],
    mask_of: impl Fn(&[u8; 64], u8) -> u64,
    write_offsets: impl Fn(u64, u16, &mut [u16; 64]),
) -> usize {
    let (chunks, tail) = block.as_chunks();
    let mut padded = [0; 64];
    padded[..tail.len()].copy_from_slice(tail);
    let (mut count, mut start, mut after_cr) = (0, 0, 0);
    for chunks in [chunks, &[padded]] {
        for chunk in chunks {
            let cr = if universal { mask_of(chunk, b'\r') } else { 0 };
            let mask = cr | mask_of(chunk, b'\n') & !(cr << 1 | after_cr);
            write_offsets(mask, start, ends[count..].first_chunk_mut().expect("slack"));
            (count, start, after_cr) = (count + mask.count_ones() as usize, start + 64, cr >> 63);
        }
    }
    count
}

/// A `write_offsets` for [`find_line_ends`] that takes one bit at a time.
#[inline(always)]
pub(in crate::kernel) fn write_offsets(mut mask: u64, start: u16, slots: &mut [u16; 64]) {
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

/// The loop of the kernel `find_byte`. `mask_of` gives the mask of the bytes that are in `range`.
#[inline(always)]
pub(in crate::kernel) fn find_byte(
    bytes: &[u8],
    range: ByteRange,
    mut skipped: usize,
    mask_of: impl Fn(&[u8; 64]) -> u64,
) -> Option<usize> {
    let (chunks, tail) = bytes.as_chunks();
    for (number, chunk) in chunks.iter().enumerate() {
        let mask = mask_of(chunk);
        match skipped.checked_sub(mask.count_ones() as usize) {
            Some(left) => skipped = left,
            None => {
                let rest = (0..skipped).fold(mask, |mask, _| mask & (mask - 1));
                return Some(64 * number + rest.trailing_zeros() as usize);
            }
        }
    }
    Some(64 * chunks.len() + portable::find_byte(tail, range, skipped)?)
}
