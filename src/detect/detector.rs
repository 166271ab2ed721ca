//! The public [`Detector`], which judges a whole input without decoding it for anyone.
//!
//! A reader hands out text as it goes, so it has to judge by a sample. A [`Detector`] answers only
//! at the end. It judges the same sample and then keeps looking, so it also notices binary data
//! further on, and later letters that tell two legacy encodings apart.

use std::fmt;

use super::binary::ControlKinds;
use super::bytes::{ascii_len, first, is_separator};
use super::digest::Digest;
use super::examiner::{Examiner, Watch};
use super::guess::is_narrow_legacy;
use super::head::HEAD_SAMPLE;
use super::narrow;
use super::verdict::{Certainty, Evidence, Guess, Hints, InputKind, LegacyEvidence, Verdict};
use crate::encoding::{self, Backlog, Bom, Encoding, Errors, RawInput, Shift, Sniff, StringSink};
use crate::{Fault, Result};

/// A large piece is taken this much at a time, so that little of it is ever copied.
const STEP: usize = 64 * 1024;
/// Legacy text is digested in blocks of about this size, wherever the pieces are cut.
const BLOCK: usize = 8 * 1024;
/// This many non-ASCII bytes of a UTF-8 text are kept. They show its script and language to
/// [`Neighbours`](crate::Neighbours).
const UTF8_SAMPLE: usize = 256;

/// Finds out what `bytes` are, as the encoding `auto` does for a file.
///
/// ```
/// use uncil_io::{Certainty, Encoding, detect};
///
/// let found = detect("déjà vu".as_bytes());
/// assert_eq!((found.encoding(), found.certainty()), (Some(Encoding::UTF8), Certainty::Certain));
/// assert_eq!(detect(b"\x89PNG\r\n\x1A\n").encoding(), None);
/// ```
pub fn detect(bytes: &[u8]) -> Detection {
    let mut detector = Detector::new();
    detector.push(bytes);
    detector.finish()
}

/// What some bytes turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detection {
    encoding: Option<Encoding>,
    certainty: Certainty,
    alternatives: Vec<Encoding>,
    bom: bool,
    fault: Option<Fault>,
    /// The encoding to write in place of a guess, since the text declares it.
    pub(crate) declared: Option<Encoding>,
    pub(super) evidence: Evidence,
}

impl Detection {
    /// The encoding, or `None` if there is a [`fault`](Self::fault). Plain ASCII is `ascii`, and is
    /// `Undecided`.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// How sure the detector is of [`encoding`](Self::encoding).
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// The other encodings that a guess does not rule out, the likeliest first. Each gives a
    /// different text.
    pub fn alternatives(&self) -> &[Encoding] {
        &self.alternatives
    }

    /// Whether the text starts with a byte-order mark.
    pub fn bom(&self) -> bool {
        self.bom
    }

    /// The name of the encoding that the text declares, if this library lacks it.
    pub fn unsupported(&self) -> Option<&str> {
        match &self.fault {
            Some(Fault::Unsupported { name }) => Some(name),
            _ => None,
        }
    }

    /// Why there is no encoding: the bytes are binary data, declare an encoding that this library
    /// lacks, or go from plain ASCII to UTF-16. A [`Surveyor`](crate::Surveyor) finds other faults.
    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// Whether [`Neighbours`](crate::Neighbours) could change the answer: it is in doubt, or is a
    /// guess from little text.
    pub fn is_weak(&self) -> bool {
        self.weak_evidence().is_some()
    }

    /// What the guess was made from, if it is weak enough for neighbouring files to change it.
    pub(super) fn weak_evidence(&self) -> Option<&LegacyEvidence> {
        match &self.evidence {
            Evidence::Legacy(evidence) if evidence.is_weak => Some(evidence),
            _ => None,
        }
    }

    /// The encoding, and then its alternatives.
    pub(super) fn choices(&self) -> impl Iterator<Item = Encoding> {
        self.encoding.into_iter().chain(self.alternatives.iter().copied())
    }

    pub(super) fn with_alternatives(&self, alternatives: Vec<Encoding>) -> Self {
        Self { alternatives, ..self.clone() }
    }

