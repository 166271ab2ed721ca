//! Devices made from a reader or a writer.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::device::Device;

pub(crate) struct ReadDevice<R>(pub(crate) R);

impl<R: Read + Send> Device for ReadDevice<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

pub(crate) struct ReadSeekDevice<R>(pub(crate) R);

impl<R: Read + Seek + Send> Device for ReadSeekDevice<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub(crate) struct WriteDevice<W>(pub(crate) W);

impl<W: Write + Send> Device for WriteDevice<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
