//! What `auto` knows of one input so far, and how many of the next bytes that lets a reader decode.
//!
//! Nothing is decided before a reader needs a byte that is not plain ASCII. A sample is then chosen
//! by its content alone, so the decision does not depend on how the bytes arrive.

use super::bytes::{ascii_len, first, has_odd_control, is_line_end, last};
use super::change_watcher::ChangeWatcher;
use super::head::{self, HEAD_SAMPLE, Opening, StreamHead};
use super::plain::{self, Context, ESC};
use super::sample::{LONGEST_WORD, MAX_SAMPLE, Sample, Shortlist};
use super::utf8_line::WEIGHED;
use super::verdict::{Certainty, Guess, Hints, InputKind, Verdict};
use super::{binary, guess, narrow, utf8};
use crate::encoding::{Encoding, LONGEST_ESCAPE, RawInput};
use crate::{Damage, Error, Fault, Result, char_boundary};

/// In a file that is still being written, a decision waits for the end of the line, but not for
/// more than this many bytes.
const MAX_UNDECIDED: usize = 64 * 1024;

/// The state of `auto` for one input.
///
/// Before each step of decoding, the caller offers its undecoded bytes to [`Self::examine`], and
/// decodes no more than that allows. The examiner consumes nothing, so the caller must offer the
/// remaining bytes again, with more if there are any.
pub(crate) struct Examiner {
    input_kind: InputKind,
    stage: Stage,
    /// The text is plain ASCII from its start up to this offset.
    plain_until: u64,
    context: Context,
    waiting: Waiting,
    /// Looks ahead for an encoding change. It starts afresh whenever the encoding is decided.
    change_watcher: Option<ChangeWatcher>,
    /// The last bytes that were decoded as UTF-8, and the offset after them.
    recent: (Vec<u8>, u64),
}

enum Stage {
    /// The head of the text has not been judged yet, so it may still be wide or binary.
    Unseen,
    /// The text is narrow, and has been plain ASCII so far.
    Plain,
    Certain(Encoding),
    /// The encoding is a guess. With a shortlist, the guess is made again when a byte comes that
    /// tells the shortlisted encodings apart.
    Guessed(Guess, Option<Box<Shortlist>>),
    /// The input cannot be read past `plain_until`, for this reason.
    Unreadable(Fault),
}

/// Where [`Examiner::examine`] reports an encoding change as an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Watch {
    /// Nowhere.
    Nothing,
    /// Only while the text has been plain ASCII, so that no encoding is decided.
    PlainAscii,
    /// Anywhere in the text.
    All,
}

/// Whether the next bytes can be decoded without a new decision.
enum Readiness {
    /// This many can be decoded. If that is 0, more have to come first.
    Ready(usize),
    /// The encoding must be decided first, from a sample that starts with these bytes.
    Undecided,
}

/// Progress through the bytes at `offset`, which were too few for a decision. They will be offered
/// again with more, and to start afresh each time would take quadratic time.
#[derive(Default)]
struct Waiting {
    offset: u64,
    head: StreamHead,
    sample: Sample,
}

impl Examiner {
    /// An examiner for a text that starts at the offset `start`.
    pub(crate) fn new(start: u64, input_kind: InputKind, hints: Hints) -> Self {
        let (stage, context) = (Stage::Unseen, Context::new(hints));
        let (waiting, change_watcher, recent) = Default::default();
        Self { input_kind, stage, plain_until: start, context, waiting, change_watcher, recent }
    }

    pub(super) fn context(&self) -> &Context {
        &self.context
    }

    pub(crate) fn set_input_kind(&mut self, input_kind: InputKind) {
        self.input_kind = input_kind;
    }

    pub(super) fn hints_mut(&mut self) -> &mut Hints {
        &mut self.context.hints
    }

    /// Why the text cannot be read, if it cannot.
    pub(super) fn unreadable(&self) -> Option<&Fault> {
        match &self.stage {
            Stage::Unreadable(reason) => Some(reason),
            _ => None,
        }
    }

