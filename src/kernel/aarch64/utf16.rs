//! UTF-16 to UTF-8 and back.

use std::arch::aarch64::*;

use crate::kernel::generic::shuffles::{KEEP_UNITS, KEEP_UP_TO_THREE};
use crate::kernel::generic::utf16;
use crate::kernel::registers::{load_128, store_8_units, store_128};
use crate::kernel::tables::Endian;

#[target_feature(enable = "neon")]
pub(in crate::kernel) fn utf16_to_utf8(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    utf16::to_utf8::<16>(
        endian,
        units,
        output,
        |_, _| 0,
        |block, room| {
            let load = |start: usize| {
                let bytes = load_128(&block.as_flattened()[start..]);
                vreinterpretq_u16_u8(if endian == Endian::Big { vrev16q_u8(bytes) } else { bytes })
            };
            let (front, back) = (load(0), load(16));
            if vmaxvq_u16(vorrq_u16(front, back)) < 0x80 {
                store_128(vcombine_u8(vmovn_u16(front), vmovn_u16(back)), room);
                return Some(16);
            }
            let surrogates = |units| vceqq_u16(vshrq_n_u16(units, 11), vdupq_n_u16(0x1B));
            if vmaxvq_u16(vorrq_u16(surrogates(front), surrogates(back))) != 0 {
                return None;
            }
            let len = eight_to_utf8(front, room);
            Some(len + eight_to_utf8(back, &mut room[len..]))
        },
    )
}

#[inline]
#[target_feature(enable = "neon")]
fn eight_to_utf8(units: uint16x8_t, output: &mut [u8]) -> usize {
    let all = |value| vdupq_n_u16(value);
    let continuation = |bits| vbslq_u16(all(0x3F), bits, all(0x80));
    let (has_second, has_third) = (vcgtq_u16(units, all(0x7F)), vcgtq_u16(units, all(0x7FF)));
    let (last, above_last) = (continuation(units), vshrq_n_u16(units, 6));
    let first = vbslq_u16(has_second, vorrq_u16(above_last, all(0xC0)), units);
    let first = vbslq_u16(has_third, vorrq_u16(vshrq_n_u16(units, 12), all(0xE0)), first);
    let second = vbslq_u16(has_third, continuation(above_last), last);
    let first_two = vorrq_u16(first, vshlq_n_u16(second, 8));

    let (seconds, thirds) = (mask(has_second), mask(has_third));
    let halves = [
        (vzip1q_u16(first_two, last), seconds & 0xF | thirds << 4),
        (vzip2q_u16(first_two, last), seconds >> 4 | thirds & 0xF0),
    ];
    let mut written = 0;
    for (half, index) in halves {
        store_128(squeeze(half, &KEEP_UP_TO_THREE, index), &mut output[written..]);
        written += 4 + index.count_ones() as usize;
    }
    written
}

#[target_feature(enable = "neon")]
pub(in crate::kernel) fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize {
    let advance = |bytes| vextq_u8(bytes, vdupq_n_u8(0), 1);
    utf16::from_utf8(text, units, load_128, advance, |bytes, wanted, units| {
        if vmaxvq_u8(bytes[0]) >= 0xF0 {
            return None;
        }
        let [front, back, ..] = wanted.to_le_bytes();
        let count = eight_to_utf16(bytes.map(|bytes| vmovl_u8(vget_low_u8(bytes))), front, units);
        Some(
            count
                + eight_to_utf16(
                    bytes.map(|bytes| vmovl_high_u8(bytes)),
                    back,
                    &mut units[count..],
                ),
        )
    })
}

/// Converts the characters that start in the lanes whose bit is set in `wanted`. Each lane comes
/// with the two bytes that follow it.
#[inline]
#[target_feature(enable = "neon")]
fn eight_to_utf16([first, second, third]: [uint16x8_t; 3], wanted: u8, units: &mut [u16]) -> usize {
    let all = |value| vdupq_n_u16(value);
    // The bits that mark a first byte are masked off for two bytes, and shifted out for three.
    let as_two = vsliq_n_u16(second, vandq_u16(first, all(0x1F)), 6);
    let as_three = vsliq_n_u16(third, as_two, 6);
    let lanes = vbslq_u16(vcgtq_u16(first, all(0x7F)), as_two, first);
    let lanes = vbslq_u16(vcgtq_u16(first, all(0xDF)), as_three, lanes);
    let starts = !mask(vceqq_u16(vshrq_n_u16(first, 6), all(0b10))) & wanted;
    store_8_units(squeeze(lanes, &KEEP_UNITS, starts), units);
    starts.count_ones() as usize
}

/// One bit for each lane, which is all ones or all zeros.
#[inline]
#[target_feature(enable = "neon")]
fn mask(lanes: uint16x8_t) -> u8 {
    vaddv_u8(vand_u8(vmovn_u16(lanes), vcreate_u8(0x8040_2010_0804_0201)))
}

#[inline]
#[target_feature(enable = "neon")]
fn squeeze(lanes: uint16x8_t, shuffles: &[[u8; 16]; 256], index: u8) -> uint8x16_t {
    vqtbl1q_u8(vreinterpretq_u8_u16(lanes), load_128(&shuffles[usize::from(index)]))
}
