//! Iterators over the lines of a file, forwards and backwards.

use std::fmt;
use std::iter::FusedIterator;

use super::data::Data;
use super::file::{File, Need};
use super::position::step;
use crate::Result;
use crate::device::{Backend, Owned};
use crate::text::BackwardReader;

/// # Iterating
impl<D: Backend> File<D> {
    /// An iterator over [`readline`](Self::readline). It ends after the first error.
    pub fn lines(&mut self) -> Lines<'_, D> {
        Lines(Some(self))
    }

    /// An iterator over [`readline_text`](Self::readline_text). It ends after the first error.
    pub fn lines_text(&mut self) -> TextLines<'_, D> {
        TextLines(Some(self))
    }
}

/// The iterator of [`File::lines`].
#[derive(Debug)]
pub struct Lines<'a, D: Backend = Owned>(Option<&'a mut File<D>>);

/// The iterator of [`File::lines_text`].
#[derive(Debug)]
pub struct TextLines<'a, D: Backend = Owned>(Option<&'a mut File<D>>);

impl<D: Backend> Iterator for Lines<'_, D> {
    type Item = Result<Data>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        next_line(&mut self.0, File::readline)
    }
}

impl<D: Backend> Iterator for TextLines<'_, D> {
    type Item = Result<String>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        next_line(&mut self.0, File::readline_text)
    }
}

impl<D: Backend> FusedIterator for Lines<'_, D> {}

impl<D: Backend> FusedIterator for TextLines<'_, D> {}

/// Lets go of the file at its end or at an error, which the next read would only repeat.
#[inline]
fn next_line<D: Backend, T>(
    file: &mut Option<&mut File<D>>,
    read: impl FnOnce(&mut File<D>) -> Result<Option<T>>,
) -> Option<Result<T>> {
    let line = read(file.as_mut()?).transpose();
    if !matches!(line, Some(Ok(_))) {
        *file = None;
    }
    line
}

/// # Iterating backwards
impl<D: Backend> File<D> {
    /// An iterator over the lines from the position back to the start, each as
    /// [`readline`](Self::readline) would give it if the file ended at the position.
    ///
    /// The iterator leaves the file at the start of the last line that it gave. It ends after the
    /// first error; call [`backline`](Self::backline) to move back over the line that caused it. A
    /// [follower](crate::Options::follow) leaves out a last line that is unfinished.
    ///
    /// ```
    /// use std::io::SeekFrom;
    /// use uncil_io::{Memory, Options};
    ///
    /// let mut log = Options::new().wrap(Memory::from(&b"start\r\nerror\r\nstop\r\n"[..]))?;
    /// log.seek(SeekFrom::End(0))?;
    /// for line in log.lines_backward() {
    ///     if line?.as_bytes() == b"error\n" {
    ///         break;
    ///     }
    /// }
    /// assert_eq!(log.tell()?, 7);
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn lines_backward(&mut self) -> BackwardLines<'_, D> {
        BackwardLines { file: self, reading: None, has_ended: false }
    }
}

/// The iterator of [`File::lines_backward`].
pub struct BackwardLines<'a, D: Backend = Owned> {
    file: &'a mut File<D>,
    /// The reader, and the position that it began at. While this is set, the file's buffer is at
    /// the reader's block and not at the position; [`Self::end`] puts that right.
    reading: Option<(BackwardReader, u64)>,
    has_ended: bool,
}

impl<D: Backend> BackwardLines<'_, D> {
    #[inline]
    fn next_line(&mut self) -> Result<Option<Data>> {
        loop {
            if let Some((reader, _)) = self.reading.as_mut().filter(|it| it.0.is_ready()) {
                return Ok(Some(match self.file.getbinary() {
                    true => Data::Blob(reader.take_bytes(self.file.layers.ready_bytes())?.into()),
                    false => Data::Text(reader.take_text()?),
                }));
            }
            if self.has_ended || !self.read_more()? {
                return Ok(None);
            }
        }
    }

    /// Makes the reader on the first call, and gives it another block on each later one. Returns
    /// false at the start of the file.
    #[cold]
    fn read_more(&mut self) -> Result<bool> {
        if let Some((reader, _)) = &mut self.reading {
            return self.file.call(Need::Seek, |text, buffer| text.read_backward(reader, buffer));
        }
        let binary = self.file.getbinary();
        self.file.look_about(|text, buffer| {
            let position = buffer.offset();
            self.reading = Some((text.backward_reader(binary, buffer)?, position));
            Ok(position)
        })?;
        Ok(true)
    }

    /// Brings the file to the start of the last line that was given.
    fn end(&mut self) {
        self.has_ended = true;
        if let Some((mut reader, from)) = self.reading.take() {
            let (text, buffer) = self.file.layers.close_fast_paths();
            let to = reader.stop(buffer.unread());
            step(text, buffer, from, to);
        }
    }
}

impl<D: Backend> Iterator for BackwardLines<'_, D> {
    type Item = Result<Data>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_line().map_err(|error| self.file.explain(error)).transpose();
        if !matches!(line, Some(Ok(_))) {
            self.end();
        }
        line
    }
}

impl<D: Backend> FusedIterator for BackwardLines<'_, D> {}

impl<D: Backend> Drop for BackwardLines<'_, D> {
    fn drop(&mut self) {
        self.end();
    }
}

impl<D: Backend> fmt::Debug for BackwardLines<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BackwardLines").field("file", &self.file).finish_non_exhaustive()
    }
}
