//! Byte-order marks.

use super::codec::{Codec, Utf8, Utf16, Utf32};
use crate::kernel::Endian;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bom {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
    Utf32Be,
}

/// The result of looking for a BOM at the start of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sniff {
    /// The file has this BOM, or certainly has none.
    Known(Option<Bom>),
    /// More bytes could change the answer.
    NeedMore,
}

impl Bom {
    /// Longest first, because the UTF-32LE mark starts with the UTF-16LE one.
    const ALL: [Self; 5] = [Self::Utf32Le, Self::Utf32Be, Self::Utf8, Self::Utf16Le, Self::Utf16Be];

    /// Looks for a BOM at the start of `head`. `complete` says that no more bytes will come.
    ///
    /// `FF FE 00 00` is ambiguous. It is taken as the BOM of UTF-32LE unless `utf16` is set, when
    /// it is the BOM of UTF-16LE and a NUL.
    pub(crate) fn sniff(head: &[u8], complete: bool, utf16: bool) -> Sniff {
        for bom in Self::ALL.into_iter().filter(|&bom| !(utf16 && bom == Self::Utf32Le)) {
            if head.starts_with(bom.bytes()) {
                return Sniff::Known(Some(bom));
            }
            if !complete && bom.bytes().starts_with(head) {
                return Sniff::NeedMore;
            }
        }
        Sniff::Known(None)
    }

    pub(crate) fn bytes(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xEF\xBB\xBF",
            Self::Utf16Le => b"\xFF\xFE",
            Self::Utf16Be => b"\xFE\xFF",
            Self::Utf32Le => b"\xFF\xFE\0\0",
            Self::Utf32Be => b"\0\0\xFE\xFF",
        }
    }

    /// The codec of the text after the mark.
    pub(super) const fn codec(self) -> &'static dyn Codec {
        match self {
            Self::Utf8 => &Utf8,
            Self::Utf16Le => &Utf16(Endian::Little),
            Self::Utf16Be => &Utf16(Endian::Big),
            Self::Utf32Le => &Utf32(Endian::Little),
            Self::Utf32Be => &Utf32(Endian::Big),
        }
    }

    /// The name that the Unicode Standard gives to the encoding.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
        }
    }
}
