//! Reading and writing, which on Unix are the same for every kind of file.

use std::fs;
use std::io::{self, Read, Write};

/// How bytes get into and out of one file.
pub(crate) struct Transport;

impl Transport {
    pub(crate) fn of(_: &fs::File) -> Self {
        Self
    }

    pub(crate) fn read(&mut self, mut file: &fs::File, buffer: &mut [u8]) -> io::Result<usize> {
        file.read(buffer)
    }

    pub(crate) fn write(&mut self, mut file: &fs::File, bytes: &[u8]) -> io::Result<usize> {
        file.write(bytes)
    }
}
