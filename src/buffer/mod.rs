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

/// What other users of the device have in common with this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    Nothing,
    /// They read from it, which moves it.
    Input,
    /// They write to it, which moves it. It cannot be read to look back.
    Output,
    /// They write to a buffer in it, so nothing may wait in this one either.
    OutputBuffer,
}

pub(crate) struct Buffer {
    port: Port,
    capacity: usize,
    flushing: Flushing,
    sharing: Sharing,
    /// The device has been asked for its offset since the last read from it.
    has_followed: bool,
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
            has_followed: false,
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
        if self.sharing == Sharing::OutputBuffer {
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

    /// Whether the device has offsets, and nobody else moves it.
    #[inline(always)]
    pub(crate) fn is_own_file(&self) -> bool {
        self.is_seekable() && self.sharing == Sharing::Nothing
    }

    /// The position, as far as it is known without asking the device.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        if self.writing { self.output_end() } else { self.input.offset() }
    }

    /// The position. It takes a system call only if others can have changed it.
    #[inline]
    pub(crate) fn tell(&mut self) -> Result<u64> {
        if self.locked_to_end || self.append && self.writing {
            self.output_offset = self.len()?;
            self.input.restart(self.output_offset);
        } else if self.sharing != Sharing::Nothing {
            self.follow_device()?;
        }
        Ok(self.offset())
    }

    /// Renumbers the position if another user of the device has moved it.
    pub(crate) fn follow_device(&mut self) -> Result<()> {
        let is_known = self.has_followed && !self.unread().is_empty();
        if self.sharing == Sharing::Nothing || !self.is_seekable() || is_known {
            return Ok(());
        }
        self.drain()?;
        if self.port.is_at(self.device_offset()) {
            self.output_offset = self.port.seek(SeekFrom::Current(0))?;
            self.input.renumber(self.output_offset);
            self.has_followed = true;
        }
        Ok(())
    }

    /// Where the device is, unless it has been moved.
    fn device_offset(&self) -> u64 {
        if self.writing { self.output_offset } else { self.input.end() }
    }

    /// The size of a seekable file.
    pub(crate) fn len(&mut self) -> Result<u64> {
        self.drain()?;
        self.follow_device()?;
        let len = self.port.seek(SeekFrom::End(0))?;
        if self.sharing != Sharing::Nothing {
            self.port.move_to(self.device_offset())?;
        }
        Ok(len)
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
            self.follow_device()?;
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
