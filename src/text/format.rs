//! [`Format`]: the encoding, byte-order mark and line end of a text file, as one value.

use crate::encoding::{Bom, Encoding, Meaning};
use crate::lines::Newline;

/// The encoding, byte-order mark and line end of a file.
///
/// [`File::format`](crate::File::format) finds it, and [`Options::format`](crate::Options::format)
/// writes another file in it.
///
/// ```
/// use uncil_io::{Newline, Options};
///
/// let mut old = Options::new().reader(&b"\xFE\xFF\0a\0\r\0\n"[..])?;
/// let format = old.format()?;
/// assert_eq!(format.encoding().name(), "utf16be");
/// assert_eq!((format.bom(), format.newline()), (true, Newline::CrLf));
///
/// let mut new = Vec::new();
/// Options::new().format(format).writer(&mut new)?.writeline("b")?;
/// assert_eq!(new, b"\xFE\xFF\0b\0\r\0\n");
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    pub(super) encoding: Encoding,
    pub(super) bom: bool,
    pub(super) newline: Newline,
}

impl Format {
    /// The format in which `encoding` writes a new file, with the platform's line end.
    ///
    /// ```
    /// use uncil_io::{Format, Newline};
    ///
    /// let format = Format::new("utf16".parse()?).with_newline(Newline::CrLf);
    /// assert_eq!((format.encoding().name(), format.bom()), ("utf16le", true));
    /// assert!(!format.with_encoding("latin1".parse()?).bom());
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn new(encoding: Encoding) -> Self {
        let bom = matches!(encoding.meaning(), Meaning::Marked(_));
        let encoding = match encoding.meaning() {
            Meaning::Auto => Encoding::UTF8,
            _ => encoding.bom().map_or(encoding, Bom::encoding),
        };
        Self { encoding, bom, newline: Newline::Native.definite() }
    }

    /// Returns this format with another encoding. The line end stays, and the BOM becomes what
    /// [`Format::new`] gives for `encoding`.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { newline: self.newline, ..Self::new(encoding) }
    }

    /// Returns this format with or without a byte-order mark. A legacy encoding never has one.
    #[must_use]
    pub fn with_bom(self, bom: bool) -> Self {
        Self { bom: bom && self.encoding.bom().is_some(), ..self }
    }

    /// Returns this format with the line end that `newline` writes in a new file.
    #[must_use]
    pub fn with_newline(self, newline: Newline) -> Self {
        Self { newline: newline.definite(), ..self }
    }

    /// The encoding, with its byte order: never `auto`, `utf16`, `utf32` or `utf8bom`.
    pub fn encoding(self) -> Encoding {
        self.encoding
    }

    /// The encoding name that writes a new file with this encoding and BOM, such as `utf8bom`.
    pub fn encoding_name(self) -> &'static str {
        self.encoding.with_bom().filter(|_| self.bom).unwrap_or(self.encoding).name()
    }

    /// Whether the file starts with a byte-order mark.
    pub fn bom(self) -> bool {
        self.bom
    }

    /// The line end: `Lf`, `CrLf` or `Cr`.
    pub fn newline(self) -> Newline {
        self.newline
    }
}
