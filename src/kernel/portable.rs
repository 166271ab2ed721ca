//! The kernels in plain Rust, for any processor. Their contracts are in `dispatch`.
//!
//! The vector versions also call these, for rare characters and for the bytes after the last whole
//! block. The legacy encodings cost one table look-up for each character.

use super::tables::{ByteDecoding, ByteEncoding, ByteRange, CodeTable, Endian, Leads};

/// A word with 1 in each byte. Multiplying a byte by it repeats that byte eight times.
const ONES: u64 = u64::from_ne_bytes([1; 8]);
const TOP_BITS: u64 = 0x80 * ONES;

pub(super) fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let cr = if universal { b'\r' } else { b'\n' };
    let found = memchr::memchr2_iter(b'\n', cr, block)
        .filter(|&end| !(universal && block[..=end].ends_with(b"\r\n")));
    ends.iter_mut().zip(found).map(|(slot, end)| *slot = end as u16).count()
}

#[inline]
pub(super) fn count_bytes(bytes: &[u8], range: ByteRange) -> usize {
    let (words, tail) = bytes.as_chunks();
    let count = |&word| count_in_word(u64::from_le_bytes(word), range);
    words.iter().map(count).sum::<usize>()
        + tail.iter().filter(|&&byte| range.contains(byte)).count()
}

pub(super) fn find_byte(bytes: &[u8], range: ByteRange, skipped: usize) -> Option<usize> {
    (0..bytes.len()).filter(|&index| range.contains(bytes[index])).nth(skipped)
}

pub(super) fn count_utf16(text: &str) -> usize {
    count_bytes(text.as_bytes(), ByteRange::CHAR_STARTS)
        + count_bytes(text.as_bytes(), ByteRange::FOUR_BYTE_STARTS)
}

/// [`ByteRange::contains`] on eight bytes at once. The top bits are worked out apart from the low
/// seven, so that no borrow crosses from one byte to the next.
#[inline(always)]
fn count_in_word(word: u64, range: ByteRange) -> usize {
    let (first, span) = (u64::from(range.first) * ONES, u64::from(range.span) * ONES);
    let offset = ((word | TOP_BITS) - (first & !TOP_BITS)) ^ ((word ^ !first) & TOP_BITS);
    let low_fits = (span | TOP_BITS) - (offset & !TOP_BITS);
    let fits = (span & !offset) | (!(span ^ offset) & low_fits);
    (((fits >> 7) & ONES).wrapping_mul(ONES) >> 56) as usize
}

pub(super) fn utf16_to_utf8(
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

pub(super) fn utf8_to_utf16(text: &str, units: &mut [u16]) -> usize {
    encoding_rs::mem::convert_str_to_utf16(text, units)
}

// The next three kernels make units wider or narrower. The compiler vectorises their loops by
// itself, so the x86 versions are these same functions, inlined where AVX2 is enabled.

/// How many bytes [`ascii_to_utf16`] checks and widens at a time.
const WIDENING_BLOCK: usize = 64;

#[inline(always)]
pub(super) fn ascii_to_utf16(endian: Endian, text: &[u8], output: &mut Vec<u8>) -> usize {
    let (shift, mut read) = (if endian == Endian::Big { 8 } else { 0 }, 0);
    for block in text.as_chunks::<WIDENING_BLOCK>().0 {
        let words = block.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word));
        if words.fold(0, |all, word| all | word) & 0x8080_8080_8080_8080 != 0 {
            break;
        }
        output.extend(block.iter().flat_map(|&byte| (u16::from(byte) << shift).to_le_bytes()));
        read += WIDENING_BLOCK;
    }
    read
}

#[inline(always)]
pub(super) fn utf16_to_utf32(endian: Endian, units: &[u16], output: &mut Vec<u8>) -> bool {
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
pub(super) fn utf32_to_utf16(endian: Endian, scalars: &[[u8; 4]], units: &mut [[u8; 2]]) -> bool {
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

/// How many bytes of a code page are decoded at a time. The length of their UTF-8 fits in a `u8`.
const SINGLE_BYTE_BLOCK: usize = 64;

/// ASCII is copied in bulk from this length on. The spaces between Cyrillic words are not worth it.
const LONG_RUN: usize = 8;

pub(super) fn single_bytes_to_utf8(
    table: &ByteDecoding,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let is_gap = |&byte: &u8| table.len[usize::from(byte)] == 0;
    let (mut read, mut written) = (0, 0);
    for block in input.chunks(SINGLE_BYTE_BLOCK) {
        // Four bytes at any `u8` index fit in this array, so the loop needs no bounds checks.
        let room: &mut [u8; 255 + 4] = output[written..].first_chunk_mut().expect("slack");
        if let Ok(whole) = <&[u8; SINGLE_BYTE_BLOCK]>::try_from(block)
            && table.keeps_ascii
            && whole.is_ascii()
        {
            room[..SINGLE_BYTE_BLOCK].copy_from_slice(whole);
            (read, written) = (read + SINGLE_BYTE_BLOCK, written + SINGLE_BYTE_BLOCK);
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

pub(super) fn utf8_to_single_bytes(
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

/// ASCII is copied in blocks of this size.
const DOUBLE_BYTE_BLOCK: usize = 16;

pub(super) fn double_bytes_to_utf8(
    table: &CodeTable,
    leads: Leads,
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    loop {
        while let Some(ascii) =
            input[read..].first_chunk::<DOUBLE_BYTE_BLOCK>().filter(|block| block.is_ascii())
        {
            output[written..written + DOUBLE_BYTE_BLOCK].copy_from_slice(ascii);
            (read, written) = (read + DOUBLE_BYTE_BLOCK, written + DOUBLE_BYTE_BLOCK);
        }
        for _ in 0..DOUBLE_BYTE_BLOCK {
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

pub(super) fn utf8_to_double_bytes(table: &CodeTable, text: &str, output: &mut Vec<u8>) -> usize {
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
