//! Text that is read in the wrong encoding, where most bytes above ASCII are faults of their own.
//!
//! A codec stops at each fault, and starting it again costs as much as decoding a hundred good
//! bytes. So a stretch of nothing but ASCII and such *strays* is decoded here, in one go.

use std::hint::select_unpredictable;

use super::unicode::count_chars;
use crate::kernel::{self, ByteRange};

/// ASCII is copied in blocks of this size.
const BLOCK: usize = 16;

const REPLACEMENT: u32 = u32::from_le_bytes(*b"\xEF\xBF\xBD\0");

/// What a stray is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strays {
    /// U+FFFD.
    Replaced,
    /// Nothing.
    Skipped,
}

impl Strays {
    /// Room for the UTF-8 of `input_len` bytes, and for a store past its end.
    pub(super) fn capacity(input_len: usize) -> usize {
        3 * input_len + 1
    }

    /// Decodes up to the first byte above ASCII that `may_start` a character, given the byte after
    /// it. Returns bytes read and written.
    ///
    /// Skipped bytes belong to the character after them, so they end only a stretch with no text.
    #[inline]
    pub(super) fn decode(
        self,
        input: &[u8],
        output: &mut [u8],
        may_start: impl Fn(u8, u8) -> bool,
    ) -> (usize, usize) {
        let (read, written) = self.decode_all(input, output, may_start);
        match self {
            Self::Replaced => (read, written),
            Self::Skipped => (
                input[..read].iter().rposition(u8::is_ascii).map_or(read, |last| last + 1),
                written,
            ),
        }
    }

    #[inline]
    fn decode_all(
        self,
        input: &[u8],
        output: &mut [u8],
        may_start: impl Fn(u8, u8) -> bool,
    ) -> (usize, usize) {
        let stray_len = if self == Self::Replaced { 3 } else { 0 };
        let (mut read, mut written) = (0, 0);
        while let rest @ [_, _, ..] = &input[read..] {
            if let Some(ascii) = rest.first_chunk::<BLOCK>().filter(|block| block.is_ascii()) {
                output[written..][..BLOCK].copy_from_slice(ascii);
                (read, written) = (read + BLOCK, written + BLOCK);
                continue;
            }
            for pair in rest.windows(2).take(BLOCK) {
                if may_start(pair[0], pair[1]) {
                    return (read, written);
                }
                // A branch here would be mispredicted twice for each word.
                let (ascii, stray) = ((pair[0].into(), 1), (REPLACEMENT, stray_len));
                let (utf8, len) = select_unpredictable(pair[0].is_ascii(), ascii, stray);
                output[written..][..4].copy_from_slice(&u32::to_le_bytes(utf8));
                (read, written) = (read + 1, written + len);
            }
        }
        (read, written)
    }

    /// How many bytes at the start of `raw` gave `text`, which is not empty.
    pub(crate) fn raw_len(self, text: &str, raw: &[u8]) -> usize {
        const ASCII: ByteRange = ByteRange::new(0, 0x7F);
        match self {
            Self::Replaced => count_chars(text),
            Self::Skipped => {
                1 + kernel::find_byte(raw, ASCII, text.len() - 1)
                    .expect("`raw` has what `text` has")
            }
        }
    }
}
