//! Gathers the bytes from which `auto` decides, and says how far text can be decoded.
//!
//! A sample is chosen by its content alone, so the decision does not depend on how the bytes
//! arrive. Nothing is decided before a call needs a byte that is not plain ASCII.

use super::watched::Watched;
use crate::buffer::Buffer;
use crate::detect::{self, Certainty, Context, Opening, Rivals, Sample, Verdict};
use crate::encoding::Encoding;
use crate::{Error, Result};

pub(super) struct Detector {
    stage: Stage,
    /// The text is plain ASCII from its start up to this offset.
    plain_until: u64,
    context: Context,
    alternatives: Vec<Encoding>,
    watched: Option<Watched>,
}

enum Stage {
    Unseen,
    /// The text is narrow, and has been plain ASCII so far.
    Plain,
    /// A stream is in this code page or one that has read the same so far.
    Provisional(Encoding, Box<Rivals>),
    Settled(Encoding),
    /// Binary data starts at `plain_until`.
    Binary,
}

pub(super) enum Finding {
    /// This many bytes can be decoded. If that is not all, the next call finds out about the rest.
    Clear(usize),
    Decided(Encoding, Certainty),
}

impl Detector {
    pub(super) fn new(start: u64) -> Self {
        let (context, alternatives) = Default::default();
        Self { stage: Stage::Unseen, plain_until: start, context, alternatives, watched: None }
    }

    pub(super) fn alternatives(&self) -> &[Encoding] {
        &self.alternatives
    }

    /// Takes the word of a BOM.
    pub(super) fn settle(&mut self, encoding: Encoding) {
        if !matches!(self.stage, Stage::Settled(settled) if settled == encoding) {
            (self.stage, self.watched) = (Stage::Settled(encoding), None);
            self.alternatives.clear();
        }
    }

    /// Examines the unread bytes after the first `skip`, and reports on about `most` of them. If
    /// `strict`, the start of a second encoding is an error.
    pub(super) fn examine(
        &mut self,
        buffer: &mut Buffer<'_>,
        skip: usize,
        most: usize,
        strict: bool,
    ) -> Result<Finding> {
        if matches!(self.stage, Stage::Unseen) {
            match judge_head(buffer)? {
                Opening::Decided(verdict) => return self.decide(verdict),
                // An empty file may yet grow into anything.
                Opening::Narrow if buffer.unread().is_empty() => return Ok(Finding::Clear(0)),
                Opening::Narrow => self.stage = Stage::Plain,
            }
        }
        let offset = buffer.read_offset() + skip as u64;
        loop {
            let most = if strict { self.watch(buffer, skip, most)?.min(most) } else { most };
            let unread = &buffer.unread()[skip..];
            let bytes = &unread[..unread.len().min(most)];
            let len = match &self.stage {
                Stage::Settled(_) => return Ok(Finding::Clear(bytes.len())),
                Stage::Provisional(_, rivals) => match rivals.agreed_len(bytes) {
                    0 if !bytes.is_empty() => return self.sample(buffer, skip),
                    len => return Ok(Finding::Clear(len)),
                },
                Stage::Binary if offset >= self.plain_until => return Err(self.binary()),
                Stage::Binary => bytes.len().min((self.plain_until - offset) as usize),
                Stage::Unseen | Stage::Plain => {
                    // An escape sequence may reach past `bytes`.
                    let seen = &unread[..unread.len().min(most.saturating_add(2))];
                    let plain = detect::plain(seen, buffer.met_end() && seen.len() == unread.len());
                    if plain.len == 0 && plain.ends {
                        return self.sample(buffer, skip);
                    }
                    let len = plain.len.min(bytes.len());
                    self.pass(offset, &bytes[..len]);
                    len
                }
            };
            if len > 0 || buffer.met_end() && unread.is_empty() {
                return Ok(Finding::Clear(len));
            }
            buffer.fill(1)?;
        }
    }

