//! One pass over a whole text, to learn what is in it.

use std::fmt;
use std::io::BufRead;

use super::decoder::Decoder;
use super::encoding_choice::{DecodeRules, EncodingChoice, Fallback};
use super::name_finder::{NameFinder, NameSearch};
use super::survey::{Finding, Survey};
use super::window::Window;
use crate::encoding::{Encoding, Errors, LONGEST_RUN, RawInput, Sink, count_chars};
use crate::lines::{Breaks, LineCounter};
use crate::{Damage, Fault, Result};

const MOST_FINDINGS: usize = 10_000;

/// Finds out all that `uio check` knows of a text, with no I/O. It is pushed the bytes, and its
/// [`Survey`] does not depend on where the pieces are cut.
///
/// Each stretch of bad bytes is a finding, and so is each line of UTF-8 in legacy text or the
/// reverse. A fault after which nothing can be read, such as binary data, is the last.
///
/// ```
/// use uncil_io::{Decoder, Encoding, Errors, Fault, Newline, Surveyor};
///
/// let mut surveyor = Surveyor::new(Decoder::new(Encoding::AUTO, Errors::Strict));
/// surveyor.push(b"\xEF\xBB\xBFone\r\ncaf\xC3\xA9 \xFF\r\n")?;
/// let survey = surveyor.finish()?;
/// assert_eq!((survey.encoding(), survey.bom()), (Encoding::UTF8, true));
/// assert_eq!(survey.line_ends().newline(), Some(Newline::CrLf));
///
/// let found = &survey.findings()[0];
/// assert!(matches!(found.fault, Fault::BadBytes { .. }));
/// assert_eq!((found.line, found.column, found.offset), (2, 6, 14));
/// # Ok::<(), uncil_io::Error>(())
/// ```
pub struct Surveyor {
    decoder: Decoder,
    /// A copy of the decoder's fallback from before the first byte, for the [`Survey`].
    fallback: Option<Fallback>,
    pass: Pass,
}

/// All that changes as the text goes by.
struct Pass {
    window: Window,
    reading: Reading,
    /// The policy for decoding past a fault. It is never `Strict`.
    lenient: Errors,
    here: Position,
    faults: Vec<(Fault, u64, Position)>,
    most_findings: usize,
    first_beyond_ascii: Option<Position>,
    mixture: Mixture,
    names: NameFinder,
}

/// How the next bytes are decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// Each fault is an error, and so becomes a finding.
    Strictly,
    /// Leniently up to the next line end, so that a line in a second encoding is only one finding.
    ToLineEnd,
    /// Leniently to the end, since there are enough findings, or all that follows would be faults.
    Leniently,
    /// Not at all, after a fault such as binary data.
    Stopped,
}

/// A place in the text. Its line and its column depend on whether lone CRs end lines, which is
/// known only at the end.
#[derive(Clone, Copy)]
struct Position {
    line_ends: LineCounter,
    /// The characters since the last LF, and since the last CR or LF.
    after_lf: u64,
    after_cr: u64,
}

/// The evidence for [`Survey::is_mixed`].
#[derive(Default)]
struct Mixture {
    /// A second encoding was found that is more than a single stray byte.
    is_sure: bool,
    /// The lines in a second encoding. While `is_sure` is false, each has only one non-ASCII byte.
    stray_letters: usize,
    /// The valid characters beyond ASCII. They are only compared with `stray_letters`, so counting
    /// stops once they outnumber the most findings.
    characters: usize,
}

impl Surveyor {
    /// Surveys the text of `decoder`, which has not been pushed anything. Its policy only says what
    /// stands for bad bytes in columns and ranges; under `Strict` that is one U+FFFD.
    pub fn new(decoder: Decoder) -> Self {
        let is_strict = decoder.errors.stops_at_bad_bytes();
        let pass = Pass {
            window: Window::default(),
            reading: Reading::Strictly,
            lenient: if is_strict { Errors::Replace } else { decoder.errors },
            here: Position {
                line_ends: LineCounter::new(Encoding::UTF8),
                after_lf: 0,
                after_cr: 0,
            },
            faults: Vec::new(),
            most_findings: MOST_FINDINGS,
            first_beyond_ascii: None,
            mixture: Mixture::default(),
            names: NameFinder::new(NameSearch::Nothing),
        };
        Self { fallback: decoder.choice.fallback, decoder: decoder.look_ahead(), pass }
    }

    /// Also looks for the names of encodings in the text.
    #[must_use]
    pub fn search(mut self, search: NameSearch) -> Self {
        self.pass.names = NameFinder::new(search);
        self
    }

    /// Stops looking for faults after `count` of them, which is at least one. The default is
    /// 10,000.
    #[must_use]
    pub fn most_findings(mut self, count: usize) -> Self {
        self.pass.most_findings = count;
        self
    }

