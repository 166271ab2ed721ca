//! Finding and counting bytes.

use crate::kernel::tables::ByteRange;

/// 1 in each byte of a word.
const ONES: u64 = u64::from_ne_bytes([1; 8]);
const TOP_BITS: u64 = 0x80 * ONES;

pub(in crate::kernel) fn find_line_ends(block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
    let cr = if universal { b'\r' } else { b'\n' };
    let found = memchr::memchr2_iter(b'\n', cr, block)
        .filter(|&end| !(universal && block[..=end].ends_with(b"\r\n")));
    ends.iter_mut().zip(found).map(|(slot, end)| *slot = end as u16).count()
}

#[inline]
pub(in crate::kernel) fn count_bytes(bytes: &[u8], range: ByteRange) -> usize {
    let (words, tail) = bytes.as_chunks();
    let count = |&word| count_in_word(u64::from_le_bytes(word), range);
    words.iter().map(count).sum::<usize>()
        + tail.iter().filter(|&&byte| range.contains(byte)).count()
}

pub(in crate::kernel) fn find_byte(
    bytes: &[u8],
    range: ByteRange,
    skipped: usize,
) -> Option<usize> {
    (0..bytes.len()).filter(|&index| range.contains(bytes[index])).nth(skipped)
}

pub(in crate::kernel) fn count_utf16(text: &str) -> usize {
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