    /// Decides as a reader would have on its way to `offset` of a seekable file, so that a seek
    /// leads to the same characters.
    pub(super) fn scan_to(
        &mut self,
        buffer: &mut Buffer<'_>,
        offset: u64,
    ) -> Result<Option<(Encoding, Certainty)>> {
        // The bytes may have been written over.
        self.watched = None;
        if offset <= self.plain_until || matches!(self.stage, Stage::Settled(_)) {
            return Ok(None);
        }
        buffer.begin_read()?;
        let position = buffer.read_offset();
        buffer.jump(self.plain_until);
        let decision = self.skip_plain(buffer, offset);
        buffer.jump(position);
        decision
    }

    fn skip_plain(
        &mut self,
        buffer: &mut Buffer<'_>,
        end: u64,
    ) -> Result<Option<(Encoding, Certainty)>> {
        while buffer.read_offset() < end {
            match self.examine(buffer, 0, usize::MAX, false)? {
                Finding::Decided(encoding, certainty) => return Ok(Some((encoding, certainty))),
                Finding::Clear(0) => break,
                Finding::Clear(len) => buffer.consume(len),
            };
        }
        Ok(None)
    }

    /// Takes note of the plain ASCII at `offset`, unless it has been seen before.
    fn pass(&mut self, offset: u64, plain: &[u8]) {
        let end = offset + plain.len() as u64;
        if end > self.plain_until {
            self.context.pass(&plain[self.plain_until.saturating_sub(offset) as usize..]);
            self.plain_until = end;
        }
    }

    fn sample(&mut self, buffer: &mut Buffer<'_>, skip: usize) -> Result<Finding> {
        let rivals = match &self.stage {
            Stage::Provisional(_, rivals) => Some(&**rivals),
            _ => None,
        };
        let mut sample = Sample::new(&self.context, rivals, !buffer.is_seekable());
        let mut complete = false;
        let verdict = loop {
            match sample.judge(&buffer.unread()[skip..], complete) {
                Some(verdict) => break verdict,
                None => complete = !buffer.fill(1)?,
            }
        };
        let bytes = &buffer.unread()[skip..];
        let rivals = match &verdict {
            Verdict::Guess(guess) if !buffer.is_seekable() && !complete => {
                sample.rivals(guess.encoding, bytes).map(|rivals| (guess.encoding, rivals))
            }
            _ => None,
        };
        let finding = self.decide(verdict)?;
        if let Some((encoding, rivals)) = rivals {
            self.stage = Stage::Provisional(encoding, Box::new(rivals));
        }
        Ok(finding)
    }

    fn decide(&mut self, verdict: Verdict) -> Result<Finding> {
        let (encoding, certainty, alternatives) = match verdict {
            Verdict::Utf8 => (Encoding::UTF8, Certainty::Certain, Vec::new()),
            Verdict::Guess(guess) => (guess.encoding, Certainty::Guess, guess.alternatives),
            Verdict::Binary => {
                self.stage = Stage::Binary;
                return Err(self.binary());
            }
        };
        self.settle(encoding);
        self.alternatives = alternatives;
        Ok(Finding::Decided(encoding, certainty))
    }

    fn binary(&self) -> Error {
        Error::binary().at(self.plain_until)
    }

    /// How many of the unread bytes after the first `skip` are in no second encoding.
    fn watch(&mut self, buffer: &mut Buffer<'_>, skip: usize, most: usize) -> Result<usize> {
        let encoding = match self.stage {
            Stage::Provisional(encoding, _) | Stage::Settled(encoding) => Some(encoding),
            Stage::Unseen | Stage::Plain => None,
            Stage::Binary => return Ok(most),
        };
        let offset = buffer.read_offset() + skip as u64;
        let watched = match &mut self.watched {
            Some(watched) if watched.reaches(offset) => watched,
            other => other.insert(Watched::new(encoding, offset, buffer)?),
        };
        watched.clear_len(buffer, skip, most)
    }
}

fn judge_head(buffer: &mut Buffer<'_>) -> Result<Opening> {
    if buffer.is_seekable() {
        let len = buffer.gather(detect::HEAD_SAMPLE)?;
        return Ok(detect::opening(&buffer.unread()[..len]));
    }
    let (mut head, mut complete) = (detect::StreamHead::default(), false);
    loop {
        match head.judge(buffer.unread(), complete) {
            Some(opening) => return Ok(opening),
            None => complete = !buffer.fill(1)?,
        }
    }
}
