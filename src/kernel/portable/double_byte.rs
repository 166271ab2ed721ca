//! Encodings with one or two bytes to a character, by one table look-up for each.

use crate::kernel::tables::{CodeTable, Leads};

/// ASCII is copied in blocks of this size.
const BLOCK: usize = 16;

pub(in crate::kernel) fn double_bytes_to_utf8(
    table: &CodeTable,
    leads: Leads,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    loop {
        while let Some(ascii) =
            input[read..].first_chunk::<BLOCK>().filter(|block| block.is_ascii())
        {
            output[written..written + BLOCK].copy_from_slice(ascii);
            (read, written) = (read + BLOCK, written + BLOCK);
        }
        for _ in 0..BLOCK {
            let Some((code, width)) = leads.first_code(&input[read..]) else {
                return (read, written);
            };
            match table.write(code, &mut output[written..]) {
                0 => return (read, written),
                len => (read, written) = (read + width, written + len),
            }
        }
    }
}

pub(in crate::kernel) fn utf8_to_double_bytes(
    table: &CodeTable,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    if text.is_ascii() {
        output.extend_from_slice(text.as_bytes());
        return text.len();
    }
    for (index, character) in text.char_indices() {
        let mut bytes = [0; 4];
        let len = u16::try_from(character).map_or(0, |unit| table.write(unit, &mut bytes));
        if len == 0 {
            return index;
        }
        let end = output.len() + len;
        output.extend_from_slice(&bytes);
        output.truncate(end);
    }
    text.len()
}
