//! Text that is read in the wrong encoding, where most bytes above ASCII are faults.
//!
//! A codec stops at each fault, and starting it again costs as much as decoding a hundred good
//! bytes. So a damaged stretch is *mended* here in one go: what is already UTF-8 is copied, and
//! each fault is replaced or dropped. That serves UTF-8, the ASCII and the gaps of a code page, and
//! the East Asian encodings, whose characters and faults are looked up in their caches.

use std::hint::select_unpredictable;

use super::multi_byte::MultiByte;
use crate::kernel::ByteDecoding;

/// ASCII is copied in blocks of this size.
const BLOCK: usize = 16;

/// So many good characters above ASCII in a row end a stretch, since the codec is faster at those.
const HEALTHY: usize = 6;

/// So many bytes without a fault end an East Asian stretch, where most wrong pairs look good.
const HEALTHY_BYTES: usize = 96;

const REPLACEMENT: [u8; 4] = *b"\xEF\xBF\xBD\0";

/// How a stretch is mended, which is all that it takes to trace its text back to its bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mending {
    /// A fault is dropped, and not read as U+FFFD.
    pub(in crate::encoding) skips: bool,
    pub(in crate::encoding) is_utf8: bool,
}

impl Mending {
    /// Room for the UTF-8 of `input_len` bytes, and for a store past its end.
    pub(super) fn capacity(input_len: usize) -> usize {
        3 * input_len + 1
    }

    /// Mends UTF-8 until it looks healthy or is cut short. Returns bytes read and written.
    pub(super) fn utf8(self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let (mut read, mut written, mut good_end, mut in_a_row) = (0, 0, 0, 0);
        while in_a_row < HEALTHY {
            let plain = self.single_bytes(&input[read..], &mut output[written..], may_be_longer);
            (read, written) = (read + plain.0, written + plain.1);
            let Some((len, is_good)) = first_of_utf8(&input[read..]) else { break };
            if is_good {
                (0..len).for_each(|index| output[written + index] = input[read + index]);
                in_a_row = if read == good_end { in_a_row + 1 } else { 1 };
                good_end = read + len;
            } else {
                output[written..][..4].copy_from_slice(&REPLACEMENT);
            }
            (read, written) = (read + len, written + self.text_len(len, is_good));
        }
        (self.end(read, || good_end + ascii_end(&input[good_end..read])), written)
    }

    /// Mends up to the first character above ASCII of a code page that keeps ASCII. Returns bytes
    /// read and written.
    pub(super) fn code_page(
        self,
        table: &ByteDecoding,
        input: &[u8],
        output: &mut [u8],
    ) -> (usize, usize) {
        let is_letter = |byte: u8, _| !byte.is_ascii() & table.has(byte);
        let (read, written) = self.single_bytes(input, output, is_letter);
        (self.end(read, || ascii_end(&input[..read])), written)
    }

    /// Mends an East Asian encoding until it looks healthy, or the codec has to be asked. Returns
    /// bytes read and written.
    pub(super) fn multi_byte(
        self,
        codec: &MultiByte,
        input: &[u8],
        output: &mut [u8],
    ) -> (usize, usize) {
        let (mut read, mut written, mut good_end, mut fault_end) = (0, 0, 0, 0);
        while read < fault_end + HEALTHY_BYTES
            && let Some((len, utf8, utf8_len)) = codec.recall(&input[read..])
        {
            let is_good = utf8_len > 0;
            output[written..][..4].copy_from_slice(&select_unpredictable(
                is_good,
                utf8,
                REPLACEMENT,
            ));
            (read, written) = (read + len, written + self.text_len(utf8_len, is_good));
            good_end = select_unpredictable(is_good, read, good_end);
            fault_end = select_unpredictable(is_good, fault_end, read);
        }
        (self.end(read, || good_end), written)
    }

