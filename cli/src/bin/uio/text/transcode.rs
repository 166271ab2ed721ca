//! Copies text from one file to another, piece by piece, with a result that does not depend on
//! where the pieces end.

use std::io::BufRead;

use uncil_io::{Backend, Encoding, Error, ErrorKind, File};

use super::fault::Fault;
use super::line_ends::{LineEnd, LoneCr, Rewriter};
use super::spelling::{Spelling, UTF8};
use super::tally::Tally;

pub(crate) enum Stop {
    Unreadable(Box<Fault>),
    Unmappable(Box<Fault>),
    Reading(Error),
    Writing(Error),
}

/// Call [`read`](Self::read) and [`write`](Self::write) in turn, and then [`finish`](Self::finish).
/// Both files must leave line ends as they are.
pub(crate) struct Transcoder<'a> {
    pub(crate) input: &'a mut File,
    writer: Writer,
    /// Characters that the next one may yet combine with, each with its offset in the input.
    held: Vec<(char, u64)>,
    /// A piece could not be written, so the search for the character to blame is on.
    is_searching: bool,
}

impl<'a> Transcoder<'a> {
    pub(crate) fn new(input: &'a mut File, newline: Option<LineEnd>, lone_cr: LoneCr) -> Self {
        let rewriter = newline.map(|wanted| Rewriter::new(Spelling::of(*UTF8), wanted, lone_cr));
        let writer = Writer { rewriter, written: Tally::default() };
        Self { input, writer, held: Vec::new(), is_searching: false }
    }

    /// Waits for the next piece, and says whether there is one.
    pub(crate) fn read(&mut self) -> Result<bool, Stop> {
        match self.input.utf8().fill_buf().map_err(Error::from) {
            Ok(text) => Ok(!text.is_empty()),
            Err(error) if error.kind() == ErrorKind::Encoding && !error.is_binary() => {
                // What is held back has no line end, so the count is complete.
                let fault = Fault::new(&error, error.offset(), self.writer.written);
                Err(Stop::Unreadable(fault.into()))
            }
            Err(error) => Err(Stop::Reading(error)),
        }
    }

    /// Writes some of the piece that was read to `output`, which is in the encoding `to`.
    pub(crate) fn write(
        &mut self,
        output: &mut File<impl Backend>,
        to: Encoding,
    ) -> Result<(), Stop> {
        let mut view = self.input.utf8();
        let piece = view.fill_buf().map_err(|error| Stop::Reading(error.into()))?;
        if self.is_searching || !self.held.is_empty() {
            let start = piece[..piece.len().min(char::MAX_LEN_UTF8)].utf8_chunks().next();
            let next = start.and_then(|start| start.valid().chars().next());
            return next.map_or(Ok(()), |next| self.hold(next, output, to));
        }
        let piece = simdutf8::basic::from_utf8(piece).expect("whole characters are consumed");
        let settled = to.settled_len(piece);
        if let (0, Some(next)) = (settled, piece.chars().next()) {
            return self.hold(next, output, to);
        }
        match self.writer.write(&piece[..settled], output) {
            Ok(()) => view.consume(settled),
            Err(error) if error.kind() == ErrorKind::Encoding => self.is_searching = true,
            Err(error) => return Err(Stop::Writing(error)),
        }
        Ok(())
    }

    /// Writes what was held back, now that nothing more will come.
    pub(crate) fn finish(&mut self, output: &mut File<impl Backend>) -> Result<(), Stop> {
        self.release(self.held.len(), output)?;
        let rewriter = self.writer.rewriter.as_mut();
        let finished = rewriter.map_or(Ok(()), |rewriter| rewriter.finish(&mut output.utf8()));
        finished.map_err(|error| Stop::Writing(error.into()))
    }

    /// Goes on by the single character `next`.
    fn hold(
        &mut self,
        next: char,
        output: &mut File<impl Backend>,
        to: Encoding,
    ) -> Result<(), Stop> {
        let text: String = self.held.iter().map(|held| held.0).chain([next]).collect();
        let settled = text[..to.settled_len(&text)].chars().count();
        // If it starts afresh, it stays in the input, to go with the rest of its piece.
        if settled != self.held.len() || self.held.is_empty() {
            self.held.push((next, self.input.offset().map_err(Stop::Reading)?));
            self.input.utf8().consume(next.len_utf8());
        }
        self.release(settled, output)
    }

    /// Writes the first `count` of the held characters: together if possible, or else up to the
    /// one to blame.
    fn release(&mut self, count: usize, output: &mut File<impl Backend>) -> Result<(), Stop> {
        let released: Vec<_> = self.held.drain(..count).collect();
        let (mut rest, mut len) = (&released[..], count);
        while let Some(&(_, offset)) = rest.first() {
            let text: String = rest[..len].iter().map(|held| held.0).collect();
            match self.writer.write(&text, output) {
                Ok(()) => (rest, len) = (&rest[len..], rest.len() - len),
                Err(error) if error.kind() != ErrorKind::Encoding => {
                    return Err(Stop::Writing(error));
                }
                Err(_) if len > 1 => len -= 1,
                Err(error) => {
                    let fault = Fault::new(&error, Some(offset), self.writer.written);
                    return Err(Stop::Unmappable(fault.into()));
                }
            }
        }
        Ok(())
    }
}

struct Writer {
    rewriter: Option<Rewriter>,
    written: Tally,
}

impl Writer {
    /// If the text cannot be encoded, it is as if this had not been called.
    fn write(&mut self, text: &str, output: &mut File<impl Backend>) -> uncil_io::Result<()> {
        match self.rewriter {
            None => drop(output.write(text)?),
            Some(mut rewriter) => {
                rewriter.rewrite(text.as_bytes(), &mut output.utf8())?;
                self.rewriter = Some(rewriter);
            }
        }
        self.written.add(text.as_bytes());
        Ok(())
    }
}
