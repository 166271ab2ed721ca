//! A device that misbehaves as it is told to.

use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use uncil_io::{Device, Memory};

#[derive(Clone)]
pub(crate) struct Scripted {
    pub(crate) memory: Memory,
    pub(crate) seekable: bool,
    /// The most bytes in one read or write. Each call takes the next of these, in a cycle.
    pub(crate) chunks: Vec<usize>,
    /// The numbers of the calls that fail, counting from 0, and how.
    pub(crate) fault: Option<(Range<usize>, ErrorKind)>,
    pub(crate) calls: Arc<AtomicUsize>,
    pub(crate) bytes_read: Arc<AtomicUsize>,
}

impl Scripted {
    pub(crate) fn new(bytes: &[u8], seekable: bool, chunks: &[usize]) -> Self {
        let (memory, chunks) = (bytes.into(), chunks.into());
        Self {
            memory,
            seekable,
            chunks,
            fault: None,
            calls: Arc::default(),
            bytes_read: Arc::default(),
        }
    }

    pub(crate) fn calls(&self) -> usize {
        self.calls.load(Ordering::Relaxed)
    }

    /// How many bytes have been read since this was last asked.
    pub(crate) fn take_bytes_read(&self) -> usize {
        self.bytes_read.swap(0, Ordering::Relaxed)
    }

    /// Counts a call, and returns the most bytes that it may move.
    fn call(&self) -> io::Result<usize> {
        let number = self.calls.fetch_add(1, Ordering::Relaxed);
        match &self.fault {
            Some((numbers, kind)) if numbers.contains(&number) => Err(io::Error::new(*kind, FAULT)),
            _ => Ok(self.chunks[number % self.chunks.len()]),
        }
    }
}

/// The reason in every scripted error.
pub(crate) const FAULT: &str = "scripted fault";

impl Device for Scripted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.call()?.min(buffer.len());
        let len = self.memory.read(&mut buffer[..len])?;
        self.bytes_read.fetch_add(len, Ordering::Relaxed);
        Ok(len)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.call()?.min(bytes.len());
        self.memory.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call().map(drop)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.seekable {
            return Err(ErrorKind::NotSeekable.into());
        }
        self.call()?;
        self.memory.seek(to)
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.call()?;
        self.memory.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.call().map(drop)
    }
}
