//! The policy for what an encoding cannot express.

use crate::names::named_choices;
use crate::{Error, Result};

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

/// Text to write that comes as bytes, from a script or through `std::io`, may not be UTF-8.
impl Errors {
    /// What is written for bytes that are not, if the policy allows them.
    pub(crate) fn substitute(self) -> Option<&'static str> {
        match self {
            Self::Strict => None,
            Self::Skip => Some(""),
            Self::Replace | Self::Translit => Some("?"),
        }
    }

    /// The text to write for `bytes`, some of which are not.
    pub(crate) fn mend(self, bytes: &[u8]) -> Result<String> {
        let mut text = String::new();
        text.try_reserve(bytes.len())?;
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if let Some(byte) = chunk.invalid().first() {
                text.push_str(self.substitute().ok_or_else(|| {
                    Error::encoding(format_args!(
                        "0x{byte:02X} in the text to write is not valid utf8"
                    ))
                })?);
            }
        }
        Ok(text)
    }
}
