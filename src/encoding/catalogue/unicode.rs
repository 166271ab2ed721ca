//! The names of the Unicode encodings, and `auto`.

use super::encoding::{Encoding, Entry, Meaning, entry};
use crate::encoding::bom::Bom;

const fn unmarked(name: &'static str, bom: Bom, aliases: &'static str) -> Entry {
    entry(name, bom.codec(), aliases).with(Meaning::Unicode(bom))
}

const fn marked(name: &'static str, boms: &'static [Bom], aliases: &'static str) -> Entry {
    entry(name, boms[0].codec(), aliases).with(Meaning::Marked(boms))
}

static AUTO: Entry = entry("auto", Bom::Utf8.codec(), "").with(Meaning::Auto);
static UTF8: Entry = unmarked(
    "utf8",
    Bom::Utf8,
    "u8 utf cp65001 unicode-1-1-utf-8 unicode20utf8 x-unicode20utf8 utf8-ucs2 utf8-ucs4 \
     utf8mb3 utf8mb4",
);
static UTF16LE: Entry = unmarked(
    "utf16le",
    Bom::Utf16Le,
    "ucs-2 ucs-2le unicode unicodefeff csunicode iso-10646-ucs-2 unicodelittleunmarked cp1200 \
     unicodelittle",
);
static UTF16BE: Entry = unmarked(
    "utf16be",
    Bom::Utf16Be,
    "ucs-2be unicodefffe unicodebig unicodebigunmarked cp1201 al16utf16",
);
static UTF32LE: Entry = unmarked("utf32le", Bom::Utf32Le, "ucs-4le cp12000");
static UTF32BE: Entry = unmarked("utf32be", Bom::Utf32Be, "ucs-4 ucs-4be csucs4 cp12001");
static UTF8_BOM: Entry = marked("utf8bom", &[Bom::Utf8], "utf-8-sig");
static UTF16: Entry = marked("utf16", &[Bom::Utf16Le, Bom::Utf16Be], "u16");
static UTF32: Entry = marked("utf32", &[Bom::Utf32Le, Bom::Utf32Be], "u32");
// These two are not listed, being only `utf16` and `utf32` with the other byte order first.
static UTF16BE_BOM: Entry = marked("utf16bebom", &[Bom::Utf16Be, Bom::Utf16Le], "");
static UTF32BE_BOM: Entry = marked("utf32bebom", &[Bom::Utf32Be, Bom::Utf32Le], "");

pub(super) static ENTRIES: &[&Entry] =
    &[&AUTO, &UTF8, &UTF16LE, &UTF16BE, &UTF32LE, &UTF32BE, &UTF8_BOM, &UTF16, &UTF32];

impl Encoding {
    /// Whatever the bytes turn out to be.
    pub const AUTO: Self = Self(&AUTO);
    /// UTF-8, with no BOM added.
    pub const UTF8: Self = Self(&UTF8);

    /// The encoding that writes the same after a BOM. A legacy encoding has none.
    pub(crate) fn with_bom(self) -> Option<Self> {
        Some(Self(match self.bom()? {
            Bom::Utf8 => &UTF8_BOM,
            Bom::Utf16Le => &UTF16,
            Bom::Utf16Be => &UTF16BE_BOM,
            Bom::Utf32Le => &UTF32,
            Bom::Utf32Be => &UTF32BE_BOM,
        }))
    }
}

impl Bom {
    /// The encoding that the mark announces.
    pub(crate) fn encoding(self) -> Encoding {
        Encoding(match self {
            Self::Utf8 => &UTF8,
            Self::Utf16Le => &UTF16LE,
            Self::Utf16Be => &UTF16BE,
            Self::Utf32Le => &UTF32LE,
            Self::Utf32Be => &UTF32BE,
        })
    }
}
