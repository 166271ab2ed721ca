//! Decoding legacy encodings: code pages whose lower half is ASCII, and encodings with one or two
//! bytes to a character.

use std::arch::x86_64::*;

use super::lanes::{interleave, is_in, look_up, mask, mask_64, splat, squeeze};
use crate::kernel::generic::shuffles::{KEEP_UNITS, KEEP_UP_TO_TWO};
use crate::kernel::registers::{load_256, load_some_256, store_8_units, store_128, store_256};
use crate::kernel::tables::{Alphabet, ByteDecoding, ByteRange, CodeTable, Leads};
use crate::kernel::{generic, portable};

/// In a block that needs a table, up to this many bytes above ASCII are converted one by one.
const FEW: u32 = 8;

/// How many blocks are converted before the next look for plain ASCII. In most languages a look at
/// each block would be mispredicted so often that it would cost more than it saves.
const STRETCH: usize = 16;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn single_bytes_to_utf8(
    table: &ByteDecoding,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let Some(alphabet) = table.alphabet.filter(|_| table.keeps_ascii && table.has_short_letters)
    else {
        return portable::single_bytes_to_utf8(table, input, output);
    };
    let (mut read, mut written) = (0, 0);
    loop {
        let plain = plain_blocks_to_utf8(alphabet, &input[read..], &mut output[written..]);
        (read, written) = (read + plain.0, written + plain.1);
        let (rest, room) = (&input[read..], &mut output[written..]);
        let block = &rest[..rest.len().min(64)];
        if block.is_empty() {
            return (read, written);
        }
        // Each zero that pads a short block comes to one byte.
        let (count, len) = match block_to_utf8(table, load_some_256(block), room) {
            Some(len) => (block.len(), len - (64 - block.len())),
            None => portable::single_bytes_to_utf8(table, block, room),
        };
        (read, written) = (read + count, written + len);
        if count < 64 {
            return (read, written);
        }
    }
}

/// Converts whole blocks while they have only ASCII and `alphabet`, which need no table. Returns
/// bytes read and written.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn plain_blocks_to_utf8(alphabet: Alphabet, input: &[u8], output: &mut [u8]) -> (usize, usize) {
    let strays = |bytes| _mm256_andnot_si256(is_in(bytes, alphabet.bytes()), bytes);
    let (mut read, mut written) = (0, 0);
    for stretch in input.as_chunks::<64>().0.chunks(STRETCH) {
        let is_ascii = |block: &&[u8; 64]| mask_64(*block, |bytes| bytes) == 0;
        let mut blocks = stretch.iter().peekable();
        while let Some(block) = blocks.next_if(is_ascii) {
            output[written..][..64].copy_from_slice(block);
            (read, written) = (read + 64, written + 64);
        }
        for block in blocks {
            let (front, back) = (load_256(block), load_256(&block[32..]));
            if mask(_mm256_or_si256(strays(front), strays(back))) != 0 {
                return (read, written);
            }
            let room = &mut output[written..][..128];
            let len = store_utf8(front, letters_to_utf8(alphabet, front), room);
            written += len + store_utf8(back, letters_to_utf8(alphabet, back), &mut room[len..]);
            read += 64;
        }
    }
    (read, written)
}

/// Converts a block that needs the table, and returns the length of its UTF-8. Gives up where
/// [`convert_few`] or [`convert_many`] does.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn block_to_utf8(table: &ByteDecoding, block: [__m256i; 2], output: &mut [u8]) -> Option<usize> {
    let non_ascii = u64::from(mask(block[0])) | u64::from(mask(block[1])) << 32;
    let room = output.first_chunk_mut().expect("slack");
    if non_ascii.count_ones() <= FEW {
        convert_few(table, block, non_ascii, room)
    } else {
        convert_many(table, block, room)
    }
}

