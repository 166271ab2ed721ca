//! Which encoding an input is in, and the step that decodes some more of it.
//!
//! Three things bear on the encoding, and each is kept apart: what was asked for, what the first
//! bytes showed, and what `auto` has found. The encoding in force is worked out from them whenever
//! it is needed, so a change to one of them cannot lose the others.

use crate::detect::{Certainty, Examiner, Hints, InputKind, Presumed, Watch, is_utf8_line};
use crate::encoding::{self, Bom, Encoding, Errors, Meaning, RawInput, Sink, Sniff, Step};
use crate::{Error, Fault, Result};

/// What a user asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// `None` is UTF-8, unless a BOM says otherwise.
    pub(crate) encoding: Option<Encoding>,
    /// The user wants a BOM written, even in an encoding such as `utf16be` that normally has none.
    pub(crate) bom: bool,
    /// The hints for `auto`. Other encodings ignore them.
    pub(crate) hints: Hints,
}

impl Request {
    pub(crate) fn named(encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..Self::default() }
    }

    fn meaning(&self) -> Option<Meaning> {
        self.encoding.map(Encoding::meaning)
    }

    /// Whether a BOM is looked for. A legacy encoding reads those bytes as text.
    fn heeds_boms(&self) -> bool {
        !matches!(self.meaning(), Some(Meaning::Legacy))
    }

    /// Looks for a BOM in `head`, the first bytes of an input.
    fn sniff(&self, head: &[u8], is_complete: bool) -> Sniff {
        if !self.heeds_boms() {
            return Sniff::Known(None);
        }
        let is_utf16 = self.encoding.is_some_and(|named| named.unit_len() == 2);
        Bom::sniff(head, is_complete, is_utf16)
    }

    /// Whether an input that starts with `bom` can be in the encoding that was asked for.
    pub(crate) fn agrees_with(&self, bom: Bom) -> bool {
        match self.meaning() {
            None | Some(Meaning::Auto) => true,
            Some(Meaning::Marked(boms)) => boms.contains(&bom),
            Some(Meaning::Unicode(own)) => bom == own,
            Some(Meaning::Legacy) => false,
        }
    }
}

/// The settings for one call of [`EncodingChoice::decode`].
#[derive(Clone, Copy)]
pub(crate) struct DecodeRules {
    pub(crate) errors: Errors,
    /// The most bytes to take.
    pub(crate) most: usize,
    /// Bad bytes at the very start read as U+FFFD even where they would be an error.
    pub(crate) passes_bad_bytes: bool,
}

/// The encoding of one input, and the one way to decode it. Files and the jobs in this folder all
/// call [`Self::decode`], so they treat BOMs, `auto` and bad bytes alike.
pub(crate) struct EncodingChoice {
    request: Request,
    /// The BOM that the input had when it last had any bytes, whether or not it suits the request.
    head_bom: Option<Bom>,
    /// Text has been read from an input that has no BOM. No BOM is then written, since that would
    /// move the text if it is written back.
    was_read_without_bom: bool,
    /// Present under `auto`.
    examiner: Option<Box<Examiner>>,
    /// Present if the lines that are not UTF-8 are read in another encoding.
    pub(super) fallback: Option<Fallback>,
}

impl EncodingChoice {
    /// A choice for a text that starts at the offset `start`.
    pub(crate) fn new(request: Request, start: u64, input_kind: InputKind) -> Self {
        let is_auto = request.encoding == Some(Encoding::AUTO);
        let examiner =
            is_auto.then(|| Box::new(Examiner::new(start, input_kind, request.hints.clone())));
        Self { request, head_bom: None, was_read_without_bom: false, examiner, fallback: None }
    }

