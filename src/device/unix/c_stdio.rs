//! Standard input and output as devices that share their buffers with C's stdio.

use std::fs;
use std::io::{self, SeekFrom};

use super::c_buffer;
use super::c_stream::CStream;
use super::standard_stream::StandardStream;
use crate::device::device::{Device, Standard};

/// Gives at most a line at a time, so that C code can read the next one.
struct CStdin(StandardStream);

pub(crate) fn c_stdin() -> impl Device {
    CStdin(StandardStream::new(Standard::Input))
}

impl Device for CStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut stream = CStream::stdin();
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
        CStream::stdin().seek(to)
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }
}

struct CStdout(StandardStream);

pub(crate) fn c_stdout() -> impl Device {
    CStdout(StandardStream::new(Standard::Output))
}

impl Device for CStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        c_buffer::write(&mut CStream::stdout(), &mut self.0, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        c_buffer::flush(&mut CStream::stdout(), &mut self.0)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        refuse_stream(&mut self.0)?;
        self.flush()?;
        self.0.seek(to)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.0.sync()
    }

    fn as_file(&self) -> Option<&fs::File> {
        self.0.as_file()
    }
}

/// Fails on a pipe or a terminal, without taking C's lock on it. Every new file tries a seek, and
/// another thread may hold that lock for as long as it waits to read or write.
fn refuse_stream(descriptor: &mut StandardStream) -> io::Result<()> {
    descriptor.seek(SeekFrom::Current(0)).map(drop)
}
