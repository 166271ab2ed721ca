//! The `std::io` traits on a file's text. They are on a view so that they shadow none of the
//! file's own methods.

use std::borrow::BorrowMut;
use std::io::{self, BufRead, Read, Write};
use std::marker::PhantomData;

use super::file::{File, Need};
use super::write::as_count;
use crate::device::{Backend, Owned};
use crate::{Error, ErrorKind, Result};

/// # As UTF-8, for `std::io`
impl<D: Backend> File<D> {
    /// The text of the file in UTF-8, as [`Read`], [`BufRead`] and [`Write`]. This works in either
    /// mode, leaves the mode as it is, and shares the file's position.
    ///
    /// ```
    /// use std::io::Write;
    /// use uncil_io::{Memory, Options};
    ///
    /// let memory = Memory::new();
    /// let mut file = Options::new().mode("w").encoding("koi8-r").wrap(memory.clone())?;
    /// write!(file.utf8(), "{} да", 2)?;
    /// file.close()?;
    /// assert_eq!(memory.contents(), b"2 \xC4\xC1");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn utf8(&mut self) -> Utf8<&mut Self, D> {
        Utf8(self, PhantomData)
    }

    /// [`utf8`](Self::utf8), owning the file.
    pub fn into_utf8(self) -> Utf8<Self, D> {
        Utf8(self, PhantomData)
    }
}

/// A [`File`] as UTF-8, with line ends translated; see [`File::utf8`].
///
/// Reads and writes may split a character. The file's position moves past the character once all of
/// it has been read or written. If a write leaves a character unfinished and another kind of call
/// comes next, that call fails.
///
/// A letter and its combining accents may come in separate writes, and are encoded as if they had
/// come in one. That does not hold across a flush, or in an unbuffered file.
///
/// `read_line`, `read_until` and their iterators report a record with bad bytes once, and then skip
/// it, as those of [`BufReader`](io::BufReader) do with a bad line. The other reads stop before bad
/// bytes.
#[derive(Debug)]
pub struct Utf8<F, D = Owned>(F, PhantomData<fn() -> D>);

impl<D: Backend, F: BorrowMut<File<D>>> Utf8<F, D> {
    /// The file, for use between calls on the view.
    #[inline]
    pub fn file(&mut self) -> &mut File<D> {
        self.0.borrow_mut()
    }

    /// Gives the file back.
    pub fn into_inner(self) -> F {
        self.0
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> Read for Utf8<F, D> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if into.is_empty() {
            return Ok(0);
        }
        let mut len = 0;
        loop {
            let more = self.fill_buf()?.read(&mut into[len..])?;
            self.consume(more);
            len += more;
            // Only the first piece may wait or fail, since an error must come with nothing read.
            if len == into.len() || !self.file().layers.text().reader.has_ready_utf8() {
                return Ok(len);
            }
        }
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> BufRead for Utf8<F, D> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(fill(self.file())?)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.file().layers.consume_utf8(len);
    }

    #[inline]
    fn read_line(&mut self, into: &mut String) -> io::Result<usize> {
        let file = self.file();
        match ready_line(file) {
            Some(line) => {
                into.push_str(line);
                Ok(line.len())
            }
            None => Ok(append_line(file, into)?),
        }
    }

    #[inline]
    fn read_until(&mut self, delimiter: u8, into: &mut Vec<u8>) -> io::Result<usize> {
        let file = self.file();
        if delimiter == b'\n'
            && let Some(line) = ready_line(file)
        {
            into.extend_from_slice(line.as_bytes());
            return Ok(line.len());
        }
        Ok(append_record(file, delimiter, into)?)
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> Write for Utf8<F, D> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = self.file();
        if let Ok(text) = simdutf8::basic::from_utf8(bytes)
            && (file.layers.try_copy_text(text, false)
                || !file.layers.text().writer.may_be_cut(text)
                    && file.layers.try_encode_text(text, false).is_some())
        {
            return Ok(bytes.len());
        }
        as_count(file.call_to_write(|text, buffer| {
            text.writing(buffer).write_utf8(bytes).map(|()| bytes.len())
        }))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.file().flush()?)
    }
}

#[inline]
fn fill<D: Backend>(file: &mut File<D>) -> Result<&[u8]> {
    // After a change to a rotated log's successor, report the end of the file once. Otherwise the
    // last line of the old file would run into the first line of the new one.
    let has_text = file.layers.text().reader.has_ready_utf8()
        || !file.pass_to_successor(Need::Read)?
            && file.call(Need::Read, |text, buffer| text.reading(buffer)?.fill_utf8())?;
    Ok(if has_text { file.layers.ready_utf8() } else { &[] })
}

#[inline(always)]
fn ready_line<D: Backend>(file: &mut File<D>) -> Option<&str> {
    if file.layers.text().reader.is_inside_char() {
        return None;
    }
    let line = file.layers.ready_line()?;
    Some(file.layers.text().reader.slice(line))
}

#[cold]
fn append_line<D: Backend>(file: &mut File<D>, into: &mut String) -> Result<usize> {
    let mut line = Vec::new();
    let result = append_record(file, b'\n', &mut line);
    // Pieces end at whole characters, so only an earlier `read` can have cut one.
    let line = crate::encoding::string_from_utf8(line)
        .map_err(|_| Error::encoding("the line starts inside a character"))?;
    if into.is_empty() && line.len() > into.capacity() {
        *into = line;
    } else {
        into.push_str(&line);
    }
    result
}

/// Appends the text up to and including `delimiter`. As in `std`, what has been read stays appended
/// if the device fails, and a record with bad bytes is skipped and not appended.
fn append_record<D: Backend>(
    file: &mut File<D>,
    delimiter: u8,
    into: &mut Vec<u8>,
) -> Result<usize> {
    let start = into.len();
    let result = match copy_record(file, delimiter, into) {
        Err(error) if error.kind() == ErrorKind::Encoding => {
            let is_passed =
                file.call(Need::Read, |text, buffer| text.skip_record(delimiter, false, buffer))?;
            into.truncate(start);
            // A follower is not given the error until the whole record has arrived.
            if is_passed || !follows(file) { Err(error) } else { Ok(0) }
        }
        result => result.map(|()| into.len() - start),
    };
    if delimiter == b'\n' && !file.layers.mode().binary {
        file.layers.close_fast_paths().0.reader.find_lines();
    }
    result
}

fn copy_record<D: Backend>(file: &mut File<D>, delimiter: u8, into: &mut Vec<u8>) -> Result<()> {
    if follows(file)
        && file
            .call(Need::Read, |text, buffer| text.reading(buffer)?.is_record_held_back(delimiter))?
    {
        return Ok(());
    }
    loop {
        let piece = fill(file)?;
        let end = memchr::memchr(delimiter, piece);
        let len = end.map_or(piece.len(), |end| end + 1);
        crate::storage::append(into, &piece[..len])?;
        file.layers.consume_utf8(len);
        if end.is_some() || len == 0 {
            return Ok(());
        }
    }
}

fn follows<D: Backend>(file: &File<D>) -> bool {
    file.layers.text().reader.rules().follow
}
