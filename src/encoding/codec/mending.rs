//! Text that is read in the wrong encoding, where most bytes above ASCII are faults.
//!
//! A codec stops at each fault, and starting it again costs as much as decoding a hundred good
//! bytes. So a damaged stretch is *mended* here in one go: what is already UTF-8 is copied, and
//! each fault is replaced or dropped. That serves UTF-8, and the ASCII and the gaps of a code page.

use std::hint::select_unpredictable;

use crate::kernel::ByteDecoding;

/// ASCII is copied in blocks of this size.
const BLOCK: usize = 16;

/// So many good characters above ASCII in a row end a stretch, since the codec is faster at those.
const HEALTHY: usize = 6;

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
        (self.end(&input[..read], good_end), written)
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
        (self.end(&input[..read], 0), written)
    }

    /// How many bytes at the start of `raw` gave `text`.
    pub(crate) fn raw_len(self, text: &str, raw: &[u8]) -> usize {
        let (mut read, mut written) = (0, 0);
        while written < text.len() {
            let (len, is_good) = match raw[read..] {
                [first, second, ..] if self.is_utf8 && may_be_longer(first, second) => {
                    first_of_utf8(&raw[read..]).expect("a cut character is never mended")
                }
                _ => (1, raw[read].is_ascii()),
            };
            (read, written) = (read + len, written + self.text_len(len, is_good));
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

    /// Where the stretch of `bytes` ends, whose last character above ASCII ends at `good_end`.
    /// Skipped bytes belong to the character after them, so they end only a stretch with no text.
    fn end(self, bytes: &[u8], good_end: usize) -> usize {
        let text_end = || bytes[good_end..].iter().rposition(u8::is_ascii).map_or(0, |at| at + 1);
        match self.skips.then(|| good_end + text_end()) {
            None | Some(0) => bytes.len(),
            Some(end) => end,
        }
    }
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
