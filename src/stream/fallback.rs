//! Reading a text whose lines are partly UTF-8 and partly in one legacy encoding.

use crate::detect::{Presumed, is_utf8_line};
use crate::encoding::{Encoding, RawInput};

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
    pub(super) fn new(legacy: Encoding, has_had_legacy: bool) -> Self {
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
    pub(super) fn next(&mut self, input: RawInput<'_>, most: usize) -> (Encoding, usize) {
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
    pub(super) fn note_decoded(&mut self, bytes: &[u8]) {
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
