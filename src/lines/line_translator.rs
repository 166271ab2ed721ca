//! Changing the line ends in some bytes, and nothing else.

use std::io::{self, Write};
use std::mem;

use super::newline::Newline;
use super::scanner::{Scanner, Token};
use crate::encoding::Encoding;

/// What ends a line in some input. An LF always does, and the choices differ in what a CR is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Breaks {
    /// A CR is text.
    Lf,
    /// A CR just before an LF belongs to it, as in C's text mode on Windows. Any other is text.
    CrLf,
    /// All the CRs before an LF belong to it. Any other is text.
    CrsLf,
    /// Each of LF, CRLF and CR ends a line, as when a file is read.
    Any,
}

/// Gives every line the same end.
///
/// ```
/// use uncil_io::lines::{Breaks, LineTranslator};
/// use uncil_io::{Encoding, Newline};
///
/// let mut translator = LineTranslator::new(Encoding::UTF8, Breaks::Any, Newline::Lf);
/// let mut output = Vec::new();
/// translator.push(b"a\r", &mut output)?;
/// translator.push(b"\nb\r", &mut output)?;
/// translator.finish(&mut output)?;
/// assert_eq!(output, b"a\nb\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LineTranslator {
    scanner: Scanner,
    breaks: Breaks,
    newline: Newline,
    /// How many CRs the input so far ends with. Under [`Breaks::Any`] each has been written as a
    /// line end. Otherwise they are held back, until the next token shows whether they are text.
    crs: u64,
}

impl LineTranslator {
    /// A translator that writes `newline` for each of the `breaks` in text that is in `encoding`.
    /// It looks for no BOM, so name the byte order.
    pub fn new(encoding: Encoding, breaks: Breaks, newline: Newline) -> Self {
        Self { scanner: Scanner::new(encoding), breaks, newline: newline.definite(), crs: 0 }
    }

    /// Translates the next piece. It makes many small writes, so `output` should be buffered.
    pub fn push(&mut self, bytes: &[u8], output: &mut impl Write) -> io::Result<()> {
        let mut scanner = self.scanner;
        let result = scanner.scan(bytes, |token| self.write(token, output));
        self.scanner = scanner;
        result
    }

    /// Ends the input, and writes what was held back: final CRs that no LF has followed, and the
    /// bytes of an incomplete code unit.
    pub fn finish(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.write_crs_as_text(output)?;
        output.write_all(self.scanner.take_cut())
    }

    #[inline]
    fn write(&mut self, token: Token<'_>, output: &mut impl Write) -> io::Result<()> {
        match (token, self.breaks) {
            (Token::Text(text), _) => {
                self.write_crs_as_text(output)?;
                output.write_all(text)
            }
            (Token::Cr, Breaks::Lf) => output.write_all(self.scanner.cr()),
            (Token::Cr, Breaks::CrLf | Breaks::CrsLf) => {
                if self.breaks == Breaks::CrLf {
                    self.write_crs_as_text(output)?;
                }
                self.crs += 1;
                Ok(())
            }
            (Token::Cr, Breaks::Any) => {
                self.crs += 1;
                self.write_line_end(output)
            }
            (Token::Lf, breaks) => {
                let is_written = mem::take(&mut self.crs) > 0 && breaks == Breaks::Any;
                if is_written { Ok(()) } else { self.write_line_end(output) }
            }
        }
    }

    fn write_line_end(&self, output: &mut impl Write) -> io::Result<()> {
        if self.newline != Newline::Lf {
            output.write_all(self.scanner.cr())?;
        }
        if self.newline != Newline::Cr {
            output.write_all(self.scanner.lf())?;
        }
        Ok(())
    }

    fn write_crs_as_text(&mut self, output: &mut impl Write) -> io::Result<()> {
        let crs = mem::take(&mut self.crs);
        let unwritten = if self.breaks == Breaks::Any { 0 } else { crs };
        (0..unwritten).try_for_each(|_| output.write_all(self.scanner.cr()))
    }
}
