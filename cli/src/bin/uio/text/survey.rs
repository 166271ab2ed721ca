//! One pass over a whole file, to learn what is in it.

use std::io::BufRead;

use uncil_io::lines::LineCounter;
use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, Result};

use super::source::Source;

pub(crate) struct Survey {
    /// `auto` for plain ASCII, which is the same in most encodings.
    pub(crate) encoding: Encoding,
    pub(crate) certainty: Certainty,
    pub(crate) alternatives: Vec<Encoding>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: LineCounter,
    /// The first bytes that could not be read.
    pub(crate) fault: Option<Fault>,
    /// For the first character beyond ASCII: the line ends before it, and an offset shortly before.
    pub(super) beyond_ascii: Option<(LineCounter, u64)>,
}

/// Bytes that cannot be read, or a character that cannot be written, and where they are.
pub(crate) struct Fault {
    pub(crate) reason: String,
    /// In the input. A BOM that contradicts the encoding has none.
    pub(crate) offset: Option<u64>,
    pub(crate) line: u64,
}

impl Fault {
    /// The place, the reason, and what the user can do about it.
    pub(crate) fn describe(&self, cure: &str) -> String {
        format!("line {}, byte {}: {}; {cure}", self.line, self.offset.unwrap_or(0), self.reason)
    }
}

impl Survey {
    /// Reads all of `source` in whatever it is in, or gives `None` if it is binary.
    pub(crate) fn detect(source: &Source) -> Result<Option<Self>> {
        let found = source.detect()?;
        let survey = found.encoding().map(|_| Self::take(source, Encoding::AUTO)).transpose()?;
        Ok(survey.map(|survey| Self { has_bom: found.bom(), ..survey }))
    }

    /// Reads all of `source`, which is taken to have no BOM, in `encoding`.
    pub(super) fn take(source: &Source, encoding: Encoding) -> Result<Self> {
        let mut file = source.text(encoding, Errors::Strict)?;
        let (mut line_ends, mut beyond_ascii) = (LineCounter::new(Encoding::UTF8), None);
        let mut first_error: Option<(Error, LineCounter)> = None;
        loop {
            let offset = if beyond_ascii.is_none() { file.offset()? } else { 0 };
            let mut view = file.utf8();
            let text = match view.fill_buf().map_err(Error::from) {
                Ok([]) => break,
                Ok(text) => text,
                Err(error) if error.kind() != ErrorKind::Encoding => return Err(error),
                Err(_) if first_error.is_some() => break,
                Err(error) => {
                    first_error = Some((error, line_ends));
                    file.seterrors(Errors::Replace);
                    continue;
                }
            };
            if beyond_ascii.is_none()
                && let Some(index) = find_beyond_ascii(text, first_error.is_some())
            {
                let mut before = line_ends;
                before.push(&text[..index]);
                beyond_ascii = Some((before, offset));
            }
            line_ends.push(text);
            let len = text.len();
            view.consume(len);
        }
        Ok(Self {
            encoding: file.getencoding().parse()?,
            certainty: file.certainty(),
            alternatives: file.alternatives().into(),
            has_bom: false,
            line_ends,
            fault: first_error.map(|(error, before)| Fault {
                reason: error.reason(),
                offset: error.offset(),
                line: before.line(line_ends.breaks()),
            }),
            beyond_ascii,
        })
    }

    pub(crate) fn is_plain_ascii(&self) -> bool {
        self.certainty == Certainty::Undecided
    }

    /// The name of the encoding, for a person.
    pub(crate) fn name(&self) -> &'static str {
        if self.is_plain_ascii() { "ascii" } else { self.encoding.name() }
    }

    /// `lf`, `crlf`, `cr` or `mixed`, unless there is no line end.
    pub(crate) fn line_end_style(&self) -> Option<String> {
        let own = self.line_ends.newline()?;
        Some(if self.line_ends.is_mixed() { "mixed".into() } else { own.to_string() })
    }

    /// The first line that shows which encoding the file is in.
    pub(crate) fn telling_line(&self) -> u64 {
        match self.beyond_ascii {
            Some((before, _)) if !self.has_bom && self.encoding.is_ascii_compatible() => {
                before.line(self.line_ends.breaks())
            }
            _ => 1,
        }
    }
}

/// Where the first character beyond ASCII starts. In a text that `is_damaged`, U+FFFD stands for
/// bad bytes, and does not count.
fn find_beyond_ascii(text: &[u8], is_damaged: bool) -> Option<usize> {
    let is_stand_in = |index: usize| is_damaged && text[index..].starts_with("\u{FFFD}".as_bytes());
    let candidates = if text.is_ascii() { 0..0 } else { 0..text.len() };
    candidates.into_iter().find(|&index| text[index] >= 0xC0 && !is_stand_in(index))
}
