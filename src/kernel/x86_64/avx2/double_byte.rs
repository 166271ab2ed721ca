//! Decoding encodings with one or two bytes to a character.

use std::arch::x86_64::*;

use super::lanes::{interleave, is_in, mask_64, squeeze};
use crate::kernel::generic;
use crate::kernel::generic::shuffles::KEEP_UNITS;
use crate::kernel::registers::{load_256, store_8_units};
use crate::kernel::tables::{CodeTable, Leads};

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
