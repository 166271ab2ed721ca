//! Code pages whose lower half is ASCII.

use std::arch::x86_64::*;

use super::by_units::utf8_to_any_single_bytes;
use super::lanes::{interleave, is_in, mask, mask_64, splat, squeeze};
use crate::kernel::generic::shuffles::{KEEP_BYTES, KEEP_UP_TO_TWO};
use crate::kernel::generic::utf16::last_16;
use crate::kernel::portable;
use crate::kernel::registers::{load_128, load_256, store_128};
use crate::kernel::tables::{Alphabet, ByteDecoding, ByteEncoding, ByteRange};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn single_bytes_to_utf8(
    table: &ByteDecoding,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    if !(table.keeps_ascii && table.has_short_letters) {
        return portable::single_bytes_to_utf8(table, input, output);
    }
    let [firsts, seconds] = [0, 1].map(|plane| UpperHalf::new(&table.planes[plane]));
    let (mut read, mut written) = (0, 0);
    loop {
        while let Some(block) = input[read..].first_chunk()
            && let Some(len) = block_to_utf8(
                &firsts,
                &seconds,
                block,
                output[written..].first_chunk_mut().expect("slack"),
            )
        {
            (read, written) = (read + block.len(), written + len);
        }
        let detour = &input[read..input.len().min(read + 64)];
        match portable::single_bytes_to_utf8(table, detour, &mut output[written..]) {
            (0, _) => return (read, written),
            (count, len) => (read, written) = (read + count, written + len),
        }
    }
}

/// Returns the length of the UTF-8. Gives up if a byte has no character, or one above U+07FF.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn block_to_utf8(
    firsts: &UpperHalf,
    seconds: &UpperHalf,
    block: &[u8; 64],
    room: &mut [u8; 128],
) -> Option<usize> {
    if mask_64(block, |bytes| bytes) == 0 {
        room[..64].copy_from_slice(block);
        return Some(64);
    }
    let mut len = 0;
    for half in [0, 32] {
        let bytes = load_256(&block[half..]);
        let first = _mm256_blendv_epi8(bytes, firsts.look_up(bytes), bytes);
        if mask(is_in(first, ByteRange::new(0xE0, ByteDecoding::GAP))) != 0 {
            return None;
        }
        let eights = interleave(first, seconds.look_up(bytes));
        for (eight, index) in eights.into_iter().zip(mask(first).to_le_bytes()) {
            store_128(squeeze(eight, &KEEP_UP_TO_TWO, index), &mut room[len..]);
            len += 8 + index.count_ones() as usize;
        }
    }
    Some(len)
}

/// The upper half of a table of 256 bytes, for an instruction that can look up only 16.
///
/// That instruction gives 0 for an index with its top bit set. A byte is looked up in every row, and
/// is lowered by 16 each time, so it gets 0 from the rows after its own. Each row is stored XORed
/// with the row before, so the XOR of all that it gets is the entry in its own row.
struct UpperHalf([__m256i; 8]);

impl UpperHalf {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn new(table: &[u8; 256]) -> Self {
        let (mut rows, mut before) = ([_mm256_setzero_si256(); 8], _mm256_setzero_si256());
        for (stored, row) in rows.iter_mut().zip(table[128..].chunks(16)) {
            let row = _mm256_broadcastsi128_si256(load_128(row));
            (*stored, before) = (_mm256_xor_si256(row, before), row);
        }
        Self(rows)
    }

    /// The lanes of ASCII bytes get nothing of use.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn look_up(&self, bytes: __m256i) -> __m256i {
        let (mut found, mut index) = (_mm256_setzero_si256(), _mm256_xor_si256(bytes, splat(0x80)));
        for row in self.0 {
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, index));
            index = _mm256_sub_epi8(index, splat(16));
        }
        found
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf8_to_single_bytes(
    table: &ByteEncoding,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let (mut rest, end) = (text.as_bytes(), output.len());
    let mut strays = u32::from(!table.keeps_ascii);
    while rest.len() > 16 && strays == 0 {
        strays |=
            append_sixteen(table.alphabet, [load_128(rest), load_128(&rest[1..])], 0xFFFF, output);
        rest = &rest[16..];
    }
    if strays == 0 {
        let last = load_128(&last_16(text.as_bytes()));
        let wanted = 0xFFFF_0000 >> rest.len();
        if append_sixteen(table.alphabet, [last, _mm_bsrli_si128(last, 1)], wanted, output) == 0 {
            return text.len();
        }
    }
    output.truncate(end);
    utf8_to_any_single_bytes(table, text, output)
}

/// Converts the characters that start in the lanes whose bit is set in `wanted`, each of which comes
/// with the byte that follows it. Returns the mask of any that are neither ASCII nor in `alphabet`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn append_sixteen(
    alphabet: Alphabet,
    [first, second]: [__m128i; 2],
    wanted: u32,
    output: &mut Vec<u8>,
) -> u32 {
    let all = |value: u16| _mm_set1_epi8(value as i8);
    let is_below =
        |lanes, bound: u16| _mm_cmpgt_epi8(all(bound ^ 0x80), _mm_xor_si128(lanes, all(0x80)));
    let bits = |lanes| _mm_movemask_epi8(lanes) as u32;

    // Three leads cover any alphabet, and fewer than 256 characters, so a low byte is enough.
    let low_byte = _mm_or_si128(
        _mm_and_si128(_mm_slli_epi16(first, 6), all(0xC0)),
        _mm_and_si128(second, all(0x3F)),
    );
    let letter = _mm_sub_epi8(low_byte, all(alphabet.first));
    let lead = _mm_sub_epi8(first, all(0xC0 | alphabet.first >> 6));
    let is_letter = _mm_and_si128(
        _mm_and_si128(is_below(lead, 3), is_below(first, 0xE0)),
        is_below(letter, alphabet.len.into()),
    );
    let bytes =
        _mm_blendv_epi8(first, _mm_add_epi8(letter, all(alphabet.first_byte.into())), first);

    // As signed numbers, continuation bytes are the lowest: -128 to -65.
    let starts = bits(_mm_cmpgt_epi8(first, _mm_set1_epi8(-65))) & wanted;
    let (start, mut len) = (output.len(), 0);
    output.extend_from_slice(&[0; 24]);
    let room = &mut output[start..start + 24];
    for (half, index) in [bytes, _mm_bsrli_si128(bytes, 8)].into_iter().zip(starts.to_le_bytes()) {
        store_128(squeeze(half, &KEEP_BYTES, index), &mut room[len..]);
        len += index.count_ones() as usize;
    }
    output.truncate(start + len);
    starts & bits(_mm_andnot_si128(is_letter, first))
}
