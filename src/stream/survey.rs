//! What one pass over a whole text has found.

use super::decoder::Decoder;
use super::encoding_choice::{Fallback, Request};
use super::name_finder::{Name, Names};
use crate::Fault;
use crate::detect::Certainty;
use crate::encoding::{Encoding, Errors};
use crate::lines::LineCounter;

/// A fault in a text, and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub fault: Fault,
    /// Where it starts, in bytes of the input.
    pub offset: u64,
    /// The number of its line, from 1, by the rule of [`LineCounter`].
    pub line: u64,
    /// The number of its character in that line, from 1.
    pub column: u64,
}

/// What a text is in, how its lines end, and what is wrong with it; see
/// [`Surveyor`](crate::Surveyor).
#[derive(Clone, Debug)]
pub struct Survey {
    pub(crate) encoding: Encoding,
    pub(crate) certainty: Certainty,
    pub(crate) alternatives: Vec<Encoding>,
    pub(super) bom: bool,
    /// The fallback in its state before the first byte, so that [`Self::decoder`] can repeat the
    /// same choices.
    pub(super) fallback: Option<Fallback>,
    pub(super) line_ends: LineCounter,
    pub(super) findings: Vec<Finding>,
    pub(super) is_mixed: bool,
    pub(super) first_line_beyond_ascii: Option<u64>,
    pub(super) names: Names,
}

impl Survey {
    /// The encoding. Under `auto`, plain ASCII is `ascii`, and is `Undecided`. With a
    /// [`fallback`](Self::fallback), it is `utf8`.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// How sure the survey is of [`encoding`](Self::encoding).
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// The other encodings that a guess does not rule out, likeliest first.
    pub fn alternatives(&self) -> &[Encoding] {
        &self.alternatives
    }

    /// Whether the text starts with a byte-order mark.
    pub fn bom(&self) -> bool {
        self.bom
    }

    /// The encoding that the lines which are not UTF-8 were read in, if there was one.
    pub fn fallback(&self) -> Option<Encoding> {
        self.fallback.map(|fallback| fallback.legacy)
    }

    /// All the line ends of the text.
    pub fn line_ends(&self) -> &LineCounter {
        &self.line_ends
    }

    /// The faults, in order, up to [`Surveyor::most_findings`](crate::Surveyor::most_findings).
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether it has real text in two encodings, and not only a stray byte that could be a letter.
    /// To read all of it in either one would then destroy the other.
    pub fn is_mixed(&self) -> bool {
        self.is_mixed
    }

    /// The number of the first line with a character that is not ASCII.
    pub fn first_line_beyond_ascii(&self) -> Option<u64> {
        self.first_line_beyond_ascii
    }

    /// The names by which the text declares its encoding, if they were [looked
    /// for](crate::Surveyor::search).
    pub fn declarations(&self) -> &[Name] {
        &self.names.declarations
    }

    /// The other names of encodings in the text, if they were [looked
    /// for](crate::Surveyor::search).
    pub fn mentions(&self) -> &[Name] {
        &self.names.mentions
    }

    /// The first 1,000 characters outside ASCII that a backslash follows, each paired with the
    /// number of its line. They are found only if mentions were looked for in a multi-byte legacy
    /// encoding. The backslashes of `\n`, `\r` and `\t` do not count.
    ///
    /// In Shift_JIS, `表` ends in the byte of a backslash, so old programs put a second backslash
    /// after it.
    pub fn backslashes(&self) -> &[(u64, char)] {
        &self.names.backslashes
    }

    /// Whether some names were left out. At most 1,000 declarations and 1,000 mentions are kept.
    pub fn has_more_names(&self) -> bool {
        self.names.is_cut_short
    }

    /// Whether the text starts with `<?xml `, if names were looked for.
    pub fn starts_as_xml(&self) -> bool {
        self.names.starts_as_xml
    }

    /// A decoder that reads the same input again, as the survey did.
    pub fn decoder(&self, errors: Errors) -> Decoder {
        let encoding = if self.is_plain_ascii() { Encoding::UTF8 } else { self.encoding };
        let mut decoder = Decoder::with(Request::named(encoding), errors);
        decoder.choice.fallback = self.fallback;
        decoder
    }

    /// Whether `auto` has found nothing but ASCII, which is the same in most encodings.
    pub fn is_plain_ascii(&self) -> bool {
        self.certainty == Certainty::Undecided
    }
}