    /// The encoding, once it has been decided.
    pub(crate) fn encoding(&self) -> Option<Encoding> {
        match self.stage {
            Stage::Certain(encoding) | Stage::Guessed(Guess { encoding, .. }, _) => Some(encoding),
            Stage::Unseen | Stage::Plain | Stage::Unreadable(_) => None,
        }
    }

    pub(crate) fn certainty(&self) -> Certainty {
        match self.stage {
            Stage::Certain(_) => Certainty::Certain,
            Stage::Guessed(..) => Certainty::Guess,
            Stage::Unseen | Stage::Plain | Stage::Unreadable(_) => Certainty::Undecided,
        }
    }

    pub(super) fn guess(&self) -> Option<&Guess> {
        match &self.stage {
            Stage::Guessed(guess, _) => Some(guess),
            _ => None,
        }
    }

    pub(crate) fn alternatives(&self) -> &[Encoding] {
        self.guess().map_or(&[], |guess| &guess.alternatives)
    }

    /// Where the plain ASCII at the start of the text ends, as far as it has been seen.
    pub(crate) fn plain_until(&self) -> u64 {
        self.plain_until
    }

    /// The encoding that the text declares, if new text is to be written in that.
    pub(crate) fn declared(&self) -> Option<Encoding> {
        match &self.stage {
            Stage::Plain => self.declared_in_plain_text().ok()?,
            Stage::Guessed(guess, _) => guess.declared,
            _ => None,
        }
    }

    fn declared_in_plain_text(&self) -> Result<Option<Encoding>, Fault> {
        plain::declared_in(&self.context.opening(&[]), &self.context.hints)
    }

    /// Chooses the encoding of an all-ASCII text because more is about to be written to it. That is
    /// the encoding that the text declares, or else UTF-8.
    pub(crate) fn settle_plain_text(&mut self) -> Result<(), Fault> {
        let declared = self.declared_in_plain_text()?;
        self.decide(declared.map(Guess::sure).map_or(Verdict::Utf8, Verdict::Guess), None);
        Ok(())
    }

    /// Settles the encoding without evidence, as a BOM does.
    pub(crate) fn settle(&mut self, encoding: Encoding) {
        if !matches!(self.stage, Stage::Certain(settled) if settled == encoding) {
            (self.stage, self.change_watcher) = (Stage::Certain(encoding), None);
        }
    }

    /// Adopts the result of an earlier pass over the whole text, in place of judging a sample. The
    /// examiner still watches for an encoding change.
    pub(crate) fn accept(&mut self, encoding: Encoding, certainty: Certainty, others: &[Encoding]) {
        self.stage = match certainty {
            Certainty::Undecided => Stage::Plain,
            Certainty::Certain => Stage::Certain(encoding),
            Certainty::Guess => {
                Stage::Guessed(Guess { alternatives: others.into(), ..Guess::sure(encoding) }, None)
            }
        };
    }

    /// Keeps the end of the `bytes` that were decoded at `offset`, for [`Self::explain`].
    pub(crate) fn note_decoded(&mut self, offset: u64, bytes: &[u8]) {
        let kept = self.recent_before(offset).len();
        let (recent, end) = &mut self.recent;
        recent.truncate(kept);
        recent.extend(last(bytes, WEIGHED));
        recent.drain(..recent.len().saturating_sub(WEIGHED));
        *end = offset + bytes.len() as u64;
    }

    /// The remembered bytes that end at `offset`. There are none if `offset` is outside them.
    fn recent_before(&self, offset: u64) -> &[u8] {
        let (recent, end) = &self.recent;
        let after = end.checked_sub(offset).and_then(|len| usize::try_from(len).ok());
        &recent[..after.map_or(0, |after| recent.len().saturating_sub(after))]
    }

