//! The form of a text file, as a value.

use super::newline::Newline;
use crate::encoding::Encoding;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub(super) encoding: Encoding,
    pub(super) bom: bool,
    pub(super) newline: Newline,
}

impl Format {
    /// The encoding, with its byte order: never `auto`, `utf16`, `utf32` or `utf8bom`.
    pub fn encoding(self) -> Encoding {
        self.encoding
    }

    /// Whether the file starts with a byte-order mark.
    pub fn bom(self) -> bool {
        self.bom
    }

    /// The end of the first line: `Lf`, `CrLf` or `Cr`.
    pub fn newline(self) -> Newline {
        self.newline
    }
}
