//! The calls that give and change how a file is read and written.

use super::file::{File, Need};
use super::options::encoding_for;
use crate::buffer::Buffering;
use crate::detect::Certainty;
use crate::device::{Backend, Mode};
use crate::encoding::{Encoding, Errors};
use crate::lines::{LineCounter, Newline};
use crate::text::Format;
use crate::{Error, Result};

/// # Settings
impl<D: Backend> File<D> {
    /// Whether the file is in binary mode.
    #[inline]
    pub fn getbinary(&self) -> bool {
        self.layers.mode().binary
    }

    /// Switches between binary and text mode, from the next byte on.
    pub fn setbinary(&mut self, binary: bool) -> Result<()> {
        let was_binary = self.getbinary();
        self.call(Need::Open, |text, buffer| {
            if was_binary && !binary {
                text.note_start_of_text(buffer);
            }
            if binary { text.suspend(buffer) } else { Ok(()) }
        })?;
        self.layers.set_mode(Mode { binary, ..self.layers.mode() });
        Ok(())
    }

    /// The name of the encoding. It changes when a BOM is found or `auto` decides.
    pub fn getencoding(&self) -> &'static str {
        self.layers.text().choice().encoding().name()
    }

    /// How sure the file is of [`getencoding`](Self::getencoding).
    pub fn certainty(&self) -> Certainty {
        self.layers.text().choice().certainty()
    }

    /// The encodings that are nearly as likely as the one that `auto` guessed and that give other
    /// text, the likeliest first. There are none unless the [`certainty`](Self::certainty) is
    /// `Guess`.
    pub fn alternatives(&self) -> &[Encoding] {
        self.layers.text().choice().alternatives()
    }

    /// The encoding, BOM and line end of the file. The position does not move.
    ///
    /// The line end is CR if lone CRs outnumber the LFs. Otherwise it is LF or CRLF, whichever the
    /// first LF is part of. The count stops as soon as lone CRs are not in the lead: in a seekable
    /// file after at least 64 KiB, and on a stream at the first such LF.
    ///
    /// Under `auto`, a seekable file is read up to its first byte that is not ASCII. A stream is
    /// not, so ask again at the end if the [`certainty`](Self::certainty) is still `Undecided`.
    /// What the file does not show, as when it is empty, is given as a write would use it.
    pub fn format(&mut self) -> Result<Format> {
        self.call(Need::Open, |text, buffer| text.format(buffer))
    }

    /// Counts the line ends of the whole file, which must be seekable. The position stays.
    ///
    /// The count is kept, so to ask again when the file has grown reads only what is new.
    pub fn count_line_ends(&mut self) -> Result<LineCounter> {
        self.call(Need::Seek, |text, buffer| text.count_line_ends(buffer))
    }

    /// The most bytes that one read returns, by [`Options::limit`](crate::Options::limit) and a
    /// host's [`max_read`](crate::module::Policy::max_read).
    #[inline]
    pub fn limit(&self) -> usize {
        self.layers.text().reader.rules().limit
    }

    /// Fails as a read of `len` bytes would if that is over the [`limit`](Self::limit). The
    /// [`raw`](Self::raw) and [`utf8`](Self::utf8) views have no limit, so this is for a binding
    /// that builds values of its own from them.
    pub fn check_limit(&self, len: usize) -> Result<()> {
        Error::check_limit(len, self.limit()).map_err(|error| self.explain(error))
    }

    /// Changes the encoding, from the next byte on. A binary file stays binary.
    ///
    /// Until something has been read or written, this is the same as opening with that name.
    pub fn setencoding(&mut self, name: &str) -> Result<()> {
        let has_text = self.layers.mode().read || self.layers.mode().append && self.canseek();
        self.call(Need::Open, |text, buffer| {
            text.set_encoding(encoding_for(name, has_text)?, buffer)
        })
    }

    /// Changes what happens to bytes that cannot be decoded and text that cannot be encoded.
    pub fn seterrors(&mut self, errors: Errors) {
        let (text, buffer) = self.layers.close_fast_paths();
        text.set_errors(errors, buffer);
    }

    /// Changes how line ends are translated.
    pub fn setnewline(&mut self, newline: Newline) {
        let (text, buffer) = self.layers.close_fast_paths();
        text.set_newline(newline, buffer);
    }

    /// Flushes, then changes the buffering.
    pub fn setbuffering(&mut self, buffering: Buffering) -> Result<()> {
        self.flush()?;
        self.layers.close_fast_paths().1.set_buffering(buffering);
        Ok(())
    }

    /// Makes a call fail with `Interrupted` when a signal ends its wait, instead of waiting on.
    ///
    /// This lets an interpreter answer Ctrl-C. As with any failure, the call can be repeated.
    /// [`close`](Self::close) always waits on.
    pub fn setinterruptible(&mut self, interruptible: bool) {
        self.layers.close_fast_paths().1.set_interruptible(interruptible);
    }
}
