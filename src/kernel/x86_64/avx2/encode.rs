//! Encoding, a [`Block`] at a time. The bytes of each character take the place of the first bytes
//! of its UTF-8, and the rest are then squeezed out.

use std::arch::x86_64::*;

use super::lanes::{is_in, look_up, mask, splat};
use super::text::{Block, LINE, Places, append_ascii, take_blocks};
use crate::kernel::portable;
use crate::kernel::registers::store_256;
use crate::kernel::tables::{ByteEncoding, ByteRange, CodeTable, Rows};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf8_to_single_bytes(
    table: &ByteEncoding,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    if !table.keeps_ascii {
        return portable::utf8_to_single_bytes(table, text, output);
    }
    match append_ascii(text, output) {
        "" => text.len(),
        rest => text.len() - rest.len() + mixed_to_single_bytes(table, rest, output),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn utf8_to_double_bytes(
    table: &CodeTable,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let rest = append_ascii(text, output);
    let taken = match rest.len() {
        0 => 0,
        1..32 => mixed_to_double_bytes::<1>(table, rest, output),
        _ => mixed_to_double_bytes::<LINE>(table, rest, output),
    };
    text.len() - rest.len() + taken
}

// If this were inlined, text that is all ASCII would pay for its set-up too.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn mixed_to_single_bytes(table: &ByteEncoding, text: &str, output: &mut Vec<u8>) -> usize {
    let rest = take_blocks(text, |block| {
        let mut places = [0; _];
        let others = place_letters(&table.rows, block, &mut places);
        let place = |at: usize, unit| {
            places[at] = table.bytes[usize::from(unit)];
            places[at] != 0
        };
        let is_done = others == 0 || block.all_units(others, place);
        if is_done {
            block.append(&places, block.starts(), output);
        }
        is_done
    });
    text.len()
        - rest.map_or(0, |rest| rest.len() - portable::utf8_to_single_bytes(table, rest, output))
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn mixed_to_double_bytes<const N: usize>(
    table: &CodeTable,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let rest = take_blocks(text, |block: Block<N>| {
        let (mut places, leads): (Places, _) = ([0; _], block.leads());
        block.store(&mut places);
        // Half-width katakana have only one byte.
        let mut pairs = leads;
        let is_done = block.all_units(leads, |at, unit| {
            let entry = table.entry(unit);
            places[at..at + 2].copy_from_slice(&entry.to_le_bytes()[..2]);
            CodeTable::len_of(entry) == 2 || {
                cold_path();
                pairs ^= 1 << at;
                CodeTable::len_of(entry) == 1
            }
        });
        if is_done {
            block.append(&places, block.starts() | pairs << 1, output);
        }
        is_done
    });
    text.len()
        - rest.map_or(0, |rest| rest.len() - portable::utf8_to_double_bytes(table, rest, output))
}

/// Fills in the places of ASCII and of the first two of `rows`, which have most of the letters.
/// Returns the mask of the other characters.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn place_letters(rows: &Rows, block: Block<1>, places: &mut Places) -> u128 {
    let ([first], [second]) = (block.bytes, block.advance().bytes);
    let is_in_row = |row: usize| _mm256_cmpeq_epi8(first, splat(rows.leads[row]));
    let index = _mm256_or_si256(second, _mm256_and_si256(is_in_row(1), splat(0x40)));
    let is_in_either = _mm256_or_si256(is_in_row(0), is_in_row(1));
    let found = _mm256_and_si256(look_up(&rows.first_two, index), is_in_either);
    store_256(_mm256_blendv_epi8(first, found, first), places);
    let is_missing = _mm256_cmpeq_epi8(found, splat(0));
    u128::from(mask(_mm256_and_si256(is_missing, is_in(first, ByteRange::LEADS)))) & block.own
}

/// Tells the compiler that the branch which calls it is seldom taken.
#[cold]
#[inline]
fn cold_path() {}
