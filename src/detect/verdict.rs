//! What detection can conclude.

use crate::encoding::Encoding;

/// How sure a file is of its encoding; see [`File::certainty`](crate::File::certainty).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// `auto` has read nothing but plain ASCII, which is the same in most encodings.
    Undecided,
    /// The encoding was named, marked by a BOM, or is UTF-8 by the structure of its bytes.
    Certain,
    /// A statistical guess, which can be wrong, most of all for a short text.
    Guess,
}

impl Certainty {
    /// The word that scripts see: `undecided`, `certain` or `guess`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Undecided => "undecided",
            Self::Certain => "certain",
            Self::Guess => "guess",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Utf8,
    Guess(Guess),
    Binary,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Guess {
    pub(crate) encoding: Encoding,
    /// The encodings that are nearly as likely and give different texts, likeliest first.
    pub(crate) alternatives: Vec<Encoding>,
    /// No other text comes anywhere near, so more lines would hardly change the guess.
    pub(crate) is_clear: bool,
}

impl From<Encoding> for Verdict {
    fn from(encoding: Encoding) -> Self {
        Self::Guess(Guess { encoding, alternatives: Vec::new(), is_clear: true })
    }
}
