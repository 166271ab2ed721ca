//! The standard streams as devices that share their buffers with C's stdio.

use std::fs;
use std::io::{self, SeekFrom};

use super::c_stream::{CStream, is_reassigned};
use super::standard_stream::StandardStream;
use super::{c_buffer, descriptor};
use crate::device::device::{Device, Standard};

/// C's `stdin`. A read takes at most one line, so that C code can read the next one.
struct CStdin(StandardStream);

pub(crate) fn c_stdin() -> impl Device {
    CStdin(StandardStream::new(Standard::Input))
}

impl Device for CStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut stream = CStream::lock(Standard::Input);
        stream.clear_state();
        let mut len = 0;
        // Only the first byte is waited for, so an error comes with nothing read.
        while let Some(byte) = stream.next_byte()? {
            buffer[len] = byte;
            len += 1;
            if byte == b'\n' || len == buffer.len() || !c_buffer::has_input(&stream) {
                break;
            }
        }
        Ok(len)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        refuse_stream(&mut self.0)?;
        CStream::lock(Standard::Input).seek(to)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }
}

/// C's `stdout` or `stderr`. A host may assign any stream to those, such as one in memory, so each
/// call asks whether it still leads to the process's descriptor.
struct COutput {
    which: Standard,
    descriptor: StandardStream,
}

pub(crate) fn c_output(which: Standard) -> impl Device {
    COutput { which, descriptor: StandardStream::new(which) }
}

impl Device for COutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut stream = CStream::lock(self.which);
        if is_reassigned(self.which) {
            return stream.write(bytes);
        }
        c_buffer::write(&mut stream, &mut self.descriptor, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut stream = CStream::lock(self.which);
        if is_reassigned(self.which) {
            return stream.flush();
        }
        c_buffer::flush(&mut stream, &mut self.descriptor)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if is_reassigned(self.which) {
            return CStream::lock(self.which).seek(to);
        }
        refuse_stream(&mut self.descriptor)?;
        self.flush()?;
        self.descriptor.seek(to)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.as_file().map_or(Ok(()), descriptor::sync)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.descriptor.as_file().filter(|_| !is_reassigned(self.which))
    }
}

/// Fails on a pipe or a terminal, without taking C's lock on it. Every new file tries a seek, and
/// another thread may hold that lock for as long as it waits to read or write.
fn refuse_stream(descriptor: &mut StandardStream) -> io::Result<()> {
    descriptor.seek(SeekFrom::Current(0)).map(drop)
}
