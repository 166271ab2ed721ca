//! One pass over a whole file, to learn what is in it.

use std::io::BufRead;

use uncil_io::lines::LineCounter;
use uncil_io::{Certainty, Detection, Encoding, Error, ErrorKind, Errors, File, Result};

use super::hints::Hints;
use super::names::{Name, NameFinder, Names, Search};
use super::repair;
use super::source::Source;

/// After so many faults a file is only damaged, and is not searched further for a second encoding.
const MOST_FAULTS: usize = 100;

/// How to take a survey.
#[derive(Clone, Default)]
pub(crate) struct Method {
    pub(crate) hints: Hints,
    /// Bad bytes are left out of the text, and do not become U+FFFD.
    pub(crate) skips_bad_bytes: bool,
    pub(crate) search: Search,
}

pub(crate) struct Survey {
    /// `auto` for plain ASCII, which is the same in most encodings.
    pub(crate) encoding: Encoding,
    pub(crate) certainty: Certainty,
    pub(crate) alternatives: Vec<Encoding>,
    pub(crate) has_bom: bool,
    pub(crate) line_ends: LineCounter,
    /// The first bytes that could not be read.
    pub(crate) fault: Option<Fault>,
    /// The encoding is a legacy one, but some line is UTF-8.
    pub(crate) has_utf8_line: bool,
    pub(crate) names: Names,
    /// For the first character beyond ASCII: the line ends before it, and an offset shortly before.
    pub(super) beyond_ascii: Option<(LineCounter, u64)>,
}

/// Bytes that cannot be read, or a character that cannot be written, and where they are.
pub(crate) struct Fault {
    pub(crate) reason: String,
    /// In the input. A BOM that contradicts the encoding has none, nor has repaired text.
    pub(crate) offset: Option<u64>,
    pub(crate) line: u64,
}

impl Fault {
    /// What to do instead, if reading on would give nonsense whatever `--errors` says.
    pub(crate) fn only_cure(&self) -> Option<&'static str> {
        let cure = r"undo that first, as perl -pi -e 's/\r\n/\n/' does";
        self.reason.ends_with("has made its LF into CRLF").then_some(cure)
    }

    /// The place, the reason, and what the user can do about it.
    pub(crate) fn describe(&self, cure: &str) -> String {
        let byte = self.offset.map(|offset| format!(", byte {offset}")).unwrap_or_default();
        format!("line {}{byte}: {}; {cure}", self.line, self.reason)
    }
}

impl Survey {
    /// Reads all of `source` in what it was `found` to be in, or gives `None` if that is nothing.
    pub(crate) fn of(source: &Source, found: &Detection, method: &Method) -> Result<Option<Self>> {
        let Some(encoding) = found.encoding() else { return Ok(None) };
        let file =
            Hints::settled_by(found).options(Encoding::AUTO).wrap_seekable(source.bytes())?;
        let mut survey = Self::read(file, method)?;
        // A reader goes by its sample, and so may not have taken the hint.
        if survey.name() != encoding.name() {
            survey = Self::take(source, encoding, method)?;
        }
        let (certainty, alternatives) = (found.certainty(), found.alternatives().into());
        Ok(Some(Self { certainty, alternatives, has_bom: found.bom(), ..survey }))
    }

    /// Reads all of `source`, which is taken to have no BOM, in `encoding`.
    pub(super) fn take(source: &Source, encoding: Encoding, method: &Method) -> Result<Self> {
        Self::read(source.text(encoding, Errors::Strict)?, method)
    }

    fn read(mut file: File, method: &Method) -> Result<Self> {
        let (mut line_ends, mut beyond_ascii) = (LineCounter::new(Encoding::UTF8), None);
        let mut names = NameFinder::new(method.search);
        let mut first_error: Option<(Error, LineCounter)> = None;
        let (mut faults, mut is_strict, mut has_utf8_line) = (0, true, false);
        loop {
            let offset = if beyond_ascii.is_none() { file.offset()? } else { 0 };
            let mut view = file.utf8();
            let mut text = match view.fill_buf().map_err(Error::from) {
                Ok([]) => break,
                Ok(text) => text,
                Err(error) if error.kind() != ErrorKind::Encoding => return Err(error),
                Err(_) if !is_strict => break,
                Err(error) => {
                    first_error.get_or_insert((error, line_ends));
                    has_utf8_line |= repair::is_at_utf8_line(&mut file)?;
                    let lenient =
                        if method.skips_bad_bytes { Errors::Skip } else { Errors::Replace };
                    file.seterrors(lenient);
                    (faults, is_strict) = (faults + 1, false);
                    continue;
                }
            };
            // Only strict reading notices a line of UTF-8, so it starts again on the next line.
            let may_be_strict = !is_strict && !has_utf8_line && faults < MOST_FAULTS;
            let line_end = may_be_strict.then(|| memchr::memchr2(b'\n', b'\r', text)).flatten();
            text = line_end.map_or(text, |end| &text[..=end]);
            if beyond_ascii.is_none()
                && let Some(index) = find_beyond_ascii(text, first_error.is_some())
            {
                let mut before = line_ends;
                before.push(&text[..index]);
                beyond_ascii = Some((before, offset));
            }
            line_ends.push(text);
            names.push(text);
            let len = text.len();
            view.consume(len);
            if line_end.is_some() {
                file.seterrors(Errors::Strict);
                is_strict = true;
            }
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
            has_utf8_line,
            names: names.finish(),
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

    /// An encoding in which the file can be read again.
    pub(crate) fn reading(&self) -> Encoding {
        if self.is_plain_ascii() { Encoding::UTF8 } else { self.encoding }
    }

    /// `lf`, `crlf`, `cr` or `mixed`, unless there is no line end.
    pub(crate) fn line_end_style(&self) -> Option<String> {
        let own = self.line_ends.newline()?;
        Some(if self.line_ends.is_mixed() { "mixed".into() } else { own.to_string() })
    }

    pub(crate) fn line_of(&self, name: &Name) -> u64 {
        name.before.line(self.line_ends.breaks())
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
