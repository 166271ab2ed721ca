//! What a user knows of an input before it is read.

use crate::encoding::Encoding;

#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// If one of these reads the text plausibly, it is chosen, with no alternatives.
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
