//! The policy for what an encoding cannot express.
//!
//! [`Errors::read`] and [`Errors::write`] are the only code that tells the policies apart, with
//! [`Errors::transliterates`]. All else asks them, so a new policy is a change to this file alone.

use super::catalogue::Encoding;
use crate::names::named_choices;
use crate::{Error, Fault, Result};

/// What to do with bytes that cannot be decoded and characters that cannot be encoded.
///
/// It is shown as, and parses from, its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Errors {
    /// Fail, and consume or write nothing.
    #[default]
    Strict,
    /// Read U+FFFD, and write `?`.
    Replace,
    /// Drop them.
    Skip,
    /// Read U+FFFD, and write the nearest spelling that the encoding has, or else `?`.
    Translit,
}

named_choices!(Errors as "errors":
    Strict = "strict", Replace = "replace", Skip = "skip", Translit = "translit");

impl Errors {
    /// The text that bad bytes are read as, or `None` if they are an error.
    pub(crate) fn read(self) -> Option<&'static str> {
        match self {
            Self::Strict => None,
            Self::Replace | Self::Translit => Some("\u{FFFD}"),
            Self::Skip => Some(""),
        }
    }

    /// The ASCII that is written for a character that the encoding lacks, or `None` if that is an
    /// error.
    pub(crate) fn write(self) -> Option<&'static str> {
        match self {
            Self::Strict => None,
            Self::Replace | Self::Translit => Some("?"),
            Self::Skip => Some(""),
        }
    }

    /// Whether the nearest spelling of such a character is tried first.
    pub(crate) fn transliterates(self) -> bool {
        self == Self::Translit
    }

    /// Whether bad bytes are an error.
    pub(crate) fn stops_at_bad_bytes(self) -> bool {
        self.read().is_none()
    }

    /// Whether bad bytes are read as no text at all.
    pub(crate) fn drops_bad_bytes(self) -> bool {
        self.read() == Some("")
    }

    /// The text to write for `bytes`. Text that comes as bytes, from a script or through `std::io`,
    /// may not be UTF-8.
    pub(crate) fn text_to_write(self, bytes: &[u8]) -> Result<String> {
        let mut text = String::new();
        text.try_reserve(bytes.len())?;
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if let bad @ [first, ..] = chunk.invalid() {
                text.push_str(self.write().ok_or_else(|| {
                    let fault = Fault::BadBytes {
                        bytes: bad.into(),
                        encoding: Encoding::UTF8,
                        cause: None,
                    };
                    Error::from(fault).worded(format_args!(
                        "0x{first:02X} in the text to write is not valid utf8"
                    ))
                })?);
            }
        }
        Ok(text)
    }
}
