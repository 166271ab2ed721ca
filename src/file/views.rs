//! The `std::io` traits, on two views, so that they shadow none of the file's own methods.

use std::borrow::BorrowMut;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use super::{File, Need};
use crate::Result;
use crate::text::Text;

/// # `std::io`
///
/// The views work in either mode, leave the mode as it is, and share the file's position.
impl File {
    /// The bytes of the file, as [`Read`], [`BufRead`], [`Write`] and [`Seek`].
    pub fn raw(&mut self) -> Raw<&mut Self> {
        Raw(self)
    }

    /// The text of the file in UTF-8, as [`Read`], [`BufRead`] and [`Write`].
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
    pub fn utf8(&mut self) -> Utf8<&mut Self> {
        Utf8(self)
    }

    /// [`raw`](Self::raw), owning the file.
    pub fn into_raw(self) -> Raw<Self> {
        Raw(self)
    }

    /// [`utf8`](Self::utf8), owning the file.
    pub fn into_utf8(self) -> Utf8<Self> {
        Utf8(self)
    }
}

/// A [`File`] as bytes; see [`File::raw`].
#[derive(Debug)]
pub struct Raw<F>(F);

/// A [`File`] as UTF-8, with line ends translated; see [`File::utf8`].
///
/// Reads and writes may split a character. The file's position passes it once all of it has been
/// read or written. If another call comes before a written one is finished, that call fails.
#[derive(Debug)]
pub struct Utf8<F>(F);

macro_rules! accessors {
    ($($view:ident),+) => {$(
        impl<F: BorrowMut<File>> $view<F> {
            /// The file, for use between calls on the view.
            #[inline]
            pub fn file(&mut self) -> &mut File {
                self.0.borrow_mut()
            }

            /// Gives the file back.
            pub fn into_inner(self) -> F {
                self.0
            }
        }
    )+};
}

accessors!(Raw, Utf8);

impl<F: BorrowMut<File>> Raw<F> {
    #[inline]
    fn fill(&mut self, wanted: usize) -> io::Result<&[u8]> {
        let file = self.file();
        if !file.text.is_suspended() || file.text.buffer.unread().is_empty() {
            file.call(Need::Read, |text| {
                let buffer = text.begin_raw_read()?;
                Ok(!buffer.unread().is_empty() || buffer.fill(wanted)?)
            })?;
        }
        Ok(file.text.buffer.unread())
    }
}

impl<F: BorrowMut<File>> Read for Raw<F> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if into.is_empty() {
            return Ok(0);
        }
        let len = self.fill(into.len())?.read(into)?;
        self.consume(len);
        Ok(len)
    }
}

impl<F: BorrowMut<File>> BufRead for Raw<F> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.fill(1)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        let text = &mut self.file().text;
        if text.is_suspended() {
            text.buffer.consume(len.min(text.buffer.unread().len()));
        }
    }
}

impl<F: BorrowMut<File>> Write for Raw<F> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = self.file();
        let lane = file.text.buffer.write_lane();
        if file.text.is_suspended() && file.text.buffer.try_push(bytes, false, lane) {
            return Ok(bytes.len());
        }
        as_count(file.call(Need::Write, |text| text.write_raw(bytes, false)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.file().flush()?)
    }
}

impl<F: BorrowMut<File>> Seek for Raw<F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(self.file().seek(to)?)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.file().tell()?)
    }
}

impl<F: BorrowMut<File>> Read for Utf8<F> {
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
            if len == into.len() || !self.file().text.has_ready_utf8() {
                return Ok(len);
            }
        }
    }
}

impl<F: BorrowMut<File>> BufRead for Utf8<F> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let file = self.file();
        file.call(Need::Read, Text::fill_utf8)?;
        Ok(file.text.next_utf8())
    }

    fn consume(&mut self, len: usize) {
        self.file().text.consume_utf8(len);
    }
}

impl<F: BorrowMut<File>> Write for Utf8<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        as_count(self.file().call(Need::Write, |text| text.write_utf8(bytes)).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.file().flush()?)
    }
}

/// [`Write`] allows an error only if nothing was accepted. A lasting fault shows at the next call.
fn as_count(result: Result<usize>) -> io::Result<usize> {
    match result {
        Err(error) if error.accepted() > 0 => Ok(error.accepted()),
        result => Ok(result?),
    }
}