    /// Asks for another encoding from the offset `start` on. The input's BOM is remembered, unless
    /// the new encoding ignores BOMs.
    ///
    /// This forgets `was_read_without_bom`. So a caller can add a BOM to a file that was read
    /// without one, by asking for an encoding that writes one, even the same encoding again.
    pub(crate) fn change(&mut self, encoding: Encoding, start: u64, input_kind: InputKind) {
        let bom = self.request.bom && self.request.encoding == Some(encoding);
        let request = Request { encoding: Some(encoding), bom, hints: self.request.hints.clone() };
        let head_bom = self.head_bom.filter(|_| request.heeds_boms());
        *self = Self::new(request, start, input_kind);
        self.adopt(head_bom);
    }

    /// Forgets all that the input has shown, since another input has taken its place.
    pub(crate) fn restart(&mut self, input_kind: InputKind) {
        *self = Self::new(self.request.clone(), 0, input_kind);
    }

    /// From here on, reads the lines that are not UTF-8 in `legacy`. This has no effect if the
    /// encoding so far is not ASCII-compatible, or if a BOM of UTF-16 or UTF-32 turns up.
    pub(super) fn fall_back(&mut self, legacy: Encoding) {
        let so_far = self.encoding();
        if so_far.is_ascii_compatible() {
            self.fallback = Some(Fallback::new(legacy, so_far.superset() == legacy.superset()));
            (self.request.encoding, self.examiner) = (None, None);
        }
    }

    /// The encoding, by the name that is reported to the user. It is `auto` until that has decided.
    pub(crate) fn encoding(&self) -> Encoding {
        let found = self.examiner.as_ref().and_then(|examiner| examiner.encoding());
        let marked = || self.bom().map_or(Encoding::UTF8, Bom::encoding);
        found.or(self.request.encoding).unwrap_or_else(marked)
    }

    /// Like [`Self::encoding`], but with the byte order in its name, and UTF-8 for `auto`.
    pub(crate) fn definite(&self) -> Encoding {
        let encoding = self.encoding();
        match encoding.meaning() {
            Meaning::Marked(boms) => self.bom().unwrap_or(boms[0]).encoding(),
            Meaning::Auto => Encoding::UTF8,
            Meaning::Legacy | Meaning::Unicode(..) => encoding,
        }
    }

    /// The encoding of new text. Under `auto`, that may be one that the text declares.
    pub(crate) fn to_write(&self) -> Encoding {
        self.examiner.as_ref().and_then(|examiner| examiner.declared()).unwrap_or(self.definite())
    }

    pub(crate) fn certainty(&self) -> Certainty {
        self.examiner.as_ref().map_or(Certainty::Certain, |examiner| examiner.certainty())
    }

    pub(crate) fn alternatives(&self) -> &[Encoding] {
        self.examiner.as_ref().map_or(&[], |examiner| examiner.alternatives())
    }

    pub(crate) fn hints(&self) -> &Hints {
        &self.request.hints
    }

    pub(crate) fn examiner(&mut self) -> Option<&mut Examiner> {
        self.examiner.as_deref_mut()
    }

    /// Whether no encoding was asked for.
    pub(crate) fn is_default(&self) -> bool {
        self.request.encoding.is_none()
    }

    pub(crate) fn is_auto(&self) -> bool {
        self.examiner.is_some()
    }

    pub(crate) fn heeds_boms(&self) -> bool {
        self.request.heeds_boms()
    }

    /// Whether a BOM could change the codec, as it can for `utf16`, `auto` and the default.
    pub(crate) fn depends_on_bom(&self) -> bool {
        !matches!(self.request.meaning(), Some(Meaning::Legacy | Meaning::Unicode(..)))
    }

    /// The BOM of the input, if it has one that suits the request.
    pub(crate) fn bom(&self) -> Option<Bom> {
        self.head_bom.filter(|&bom| self.request.agrees_with(bom))
    }

    /// The BOM to put before text that is written at offset 0, if any.
    pub(crate) fn bom_to_write(&self) -> Option<Bom> {
        let is_asked_for =
            self.request.bom || matches!(self.request.meaning(), Some(Meaning::Marked(_)));
        let own = self.request.encoding.and_then(Encoding::bom);
        self.bom().or(own.filter(|_| is_asked_for && !self.was_read_without_bom))
    }

