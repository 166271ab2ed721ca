//! Code pages, by one table look-up for each character.

use crate::kernel::tables::{ByteDecoding, ByteEncoding};

/// Few enough bytes that the length of their UTF-8 fits in a byte.
const BLOCK: usize = 64;

/// ASCII is copied in bulk from this length on. The spaces between Cyrillic words are not worth it.
const LONG_RUN: usize = 8;

pub(in crate::kernel) fn single_bytes_to_utf8(
    table: &ByteDecoding,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let is_gap = |&byte: &u8| table.len[usize::from(byte)] == 0;
    let (mut read, mut written) = (0, 0);
    for block in input.chunks(BLOCK) {
        // No index of one byte can leave this, so none is checked.
        let room: &mut [u8; 255 + 4] = output[written..].first_chunk_mut().expect("slack");
        if let Ok(whole) = <&[u8; BLOCK]>::try_from(block)
            && table.keeps_ascii
            && whole.is_ascii()
        {
            room[..BLOCK].copy_from_slice(whole);
            (read, written) = (read + BLOCK, written + BLOCK);
            continue;
        }
        let gap = if table.has_gaps { block.iter().position(is_gap) } else { None };
        let (valid, mut end) = (&block[..gap.unwrap_or(block.len())], 0u8);
        for &byte in valid {
            room[usize::from(end)..][..4].copy_from_slice(&table.utf8[usize::from(byte)]);
            end = end.wrapping_add(table.len[usize::from(byte)]);
        }
        (read, written) = (read + valid.len(), written + usize::from(end));
        if gap.is_some() {
            break;
        }
    }
    (read, written)
}

pub(in crate::kernel) fn utf8_to_single_bytes(
    table: &ByteEncoding,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    let mut characters = if table.keeps_ascii { append_ascii(text, output) } else { text }.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        match table.bytes.get(character as usize) {
            Some(&byte) if byte != 0 || Some(character) == table.zero => output.push(byte),
            _ => return text.len() - rest.len() - character.len_utf8(),
        }
        if character.is_ascii()
            && table.keeps_ascii
            && rest.as_bytes().get(..LONG_RUN).is_some_and(<[u8]>::is_ascii)
        {
            characters = append_ascii(rest, output).chars();
        }
    }
    text.len()
}

/// Appends the ASCII that `text` starts with, and returns the rest.
#[inline]
fn append_ascii<'a>(text: &'a str, output: &mut Vec<u8>) -> &'a str {
    let (ascii, rest) = text.split_at(encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes()));
    output.extend_from_slice(ascii.as_bytes());
    rest
}
