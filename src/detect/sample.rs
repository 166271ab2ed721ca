//! Decides when a growing sample is enough, by its bytes and not by how they arrive.

use super::bytes::{ByteSet, first, is_line_end};
use super::decoding::lossy;
use super::plain::Context;
use super::utf8::{self, Tally};
use super::verdict::Verdict;
use super::{legacy, narrow};
use crate::encoding::Encoding;
use crate::encoding::iso_2022_jp::ESC;

/// A sample is enough once it has this many bytes that are not ASCII...
const EVIDENCE: usize = 16 * 1024;
/// ...or this many in all...
const MAX_SAMPLE: usize = 1 << 20;
/// ...or, on a stream, this many lines.
const MAX_STREAM_LINES: usize = 50;
/// A line of this many bytes has several words.
const SENTENCE: usize = 28;
/// A file is measured in steps of this many bytes.
const STEP: usize = 256;
/// [`Rivals`] keep this much of each sample.
const KEPT: usize = 2048;

pub(crate) struct Sample<'a> {
    context: &'a Context,
    rivals: Option<&'a Rivals>,
    /// A stream is judged at the end of each line, so that it is not kept waiting.
    is_stream: bool,
    len: usize,
    evidence: usize,
    lines: usize,
}

impl<'a> Sample<'a> {
    pub(crate) fn new(context: &'a Context, rivals: Option<&'a Rivals>, is_stream: bool) -> Self {
        Self { context, rivals, is_stream, len: 0, evidence: 0, lines: 0 }
    }

    /// The verdict, once `bytes` hold enough. `complete` says that no more will come.
    pub(crate) fn judge(&mut self, bytes: &[u8], complete: bool) -> Option<Verdict> {
        while let Some(step) = self.next_step(bytes) {
            self.len += step.len();
            let evidence = step.iter().filter(|byte| !byte.is_ascii()).count();
            self.evidence += evidence;
            self.lines += usize::from(self.is_stream && step.ends_with(b"\n"));
            let sample = &bytes[..self.len];
            if self.evidence >= EVIDENCE || self.len >= MAX_SAMPLE || self.lines == MAX_STREAM_LINES
            {
                return Some(self.verdict(sample, false));
            }
            let is_news = evidence > 0 || self.len == step.len() && step[0] == ESC;
            if self.is_stream && is_news && step.last().is_some_and(is_line_end) {
                let verdict = self.verdict(sample, false);
                if leaves_no_doubt(&verdict, step) {
                    return Some(verdict);
                }
            }
        }
        complete.then(|| {
            self.len = bytes.len().min(MAX_SAMPLE);
            self.verdict(&bytes[..self.len], true)
        })
    }

    /// The rivals, if there are any, of `encoding`, which was guessed from `bytes`.
    pub(crate) fn rivals(&self, encoding: Encoding, bytes: &[u8]) -> Option<Rivals> {
        let sample = &bytes[..self.len];
        let was_rival = |other| self.rivals.is_none_or(|old| old.encodings.contains(&other));
        let (encodings, disputed) = legacy::twins(encoding, sample, was_rival);
        let earlier = self.rivals.map_or(&[][..], |old| &old.samples);
        let samples = [earlier, &self.context.around(first(sample, KEPT)), b"\n"].concat();
        (disputed.len() > 0).then_some(Rivals { encodings, disputed, samples })
    }

    fn next_step<'b>(&self, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let rest = &bytes[self.len..];
        if !self.is_stream {
            return rest.get(..STEP);
        }
        let line_end = memchr::memchr2(b'\n', b'\r', first(rest, EVIDENCE));
        rest.get(..line_end.map_or(EVIDENCE, |index| index + 1))
    }

    fn verdict(&self, sample: &[u8], complete: bool) -> Verdict {
        let Some(rivals) = self.rivals else {
            return narrow::judge(self.context, sample, complete);
        };
        let sample = [&rivals.samples, sample].concat();
        let is_rival = |encoding| rivals.encodings.contains(&encoding);
        let guess = legacy::guess(&self.context.opening(&[]), &sample, is_rival);
        guess.map_or(rivals.encodings[0].into(), Verdict::Guess)
    }
}

fn leaves_no_doubt(verdict: &Verdict, line: &[u8]) -> bool {
    let guess = match verdict {
        Verdict::Binary => return true,
        Verdict::Utf8 => {
            let may_be_chance = str::from_utf8(line).is_ok_and(utf8::may_be_chance);
            return Tally::of(line).is_mostly_sound() && !may_be_chance;
        }
        Verdict::Guess(guess) => guess,
    };
    // A line of a word or two is often a name, which can mislead.
    let is_settled = guess.is_clear || guess.alternatives.is_empty() && line.len() >= SENTENCE;
    // Binary data can have a line end before its first control code.
    let line = first(line, 512);
    let is_text = || legacy::reads_well(&lossy(guess.encoding, line), line.len() + 8);
    is_settled && (line.is_ascii() || is_text())
}

/// The code pages that would all have given the text that a stream has given so far.
///
/// A stream is decided on few lines, which may have only letters that several code pages share. The
/// choice among those is made again when a byte comes on which they differ.
pub(crate) struct Rivals {
    encodings: Vec<Encoding>,
    disputed: ByteSet,
    samples: Vec<u8>,
}

impl Rivals {
    /// How many bytes at the start of `bytes` they all read alike.
    pub(crate) fn agreed_len(&self, bytes: &[u8]) -> usize {
        bytes.iter().position(|&byte| self.disputed.contains(byte)).unwrap_or(bytes.len())
    }
}