    /// A copy whose answer is `encoding`, with no alternatives.
    pub(super) fn settled_as(&self, encoding: Encoding) -> Self {
        let declared = self.declared.filter(|_| self.encoding == Some(encoding));
        Self { encoding: Some(encoding), declared, ..self.with_alternatives(Vec::new()) }
    }
}

/// [`detect`] for bytes that come in pieces. It holds a few MiB at most, and its answer does not
/// depend on where the pieces are cut.
///
/// ```
/// use uncil_io::{Detector, Encoding};
///
/// let gbk: Encoding = "gbk".parse()?;
/// let mut detector = Detector::new().prefer([gbk]);
/// detector.push(b"int n = 0; //\xD1\xD3\xCA\xB1\n");
/// let found = detector.finish();
/// assert_eq!((found.encoding(), found.alternatives()), (Some(gbk), &[][..]));
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct Detector {
    backlog: Backlog,
    findings: Findings,
}

/// What a [`Detector`] has learnt so far. It is apart from the backlog so that both can be borrowed
/// at once.
struct Findings {
    examiner: Examiner,
    bom: bool,
    controls: ControlKinds,
    is_binary: bool,
    /// The fault to report, if the input went from plain ASCII to UTF-16.
    second_encoding: Option<Fault>,
    /// For legacy text that goes on after its sample: its first bytes after the plain ASCII, and a
    /// digest of all of it. The guess is made again from these at the end.
    legacy: Option<(Vec<u8>, Digest)>,
    /// The first bytes that are not ASCII.
    utf8_sample: Vec<u8>,
}

impl Detector {
    /// A detector that has seen nothing.
    pub fn new() -> Self {
        Self::with(Hints::default())
    }

    pub(crate) fn with(hints: Hints) -> Self {
        let (examiner, controls) =
            (Examiner::new(0, InputKind::File, hints), ControlKinds::default());
        let findings = Findings {
            examiner,
            bom: false,
            controls,
            is_binary: false,
            second_encoding: None,
            legacy: None,
            utf8_sample: Vec::new(),
        };
        Self { backlog: Backlog::default(), findings }
    }

    /// As [`Options::prefer`](crate::Options::prefer). Give hints before the first piece.
    #[must_use]
    pub fn prefer(mut self, encodings: impl IntoIterator<Item = Encoding>) -> Self {
        self.findings.examiner.hints_mut().prefer = encodings.into_iter().collect();
        self
    }

    /// As [`Options::candidates`](crate::Options::candidates).
    #[must_use]
    pub fn candidates(mut self, encodings: impl IntoIterator<Item = Encoding>) -> Self {
        self.findings.examiner.hints_mut().candidates = encodings.into_iter().collect();
        self
    }

    /// As [`Options::assume_text`](crate::Options::assume_text).
    #[must_use]
    pub fn assume_text(mut self, is_text: bool) -> Self {
        self.findings.examiner.hints_mut().is_text = is_text;
        self
    }

    /// Takes the next piece.
    pub fn push(&mut self, bytes: &[u8]) {
        bytes.chunks(STEP).for_each(|piece| self.offer(piece, false));
    }

    /// Whether the input has shown itself to be binary data, so that the rest need not be pushed.
    pub fn is_binary(&self) -> bool {
        self.findings.is_binary
    }

    /// Ends the input, and returns what it was found to be.
    pub fn finish(mut self) -> Detection {
        self.offer(&[], true);
        let Findings { examiner, bom, is_binary, second_encoding, legacy, utf8_sample, .. } =
            self.findings;
        let none = |fault| Detection {
            encoding: None,
            certainty: Certainty::Certain,
            alternatives: Vec::new(),
            bom: false,
            fault: Some(fault),
            declared: None,
            evidence: Evidence::None,
        };
        let late =
            legacy.map(|(start, all)| narrow::judge_legacy(examiner.context(), &start, &all));
        let guess = match (examiner.unreadable(), late) {
            (Some(fault), _) => return none(fault.clone()),
            (_, Some(Verdict::Unreadable(_))) => return none(Fault::Binary),
            _ if is_binary => return none(Fault::Binary),
            (_, Some(Verdict::Guess(guess))) => Some(guess),
            _ => examiner.guess().cloned(),
        };
        if let Some(fault) = second_encoding {
            return none(fault);
        }
        let Guess { encoding, alternatives, declared, evidence, .. } = guess.unwrap_or_else(|| {
            let encoding = examiner.encoding().unwrap_or(Encoding::ascii());
            Guess { evidence: Evidence::Utf8(utf8_sample), ..Guess::sure(encoding) }
        });
        let (encoding, certainty) = (Some(encoding), examiner.certainty());
        Detection { encoding, certainty, alternatives, bom, fault: None, declared, evidence }
    }

