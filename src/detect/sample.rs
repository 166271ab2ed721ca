//! Decides when a sample is large enough to judge, and when a guess must be made again.
//!
//! A sample's end depends only on its bytes. If it depended on how they arrive, the same input
//! could be given different encodings from one run to the next.

use super::bytes::{ByteSet, ascii_len, first, is_line_end, is_separator};
use super::digest::Digest;
use super::guess::guess;
use super::plain::{Context, ESC};
use super::utf8::{self, Utf8Tally};
use super::verdict::{Fit, Guess, Hints, InputKind, Verdict};
use super::{legacy, narrow};
use crate::encoding::{RawInput, lossy};

/// A sample is enough once it has this many bytes that are not ASCII...
const EVIDENCE: usize = 16 * 1024;
/// ...or this many in all...
pub(super) const MAX_SAMPLE: usize = 1 << 20;
/// ...or, on a stream, this many lines.
const MAX_STREAM_LINES: usize = 50;
/// A line of this many bytes has several words, so a guess from it is more reliable.
const SENTENCE: usize = 28;
/// A file is measured in steps of this many bytes.
const STEP: usize = 256;

/// Progress through a sample, which starts at the first byte that needs a decision.
#[derive(Default)]
pub(super) struct Sample {
    len: usize,
    /// How many of the first `len` bytes are not ASCII.
    evidence: usize,
    lines: usize,
}

impl Sample {
    /// The verdict, once `input` holds enough. For a guess on a stream or a growing file, it also
    /// returns the encodings that are still possible. If there is a `shortlist` already, the choice
    /// is made from that.
    pub(super) fn judge(
        &mut self,
        input: RawInput<'_>,
        input_kind: InputKind,
        context: &Context,
        shortlist: Option<&Shortlist>,
    ) -> Option<(Verdict, Option<Shortlist>)> {
        let judge = |sample, complete| match shortlist {
            Some(shortlist) => shortlist.choose(context, sample),
            None => narrow::judge(context, sample, complete),
        };
        let (verdict, sample) =
            match self.grow(input.bytes, input_kind, |sample| judge(sample, false)) {
                Some(verdict) => (verdict, &input.bytes[..self.len]),
                None if input.is_last => {
                    let sample = first(input.bytes, MAX_SAMPLE);
                    (judge(sample, true), sample)
                }
                None => return None,
            };
        let goes_on = input.may_grow || input_kind == InputKind::Stream;
        let shortlist = match &verdict {
            Verdict::Guess(guess) if goes_on => Shortlist::of(guess, sample, context, shortlist),
            _ => None,
        };
        Some((verdict, shortlist))
    }

    /// Takes in more of `bytes`, until the sample is enough or, on a stream, leaves no doubt.
    fn grow<'a>(
        &mut self,
        bytes: &'a [u8],
        input_kind: InputKind,
        judge: impl Fn(&'a [u8]) -> Verdict,
    ) -> Option<Verdict> {
        let is_stream = input_kind == InputKind::Stream;
        while let Some(step) = next_step(&bytes[self.len..], input_kind) {
            self.len += step.len();
            let evidence = step.iter().filter(|byte| !byte.is_ascii()).count();
            self.evidence += evidence;
            self.lines += usize::from(is_stream && step.ends_with(b"\n"));
            let sample = &bytes[..self.len];
            if self.evidence >= EVIDENCE || self.len >= MAX_SAMPLE || self.lines == MAX_STREAM_LINES
            {
                return Some(judge(sample));
            }
            // A line of plain ASCII cannot change the verdict. One that opens ISO-2022-JP can.
            let may_change_verdict = evidence > 0 || self.len == step.len() && step[0] == ESC;
            if is_stream && may_change_verdict && step.last().is_some_and(is_line_end) {
                let verdict = judge(sample);
                if leaves_no_doubt(&verdict, step) {
                    return Some(verdict);
                }
            }
        }
        None
    }
}

/// The next part of `rest` to measure: a fixed count of a file's bytes, or a line of a stream.
fn next_step(rest: &[u8], input_kind: InputKind) -> Option<&[u8]> {
    if input_kind == InputKind::File {
        return rest.get(..STEP);
    }
    let line_end = memchr::memchr2(b'\n', b'\r', first(rest, EVIDENCE));
    rest.get(..line_end.map_or(EVIDENCE, |index| index + 1))
}

/// Whether a stream can be decided by `verdict` now. `line` is the last line of the sample.
fn leaves_no_doubt(verdict: &Verdict, line: &[u8]) -> bool {
    let guess = match verdict {
        Verdict::Unreadable(_) => return true,
        Verdict::Utf8 => {
            let may_be_chance = str::from_utf8(line).is_ok_and(utf8::may_be_chance);
            return Utf8Tally::of(line).is_mostly_sound() && !may_be_chance;
        }
        Verdict::Guess(guess) => guess,
    };
    // A line of a word or two is often a name, which can mislead.
    let is_settled = guess.is_clear || guess.alternatives.is_empty() && line.len() >= SENTENCE;
    // Binary data can have a line end before its first control code, so the line must also read as
    // text.
    let line = first(line, 512);
    // The 8 extra bytes give a short line some slack in what it may cost.
    let is_text = || legacy::reads_well(&lossy(guess.encoding, line), line.len() + 8);
    is_settled && (line.is_ascii() || is_text())
}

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
    fn of(guess: &Guess, sample: &[u8], context: &Context, earlier: Option<&Self>) -> Option<Self> {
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
    fn choose(&self, context: &Context, sample: &[u8]) -> Verdict {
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