    /// Whether `head`, the first bytes of the input, is too short to tell which BOM it has.
    pub(crate) fn needs_more_than(&self, head: &[u8]) -> bool {
        self.request.sniff(head, false) == Sniff::NeedMore
    }

    /// Takes note of the first bytes of the input. It is an error if their BOM contradicts the
    /// request. An empty input shows nothing, so a file that was emptied keeps its form.
    pub(crate) fn note_first_bytes(&mut self, head: &[u8]) -> Result<()> {
        if head.is_empty() {
            return Ok(());
        }
        let Sniff::Known(found) = self.request.sniff(head, true) else { return Ok(()) };
        self.adopt(found);
        match found.filter(|&bom| !self.request.agrees_with(bom)) {
            None => Ok(()),
            Some(bom) => {
                Err(Fault::WrongBom { found: bom.encoding(), expected: self.encoding() }.into())
            }
        }
    }

    /// Records the input's BOM, which also decides `auto`.
    fn adopt(&mut self, bom: Option<Bom>) {
        self.head_bom = bom;
        if let (Some(examiner), Some(bom)) = (&mut self.examiner, bom) {
            examiner.settle(bom.encoding());
        }
    }

    /// Decodes some of `input` into `sink`, and returns how many bytes that was. 0 asks for more
    /// bytes or, if there are no more, is the end. Bad bytes are an error only when they come
    /// first.
    pub(crate) fn decode(
        &mut self,
        input: RawInput<'_>,
        rules: DecodeRules,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        if input.offset == 0 && !input.bytes.is_empty() {
            if !input.is_final() && self.needs_more_than(input.bytes) {
                return Ok(0);
            }
            self.note_first_bytes(input.bytes)?;
            if let Some(bom) = self.bom() {
                sink.pass(bom.encoding(), bom.bytes(), "")?;
                return Ok(bom.bytes().len());
            }
            self.was_read_without_bom = true;
        }
        let (encoding, len) = self.next_stretch(input, rules)?;
        let bytes = &input.bytes[..len];
        let read = match encoding::decode(encoding, bytes, rules.errors, sink)? {
            (0, Some(Step::Cut(_))) if !input.is_final() => 0,
            (0, Some(step @ (Step::Malformed(len) | Step::Cut(len)))) => {
                let stand_in = rules
                    .errors
                    .read(&bytes[..len])
                    .or(rules.passes_bad_bytes.then_some("\u{FFFD}".into()));
                let Some(text) = stand_in else { return self.refuse(step, encoding, bytes, input) };
                sink.pass(encoding, &bytes[..len], &text).map(|()| len)?
            }
            (read, _) => read,
        };
        if let Some(fallback) = &mut self.fallback {
            fallback.note_decoded(&bytes[..read]);
        }
        if let Some(examiner) = self.examiner.as_mut().filter(|_| encoding.is_utf8()) {
            examiner.note_decoded(input.offset, &bytes[..read]);
        }
        Ok(read)
    }

    /// The encoding of the next bytes, and how many of them can be decoded in it now.
    fn next_stretch(
        &mut self,
        input: RawInput<'_>,
        rules: DecodeRules,
    ) -> Result<(Encoding, usize)> {
        if let Some(examiner) = &mut self.examiner {
            let watch = if rules.errors.stops_at_bad_bytes() { Watch::All } else { Watch::Nothing };
            let len = examiner.examine(input, rules.most, watch)?;
            return Ok((self.definite(), len));
        }
        let encoding = self.definite();
        Ok(match &mut self.fallback {
            Some(fallback) if encoding.is_utf8() => fallback.next(input, rules.most),
            _ => (encoding, input.bytes.len().min(rules.most)),
        })
    }

