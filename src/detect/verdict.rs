//! The types that the parts of detection share: what it is told ([`Hints`], [`InputKind`]), and
//! what it concludes ([`Verdict`], [`Certainty`]).

use std::fmt;
use std::sync::Arc;

use crate::Fault;
use crate::encoding::Encoding;
use crate::names::named_choices;

/// What a user knows of an input before it is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// One of these is chosen, with no alternatives, if the text is valid in it. A declaration, or
    /// a reading that is clearly better, can overrule that.
    pub(crate) prefer: Vec<Encoding>,
    /// The only legacy encodings to try. An empty list allows them all.
    pub(crate) candidates: Vec<Encoding>,
    /// The input is to be read as text, even if it looks like binary data.
    pub(crate) is_text: bool,
}

impl Hints {
    pub(crate) fn names_any(&self) -> bool {
        !self.prefer.is_empty() || !self.candidates.is_empty()
    }

    pub(super) fn allows(&self, encoding: Encoding) -> bool {
        self.candidates.is_empty() || self.candidates.contains(&encoding)
    }

    /// The encodings that are named and allowed, the preferred ones first.
    pub(super) fn named(&self) -> impl Iterator<Item = Encoding> {
        self.prefer.iter().chain(&self.candidates).copied().filter(|&named| self.allows(named))
    }
}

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

/// How the bytes of an input arrive, which sets how long a decision may wait for more evidence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InputKind {
    /// More bytes can be had at once, so a decision waits for a full sample.
    File,
    /// The next bytes may be long in coming, so the first line that leaves no doubt decides.
    Stream,
}

/// What a sample was judged to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Utf8,
    Guess(Guess),
    Unreadable(Fault),
}

impl Verdict {
    pub(super) const BINARY: Self = Self::Unreadable(Fault::Binary);
}

/// An encoding that was chosen without proof, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Guess {
    pub(super) encoding: Encoding,
    /// The encodings that may be the right one and give different texts, likeliest first.
    pub(super) alternatives: Vec<Encoding>,
    /// No other reading is nearly as likely, so a stream need not wait for more lines.
    pub(super) is_clear: bool,
    pub(super) fit: Fit,
    /// The encoding that the text declares, if it reads this text as `encoding` does but can write
    /// a different set of characters.
    pub(super) declared: Option<Encoding>,
    pub(super) evidence: Evidence,
}

impl Guess {
    /// A guess that is clear and convincing, and has no alternatives.
    pub(super) fn sure(encoding: Encoding) -> Self {
        Self {
            encoding,
            alternatives: Vec::new(),
            is_clear: true,
            fit: Fit::Convincing,
            declared: None,
            evidence: Evidence::None,
        }
    }
}

/// What a verdict rests on, kept so that [`Neighbours`](crate::Neighbours) can weigh it again.
#[derive(Clone)]
pub(super) enum Evidence {
    None,
    /// The first bytes of the text that are not ASCII.
    Utf8(Vec<u8>),
    Legacy(Arc<LegacyEvidence>),
}

/// All evidence compares equal, so that two verdicts are equal whenever their answers are.
impl PartialEq for Evidence {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Evidence {}

impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// What a guess among the legacy encodings was made from.
pub(super) struct LegacyEvidence {
    pub(super) sample: Vec<u8>,
    pub(super) ranking: Ranking,
    pub(super) hints: Hints,
    /// The best reading is more than single signs and drawings.
    pub(super) has_words: bool,
    /// Neighbouring files may change the guess, because it is in doubt or rests on little text.
    pub(super) is_weak: bool,
}

/// How good a reading is in itself, whatever the others are like.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "detect"), allow(dead_code))]
pub(super) enum Fit {
    /// Noise explains the bytes better.
    Poor,
    /// It is like text, but there is little of it.
    Plausible,
    /// It has many different characters in likely places.
    Convincing,
}

/// The readings of a sample, in order of likelihood.
pub(super) struct Ranking {
    /// The cost in bits and the encoding of each reading, the cheapest first. Readings that fell
    /// far behind are left out.
    pub(super) costs: Vec<(f32, Encoding)>,
    /// How good the best of them is.
    pub(super) fit: Fit,
}

impl Ranking {
    /// The encoding of the cheapest reading. It panics if there is no reading.
    pub(super) fn best(&self) -> Encoding {
        self.costs[0].1
    }
}
