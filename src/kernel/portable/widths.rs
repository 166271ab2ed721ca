//! Making units wider or narrower. The compiler vectorises these loops by itself, so the other
//! forms are only these, compiled with the instructions of their level.

use crate::kernel::tables::Endian;

const BLOCK: usize = 64;

#[inline(always)]
pub(in crate::kernel) fn ascii_to_utf16(
    endian: Endian,
    text: &[u8],
    output: &mut Vec<u8>,
) -> usize {
    let (shift, mut read) = (if endian == Endian::Big { 8 } else { 0 }, 0);
    for block in text.as_chunks::<BLOCK>().0 {
        let words = block.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word));
        if words.fold(0, |all, word| all | word) & 0x8080_8080_8080_8080 != 0 {
            break;
        }
        output.extend(block.iter().flat_map(|&byte| (u16::from(byte) << shift).to_le_bytes()));
        read += BLOCK;
    }
    read
}

#[inline(always)]
pub(in crate::kernel) fn utf16_to_utf32(
    endian: Endian,
    units: &[u16],
    output: &mut Vec<u8>,
) -> bool {
    let has_surrogate = units.iter().fold(false, |any, unit| any | (unit >> 11 == 0x1B));
    let scalars = units.iter().map(|&unit| u32::from(unit));
    match endian {
        _ if has_surrogate => {}
        Endian::Little => output.extend(scalars.flat_map(u32::to_le_bytes)),
        Endian::Big => output.extend(scalars.flat_map(u32::to_be_bytes)),
    }
    !has_surrogate
}

#[inline(always)]
pub(in crate::kernel) fn utf32_to_utf16(
    endian: Endian,
    scalars: &[[u8; 4]],
    units: &mut [[u8; 2]],
) -> bool {
    let mut is_other = false;
    let mut narrow = |value: fn([u8; 4]) -> u32| {
        for (&scalar, unit) in scalars.iter().zip(&mut *units) {
            let scalar = value(scalar);
            is_other |= (scalar > 0xFFFF) | (scalar >> 11 == 0x1B);
            *unit = (scalar as u16).to_le_bytes();
        }
    };
    match endian {
        Endian::Little => narrow(u32::from_le_bytes),
        Endian::Big => narrow(u32::from_be_bytes),
    }
    !is_other
}