    /// Fails on the `step` that `bytes` start with. Under `auto`, it may first ask for more of the
    /// line, to tell damage from a second encoding.
    #[cold]
    fn refuse(
        &self,
        step: Step,
        read_as: Encoding,
        bytes: &[u8],
        input: RawInput<'_>,
    ) -> Result<usize> {
        let encoding = if self.fallback.is_some() { read_as } else { self.encoding() };
        let fault = match step {
            Step::Malformed(len) => {
                Fault::BadBytes { bytes: bytes[..len].into(), encoding, cause: None }
            }
            _ => Fault::CutCharacter { bytes: bytes.into(), encoding },
        };
        let fault = match &self.examiner {
            Some(examiner) => examiner.explain(fault, input),
            None => Some(fault),
        };
        fault.map_or(Ok(0), |fault| Err(Error::from(fault).at(input.offset)))
    }
}

/// A line waits for its end before it is judged, unless it has this many bytes.
const LONGEST_WAIT: usize = 2 << 20;

/// Chooses UTF-8 or one legacy encoding for each line of a text that mixes the two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fallback {
    pub(super) legacy: Encoding,
    has_had_legacy: bool,
    has_had_utf8: bool,
    /// The encoding of the current line. It is `None` while the line has been all ASCII.
    line: Option<Encoding>,
    /// The last two ASCII bytes before the undecided part of the line, which are weighed with it.
    behind: [u8; 2],
    /// How many of the waiting bytes have been searched for a line end, so that they are not
    /// searched again when more arrive.
    searched: usize,
}

impl Fallback {
    /// `has_had_legacy` says that the text is known to have lines in `legacy`.
    fn new(legacy: Encoding, has_had_legacy: bool) -> Self {
        Self {
            legacy,
            has_had_legacy,
            has_had_utf8: false,
            line: None,
            behind: [b' '; 2],
            searched: 0,
        }
    }

    /// The encoding of the next bytes, and how many of them, up to `most`, are in it. 0 asks for
    /// more.
    fn next(&mut self, input: RawInput<'_>, most: usize) -> (Encoding, usize) {
        let bytes = &input.bytes[..input.bytes.len().min(most)];
        if self.line.is_none() && bytes.first().is_some_and(|byte| !byte.is_ascii()) {
            self.line = self.judge(input);
        }
        match self.line {
            None => (Encoding::UTF8, encoding_rs::Encoding::ascii_valid_up_to(bytes)),
            Some(encoding) => (encoding, line_len(bytes).unwrap_or(bytes.len())),
        }
    }

    /// Takes note that `bytes`, from the start of those that were offered, have been decoded.
    fn note_decoded(&mut self, bytes: &[u8]) {
        match (bytes, self.line) {
            ([.., b'\n' | b'\r'], _) => (self.line, self.behind) = (None, [b' ', b'\n']),
            (&[.., one, last], None) => self.behind = [one, last],
            (&[last], None) => self.behind = [self.behind[1], last],
            _ => {}
        }
    }

    /// The encoding of the line that `input` continues, once enough of it has come.
    fn judge(&mut self, input: RawInput<'_>) -> Option<Encoding> {
        let bytes = &input.bytes[..input.bytes.len().min(LONGEST_WAIT)];
        let line = match line_len(&bytes[self.searched..]) {
            Some(len) => &bytes[..self.searched + len],
            None if input.is_last || bytes.len() == LONGEST_WAIT => bytes,
            None => {
                self.searched = bytes.len();
                return None;
            }
        };
        // If every line so far was legacy text, a short line of valid UTF-8 is more likely to be
        // valid by chance.
        let is_all_legacy = self.has_had_legacy && !self.has_had_utf8;
        let presumed = if is_all_legacy { Presumed::Legacy } else { Presumed::Neither };
        let is_utf8 = is_utf8_line(&[&self.behind, line].concat(), self.legacy, presumed);
        (self.has_had_utf8, self.has_had_legacy) =
            (self.has_had_utf8 || is_utf8, self.has_had_legacy || !is_utf8);
        self.searched = 0;
        Some(if is_utf8 { Encoding::UTF8 } else { self.legacy })
    }
}

/// The length of the first line of `bytes`, if its end is there.
fn line_len(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes).map(|end| end + 1)
}
