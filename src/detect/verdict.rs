//! What detection can conclude, and how soon it has to.

use crate::encoding::Encoding;
use crate::names::named_choices;

/// How sure a [file](crate::File::certainty) or a [`Detection`](crate::Detection) is of an
/// encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

named_choices!(Certainty as "certainty":
    Undecided = "undecided", Certain = "certain", Guess = "guess");

/// How long a decision may wait for more evidence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// All the bytes are there to be had, so it waits for a full sample.
    File,
    /// The next bytes may be long in coming, so it decides at the first line that leaves no doubt.
    Stream,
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