    /// How many bytes at the start of `raw` gave `text`. An East Asian encoding has a `codec`.
    pub(super) fn raw_len(self, codec: Option<&MultiByte>, text: &str, raw: &[u8]) -> usize {
        let (mut read, mut written) = (0, 0);
        while written < text.len() {
            let (len, utf8_len) = match (&raw[read..], codec) {
                (rest, _) if self.is_utf8 => {
                    first_of_utf8(rest).map(|(len, is_good)| (len, if is_good { len } else { 0 }))
                }
                (rest, Some(codec)) => codec.recall(rest).map(|(len, _, utf8_len)| (len, utf8_len)),
                (rest, None) => Some((1, rest[0].is_ascii().into())),
            }
            .expect("what was mended is whole, and known");
            (read, written) = (read + len, written + self.text_len(utf8_len, utf8_len > 0));
        }
        read
    }

    /// Takes each byte as ASCII or as a fault, up to the first at which `stops`, given the byte
    /// after it. Returns bytes read and written.
    #[inline(always)]
    fn single_bytes(
        self,
        input: &[u8],
        output: &mut [u8],
        stops: impl Fn(u8, u8) -> bool,
    ) -> (usize, usize) {
        let (mut read, mut written) = (0, 0);
        while let rest @ [_, _, ..] = &input[read..] {
            if let Some(ascii) = rest.first_chunk::<BLOCK>().filter(|block| block.is_ascii()) {
                output[written..][..BLOCK].copy_from_slice(ascii);
                (read, written) = (read + BLOCK, written + BLOCK);
                continue;
            }
            for pair in rest.windows(2).take(BLOCK) {
                if stops(pair[0], pair[1]) {
                    return (read, written);
                }
                let (is_good, replacement) = (pair[0].is_ascii(), u32::from_le_bytes(REPLACEMENT));
                let utf8 = select_unpredictable(is_good, pair[0].into(), replacement);
                output[written..][..4].copy_from_slice(&utf8.to_le_bytes());
                (read, written) = (read + 1, written + self.text_len(1, is_good));
            }
        }
        (read, written)
    }

    /// The length of the text for a character or a fault of `len` bytes.
    #[inline(always)]
    fn text_len(self, len: usize, is_good: bool) -> usize {
        // A branch here would be mispredicted twice for each word.
        select_unpredictable(is_good, len, if self.skips { 0 } else { 3 })
    }

    /// Where a stretch of `len` bytes ends, whose last character ends at `text_end`. Skipped bytes
    /// belong to the character after them, so they end only a stretch with no text.
    fn end(self, len: usize, text_end: impl FnOnce() -> usize) -> usize {
        self.skips.then(text_end).filter(|&end| end > 0).unwrap_or(len)
    }
}

/// The end of the last ASCII byte, or 0.
fn ascii_end(bytes: &[u8]) -> usize {
    bytes.iter().rposition(u8::is_ascii).map_or(0, |at| at + 1)
}

/// Whether two bytes of UTF-8 may start a character, or a fault, of more than one byte.
#[inline(always)]
fn may_be_longer(first: u8, second: u8) -> bool {
    u16::from_le_bytes([first, second]) & 0xC0C0 == 0x80C0
}

/// The length of what `bytes` start with, and whether that is a character and not a fault. Gives
/// `None` if too few bytes are left to be sure.
#[inline]
fn first_of_utf8(bytes: &[u8]) -> Option<(usize, bool)> {
    // The second byte is what rules out surrogates and overlong forms.
    let (len, seconds) = match *bytes.first()? {
        ..0x80 => return Some((1, true)),
        0xC2..=0xDF => (2, 0x80..=0xBF),
        0xE0 => (3, 0xA0..=0xBF),
        0xED => (3, 0x80..=0x9F),
        0xE1..=0xEF => (3, 0x80..=0xBF),
        0xF0 => (4, 0x90..=0xBF),
        0xF1..=0xF3 => (4, 0x80..=0xBF),
        0xF4 => (4, 0x80..=0x8F),
        _ => return Some((1, false)),
    };
    for index in 1..len {
        let allowed = if index == 1 { seconds.clone() } else { 0x80..=0xBF };
        if !allowed.contains(bytes.get(index)?) {
            return Some((index, false));
        }
    }
    Some((len, true))
}
