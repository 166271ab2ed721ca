//! The choices for line ends.

use std::str::FromStr;

use crate::device::NEWLINE;
use crate::{Error, Result};

/// How line ends are translated in text mode.
///
/// With all but `Keep`, each of LF, CRLF and CR is read as `\n`. It parses from its name in lower
/// case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Newline {
    /// `\n` is written as [`NEWLINE`].
    #[default]
    Native,
    /// Nothing is translated, and only `\n` ends a line.
    Keep,
    /// `\n` is written as LF.
    Lf,
    /// `\n` is written as CRLF.
    CrLf,
    /// `\n` is written as CR.
    Cr,
    /// `\n` is written as the end of the file's first line, or as [`NEWLINE`] if it has none.
    Same,
}

impl Newline {
    /// Whether a CR ends a line in reading.
    #[inline]
    pub(super) fn reads_cr(self) -> bool {
        self != Self::Keep
    }

    /// Which of `Lf`, `CrLf` and `Cr` this writes in a file that has no line end to imitate.
    pub(super) fn definite(self) -> Self {
        match self {
            Self::Native | Self::Same if NEWLINE == "\r\n" => Self::CrLf,
            Self::Native | Self::Same | Self::Keep => Self::Lf,
            Self::Lf | Self::CrLf | Self::Cr => self,
        }
    }

    /// The characters that are written for `\n`.
    pub(super) fn characters(self) -> &'static str {
        match self.definite() {
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
            _ => "\n",
        }
    }
}

impl FromStr for Newline {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let choices = [
            ("native", Self::Native),
            ("keep", Self::Keep),
            ("lf", Self::Lf),
            ("crlf", Self::CrLf),
            ("cr", Self::Cr),
            ("same", Self::Same),
        ];
        Error::choose("newline", name, &choices)
    }
}