    /// Takes the next piece. It fails only if memory runs out.
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.offer(bytes, false)
    }

    /// Pushes all of `input`, and finishes.
    pub fn survey(mut self, mut input: impl BufRead) -> Result<Survey> {
        while let piece @ [_, ..] = input.fill_buf()? {
            self.push(piece)?;
            let len = piece.len();
            input.consume(len);
        }
        self.finish()
    }

    /// Ends the input, and returns the survey.
    pub fn finish(mut self) -> Result<Survey> {
        self.offer(&[], true)?;
        let Self { decoder: Decoder { choice, .. }, fallback, pass } = self;
        let (line_ends, Mixture { is_sure, stray_letters, characters }) =
            (pass.here.line_ends, pass.mixture);
        let breaks = line_ends.breaks();
        let finding = |(fault, offset, at): (Fault, u64, Position)| {
            let column = 1 + if breaks == Breaks::Any { at.after_cr } else { at.after_lf };
            Finding { fault, offset, line: at.line_ends.line(breaks), column }
        };
        let encoding = choice.encoding();
        Ok(Survey {
            encoding: if encoding == Encoding::AUTO { Encoding::ascii() } else { encoding },
            certainty: choice.certainty(),
            alternatives: choice.alternatives().into(),
            bom: choice.bom().is_some(),
            fallback: fallback.filter(|_| encoding.is_utf8()),
            line_ends,
            findings: pass.faults.into_iter().map(finding).collect(),
            is_mixed: is_sure || stray_letters > characters,
            first_line_beyond_ascii: pass.first_beyond_ascii.map(|at| at.line_ends.line(breaks)),
            names: pass.names.finish(breaks),
        })
    }

    fn offer(&mut self, piece: &[u8], is_last: bool) -> Result<()> {
        let Decoder { choice, backlog, .. } = &mut self.decoder;
        backlog.offer_in_steps(piece, is_last, |input| self.pass.take(choice, input))
    }
}

impl fmt::Debug for Surveyor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surveyor").field("decoder", &self.decoder).finish_non_exhaustive()
    }
}

impl Pass {
    /// Goes through some of `input`, and returns how much. 0 asks for more.
    fn take(&mut self, choice: &mut EncodingChoice, input: RawInput<'_>) -> Result<usize> {
        let (errors, most) = match self.reading {
            Reading::Strictly => (Errors::Strict, LONGEST_RUN),
            // What is decoded past the line's end is thrown away, so the steps are kept small.
            Reading::ToLineEnd => (self.lenient, 256),
            Reading::Leniently => (self.lenient, LONGEST_RUN),
            Reading::Stopped => return Ok(input.bytes.len()),
        };
        let rules = DecodeRules { errors, most, passes_bad_bytes: false };
        let error = match choice.decode(input, rules, &mut self.window) {
            Ok(_) => {
                let encoding = choice.fallback.map_or(choice.definite(), |it| it.legacy);
                self.names.has_long_codes =
                    encoding.is_legacy() && !encoding.codec().is_single_byte();
                return Ok(self.take_text(input.bytes));
            }
            Err(error) => error,
        };
        let Some(fault) = error.fault() else { return Err(error) };
        self.faults.push((fault.clone(), input.offset, self.here));
        self.reading = self.reading_after(fault, input.bytes);
        if self.reading == Reading::Strictly {
            let bad = if let Fault::BadBytes { bytes, .. } = fault { &bytes[..] } else { &[] };
            self.window.pass(
                choice.definite(),
                bad,
                &self.lenient.read(bad).unwrap_or_default(),
            )?;
            self.note_text(self.window.rest().len());
            return Ok(self.window.release_all());
        }
        self.take(choice, input)
    }

    /// How to go on from `fault`, which `bytes` start with.
    fn reading_after(&mut self, fault: &Fault, bytes: &[u8]) -> Reading {
        let reading = match fault {
            Fault::BadBytes { cause: Some(Damage::NarrowCr), .. } | Fault::CutCharacter { .. } => {
                Reading::Leniently
            }
            Fault::BadBytes { .. } => Reading::Strictly,
            Fault::SecondEncoding { first, second, bytes: bad } => {
                let mut line =
                    bytes.iter().take(256).skip(1).take_while(|byte| !b"\n\r".contains(byte));
                let is_stray = !bad.is_empty() && line.all(u8::is_ascii);
                self.mixture.is_sure |= !is_stray;
                self.mixture.stray_letters += 1;
                let is_narrow = first.unit_len() == 1 && second.unit_len() == 1;
                if is_narrow { Reading::ToLineEnd } else { Reading::Leniently }
            }
            _ => return Reading::Stopped,
        };
        if self.faults.len() < self.most_findings { reading } else { Reading::Leniently }
    }

    /// Takes note of the text in the window, and returns how many of the `raw` bytes that was.
    fn take_text(&mut self, raw: &[u8]) -> usize {
        let text = self.window.rest();
        if self.reading == Reading::ToLineEnd
            && let Some(end) = text.find(['\n', '\r'])
        {
            self.note_text(end + 1);
            self.reading = Reading::Strictly;
            let len = self.window.release_handed_out(raw);
            self.window.restart(self.window.released_shift());
            return len;
        }
        if self.reading != Reading::ToLineEnd
            && self.mixture.characters <= self.most_findings
            && !text.is_ascii()
        {
            let is_evidence =
                |character: char| !character.is_ascii() && character != char::REPLACEMENT_CHARACTER;
            if let (None, Some(index)) = (self.first_beyond_ascii, text.find(is_evidence)) {
                self.first_beyond_ascii = Some(self.here.after(&text[..index]));
            }
            self.mixture.characters +=
                text.matches(is_evidence).take(self.most_findings.saturating_add(1)).count();
        }
        self.note_text(text.len());
        let len = self.window.release_all();
        self.window.compact();
        len
    }

    fn note_text(&mut self, len: usize) {
        let text = &self.window.rest()[..len];
        self.here = self.here.after(text);
        self.names.push(text.as_bytes());
        self.window.advance(len);
    }
}

impl Position {
    fn after(mut self, text: &str) -> Self {
        let column = |before: u64, line_end: Option<usize>| match line_end {
            Some(end) => count_chars(&text[end + 1..]) as u64,
            None => before + count_chars(text) as u64,
        };
        self.after_lf = column(self.after_lf, memchr::memrchr(b'\n', text.as_bytes()));
        self.after_cr = column(self.after_cr, memchr::memrchr2(b'\n', b'\r', text.as_bytes()));
        self.line_ends.push(text.as_bytes());
        self
    }
}
