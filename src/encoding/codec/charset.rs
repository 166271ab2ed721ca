//! The one place that chooses a codec.

use super::code_page::CodePage;
use super::mending::Mending;
use super::multi_byte::MultiByte;
use super::step::{Shift, Step};
use super::unicode::{self, Utf16Scratch, count_chars};
use super::{big5, iso_2022_jp};
use crate::kernel::{self, Endian};

/// One definite mapping between bytes and characters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Charset {
    #[default]
    Utf8,
    Utf16(Endian),
    Utf32(Endian),
    SingleByte(&'static CodePage),
    /// Shift_JIS, EUC-JP, EUC-KR, GBK or gb18030.
    MultiByte(&'static MultiByte),
    /// The Hong Kong characters (HKSCS) are always read, but not always written.
    Big5 {
        writes_hkscs: bool,
    },
    Iso2022Jp,
}

impl Charset {
    /// Decodes a prefix of `input`, which is not empty, into `output`, which has
    /// [`Self::decoded_capacity`]. Only whole, valid UTF-8 characters count as written.
    pub(super) fn decode(self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        match self {
            Self::Utf8 => unicode::decode_utf8(input, output),
            Self::Utf16(endian) => unicode::decode_utf16(endian, input, output),
            Self::Utf32(endian) => unicode::decode_utf32(endian, input, output),
            Self::SingleByte(page) => page.decode(input, output),
            Self::MultiByte(codec) => codec.decode(input, output),
            Self::Big5 { .. } => big5::decode(shift, input, output),
            Self::Iso2022Jp => iso_2022_jp::decode(shift, input, output),
        }
    }

    /// Decodes a damaged prefix of `input`, faults and all, into `output`, which has
    /// [`Mending::capacity`]. Returns bytes read, which may be none, and bytes written.
    pub(super) fn mend(self, mending: Mending, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        match self {
            Self::Utf8 => mending.utf8(input, output),
            Self::SingleByte(page) if self.reads_ascii_as_is() => {
                mending.code_page(page.decoding(), input, output)
            }
            _ => self.multi_byte().map_or((0, 0), |codec| mending.multi_byte(codec, input, output)),
        }
    }

    /// [`Self::raw_len`] for the text of [`Self::mend`].
    pub(in crate::encoding) fn mended_len(self, mending: Mending, text: &str, raw: &[u8]) -> usize {
        mending.raw_len(self.multi_byte(), text, raw)
    }

    /// The codec of an East Asian encoding that has no escape sequences.
    fn multi_byte(self) -> Option<&'static MultiByte> {
        match self {
            Self::MultiByte(codec) => Some(codec),
            Self::Big5 { .. } => Some(&big5::BIG5),
            _ => None,
        }
    }

    /// Room for the UTF-8 of `input_len` bytes, and for stores past its end.
    pub(super) fn decoded_capacity(self, input_len: usize) -> usize {
        match self {
            Self::Utf8 => input_len,
            _ => 3 * input_len + kernel::SLACK,
        }
    }

    /// Appends the bytes of `text`, up to the first character that has none, and updates `shift`.
    /// Returns the length of the text that was encoded.
    #[inline(always)]
    pub(crate) fn encode(
        self,
        shift: &mut Shift,
        text: &str,
        scratch: &mut Utf16Scratch,
        output: &mut Vec<u8>,
    ) -> usize {
        match self {
            Self::Utf8 => output.extend_from_slice(text.as_bytes()),
            Self::Utf16(endian) => unicode::encode_utf16(endian, text, scratch, output),
            Self::Utf32(endian) => unicode::encode_utf32(endian, text, output),
            Self::SingleByte(page) => return page.encode(text, output),
            Self::MultiByte(codec) => return codec.encode(text, output),
            Self::Big5 { writes_hkscs } => return big5::encode(writes_hkscs, text, output),
            Self::Iso2022Jp => return iso_2022_jp::encode(shift, text, output),
        }
        text.len()
    }

    /// The bytes that must follow text that left the encoder in `shift`, if no more text does.
    pub(crate) fn ending(self, shift: Shift) -> &'static [u8] {
        match self {
            Self::Iso2022Jp if shift != Shift::Initial => iso_2022_jp::TO_ASCII,
            _ => &[],
        }
    }

    /// How many of the bytes at the start of `raw` decoded to `text`, all within one [`Step`].
    #[inline]
    pub(crate) fn raw_len(self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        match self {
            Self::Utf8 => text.len(),
            Self::Utf16(_) => 2 * kernel::count_utf16(text),
            Self::Utf32(_) => 4 * count_chars(text),
            Self::Iso2022Jp if shift == Shift::Jis0208 => 2 * count_chars(text),
            Self::SingleByte(_) | Self::Iso2022Jp => count_chars(text),
            Self::MultiByte(codec) => codec.raw_len(text, raw),
            Self::Big5 { .. } => big5::BIG5.raw_len(text, raw),
        }
    }

    /// The bytes in the smallest piece of text: 2 in UTF-16, 4 in UTF-32, and otherwise 1.
    pub(crate) fn unit_len(self) -> usize {
        match self {
            Self::Utf16(_) => 2,
            Self::Utf32(_) => 4,
            _ => 1,
        }
    }

    /// Whether bytes that are all ASCII are always read as that text.
    pub(crate) fn reads_ascii_as_is(self) -> bool {
        match self {
            Self::Utf8 | Self::MultiByte(_) | Self::Big5 { .. } => true,
            Self::SingleByte(page) => page.decoding().keeps_ascii,
            Self::Utf16(_) | Self::Utf32(_) | Self::Iso2022Jp => false,
        }
    }

    /// The reverse. The two differ where a code page has an ASCII character twice.
    pub(crate) fn writes_ascii_as_is(self) -> bool {
        match self {
            Self::SingleByte(page) => page.encoding().keeps_ascii,
            _ => self.reads_ascii_as_is(),
        }
    }

    /// Whether `byte` starts a character of several bytes in an East Asian encoding.
    #[cfg(feature = "detect")]
    pub(crate) fn is_lead(self, byte: u8) -> bool {
        self.multi_byte().is_some_and(|codec| codec.layout.leads.contains(byte))
    }

    pub(crate) fn is_unicode(self) -> bool {
        matches!(self, Self::Utf8 | Self::Utf16(_) | Self::Utf32(_))
    }

    /// Whether the meaning of a byte can depend on bytes before the current character.
    pub(crate) fn has_shifts(self) -> bool {
        matches!(self, Self::Big5 { .. } | Self::Iso2022Jp)
    }

    /// Whether the bytes that are written for a character depend on the text before it.
    pub(crate) fn writes_shifts(self) -> bool {
        matches!(self, Self::Iso2022Jp)
    }

    /// The shift in force after `before`, or `None` if only earlier bytes can tell.
    /// The block before this one must overlap it by [`iso_2022_jp::SHIFT_OVERLAP`].
    pub(crate) fn shift_after(self, before: &[u8]) -> Option<Shift> {
        match self {
            Self::Big5 { .. } => Some(big5::shift_after(before)),
            Self::Iso2022Jp => iso_2022_jp::shift_after(before),
            _ => Some(Shift::Initial),
        }
    }
}
