//! One pass over a whole file, to learn what is in it.

use std::io::BufRead;

use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, Result};

use super::fault::Fault;
use super::source::Source;
use super::spelling::Spelling;
use super::tally::Tally;

/// Text uses a few unusual control codes at most, as separators. Binary data soon has them all.
const MOST_KINDS_OF_CONTROL: u32 = 9;

pub(crate) struct Survey {
    /// `auto` for plain ASCII, which is the same in most encodings.
    pub(crate) encoding: Encoding,
    pub(crate) certainty: Certainty,
    pub(crate) alternatives: Vec<Encoding>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: Tally,
    /// The first bytes that could not be read.
    pub(crate) fault: Option<Fault>,
    /// For the first character beyond ASCII: the line ends before it, and an offset shortly before.
    pub(super) beyond_ascii: Option<(Tally, u64)>,
    /// A bit for each unusual control code that occurs.
    pub(super) controls: u32,
}

impl Survey {
    /// Reads all of `source` in `encoding`, or gives `None` if it is binary.
    ///
    /// `auto` judges by a sample. This also notices binary data that follows a long text.
    pub(crate) fn take(source: &Source, encoding: Encoding) -> Result<Option<Self>> {
        let mut file = source.text(encoding, Errors::Strict)?;
        let mut survey = Self {
            encoding,
            certainty: Certainty::Undecided,
            alternatives: Vec::new(),
            has_bom: false,
            line_ends: Tally::default(),
            fault: None,
            beyond_ascii: None,
            controls: 0,
        };
        loop {
            let offset = if survey.beyond_ascii.is_none() { file.offset()? } else { 0 };
            let mut view = file.utf8();
            match view.fill_buf().map(|text| survey.add(text, offset)).map_err(Error::from) {
                Ok(0) => break,
                Ok(_) if survey.controls.count_ones() > MOST_KINDS_OF_CONTROL => return Ok(None),
                Ok(len) => view.consume(len),
                Err(error) if error.is_binary() => return Ok(None),
                Err(error) if error.kind() != ErrorKind::Encoding => return Err(error),
                Err(_) if survey.fault.is_some() => break,
                Err(error) => {
                    survey.fault = Some(Fault::new(&error, error.offset(), survey.line_ends));
                    file.seterrors(Errors::Replace);
                }
            }
        }
        if file.getencoding() != encoding.name() {
            survey.encoding = file.getencoding().parse()?;
        }
        (survey.certainty, survey.alternatives) = (file.certainty(), file.alternatives().into());
        let bom = &survey.spelling().bom;
        survey.has_bom = !bom.is_empty() && source.head().starts_with(bom);
        Ok(Some(survey))
    }

    fn add(&mut self, text: &[u8], offset: u64) -> usize {
        if self.beyond_ascii.is_none()
            && !text.is_ascii()
            && let Some(index) = self.find_beyond_ascii(text)
        {
            let mut before = self.line_ends;
            before.add(&text[..index]);
            self.beyond_ascii = Some((before, offset));
        }
        self.line_ends.add(text);
        if has_unusual_control(text) {
            let controls = text.iter().filter(|&&byte| is_unusual_control(byte));
            self.controls = controls.fold(self.controls, |all, byte| all | 1 << byte);
        }
        text.len()
    }

    fn find_beyond_ascii(&self, text: &[u8]) -> Option<usize> {
        let stands_for_fault =
            |index: usize| self.fault.is_some() && text[index..].starts_with("\u{FFFD}".as_bytes());
        (0..text.len()).find(|&index| text[index] >= 0xC0 && !stands_for_fault(index))
    }

    pub(crate) fn spelling(&self) -> &'static Spelling {
        Spelling::of(self.encoding)
    }

    pub(crate) fn is_plain_ascii(&self) -> bool {
        self.certainty == Certainty::Undecided
    }

    /// The name of the encoding, for a person.
    pub(crate) fn name(&self) -> &'static str {
        if self.is_plain_ascii() { "ascii" } else { self.encoding.name() }
    }

    /// The first line that shows which encoding the file is in.
    pub(crate) fn telling_line(&self) -> u64 {
        match self.beyond_ascii {
            Some((before, _)) if !self.has_bom && self.spelling().is_like_ascii() => {
                before.line(self.line_ends.lone_cr())
            }
            _ => 1,
        }
    }
}

/// The line ends of a small file that is valid UTF-8, with nothing to suggest any other encoding.
/// This takes a fraction of the time of a [`Survey`].
pub(crate) fn line_ends_of_plain_utf8(source: &Source) -> Option<Tally> {
    let bytes = source.whole()?;
    // ISO-2022-JP is valid UTF-8 too.
    let has_escapes = memchr::memchr(0x1B, bytes).is_some();
    if has_escapes || has_unusual_control(bytes) || simdutf8::basic::from_utf8(bytes).is_err() {
        return None;
    }
    let mut line_ends = Tally::default();
    line_ends.add(bytes);
    Some(line_ends)
}

fn has_unusual_control(text: &[u8]) -> bool {
    // With no early exit, the compiler checks many bytes at a time.
    text.iter().fold(false, |found, &byte| found | is_unusual_control(byte))
}

/// Not one of those for bells, backspaces, tabs, lines and pages, nor Ctrl-Z or an escape.
fn is_unusual_control(byte: u8) -> bool {
    (byte < 0x20) & !matches!(byte, 0x07..=0x0D) & !matches!(byte, 0x1A..=0x1B)
}
