//! The choices for line ends, and what each means for text that is being read.
//!
//! Decoded text keeps its line ends until it is handed out, so that it stays in step with its
//! bytes. The methods here answer questions about such text as if it had been translated already.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use memchr::memmem;

use crate::char_boundary;
use crate::encoding::string_from_utf8;
use crate::names::named_choices;

/// The platform's newline. Text files write it for `\n`.
pub const NEWLINE: &str = if cfg!(windows) { "\r\n" } else { "\n" };

/// How line ends are translated in text mode.
///
/// With all but `Keep`, each of LF, CRLF and CR is read as `\n`. It is shown as, and parses from,
/// its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Newline {
    /// `\n` is written as [`NEWLINE`].
    #[default]
    Native,
    /// Nothing is translated, and only `\n` ends a line.
    Keep,
    /// `\n` is written as LF.
    Lf,
    /// `\n` is written as CRLF.
    CrLf,
    /// `\n` is written as CR.
    Cr,
    /// `\n` is written as the file's [own line end](crate::File::format), or as [`NEWLINE`] if it
    /// has none.
    Same,
}

named_choices!(Newline as "newline":
    Native = "native", Keep = "keep", Lf = "lf", CrLf = "crlf", Cr = "cr", Same = "same");

/// Writing.
impl Newline {
    /// Which of `Lf`, `CrLf` and `Cr` this writes in a file that has no line end to imitate.
    pub(crate) fn definite(self) -> Self {
        match self {
            Self::Native | Self::Same if NEWLINE == "\r\n" => Self::CrLf,
            Self::Native | Self::Same | Self::Keep => Self::Lf,
            Self::Lf | Self::CrLf | Self::Cr => self,
        }
    }

    /// The characters that are written for `\n`.
    pub(crate) fn characters(self) -> &'static str {
        match self.definite() {
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
            _ => "\n",
        }
    }
}

/// Reading.
impl Newline {
    /// Whether a CR ends a line.
    #[inline]
    pub(crate) fn reads_cr(self) -> bool {
        self != Self::Keep
    }

    /// Whether `text` ends with a CR that ends a line, so that an LF after it would belong to it.
    #[inline]
    pub(crate) fn ends_with_cr(self, text: &str) -> bool {
        self.reads_cr() && text.ends_with('\r')
    }

    /// `len`, or one more if that would cut a CRLF of `text` in two.
    #[inline]
    pub(crate) fn with_lf(self, text: &str, len: usize) -> usize {
        len + usize::from(self.ends_with_cr(&text[..len]) && text[len..].starts_with('\n'))
    }

    /// The last line of `text`, up to and with its first CR or LF. `text` is not empty.
    #[inline]
    pub(crate) fn last_line(self, text: &[u8]) -> Range<usize> {
        let end = text.len() - usize::from(self.reads_cr() && text.ends_with(b"\r\n"));
        let before = match self.reads_cr() {
            true => memchr::memrchr2(b'\n', b'\r', &text[..end - 1]),
            false => memchr::memrchr(b'\n', &text[..end - 1]),
        };
        before.map_or(0, |at| at + 1)..end
    }

    /// Turns each CRLF and CR into an LF, in the room that `text` has.
    pub(crate) fn translate(self, text: String) -> String {
        if !self.reads_cr() || memchr::memchr(b'\r', text.as_bytes()).is_none() {
            return text;
        }
        let mut bytes = text.into_bytes();
        let (mut from, mut to) = (0, 0);
        while from < bytes.len() {
            let len = memchr::memchr(b'\r', &bytes[from..]).unwrap_or(bytes.len() - from);
            bytes.copy_within(from..from + len, to);
            (from, to) = (from + len, to + len);
            if from < bytes.len() {
                from += if bytes.get(from + 1) == Some(&b'\n') { 2 } else { 1 };
                bytes[to] = b'\n';
                to += 1;
            }
        }
        bytes.truncate(to);
        string_from_utf8(bytes).expect("only ASCII bytes were changed")
    }

    /// By how much translation shortens `text` from `start` on: the count of its LFs that follow a
    /// CR.
    #[inline]
    pub(crate) fn count_crlfs(self, text: &str, start: usize) -> usize {
        if !self.reads_cr() {
            return 0;
        }
        let bytes = &text.as_bytes()[start.saturating_sub(1)..];
        memchr::memchr_iter(b'\r', bytes).filter(|&cr| bytes.get(cr + 1) == Some(&b'\n')).count()
    }

    /// Looks in `text` for a translated `separator` that starts at or after `from`. Breaks with its
    /// end, which for a CRLF is after the CR, or gives the index to go on from in a longer text.
    pub(crate) fn find(
        self,
        text: &str,
        from: usize,
        separator: &[u8],
    ) -> ControlFlow<usize, usize> {
        let bytes = text.as_bytes();
        if !self.reads_cr() || memchr::memchr2(b'\n', b'\r', separator).is_none() {
            return match memmem::find(&bytes[from..], separator) {
                // The `std::io` view lets a delimiter be one byte of a longer character.
                Some(at) => Break(char_boundary::ceil(text, from + at + separator.len())),
                None => Continue(bytes.len().saturating_sub(separator.len() - 1).max(from)),
            };
        }
        let first = separator[0];
        let other_form = if first == b'\n' { b'\r' } else { first };
        let mut starts =
            memchr::memchr2_iter(first, other_form, &bytes[from..]).map(|at| from + at);
        let outcome = starts.find_map(|start| {
            let is_inside_crlf = bytes[start] == b'\n' && bytes[..start].ends_with(b"\r");
            if is_inside_crlf { None } else { match_translated(bytes, start, separator) }
        });
        outcome.unwrap_or(Continue(bytes.len()))
    }
}

/// Compares `separator` with the text at `start`, in which CRLF and CR read as LF. `None` is a
/// mismatch; the rest is as for [`Newline::find`].
fn match_translated(
    text: &[u8],
    start: usize,
    separator: &[u8],
) -> Option<ControlFlow<usize, usize>> {
    let mut at = start;
    for &expected in separator {
        if at > start && text[at - 1..].starts_with(b"\r\n") {
            at += 1;
        }
        let Some(&found) = text.get(at) else { return Some(Continue(start)) };
        if expected != if found == b'\r' { b'\n' } else { found } {
            return None;
        }
        at += 1;
    }
    Some(Break(at))
}
