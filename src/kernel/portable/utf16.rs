//! UTF-16 to UTF-8 and back.

use crate::kernel::tables::Endian;

pub(in crate::kernel) fn utf16_to_utf8(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    let chars = char::decode_utf16(units.iter().map(|&unit| endian.unit(unit)));
    chars.map_while(Result::ok).fold((0, 0), |(read, written), character| {
        let len = character.encode_utf8(&mut output[written..]).len();
        (read + character.len_utf16(), written + len)
    })
}

pub(in crate::kernel) fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize {
    encoding_rs::mem::convert_str_to_utf16(text, units)
}
