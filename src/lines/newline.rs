//! The choices for line ends, and what each means for text that is being read.
//!
//! Decoded text keeps its line ends until it is handed out, so that it stays in step with its
//! bytes. The methods here answer questions about such text as if it had been translated already.

use std::ops::Range;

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

    /// The range of the last line of `text`, which must not be empty. If the line ends with a CRLF
    /// that counts as one line end, the range stops after the CR.
    #[inline]
    pub(crate) fn last_line(self, text: &[u8]) -> Range<usize> {
        let end = text.len() - usize::from(self.reads_cr() && text.ends_with(b"\r\n"));
        let before = match self.reads_cr() {
            true => memchr::memrchr2(b'\n', b'\r', &text[..end - 1]),
            false => memchr::memrchr(b'\n', &text[..end - 1]),
        };
        before.map_or(0, |at| at + 1)..end
    }

    /// Turns each CRLF and CR into an LF, in place.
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
}
