//! The `std::io` traits on a file's bytes. They are on a view so that they shadow none of the
//! file's own methods.

use std::borrow::BorrowMut;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;

use super::file::{File, Need};
use super::write::{as_count, write_bytes};
use crate::device::{Backend, Owned};

/// # As bytes, for `std::io`
impl<D: Backend> File<D> {
    /// The bytes of the file, as [`Read`], [`BufRead`], [`Write`] and [`Seek`]. This works in
    /// either mode, leaves the mode as it is, and shares the file's position.
    pub fn raw(&mut self) -> Raw<&mut Self, D> {
        Raw(self, PhantomData)
    }

    /// [`raw`](Self::raw), owning the file.
    pub fn into_raw(self) -> Raw<Self, D> {
        Raw(self, PhantomData)
    }
}

/// A [`File`] as bytes; see [`File::raw`].
#[derive(Debug)]
pub struct Raw<F, D = Owned>(F, PhantomData<fn() -> D>);

impl<D: Backend, F: BorrowMut<File<D>>> Raw<F, D> {
    /// The file, for use between calls on the view.
    #[inline]
    pub fn file(&mut self) -> &mut File<D> {
        self.0.borrow_mut()
    }

    /// Gives the file back.
    pub fn into_inner(self) -> F {
        self.0
    }

    #[inline]
    fn fill(&mut self, wanted: usize) -> io::Result<&[u8]> {
        let file = self.file();
        // After a change to a rotated log's successor, report the end of the file once. Otherwise
        // the last line of the old file would run into the first line of the new one.
        if file.layers.ready_bytes().is_empty() && !file.pass_to_successor(Need::Read)? {
            file.call(Need::Read, |text, buffer| {
                text.reading_bytes(buffer)?;
                Ok(!buffer.unread().is_empty() || buffer.fill(wanted)?)
            })?;
        }
        Ok(file.layers.ready_bytes())
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> Read for Raw<F, D> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if into.is_empty() {
            return Ok(0);
        }
        let len = self.fill(into.len())?.read(into)?;
        self.consume(len);
        Ok(len)
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> BufRead for Raw<F, D> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.fill(1)
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.file().layers.consume_bytes(len);
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> Write for Raw<F, D> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let file = self.file();
        if file.layers.try_write_raw(bytes) {
            return Ok(bytes.len());
        }
        as_count(file.call_to_write(|text, buffer| write_bytes(text, buffer, bytes, false)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.file().flush()?)
    }
}

impl<D: Backend, F: BorrowMut<File<D>>> Seek for Raw<F, D> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(self.file().seek(to)?)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.file().tell()?)
    }
}
