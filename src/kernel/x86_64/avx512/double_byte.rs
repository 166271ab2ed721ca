//! Encodings with one or two bytes to a character.

use std::ops::Range;

use super::instructions::*;
use super::lanes::{append, from_fn, interleave, mask_in, splat};
use super::text::take_blocks;
use crate::kernel::generic;
use crate::kernel::registers::{load_16_words, load_512, store_32_units};
use crate::kernel::tables::{CodeTable, Leads};
use crate::kernel::x86_64::avx2;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn double_bytes_to_utf8(
    table: &CodeTable,
    leads: Leads,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let could_lead = |bytes| mask_in(bytes, leads.0[0]) | mask_in(bytes, leads.0[1]);
    let classify =
        |block: &[u8; 65]| (_mm512_movepi8_mask(load_512(block)), could_lead(load_512(block)));
    generic::double_byte::to_utf8(table, input, output, classify, |block, starts, codes| {
        let (bytes, next) = (load_512(block), load_512(&block[1..]));
        let is_pair = could_lead(bytes);
        let low = _mm512_maskz_compress_epi8(starts, _mm512_mask_mov_epi8(bytes, is_pair, next));
        let high = _mm512_maskz_compress_epi8(starts, _mm512_maskz_mov_epi8(is_pair, bytes));
        let [front, back] = interleave(low, high);
        store_32_units(front, codes);
        store_32_units(back, &mut codes[32..]);
    })
}

/// Only the characters that are not ASCII are looked up. The bytes of each take the place of its
/// first two in the UTF-8, and any third is squeezed out.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
pub(in crate::kernel) fn utf8_to_double_bytes(
    table: &CodeTable,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let rest = take_blocks(text, |block| {
        let leads = block.leads();
        if leads == 0 {
            append(block.bytes, block.starts, output);
            return true;
        }
        let pairs = block
            .units(leads)
            .and_then(|[units, _]| look_up_pairs(table, units, leads.count_ones()));
        let Some(pairs) = pairs else { return false };
        let lanes = _mm512_mask_expand_epi8(block.bytes, leads | leads << 1, pairs);
        append(lanes, block.starts | leads << 1, output);
        true
    });
    text.len() - rest.map_or(0, |rest| rest.len() - avx2::utf8_to_double_bytes(table, rest, output))
}

/// The two bytes of each of the first `count` units. Gives up if a unit has more or fewer.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2"))]
fn look_up_pairs(table: &CodeTable, units: __m512i, count: u32) -> Option<__m512i> {
    let (mut codes, mut entries) = ([0; 32], [0; 32]);
    store_32_units(units, &mut codes);
    let mut look_up =
        |lanes: Range<usize>| lanes.for_each(|lane| entries[lane] = table.entry(codes[lane]));
    // A block has at most 21 characters of three bytes. Always looking up that many avoids a branch
    // on `count` that would be hard to predict.
    look_up(0..21);
    if count > 21 {
        look_up(21..32);
    }
    let (front, back) = (load_16_words(&entries), load_16_words(&entries[16..]));
    let lengths = _mm512_permutex2var_epi8(front, from_fn(|lane| lane % 32 * 4 + 3), back);
    let pairs = _mm512_permutex2var_epi8(front, from_fn(|lane| lane / 2 * 4 + lane % 2), back);
    (_mm512_cmpeq_epi8_mask(lengths, splat(2 << 6)).trailing_ones() >= count).then_some(pairs)
}
