//! Code pages, with the tables in registers.

use super::instructions::*;
use super::lanes::{
    EVERY_FOURTH, EVERY_SECOND, append, from_fn, interleave, look_up, select_bits, splat,
    store_utf8,
};
use super::text::take_blocks;
use crate::kernel::portable;
use crate::kernel::registers::{load_512, load_some};
use crate::kernel::tables::{ByteDecoding, ByteEncoding, Rows};
use crate::kernel::x86_64::avx2;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn single_bytes_to_utf8(
    table: &ByteDecoding,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    for block in input.as_chunks::<64>().0 {
        let room = output[written..].first_chunk_mut().expect("slack");
        let Some(len) = block_to_utf8(table, load_512(block), room) else { break };
        (read, written) = (read + block.len(), written + len);
    }
    let (rest, room) = (&input[read..], output[written..].first_chunk_mut().expect("slack"));
    // Each zero that pads a short block comes to one byte.
    if let (1..64, true) = (rest.len(), table.keeps_ascii)
        && let Some(len) = block_to_utf8(table, load_some(rest).0, room)
    {
        return (input.len(), written + len - (64 - rest.len()));
    }
    let rest = portable::single_bytes_to_utf8(table, rest, &mut output[written..]);
    (read + rest.0, written + rest.1)
}

/// Returns the length of the UTF-8, or gives up if a byte has no character.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
fn block_to_utf8(table: &ByteDecoding, bytes: __m512i, room: &mut [u8; 256]) -> Option<usize> {
    // ASCII has no path of its own, since in German or French that branch cannot be predicted.
    let first = look_up(&table.planes[0], bytes);
    let [front, back] = interleave(first, look_up(&table.planes[1], bytes));
    if _mm512_cmpge_epu8_mask(first, splat(0xE0)) == 0 {
        let len = store_utf8(front, EVERY_SECOND, room);
        return Some(len + store_utf8(back, EVERY_SECOND, &mut room[len..]));
    }
    if _mm512_cmpeq_epi8_mask(first, splat(ByteDecoding::GAP)) != 0 {
        return None;
    }
    let thirds = interleave(look_up(&table.planes[2], bytes), _mm512_setzero_si512());
    let mut len = 0;
    for (pairs, thirds) in [(front, thirds[0]), (back, thirds[1])] {
        for start in [0, 32] {
            let order = from_fn(|lane| start + lane / 4 * 2 + lane % 2 + lane / 2 % 2 * 64);
            let lanes = _mm512_permutex2var_epi8(pairs, order, thirds);
            len += store_utf8(lanes, EVERY_FOURTH, &mut room[len..]);
        }
    }
    Some(len)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn utf8_to_single_bytes(
    table: &ByteEncoding,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let rest = take_blocks(text, |block| {
        let row = _mm512_permutexvar_epi8(block.bytes, load_512(&table.rows.starts));
        let found = look_up(&table.rows.bytes, select_bits(splat(0x3F), block.ahead(1), row));
        let is_found =
            _mm512_test_epi8_mask(found, found) & _mm512_cmpneq_epi8_mask(row, splat(Rows::ABSENT));
        let is_done = block.leads() & !is_found == 0 && table.keeps_ascii;
        if is_done {
            let non_ascii = _mm512_movepi8_mask(block.bytes);
            append(_mm512_mask_mov_epi8(block.bytes, non_ascii, found), block.starts, output);
        }
        is_done
    });
    text.len() - rest.map_or(0, |rest| rest.len() - avx2::utf8_to_single_bytes(table, rest, output))
}
