//! What bytes mean: names, decoders and encoders. Slices in, slices out; no I/O.
//!
//! Decoders and encoders keep nothing between calls. The little that an encoding must remember is
//! a [`Shift`], which the caller can copy, store beside an offset and roll back.

mod big5;
mod bom;
mod decoded;
mod encoder;
mod errors;
pub(crate) mod iso_2022_jp;
mod memo;
mod multi_byte;
mod names;
mod single_byte;
mod table;
#[cfg(test)]
mod tests;
mod utf16;
mod utf32;
mod utf8;

pub(crate) use bom::{Bom, Sniff};
pub(crate) use decoded::{Decoded, string_from_utf8};
pub(crate) use encoder::{EncodeError, Encoder};
pub use errors::Errors;
pub use names::Encoding;
pub(crate) use names::Meaning;
pub(crate) use single_byte::Alphabet;

use memo::Memo;
use single_byte::CodePage;

/// One definite mapping between bytes and characters.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Charset {
    Utf8,
    Utf16(Endian),
    Utf32(Endian),
    SingleByte(&'static CodePage),
    /// Shift_JIS, EUC-JP, EUC-KR, GBK or gb18030.
    MultiByte(&'static encoding_rs::Encoding, &'static Memo),
    Big5(&'static Memo),
    Iso2022Jp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

/// What a decoder or encoder must know about the bytes before its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shift {
    /// Nothing. For ISO-2022-JP, this is ASCII.
    #[default]
    Initial,
    /// ISO-2022-JP, after `ESC ( J`.
    Roman,
    /// ISO-2022-JP, after `ESC ( I`.
    Katakana,
    /// ISO-2022-JP, after `ESC $ B` or `ESC $ @`.
    Jis0208,
    /// Big5, between the two bytes of a pair that stands for two characters.
    InsidePair,
}

impl Shift {
    /// The shift once a Big5 pair has been broken off, by an error or a write.
    pub(crate) fn outside_pair(self) -> Self {
        if self == Self::InsidePair { Self::Initial } else { self }
    }
}

/// What a decoder found at the start of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// It took `read` bytes and gave `written` bytes of UTF-8; an escape sequence gives none.
    Text { read: usize, written: usize, shift: Shift },
    /// The input stops inside a character. If no more comes, this many bytes are malformed.
    Cut(usize),
    /// This many bytes are malformed.
    Malformed(usize),
}

impl Step {
    /// The text that was decoded or, if there is none, the obstacle that prevented it.
    fn text_or(read: usize, written: usize, obstacle: Self) -> Self {
        if read == 0 { obstacle } else { Self::Text { read, written, shift: Shift::Initial } }
    }
}

impl Charset {
    /// Decodes a prefix of `input`, which is not empty, into `output`, which has
    /// [`Self::decoded_capacity`]. Only whole, valid UTF-8 characters count as written.
    fn decode(self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        match self {
            Self::Utf8 => utf8::decode(input, output),
            Self::Utf16(endian) => utf16::decode(endian, input, output),
            Self::Utf32(endian) => utf32::decode(endian, input, output),
            Self::SingleByte(page) => page.decode(input, output),
            Self::MultiByte(encoding, memo) => {
                multi_byte::decode_by_memo(encoding, memo, input, output)
            }
            Self::Big5(_) => big5::decode(shift, input, output),
            Self::Iso2022Jp => iso_2022_jp::decode(shift, input, output),
        }
    }

    /// Room for the UTF-8 of `input_len` bytes, and for stores past its end.
    fn decoded_capacity(self, input_len: usize) -> usize {
        match self {
            Self::Utf8 => input_len,
            _ => 3 * input_len + single_byte::SLACK,
        }
    }

    /// How many of the bytes at the start of `raw` decoded to `text`, all within one [`Step`].
    #[inline]
    pub(crate) fn raw_len(self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        match self {
            Self::Utf8 => text.len(),
            Self::Utf16(_) => 2 * utf16::count_units(text),
            Self::Utf32(_) => 4 * utf8::count_chars(text),
            Self::Iso2022Jp if shift == Shift::Jis0208 => 2 * utf8::count_chars(text),
            Self::SingleByte(_) | Self::Iso2022Jp => utf8::count_chars(text),
            Self::MultiByte(encoding, _) => multi_byte::raw_len(encoding, text, raw),
            Self::Big5(_) => multi_byte::raw_len(encoding_rs::BIG5, text, raw),
        }
    }

    /// Whether the meaning of a byte can depend on bytes before the current character.
    pub(crate) fn has_shifts(self) -> bool {
        matches!(self, Self::Big5(_) | Self::Iso2022Jp)
    }

    /// The shift in force after `before`, or `None` if only earlier bytes can tell.
    /// The block before this one must overlap it by [`SHIFT_OVERLAP`].
    pub(crate) fn shift_after(self, before: &[u8]) -> Option<Shift> {
        match self {
            Self::Big5(_) => Some(big5::shift_after(before)),
            Self::Iso2022Jp => iso_2022_jp::shift_after(before),
            _ => Some(Shift::Initial),
        }
    }
}

/// An escape sequence has three bytes, so blocks that share two cannot split one.
pub(crate) const SHIFT_OVERLAP: usize = 2;
