//! The choice between a console and every other kind of handle.

use std::fs;
use std::io::{self, Read, Write};

use super::console::Console;

/// How bytes get into and out of one file.
pub(crate) struct Transport(Option<Box<Console>>);

impl Transport {
    pub(crate) fn of(file: &fs::File) -> Self {
        Self(Console::of(file).map(Box::new))
    }

    pub(crate) fn read(&mut self, mut file: &fs::File, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Some(console) => console.read(file, buffer),
            None => file.read(buffer),
        }
    }

    pub(crate) fn write(&mut self, mut file: &fs::File, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Some(console) => console.write(file, bytes),
            None => file.write(bytes),
        }
    }

    pub(super) fn is_console(&self) -> bool {
        self.0.is_some()
    }
}
