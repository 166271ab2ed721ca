//! Devices made from a reader or a writer.

use std::io::{self, Read, Write};

use super::interface::Device;

pub(crate) struct Reader<R>(pub(crate) R);

impl<R: Read + Send> Device for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

pub(crate) struct Writer<W>(pub(crate) W);

impl<W: Write + Send> Device for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
