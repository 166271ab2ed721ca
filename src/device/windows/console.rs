//! A console as a terminal that speaks UTF-8.
//!
//! Bytes that go to a console are taken to be in its code page, which has few characters. So they
//! are converted here, and go to it and come from it as UTF-16.
#![allow(unsafe_code)]

use std::collections::VecDeque;
use std::io::{self, Read};
use std::os::windows::io::AsRawHandle;
use std::{fs, ptr};

use encoding_rs::{Decoder, UTF_8, UTF_16LE};
use windows_sys::Win32::Foundation::{ERROR_OPERATION_ABORTED, GetLastError, SetLastError};
use windows_sys::Win32::System::Console::{GetConsoleMode, ReadConsoleW, WriteConsoleW};

use super::handle::check;

/// The most UTF-16 units in one call. Older consoles fail on much more.
const UNITS: usize = 4096;

/// At the start of a line, Ctrl-Z ends the input.
const CTRL_Z: u16 = 0x1A;

/// The decoders hold a character that is cut between two calls, and give U+FFFD for a bad one.
pub(super) struct Console {
    output: Decoder,
    input: Decoder,
    /// UTF-8 that has been typed, and that the reader had no room for.
    typed: VecDeque<u8>,
    is_inside_line: bool,
}

impl Console {
    /// Returns `None` unless `file` is a console.
    pub(super) fn of(file: &fs::File) -> Option<Self> {
        // SAFETY: the call only writes the mode.
        check(unsafe { GetConsoleMode(file.as_raw_handle(), &mut 0) }).ok()?;
        Some(Self {
            output: UTF_8.new_decoder_without_bom_handling(),
            input: UTF_16LE.new_decoder_without_bom_handling(),
            typed: VecDeque::new(),
            is_inside_line: false,
        })
    }

    pub(super) fn write(&mut self, file: &fs::File, bytes: &[u8]) -> io::Result<usize> {
        let mut units = [0; UNITS];
        let (_, taken, len, _) = self.output.decode_to_utf16(bytes, &mut units, false);
        let mut rest = &units[..len];
        while !rest.is_empty() {
            rest = &rest[write_units(file, rest)?..];
        }
        Ok(taken)
    }

    pub(super) fn read(&mut self, file: &fs::File, buffer: &mut [u8]) -> io::Result<usize> {
        while self.typed.is_empty() {
            let mut units = [0; UNITS];
            let len = read_units(file, &mut units)?;
            let units = &units[..len];
            if units.first().is_none_or(|&first| first == CTRL_Z && !self.is_inside_line) {
                return Ok(0);
            }
            self.is_inside_line = units.last() != Some(&b'\n'.into());
            let bytes: Vec<u8> = units.iter().flat_map(|unit| unit.to_le_bytes()).collect();
            // A unit is at most three bytes, and the decoder may hold one from the last call.
            let mut text = String::with_capacity(3 * len + 8);
            let _ = self.input.decode_to_string(&bytes, &mut text, false);
            self.typed.extend(text.bytes());
        }
        self.typed.read(buffer)
    }
}

fn write_units(file: &fs::File, units: &[u16]) -> io::Result<usize> {
    let (len, mut written) = (units.len() as u32, 0);
    // SAFETY: the pointer and the length are those of a slice.
    check(unsafe {
        WriteConsoleW(file.as_raw_handle(), units.as_ptr(), len, &mut written, ptr::null())
    })?;
    if written == 0 { Err(io::ErrorKind::WriteZero.into()) } else { Ok(written as usize) }
}

fn read_units(file: &fs::File, units: &mut [u16; UNITS]) -> io::Result<usize> {
    let (room, mut len) = (units.as_mut_ptr().cast(), 0);
    // SAFETY: there is room for `UNITS` units.
    let is_aborted = unsafe {
        SetLastError(0);
        check(ReadConsoleW(file.as_raw_handle(), room, UNITS as u32, &mut len, ptr::null()))?;
        GetLastError() == ERROR_OPERATION_ABORTED
    };
    // Ctrl-C makes the call succeed with nothing read, which is not the end of the input.
    if len == 0 && is_aborted { Err(io::ErrorKind::Interrupted.into()) } else { Ok(len as usize) }
}
