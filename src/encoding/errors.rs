//! The policy for what an encoding cannot express.
//!
//! Only [`Errors::read`], [`Errors::write`] and [`Errors::transliterates`] tell the policies apart.
//! All other code asks them, so a new policy is a change to this file alone.

use std::borrow::Cow;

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
    /// Drop the bad bytes, or the character that cannot be encoded.
    Skip,
    /// Read U+FFFD, and write the nearest spelling that the encoding has, or else `?`.
    ///
    /// This turns `，＝＜` into `,=<`. If a CSV or HTML writer has done its quoting by then, a row
    /// gains a field or a formula. So transliterate each value first, and quote it afterwards:
    ///
    /// ```
    /// use uncil_io::{Encoding, Errors, Options};
    ///
    /// let (latin1, mut bytes) = ("latin1".parse::<Encoding>()?, Vec::new());
    /// let mut table = csv::Writer::from_writer(Options::new().encoding(latin1).writer(&mut bytes)?.into_utf8());
    /// let spelt = latin1.encode("a，b", Errors::Translit)?;
    /// table.write_record([&*latin1.decode(&spelt, Errors::Strict)?])?;
    /// drop(table);
    /// assert!(bytes.starts_with(b"\"a,b\""));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Translit,
    /// Read a bad byte as `\xFF`, and write `\u00E9` as Java and JSON do, with surrogate pairs.
    /// A backslash in the text is not doubled.
    Escape,
    /// Fail on bad bytes, and write `&#233;` as HTML and XML do.
    Charref,
}

named_choices!(Errors as "errors":
    Strict = "strict", Replace = "replace", Skip = "skip", Translit = "translit",
    Escape = "escape", Charref = "charref");

impl Errors {
    /// The text that the `bad` bytes are read as, or `None` if they are an error.
    pub(crate) fn read(self, bad: &[u8]) -> Option<Cow<'static, str>> {
        match self {
            Self::Strict | Self::Charref => None,
            Self::Replace | Self::Translit => Some("\u{FFFD}".into()),
            Self::Skip => Some("".into()),
            Self::Escape => Some(bad.iter().map(|byte| format!("\\x{byte:02X}")).collect()),
        }
    }

    /// The ASCII that is written for a `character` that the encoding lacks, or `None` if that is an
    /// error.
    pub(crate) fn write(self, character: char) -> Option<Cow<'static, str>> {
        let escape = |unit: &u16| format!("\\u{unit:04X}");
        match self {
            Self::Strict => None,
            Self::Replace | Self::Translit => Some("?".into()),
            Self::Skip => Some("".into()),
            Self::Escape => Some(character.encode_utf16(&mut [0; 2]).iter().map(escape).collect()),
            Self::Charref => Some(format!("&#{};", u32::from(character)).into()),
        }
    }

    /// The ASCII that is written for `bad` bytes in text that should have been UTF-8.
    fn write_bad_bytes(self, bad: &[u8]) -> Option<Cow<'static, str>> {
        let text = self.read(bad)?;
        if text.is_ascii() { Some(text) } else { self.write(char::REPLACEMENT_CHARACTER) }
    }

    /// Whether a character that the encoding lacks is transliterated before [`Self::write`] is
    /// tried.
    pub(crate) fn transliterates(self) -> bool {
        self == Self::Translit
    }

    /// Whether bad bytes are an error.
    pub fn stops_at_bad_bytes(self) -> bool {
        self.read(&[]).is_none()
    }

    /// Whether bad bytes are read as no text at all.
    pub(crate) fn drops_bad_bytes(self) -> bool {
        self.read(&[0xFF]).is_some_and(|text| text.is_empty())
    }

    /// Turns `bytes` that should be UTF-8 into text, applying the policy to any that are not. Text
    /// to be written comes as unchecked bytes from scripts and through `std::io`.
    pub(crate) fn text_to_write(self, bytes: &[u8]) -> Result<String> {
        let mut text = String::new();
        text.try_reserve(bytes.len())?;
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if let bad @ [first, ..] = chunk.invalid() {
                text.push_str(&self.write_bad_bytes(bad).ok_or_else(|| {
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
