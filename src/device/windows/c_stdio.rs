//! The standard streams as devices that take turns with C's stdio.

use std::fs;
use std::io::{self, SeekFrom};

use super::c_stream::{self, BinaryStdin};
use super::standard_stream::StandardStream;
use crate::device::device::{Device, Standard};

/// C's `stdin`. A read takes at most one line, so that C code can read the next one.
struct CStdin(StandardStream);

pub(crate) fn c_stdin() -> impl Device {
    CStdin(StandardStream::new(Standard::Input))
}

impl Device for CStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Read a console directly, because C would read it in its code page. A console gives one
        // line at a time anyway.
        if self.0.is_console() {
            return self.0.read(buffer);
        }
        // Only a file on a disk is sure to give a second byte without a wait.
        let most = if self.0.is_on_disk() { buffer.len() } else { 1 };
        let (mut stream, mut len) = (BinaryStdin::new()?, 0);
        while len < most && buffer[..len].last() != Some(&b'\n') {
            match stream.next_byte() {
                Ok(Some(byte)) => buffer[len] = byte,
                Err(error) if len == 0 => return Err(error),
                _ => break,
            }
            len += 1;
        }
        Ok(len)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.0.is_on_disk() {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        BinaryStdin::new()?.seek(to)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }
}

/// C's `stdout` or `stderr`. A write flushes C's buffer and then goes straight to the handle,
/// because C would change each LF to CRLF.
struct COutput(StandardStream, Standard);

pub(crate) fn c_output(which: Standard) -> impl Device {
    COutput(StandardStream::new(which), which)
}

impl Device for COutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        c_stream::flush(self.1)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // This comes before the flush, which waits if another thread is stuck in a write.
        if !self.0.is_on_disk() {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        self.flush()?;
        self.0.seek(to)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.0.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.0.sync()
    }
}