/// Converts a block that is mostly ASCII. It copies the block, and then for each byte in
/// `non_ascii` writes its UTF-8 and copies the rest of the block again after that. Returns the
/// length of the UTF-8, or gives up if a byte has no character.
#[inline(always)]
fn convert_few(
    table: &ByteDecoding,
    [front, back]: [__m256i; 2],
    mut non_ascii: u64,
    room: &mut [u8; 256],
) -> Option<usize> {
    let (mut padded, mut growth) = ([0; 128], 0);
    store_256(front, &mut padded);
    store_256(back, &mut padded[32..]);
    room[..64].copy_from_slice(&padded[..64]);
    while non_ascii != 0 {
        let at = non_ascii.trailing_zeros() as usize;
        let byte = usize::from(padded[at]);
        room[at + growth..][..4].copy_from_slice(&table.utf8[byte]);
        growth += usize::from(table.len[byte]).checked_sub(1)?;
        room[at + growth + 1..][..64].copy_from_slice(&padded[at + 1..][..64]);
        non_ascii &= non_ascii - 1;
    }
    Some(64 + growth)
}

/// Converts a block by table look-ups in registers, and returns the length of the UTF-8. Gives up
/// unless each byte above ASCII becomes exactly two bytes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn convert_many(table: &ByteDecoding, block: [__m256i; 2], room: &mut [u8; 256]) -> Option<usize> {
    let mut len = 0;
    for bytes in block {
        let (first, second) =
            (look_up(&table.upper_planes[0], bytes), look_up(&table.upper_planes[1], bytes));
        if mask(_mm256_andnot_si256(is_in(first, ByteRange::new(0xC0, 0xDF)), bytes)) != 0 {
            return None;
        }
        len += store_utf8(bytes, [first, second], &mut room[len..]);
    }
    Some(len)
}

/// Stores each of `bytes` that is ASCII, and the `first` and `second` byte in place of each that is
/// not. Returns the length.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn store_utf8(bytes: __m256i, [first, second]: [__m256i; 2], room: &mut [u8]) -> usize {
    let (room, non_ascii) = (&mut room[..64], mask(bytes));
    let eights = interleave(_mm256_blendv_epi8(bytes, first, bytes), second);
    for (eight, start) in eights.into_iter().zip([0, 8, 16, 24]) {
        let growth = (non_ascii & ((1 << start) - 1)).count_ones() as usize;
        let utf8 = squeeze(eight, &KEEP_UP_TO_TWO, (non_ascii >> start) as u8);
        store_128(utf8, &mut room[start + growth..]);
    }
    32 + non_ascii.count_ones() as usize
}

/// The first and second bytes of the UTF-8 of each lane that is in `alphabet`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn letters_to_utf8(alphabet: Alphabet, bytes: __m256i) -> [__m256i; 2] {
    // Counted from the last multiple of 64 before the alphabet, a character fits in a byte.
    let offset = _mm256_add_epi8(
        bytes,
        splat((alphabet.first as u8 % 64).wrapping_sub(alphabet.first_byte)),
    );
    let row = _mm256_and_si256(_mm256_srli_epi16(offset, 6), splat(3));
    [
        _mm256_add_epi8(row, splat(0xC0 | (alphabet.first >> 6) as u8)),
        _mm256_or_si256(_mm256_and_si256(offset, splat(0x3F)), splat(0x80)),
    ]
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn double_bytes_to_utf8(
    table: &CodeTable,
    leads: Leads,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let could_lead = |bytes| _mm256_or_si256(is_in(bytes, leads.0[0]), is_in(bytes, leads.0[1]));
    let classify = |block: &[u8; 65]| (mask_64(block, |bytes| bytes), mask_64(block, could_lead));
    generic::double_byte::to_utf8(table, input, output, classify, |block, starts, codes| {
        let mut count = 0;
        for half in [0, 32] {
            let (bytes, next) = (load_256(&block[half..]), load_256(&block[half + 1..]));
            let is_pair = could_lead(bytes);
            let eights = interleave(
                _mm256_blendv_epi8(bytes, next, is_pair),
                _mm256_and_si256(bytes, is_pair),
            );
            for (eight, index) in eights.into_iter().zip((starts >> half).to_le_bytes()) {
                store_8_units(squeeze(eight, &KEEP_UNITS, index), &mut codes[count..]);
                count += index.count_ones() as usize;
            }
        }
    })
}
