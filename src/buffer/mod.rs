//! One logical byte position over reads, writes and seeks.
//!
//! Invariant: while `writing`, the position is the end of `output`, and a seekable file holds no
//! input. Otherwise the position is the cursor of `input`, and `output` is empty. A stream that
//! both reads and writes has two unrelated sequences of bytes, so it keeps its input throughout.

mod input;
mod port;
mod read;
mod write;

use std::io::{self, SeekFrom};

use crate::device::{Device, Mode};
use crate::{Error, Result};
use input::Input;
use port::Port;
pub(crate) use read::HEAD_LEN;

const DEFAULT_CAPACITY: usize = 64 * 1024;

/// More than this gains nothing, so a huge size cannot exhaust memory.
const MAX_CAPACITY: usize = 1 << 20;

/// The first read after opening or seeking, which often serves one line.
const FIRST_READ: usize = 4096;

/// When written bytes go to the device, and how far reads run ahead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Buffering {
    /// 64 KiB, or by line on a terminal.
    #[default]
    Default,
    /// Up to this many bytes, and at most 1 MiB. With 0, each write goes out at once and reads
    /// take no more from the device than they need.
    Size(usize),
    /// Like the default, but a write that has a newline flushes.
    Line,
}

/// Which writes flush.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flushing {
    Never,
    Lines,
    Always,
}

/// Leave to take a fast path, as the one bound that it has to check. It is good until the next
/// call on the buffer that is not a fast path. The default one is closed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lane(usize);

/// What other writers have in common with this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    Nothing,
    /// They move the device, so it must be asked for its offset and never moved to look back.
    Offset,
    /// They also write to a buffer in the device, so nothing may wait in this one.
    Buffer,
}

pub(crate) struct Buffer {
    port: Port,
    capacity: usize,
    flushing: Flushing,
    sharing: Sharing,
    append: bool,
    /// The position never leaves the end.
    locked_to_end: bool,
    writing: bool,

    input: Input,
    read_size: usize,
    /// The current call has met the end, which a terminal reports only once.
    met_end: bool,
    /// The first bytes that a stream gave, since it cannot give them again.
    stream_head: Vec<u8>,

    output: Vec<u8>,
    output_offset: u64,
    /// While `output` stays shorter than this, a write has nothing to do but add to it.
    room: usize,
}

impl Buffer {
    pub(crate) fn new(device: Box<dyn Device>, mode: Mode) -> io::Result<Self> {
        let (mut port, mut offset) = Port::new(device)?;
        let append = mode.append && port.is_seekable();
        if append && !mode.read {
            // Some special files have no end to seek to. A write reports it.
            offset = port.seek(SeekFrom::End(0)).unwrap_or(offset);
        }
        let mut buffer = Self::over(port);
        buffer.input.restart(offset);
        (buffer.append, buffer.locked_to_end) = (append, append && !mode.read);
        Ok(buffer)
    }

    /// A buffer that never asks `device` to seek.
    pub(crate) fn stream(device: Box<dyn Device>) -> Self {
        Self::over(Port::stream(device))
    }

    fn over(port: Port) -> Self {
        Self {
            port,
            capacity: DEFAULT_CAPACITY,
            flushing: Flushing::Never,
            sharing: Sharing::Nothing,
            append: false,
            locked_to_end: false,
            writing: false,
            input: Input::default(),
            read_size: FIRST_READ,
            met_end: false,
            stream_head: Vec::new(),
            output: Vec::new(),
            output_offset: 0,
            room: 0,
        }
    }

    pub(crate) fn set_buffering(&mut self, buffering: Buffering, writable: bool) {
        (self.capacity, self.flushing) = match buffering {
            Buffering::Size(0) => (0, Flushing::Always),
            Buffering::Size(size) => (size.min(MAX_CAPACITY), Flushing::Never),
            Buffering::Default if !(writable && self.port.is_terminal()) => {
                (DEFAULT_CAPACITY, Flushing::Never)
            }
            Buffering::Default | Buffering::Line => (DEFAULT_CAPACITY, Flushing::Lines),
        };
        self.room = 0;
        if self.sharing == Sharing::Buffer {
            self.capacity = 0;
        }
    }

    /// Takes effect with the next [`Self::set_buffering`].
    pub(crate) fn share(&mut self, sharing: Sharing) {
        self.sharing = sharing;
    }

    pub(crate) fn unlock_from_end(&mut self) {
        self.locked_to_end = false;
    }

    pub(crate) fn is_seekable(&self) -> bool {
        self.port.is_seekable()
    }

    /// The position, as far as it is known without asking the device.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        if self.writing { self.output_end() } else { self.input.offset() }
    }

    /// The position. Others may have written to the same file, so it can take a system call.
    #[inline]
    pub(crate) fn tell(&mut self) -> Result<u64> {
        if self.locked_to_end || self.sharing != Sharing::Nothing || self.append && self.writing {
            self.refresh_offset()?;
        }
        Ok(self.offset())
    }

    fn refresh_offset(&mut self) -> Result<()> {
        if self.is_seekable() {
            self.drain()?;
            let place = if self.append { SeekFrom::End(0) } else { SeekFrom::Current(0) };
            self.output_offset = self.port.seek(place)?;
            self.input.restart(self.output_offset);
        }
        Ok(())
    }

    /// The size of a seekable file.
    pub(crate) fn len(&mut self) -> Result<u64> {
        self.drain()?;
        Ok(self.port.seek(SeekFrom::End(0))?)
    }

    /// Moves a seekable file, and drops its input so that changes by others show.
    pub(crate) fn seek(&mut self, target: u64) -> Result<u64> {
        self.drain()?;
        let place = if self.locked_to_end { SeekFrom::End(0) } else { SeekFrom::Start(target) };
        let offset = self.port.seek(place)?;
        self.jump(offset);
        Ok(offset)
    }

    /// A seek that cannot fail, because the device follows later. There must be no output.
    pub(crate) fn jump(&mut self, offset: u64) {
        debug_assert!(self.output.is_empty());
        self.input.restart(offset);
        (self.writing, self.room) = (false, 0);
        (self.read_size, self.met_end) = (FIRST_READ, false);
    }

    /// Writes what is pending, and gives back to a seekable device what was read ahead.
    pub(crate) fn flush(&mut self, writable: bool) -> Result<()> {
        self.drain()?;
        if self.is_seekable() && !self.writing {
            self.input.restart(self.offset());
            self.port.move_to(self.offset())?;
        }
        if writable {
            self.port.flush()?;
        }
        Ok(())
    }

    /// Releases the device and all storage, whatever is pending.
    pub(crate) fn close(&mut self) -> Result<()> {
        let closed = self.port.close();
        (self.input, self.output, self.room) = (Input::default(), Vec::new(), 0);
        Ok(closed?)
    }
}

/// The offset that is `delta` from `base`.
pub(crate) fn offset_from(base: u64, delta: i64) -> Result<u64> {
    match base.checked_add_signed(delta) {
        Some(offset) if i64::try_from(offset).is_ok() => Ok(offset),
        None if delta < 0 => {
            Err(Error::io(io::ErrorKind::InvalidInput, "cannot seek before the start of the file"))
        }
        _ => Err(Error::io(io::ErrorKind::InvalidInput, "cannot seek past the largest offset")),
    }
}
