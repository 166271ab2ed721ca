//! The encodings that an input which is still arriving may yet turn out to be in.
//!
//! A stream or a follower is decided on few lines. The choice is made again when a byte comes that
//! tells more.

use super::bytes::{ByteSet, ascii_len, first, is_separator};
use super::digest::Digest;
use super::guess::guess;
use super::hints::Hints;
use super::legacy;
use super::plain::Context;
use super::verdict::{Fit, Guess, Verdict};

/// A word is held back until its end has come, unless it is longer than this.
pub(super) const LONGEST_WORD: usize = 256;

/// The encodings that an input which is still arriving may yet turn out to be in.
///
/// A stream or a growing file is guessed from only a few lines. The guess is made again, among
/// these encodings, when a byte comes that could tell them apart.
pub(super) struct Shortlist {
    /// The user's hints. Unless `is_open`, their `candidates` are replaced by the shortlisted
    /// encodings.
    hints: Hints,
    /// The bytes that make the guess be taken again when one of them arrives.
    disputed: ByteSet,
    /// The text so far is too weak to rule out any encoding. If false, the shortlist has only the
    /// code pages that would all have given the same text so far.
    is_open: bool,
    /// A digest of all the samples so far.
    digest: Digest,
}

impl Shortlist {
    /// The shortlist after `sample` has been read as `guess` says, or `None` if no later byte could
    /// change the guess. `earlier` is the shortlist that `guess` was chosen from.
    pub(super) fn of(
        guess: &Guess,
        sample: &[u8],
        context: &Context,
        earlier: Option<&Self>,
    ) -> Option<Self> {
        let hints = earlier.map_or(&context.hints, |earlier| &earlier.hints).clone();
        let mut digest = earlier.map_or_else(|| context.digest(), |earlier| earlier.digest.clone());
        digest.add(sample);
        digest.start_line();
        let disputed = digest.missing_bytes();
        let open = Self { hints, disputed, is_open: true, digest };
        if guess.fit < Fit::Convincing
            && open.hints.candidates.len() != 1
            && open.agreed_len(sample) > 0
        {
            return Some(open);
        }
        let Self { hints, digest, .. } = open;
        let (candidates, disputed) = legacy::twins(guess.encoding, digest.bytes(), &hints);
        let hints = Hints { candidates, ..hints };
        (disputed.len() > 0).then_some(Self { hints, disputed, is_open: false, digest })
    }

    /// Guesses again among the shortlisted encodings, from the earlier samples and `sample`.
    pub(super) fn choose(&self, context: &Context, sample: &[u8]) -> Verdict {
        let mut digest = self.digest.clone();
        digest.add(sample);
        guess(&self.hints, context.claim(&[]), digest.bytes()).map_or(Verdict::Utf8, Verdict::Guess)
    }

    /// How many bytes at the start of `bytes` can be read with no new choice.
    pub(super) fn agreed_len(&self, bytes: &[u8]) -> usize {
        let is_disputed = |byte: &u8| self.disputed.contains(*byte);
        if !self.is_open {
            return bytes.iter().position(is_disputed).unwrap_or(bytes.len());
        }
        // A disputed byte may be the second byte of a character, so a word is let through only once
        // it has ended without one.
        let mut len = 0;
        loop {
            len += ascii_len(&bytes[len..]);
            let word = first(&bytes[len..], LONGEST_WORD);
            match word.iter().position(|byte| is_separator(byte) || is_disputed(byte)) {
                Some(end) if is_separator(&word[end]) => len += end,
                _ => return len,
            }
        }
    }
}
