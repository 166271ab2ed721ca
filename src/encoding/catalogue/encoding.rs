//! [`Encoding`], the catalogue entry behind it, and the entries for Unicode and `auto`.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::encoding::bom::Bom;
use crate::encoding::cluster;
use crate::encoding::codec::{Codec, Shift};

/// A supported encoding, or `auto`.
///
/// It parses from any of its names, and converts whole values with [`decode`](Self::decode) and
/// [`encode`](Self::encode).
///
/// ```
/// use uncil_io::Encoding;
///
/// assert_eq!("CP-932".parse::<Encoding>()?.name(), "shift_jis");
/// assert!(Encoding::all().any(|encoding| encoding.name() == "cp437"));
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Encoding(pub(super) &'static Entry);

/// One row of the catalogue. Each is a static, so encodings are compared by address.
pub(super) struct Entry {
    name: &'static str,
    codec: &'static dyn Codec,
    meaning: Meaning,
    /// The other names of the encoding, separated by spaces.
    aliases: &'static str,
}

/// The entry of a legacy encoding. [`Entry::with`] turns it into another kind.
pub(super) const fn entry(
    name: &'static str,
    codec: &'static dyn Codec,
    aliases: &'static str,
) -> Entry {
    Entry { name, codec, meaning: Meaning::Legacy, aliases }
}

impl Entry {
    const fn with(self, meaning: Meaning) -> Self {
        Self { meaning, ..self }
    }
}

/// How an encoding treats a BOM at the start of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// What looks like a BOM is ordinary text.
    Legacy,
    /// This BOM is skipped in reading, and none is written.
    Unicode(Bom),
    /// The file is read in the encoding of whichever of these BOMs it starts with. With no BOM, the
    /// first in the list gives the encoding. A new file is given that BOM.
    Marked(&'static [Bom]),
    /// The encoding is detected from the bytes of the file.
    Auto,
}

impl Encoding {
    /// The name that [`File::getencoding`](crate::File::getencoding) gives.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The other names of the encoding. In every name, case and the characters `-_.:` are ignored.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.0.aliases.split_ascii_whitespace()
    }

    /// Whether ordinary ASCII bytes read as the same text in this encoding. That is false for
    /// UTF-16, UTF-32 and EBCDIC, and where an ASCII symbol has another meaning, as `+` has in
    /// UTF-7.
    pub fn is_ascii_compatible(self) -> bool {
        let codec = self.codec();
        codec.reads_ascii_as_is() || codec.has_escapes() && !codec.has_visible_escapes()
    }

    /// Whether this is a legacy encoding, which means any but `auto`, UTF-8, UTF-16 and UTF-32. The
    /// forms of Unicode that have no BOM, such as UTF-7, count as legacy encodings.
    pub fn is_legacy(self) -> bool {
        self.meaning() == Meaning::Legacy
    }

    /// Whether it is a legacy encoding that only adds bytes to ASCII, with no escape sequences.
    /// Lines in such an encoding can be told from lines of UTF-8 in one file.
    pub fn extends_ascii(self) -> bool {
        self.is_legacy() && self.codec().reads_ascii_as_is()
    }

    /// The size of a code unit in bytes: 2 in UTF-16, 4 in UTF-32, and otherwise 1.
    pub fn unit_len(self) -> usize {
        self.codec().unit_len()
    }

    /// The length in bytes of the part of `text` that can be written now, because no text that
    /// follows could change how it is encoded.
    ///
    /// A legacy encoding may join a letter and the accents after it into one character, but only
    /// within one write. A program that writes a stream in pieces should keep the rest, which is at
    /// most 30 characters and never a line end, for the start of its next piece. An
    /// [`Encoder`](crate::Encoder) does that by itself.
    ///
    /// ```
    /// use uncil_io::Encoding;
    ///
    /// let latin1: Encoding = "latin1".parse()?;
    /// assert_eq!(latin1.settled_len("cafe"), 3); // an accent may follow the e
    /// assert_eq!(latin1.settled_len("cafe\n"), 5);
    /// assert_eq!("utf16".parse::<Encoding>()?.settled_len("cafe"), 4);
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn settled_len(self, text: &str) -> usize {
        match self.meaning() {
            Meaning::Legacy => cluster::unfinished_start(text).unwrap_or(text.len()),
            _ => text.len(),
        }
    }

    /// Whether letters and digits have their ASCII bytes, even if some symbols do not.
    pub(crate) fn has_ascii_letters(self) -> bool {
        let mut bytes = Vec::new();
        self.codec().encode(&mut Shift::default(), "a", &mut bytes);
        bytes == b"a"
    }

    pub(crate) fn meaning(self) -> Meaning {
        self.0.meaning
    }

    /// The BOM of this form of Unicode, whether or not the encoding writes it.
    pub(crate) fn bom(self) -> Option<Bom> {
        match self.meaning() {
            Meaning::Unicode(bom) => Some(bom),
            Meaning::Marked(boms) => Some(boms[0]),
            Meaning::Legacy | Meaning::Auto => None,
        }
    }

    /// The BOM that the encoding writes at the start of a new file, if any.
    pub(crate) fn written_bom(self) -> Option<Bom> {
        self.bom().filter(|_| matches!(self.meaning(), Meaning::Marked(_)))
    }

    /// Whether the bytes are UTF-8. `auto` counts, since it reads UTF-8 until it has chosen.
    #[inline]
    pub(crate) fn is_utf8(self) -> bool {
        !self.is_legacy() && self.bom().is_none_or(|bom| bom == Bom::Utf8)
    }

    /// The codec for a file that has no BOM.
    #[inline]
    pub(crate) fn codec(self) -> &'static dyn Codec {
        self.0.codec
    }
}

impl PartialEq for Encoding {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Encoding {}

impl Hash for Encoding {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
    }
}

/// Its [`name`](Encoding::name).
impl AsRef<str> for Encoding {
    fn as_ref(&self) -> &str {
        self.name()
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The entry of a Unicode encoding that skips `bom` when reading, and writes no BOM.
const fn unmarked(name: &'static str, bom: Bom, aliases: &'static str) -> Entry {
    entry(name, bom.codec(), aliases).with(Meaning::Unicode(bom))
}

/// The entry of a Unicode encoding that accepts any of `boms`, and writes the first.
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
// These two are left out of `UNICODE_ENTRIES`, because they are only `utf16` and `utf32` with
// big-endian as the default. `Encoding::with_bom` leads to them.
static UTF16BE_BOM: Entry = marked("utf16bebom", &[Bom::Utf16Be, Bom::Utf16Le], "");
static UTF32BE_BOM: Entry = marked("utf32bebom", &[Bom::Utf32Be, Bom::Utf32Le], "");

pub(super) static UNICODE_ENTRIES: &[&Entry] =
    &[&AUTO, &UTF8, &UTF16LE, &UTF16BE, &UTF32LE, &UTF32BE, &UTF8_BOM, &UTF16, &UTF32];

impl Encoding {
    /// Detects the encoding from the bytes that are read.
    pub const AUTO: Self = Self(&AUTO);
    /// UTF-8, with no BOM added.
    pub const UTF8: Self = Self(&UTF8);

    /// The encoding that writes a BOM and then the same bytes as this one. Returns `None` for
    /// `auto` and for a legacy encoding.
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