    /// Refines `fault`, for bad UTF-8 at the start of `input`, if the bytes are really an encoded
    /// surrogate or a line in a legacy encoding. `None` asks for the rest of the line.
    pub(crate) fn explain(&self, fault: Fault, input: RawInput<'_>) -> Option<Fault> {
        let Fault::BadBytes { bytes, encoding, .. } = &fault else { return Some(fault) };
        if !encoding.is_utf8() {
            return Some(fault);
        }
        let after = first(input.bytes, WEIGHED);
        let is_whole = input.is_last || after.len() == WEIGHED;
        let len = after.iter().position(is_line_end).or(is_whole.then_some(after.len()))?;
        let (bytes, encoding) = (bytes.clone(), *encoding);
        if matches!(after, [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) {
            return Some(Fault::BadBytes {
                bytes,
                encoding,
                cause: Some(Damage::EncodedSurrogate),
            });
        }
        let before = self.recent_before(input.offset).rsplit(is_line_end).next().unwrap_or(&[]);
        let second =
            narrow::second_encoding(&[before, &after[..len]].concat(), &self.context.hints);
        Some(second.map_or(fault, |second| Fault::SecondEncoding {
            first: encoding,
            second,
            bytes,
        }))
    }

    /// Forgets what it has seen ahead, since a file is read afresh from `offset` and may have
    /// changed. `behind` are the two bytes before that, which show whether a line starts there.
    pub(crate) fn resume(&mut self, offset: u64, behind: Option<[u8; 2]>) {
        self.waiting = Waiting::default();
        self.change_watcher = Some(ChangeWatcher::new(offset, self.input_kind, behind));
    }

    /// How many bytes of `input`, up to `most`, can be decoded in [`Self::encoding`], or as ASCII
    /// if there is none yet. 0 asks for more. Binary data is an error.
    pub(crate) fn examine(
        &mut self,
        input: RawInput<'_>,
        most: usize,
        watch: Watch,
    ) -> Result<usize> {
        if self.waiting.offset != input.offset {
            self.waiting = Waiting { offset: input.offset, ..Waiting::default() };
        }
        let is_too_soon =
            input.may_grow && self.encoding().is_none() && self.may_be_cut(input.bytes);
        if input.bytes.is_empty() && !matches!(self.stage, Stage::Unreadable(_)) || is_too_soon {
            return Ok(0);
        }
        if matches!(self.stage, Stage::Unseen) {
            match self.judge_head(input) {
                None => return Ok(0),
                Some(Opening::Narrow) => self.stage = Stage::Plain,
                Some(Opening::Decided(verdict)) => self.decide(verdict, None),
            }
        }
        loop {
            let watches =
                watch == Watch::All || watch == Watch::PlainAscii && self.encoding().is_none();
            let most = if watches { self.len_before_change(input, most)?.min(most) } else { most };
            match self.readiness(input, most)? {
                Readiness::Ready(len) => return Ok(len),
                Readiness::Undecided if input.may_grow && self.may_be_cut(input.bytes) => {
                    return Ok(0);
                }
                // After a decision the loop runs again, because the watcher has to go through the
                // same bytes in the new encoding.
                Readiness::Undecided if self.judge_sample(input) => {}
                Readiness::Undecided => return Ok(0),
            }
        }
    }

    /// Judges the start of the text, or returns `None` if more bytes are needed.
    fn judge_head(&mut self, input: RawInput<'_>) -> Option<Opening> {
        match self.input_kind {
            InputKind::Stream => {
                self.waiting.head.judge(input.bytes, input.is_last, &self.context.hints)
            }
            InputKind::File => (input.is_last || input.bytes.len() >= HEAD_SAMPLE)
                .then(|| head::opening(first(input.bytes, HEAD_SAMPLE), &self.context.hints)),
        }
    }

    /// How many of the first `most` bytes of `input` can be decoded without a new decision.
    fn readiness(&mut self, input: RawInput<'_>, most: usize) -> Result<Readiness> {
        let bytes = first(input.bytes, most);
        Ok(match &self.stage {
            Stage::Unreadable(reason) => match self.plain_until.saturating_sub(input.offset) {
                0 => return Err(Error::from(reason.clone()).at(self.plain_until)),
                len => Readiness::Ready(len.min(bytes.len() as u64) as usize),
            },
            _ if bytes.is_empty() => Readiness::Ready(0),
            Stage::Certain(_) | Stage::Guessed(_, None) => Readiness::Ready(bytes.len()),
            Stage::Guessed(_, Some(shortlist)) => {
                match shortlist.agreed_len(first(input.bytes, most.saturating_add(LONGEST_WORD))) {
                    0 => Readiness::Undecided,
                    len => Readiness::Ready(len.min(bytes.len())),
                }
            }
            Stage::Unseen | Stage::Plain => {
                // An escape sequence may reach past `bytes`.
                let seen = first(input.bytes, most.saturating_add(LONGEST_ESCAPE));
                let plain = plain::plain(seen, input.is_last && seen.len() == input.bytes.len());
                let len = plain.len.min(bytes.len());
                self.remember_plain(input.offset, &bytes[..len]);
                if len == 0 && plain.ends { Readiness::Undecided } else { Readiness::Ready(len) }
            }
        })
    }

    /// Takes note of the plain ASCII at `offset`, unless it has been seen before.
    fn remember_plain(&mut self, offset: u64, plain: &[u8]) {
        let end = offset + plain.len() as u64;
        if end > self.plain_until {
            self.context.remember(&plain[self.plain_until.saturating_sub(offset) as usize..]);
            self.plain_until = end;
        }
    }

    /// Decides by the bytes at the start of `input`, or returns false if they are too few.
    fn judge_sample(&mut self, input: RawInput<'_>) -> bool {
        let shortlist = match &self.stage {
            Stage::Guessed(_, shortlist) => shortlist.as_deref(),
            _ => None,
        };
        let judged = self.waiting.sample.judge(input, self.input_kind, &self.context, shortlist);
        let Some((verdict, shortlist)) = judged else { return false };
        self.decide(verdict, shortlist);
        true
    }

    fn decide(&mut self, verdict: Verdict, shortlist: Option<Shortlist>) {
        (self.change_watcher, self.waiting.sample) = (None, Sample::default());
        self.stage = match verdict {
            Verdict::Utf8 => Stage::Certain(Encoding::UTF8),
            Verdict::Guess(guess) => Stage::Guessed(guess, shortlist.map(Box::new)),
            Verdict::Unreadable(reason) => Stage::Unreadable(reason),
        };
    }

    /// How many bytes of `input` are known to come before any encoding change.
    fn len_before_change(&mut self, input: RawInput<'_>, most: usize) -> Result<usize> {
        if matches!(self.stage, Stage::Unreadable(_)) {
            return Ok(most);
        }
        let encoding = self.encoding();
        let watcher = match &mut self.change_watcher {
            Some(watcher) if watcher.reaches(input.offset) => watcher,
            stale => {
                let follows_plain =
                    self.input_kind == InputKind::File && input.offset == self.plain_until;
                let behind = self.context.last_pair().filter(|_| follows_plain);
                stale.insert(ChangeWatcher::new(input.offset, self.input_kind, behind))
            }
        };
        watcher.clear_len(encoding, input, most)
    }

    /// Whether `bytes`, at the end of a file that is still being written, are the start of a line
    /// that may be cut inside a character. A decision on those would often be wrong.
    fn may_be_cut(&self, bytes: &[u8]) -> bool {
        let is_ebcdic = || guess::ebcdic(first(bytes, HEAD_SAMPLE), &self.context.hints).is_some();
        bytes.len() <= MAX_UNDECIDED
            && memchr::memchr2(b'\n', b'\r', bytes).is_none()
            && !str::from_utf8(bytes).is_ok_and(|text| !text.contains(['\0', '\x1B']))
            && !(matches!(self.stage, Stage::Unseen) && is_ebcdic())
    }
}

/// The text of a whole input, if a quick test shows that an [`Examiner`] would find it to be valid
/// UTF-8. Most inputs pass, in a fraction of the examiner's time. `None` only means that the
/// examiner is needed.
pub(crate) fn obvious_utf8(bytes: &[u8]) -> Option<&str> {
    let text = simdutf8::basic::from_utf8(bytes).ok()?;
    let has_controls = has_odd_control(bytes) || memchr::memchr(ESC, bytes).is_some();
    let sample = &text[ascii_len(bytes)..];
    let sample = &sample[..char_boundary::floor(sample, MAX_SAMPLE)];
    (!has_controls
        && !binary::has_signature(bytes)
        && head::disguised_as_ascii(bytes, &Hints::default()).is_none()
        && (sample.is_empty() || !utf8::could_be_double_byte(sample)))
    .then_some(text)
}
