//! What the codecs share for text that is read in the wrong encoding, where most bytes above ASCII
//! are faults.
//!
//! A codec stops at each fault, and starting it again costs as much as decoding a hundred good
//! bytes. So it may decode a whole damaged stretch in one go, and replace or drop the faults.

use std::hint::select_unpredictable;

/// ASCII is copied in blocks of this size.
const BLOCK: usize = 16;

const REPLACEMENT: u32 = u32::from_le_bytes(*b"\xEF\xBF\xBD\0");

/// What each fault in a damaged stretch is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandIn {
    Nothing,
    ReplacementCharacter,
}

impl StandIn {
    /// The stand-in whose text is `text`, or `None` if the fast path cannot write that text.
    pub(in crate::encoding) fn of(text: &str) -> Option<Self> {
        match text {
            "" => Some(Self::Nothing),
            "\u{FFFD}" => Some(Self::ReplacementCharacter),
            _ => None,
        }
    }

    /// How many bytes [`Self::put`] writes: `len` for a character with that much UTF-8, or the
    /// length of the stand-in if `len` is 0, which means a fault.
    #[inline(always)]
    pub(in crate::encoding) fn text_len(self, len: usize) -> usize {
        // A branch here would be mispredicted twice for each word.
        select_unpredictable(len > 0, len, if self == Self::Nothing { 0 } else { 3 })
    }

    /// Writes the first `len` bytes of `utf8`, or the stand-in if `len` is 0, and returns the
    /// length written. It always overwrites four bytes of `output`.
    #[inline(always)]
    pub(super) fn put(self, utf8: [u8; 4], len: usize, output: &mut [u8]) -> usize {
        let bytes = select_unpredictable(len > 0, u32::from_le_bytes(utf8), REPLACEMENT);
        output[..4].copy_from_slice(&bytes.to_le_bytes());
        self.text_len(len)
    }

    /// Copies ASCII, and writes the stand-in for every other byte. It stops before the first byte
    /// for which `stops(byte, next_byte)` is true, and may leave the last byte of `input`. Returns
    /// bytes read and written.
    #[inline(always)]
    pub(super) fn single_bytes(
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
                let (byte, len) = (u32::from(pair[0]), usize::from(pair[0].is_ascii()));
                written += self.put(byte.to_le_bytes(), len, &mut output[written..]);
                read += 1;
            }
        }
        (read, written)
    }

    /// How many bytes of a stretch of `len` to report as read. `text_end` gives the end of its last
    /// valid character.
    ///
    /// Skipped bytes count as part of the character after them, so those at the end are left for
    /// the next step. A stretch with no character at all is taken whole.
    pub(super) fn end(self, len: usize, text_end: impl FnOnce() -> usize) -> usize {
        (self == Self::Nothing).then(text_end).filter(|&end| end > 0).unwrap_or(len)
    }
}

/// The end of the last ASCII byte, or 0.
pub(super) fn ascii_end(bytes: &[u8]) -> usize {
    bytes.iter().rposition(u8::is_ascii).map_or(0, |at| at + 1)
}
