//! Following a name from one file to the next, as a log is rotated.

use std::io::ErrorKind as IoKind;

use super::file::{File, Need};
use super::layers::Successor;
use crate::device::Backend;
use crate::{Error, Result};

/// # Rotation
impl File {
    /// Follows a log rotation. If the file has been cut, or its path now names another file, this
    /// goes on from the start of the new contents and decides the encoding afresh. Returns true
    /// once for each such change.
    ///
    /// If the file was renamed, reads first give the rest of it, an unfinished last line included,
    /// and then go on in the new file. A [follower](crate::Options::follow) stays with the old file
    /// until the new one has bytes, since until then the writer may still be using the old one.
    /// Writes go to the new file at once, and to its end if it is not open for reading. Nothing is
    /// created or emptied.
    ///
    /// A file has been cut if it is shorter than the position, or if its first 1,024 bytes have
    /// changed. Once this has been called, reads stop at a cut as at the end.
    ///
    /// It is an error if the file is a stream, or was not opened by name.
    ///
    /// ```
    /// use std::fs;
    /// use uncil_io::Options;
    ///
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("log");
    /// fs::write(&path, "old")?;
    /// let mut log = Options::new().follow(true).open(&path)?;
    /// assert_eq!((log.readline_text()?, log.reopen()?), (None, false));
    ///
    /// fs::rename(&path, path.with_extension("1"))?;
    /// fs::write(&path, "new\n")?;
    /// assert!(log.reopen()?);
    /// assert_eq!(log.lines_text().collect::<Result<Vec<_>, _>>()?, ["old", "new\n"]);
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn reopen(&mut self) -> Result<bool> {
        let mut reopen = || {
            self.check(Need::Seek)?;
            if self.origin.files.is_none() {
                return Err(Error::io(IoKind::Unsupported, "the file was not opened by name"));
            }
            Ok(self.start_over_if_cut()? || self.take_up_successor()?)
        };
        reopen().map_err(|error| self.explain(error))
    }

    fn start_over_if_cut(&mut self) -> Result<bool> {
        let (text, buffer) = self.layers.close_fast_paths();
        if !buffer.is_cut()? {
            return Ok(false);
        }
        buffer.start_over()?;
        text.start_over(buffer);
        self.note_new_contents();
        Ok(true)
    }

    /// Makes the file that the path names now the next to be read, unless it is known already.
    fn take_up_successor(&mut self) -> Result<bool> {
        let Some(path) = self.path() else { return Ok(false) };
        let Some(device) = self.origin.open_again(path, self.layers.mode())? else {
            return Ok(false);
        };
        let mut buffer = self.layers.buffer().successor(device)?;
        if !buffer.is_seekable() || self.layers.sized_buffer().is_same_file(&mut buffer)? {
            return Ok(false);
        }
        let mut follow = self.layers.text().reader.rules().follow;
        if let Some(waiting) = &mut self.layers.successor {
            // A waiting successor that has bytes must be read first. A later call will find this
            // newer file again.
            if waiting.buffer.is_same_file(&mut buffer)? || waiting.buffer.len()? > 0 {
                return Ok(false);
            }
            follow = waiting.follow;
        }
        buffer.charge_to(self.origin.terms.max_written.clone());
        buffer.start_over()?;
        let earlier = self.layers.successor.replace(Box::new(Successor { buffer, follow }));
        if let Err(error) = self.pass_to_successor(Need::Read) {
            if self.layers.successor.is_some() {
                self.layers.successor = earlier;
                self.layers.close_fast_paths().0.set_follow(follow);
            }
            return Err(error);
        }
        Ok(true)
    }
}

impl<D: Backend> File<D> {
    /// Changes to the successor, if there is one, and returns whether it did. For a read, that
    /// waits until the old file has been read to its end.
    #[inline]
    pub(super) fn pass_to_successor(&mut self, need: Need) -> Result<bool> {
        if self.layers.successor.is_none() { Ok(false) } else { self.try_to_pass(need) }
    }

    #[cold]
    fn try_to_pass(&mut self, need: Need) -> Result<bool> {
        if matches!(need, Need::Read) && self.canread() && !self.is_read_out()? {
            return Ok(false);
        }
        self.finish()?;
        let Some(next) = self.layers.successor.take() else { return Ok(false) };
        let closed = self.layers.sized_buffer().replace(next.buffer);
        let (text, buffer) = self.layers.close_fast_paths();
        text.set_follow(next.follow);
        text.start_over(buffer);
        self.note_new_contents();
        closed.map(|()| true)
    }

    /// Whether a file that has a successor has nothing more to give, now or later.
    fn is_read_out(&mut self) -> Result<bool> {
        let Some(next) = &mut self.layers.successor else { return Ok(false) };
        // Check the new file before the end of the old one. In the other order, a line that is
        // written just before the writer changes files would be missed.
        if next.follow && next.buffer.len()? == 0 {
            return Ok(false);
        }
        self.layers.close_fast_paths().0.set_follow(false);
        // Stay during an `attempt`, which must be able to rewind in the old file.
        Ok(!self.layers.buffer().is_pinned()
            && self.is_at_end().or_else(|error| error.unless_encoding().map(|()| false))?)
    }

    fn note_new_contents(&mut self) {
        self.failed_seek = None;
        self.preview_bom();
    }

    /// Records the first bytes of the file, by which [`File::reopen`] detects a cut. This is called
    /// before a seek, after which those bytes might never be read.
    pub(super) fn learn_head(&mut self) {
        if self.origin.files.is_some()
            && self.canread()
            && self.layers.buffer().lacks_head()
            && self.has_contents()
        {
            // If the device fails, the seek that follows reports it.
            let _ = self.layers.close_fast_paths().1.learn_head();
        }
    }
}