    fn offer(&mut self, piece: &[u8], is_last: bool) {
        let findings = &mut self.findings;
        if findings.is_binary {
            return;
        }
        let result = self.backlog.offer_in_steps(piece, is_last, |input| findings.take(input));
        // An error means binary data, or that there was no memory for a sample. In the second case
        // nothing has shown the bytes to be text, so they count as binary too.
        let is_text = findings.examiner.context().hints.is_text;
        findings.is_binary = result.is_err() || !is_text && findings.controls.show_binary_data();
    }
}

impl Findings {
    /// Examines some of `input`, and returns how many bytes that was. Binary data is an error.
    fn take(&mut self, input: RawInput<'_>) -> Result<usize> {
        if input.offset == 0 {
            let Sniff::Known(bom) = Bom::sniff(input.bytes, input.is_last, false) else {
                return Ok(0);
            };
            bom.inspect(|bom| self.examiner.settle(bom.encoding()));
            self.bom = bom.is_some();
        }
        let bytes = &input.bytes[..self.readable_len(input)?];
        let found = self.examiner.encoding();
        let Some(wide) = found.filter(|found| !found.is_ascii_compatible()) else {
            let is_late =
                found.is_some_and(is_narrow_legacy) && (!input.is_last || self.legacy.is_some());
            let len = if is_late { self.digest(bytes, input.is_last) } else { bytes.len() };
            self.controls.add(&bytes[..len]);
            if found == Some(Encoding::UTF8) {
                self.sample_utf8(bytes);
            }
            return Ok(len);
        };
        let mut text = String::new();
        let mut sink = StringSink::new(&mut text, Shift::INITIAL);
        let (len, _) = encoding::decode(wide, bytes, Errors::Skip, &mut sink)?;
        drop(sink);
        self.controls.add(text.as_bytes());
        Ok(len)
    }

    fn sample_utf8(&mut self, mut bytes: &[u8]) {
        while self.utf8_sample.len() < UTF8_SAMPLE
            && let [next, rest @ ..] = &bytes[ascii_len(bytes)..]
        {
            self.utf8_sample.push(*next);
            bytes = rest;
        }
    }

    /// How many bytes of `input` the examiner lets pass. A change to UTF-16 is noted in
    /// `second_encoding`, and is not an error here.
    fn readable_len(&mut self, input: RawInput<'_>) -> Result<usize> {
        // The answer `ascii` promises that a file can read the whole input, so plain ASCII is
        // watched for a change to UTF-16.
        let watch = if self.second_encoding.is_none() { Watch::PlainAscii } else { Watch::Nothing };
        self.examiner.examine(input, usize::MAX, watch).or_else(|error| match error.fault() {
            // The rest is still judged, since binary data can also start as ASCII and then look
            // like UTF-16.
            Some(fault @ Fault::SecondEncoding { .. }) => {
                self.second_encoding = Some(fault.clone());
                self.readable_len(input)
            }
            _ => Err(error),
        })
    }

    /// Digests the next block of legacy text, if `bytes` have all of it, and returns its length.
    fn digest(&mut self, bytes: &[u8], is_last: bool) -> usize {
        let start = || (first(bytes, HEAD_SAMPLE).into(), self.examiner.context().digest());
        let (_, digest) = self.legacy.get_or_insert_with(start);
        let block = match bytes.get(..BLOCK) {
            Some(block) => {
                &block[..block.iter().rposition(is_separator).map_or(BLOCK, |end| end + 1)]
            }
            None if is_last => bytes,
            None => return 0,
        };
        // A block that is valid UTF-8 is left out. ASCII says nothing of the encoding, and other
        // UTF-8 in legacy text is a fault that a reader will report.
        match str::from_utf8(block) {
            Ok(_) => digest.start_line(),
            Err(_) => digest.add(block),
        }
        block.len()
    }
}

impl Default for Detector {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Detector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Detector").finish_non_exhaustive()
    }
}
