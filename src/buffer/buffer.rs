//! The buffer, and the calls that find or change its position.
//!
//! Invariant: while `writing`, the position is the end of `output`, and a seekable file holds no
//! input. Otherwise the position is the cursor of `input`, and `output` is empty. A stream that
//! both reads and writes has two unrelated sequences of bytes, so it keeps its input throughout.

use std::fs;
use std::io::{self, SeekFrom};

use super::buffering::{Buffering, DEFAULT_CAPACITY, Flushing};
use super::input::Input;
use super::quota::Meter;
use super::tracked_device::TrackedDevice;
use crate::device::{Io, Mode};
use crate::{Error, Result, storage};

/// The size of the first read after opening or seeking, which often serves one line.
pub(super) const FIRST_READ: usize = 4096;

/// How the device is shared with code outside this buffer, as a standard stream is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Nobody else uses the device.
    Nothing,
    /// Others read from the device, which moves its offset.
    Input,
    /// Others write to the device, which moves its offset. Earlier output cannot be read back.
    Output,
    /// Others write to a buffer inside the device, such as that of C's `stdout`. Output must not
    /// wait in this buffer, or theirs would overtake it.
    OutputBuffer,
}

/// A buffer over any device. A reference to any [`BufferOver`] coerces to a reference to this type,
/// so the layers above need no type parameter.
pub(crate) type Buffer<'d> = BufferOver<dyn Io + 'd>;

/// The input, the pending output and the position of a file over the device `D`.
pub(crate) struct BufferOver<D: ?Sized> {
    pub(super) mode: Mode,
    pub(super) capacity: usize,
    pub(super) flushing: Flushing,
    pub(super) sharing: Sharing,
    /// A shared device has been asked for its offset since the last read from it.
    pub(super) is_resynced: bool,
    /// Every write goes to the end.
    pub(super) appends: bool,
    /// A seek cannot move the position away from the end, as in mode `a`.
    pub(super) locked_to_end: bool,
    /// The last transfer was a write; see the invariant at the top of this file.
    pub(super) writing: bool,
    /// A counter that grows when a write is accepted. The writes that follow on the fast path do
    /// not add to it, so it shows only whether there have been writes, not how many.
    pub(super) writes: u64,
    /// The offset at which the file was opened, or to which a seek moved it while it was unused. A
    /// seek after a read or a write makes this `None`. [`Self::is_unused`] compares it with the
    /// position, so that reads need not set a flag.
    pub(super) untouched_at: Option<u64>,

    pub(super) input: Input,
    /// How much the next read asks the device for. It grows while the device keeps up.
    pub(super) read_size: usize,
    /// The current call has met the end of the file. That is remembered because a terminal reports
    /// the end only once, and another read would wait for more input.
    pub(super) met_end: bool,
    /// A read that finds the file truncated or rewritten reports the end; see [`Self::is_cut`].
    pub(super) stops_at_cut: bool,

    pub(super) output: Vec<u8>,
    /// The file offset of the first byte of `output`.
    pub(super) output_offset: u64,
    /// The end of the last write that failed halfway, and so left its rest in `output`.
    pub(super) failed_write_end: Option<u64>,
    /// Present if writes count against a quota.
    pub(super) meter: Option<Meter>,

    /// This must be the last field, or the coercion to the unsized [`Buffer`] would not compile.
    pub(super) device: TrackedDevice<D>,
}

impl<D: Io> BufferOver<D> {
    pub(crate) fn new(device: D, mode: Mode) -> io::Result<Self> {
        let (mut device, mut offset) = TrackedDevice::new(device)?;
        let appends = mode.append && device.is_seekable();
        let locked_to_end = appends && !mode.read;
        device.knows_its_writes = mode.read && !appends;
        if locked_to_end {
            // Some special files have no end to seek to. A write reports it.
            offset = device.seek(SeekFrom::End(0)).unwrap_or(offset);
        }
        let mut buffer =
            Self { appends, locked_to_end, untouched_at: Some(offset), ..Self::over(device, mode) };
        buffer.input.restart(offset);
        Ok(buffer)
    }

    /// A buffer that never asks `device` to seek.
    pub(crate) fn stream(device: D, mode: Mode) -> Self {
        Self::over(TrackedDevice::stream(device), mode)
    }

    fn over(device: TrackedDevice<D>, mode: Mode) -> Self {
        Self {
            mode,
            capacity: DEFAULT_CAPACITY,
            flushing: Flushing::Never,
            sharing: Sharing::Nothing,
            is_resynced: false,
            appends: false,
            locked_to_end: false,
            writing: false,
            writes: 0,
            untouched_at: Some(0),
            input: Input::default(),
            read_size: FIRST_READ,
            met_end: false,
            stops_at_cut: false,
            output: Vec::new(),
            output_offset: 0,
            failed_write_end: None,
            meter: None,
            device,
        }
    }
}

impl<D: Io + ?Sized> BufferOver<D> {
    pub(crate) fn set_buffering(&mut self, buffering: Buffering) {
        (self.capacity, self.flushing) =
            buffering.resolve(|| self.mode.write && self.device.is_terminal());
        if self.sharing == Sharing::OutputBuffer {
            self.capacity = 0;
        }
    }

    pub(crate) fn set_interruptible(&mut self, interruptible: bool) {
        self.device.is_interruptible = interruptible;
    }

    /// Says how the device is shared. Call [`Self::set_buffering`] afterwards, since the capacity
    /// depends on this.
    pub(crate) fn share(&mut self, sharing: Sharing) {
        self.sharing = sharing;
    }

    pub(crate) fn unlock_from_end(&mut self) {
        self.locked_to_end = false;
    }

    /// Whether the file was opened for reading.
    pub(crate) fn is_readable(&self) -> bool {
        self.mode.read
    }

    /// Whether the mode keeps the file's old contents. Mode `w` does not.
    pub(crate) fn keeps_contents(&self) -> bool {
        self.mode.append || !self.mode.truncate
    }

    pub(crate) fn appends(&self) -> bool {
        self.appends
    }

    pub(crate) fn has_written(&self) -> bool {
        self.writes > 0
    }

    /// A counter of writes. A caller that caches facts about the contents compares two values of
    /// it, to see whether a write has come between. Writes on the fast path do not add to it.
    pub(crate) fn writes(&self) -> u64 {
        self.writes
    }

    /// Whether nothing has been read or written. A seek, a peek and a failed read do not count.
    pub(crate) fn is_unused(&self) -> bool {
        !self.has_written() && (!self.mode.read || self.untouched_at == Some(self.input.offset()))
    }

    pub(crate) fn as_file(&self) -> Option<&fs::File> {
        self.device.as_file()
    }

    /// Whether the last call on the device ended in a panic.
    pub(crate) fn has_panicked(&self) -> bool {
        self.device.has_panicked()
    }

    #[inline]
    pub(crate) fn is_seekable(&self) -> bool {
        self.device.is_seekable()
    }

    /// Whether the device can seek, and nobody else moves its offset.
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
        if self.locked_to_end || self.appends && self.writing {
            self.output_offset = self.len()?;
            self.input.restart(self.output_offset);
        } else if self.sharing != Sharing::Nothing {
            self.resync_offset()?;
        }
        Ok(self.offset())
    }

    /// Asks a shared device for its offset, and corrects the position if another user has moved it.
    pub(crate) fn resync_offset(&mut self) -> Result<()> {
        let is_known = self.is_resynced && !self.unread().is_empty();
        if self.sharing == Sharing::Nothing || !self.is_seekable() || is_known {
            return Ok(());
        }
        self.drain()?;
        if self.device.is_at(self.device_offset()) {
            self.output_offset = self.device.seek(SeekFrom::Current(0))?;
            self.input.renumber(self.output_offset);
            self.is_resynced = true;
        }
        Ok(())
    }

    /// The offset that the device has after this buffer's last sequential read or write.
    pub(super) fn device_offset(&self) -> u64 {
        if self.writing { self.output_offset } else { self.input.end() }
    }

    /// The size of a seekable file.
    pub(crate) fn len(&mut self) -> Result<u64> {
        self.drain()?;
        self.resync_offset()?;
        let len = self.device.seek(SeekFrom::End(0))?;
        if self.sharing != Sharing::Nothing {
            self.device.move_to(self.device_offset())?;
        }
        Ok(len)
    }

    /// Moves a seekable file, and drops its input so that changes by others show.
    pub(crate) fn seek(&mut self, target: u64) -> Result<u64> {
        self.drain()?;
        let place = if self.locked_to_end { SeekFrom::End(0) } else { SeekFrom::Start(target) };
        let offset = self.device.seek(place)?;
        self.untouched_at = self.is_unused().then_some(offset);
        self.jump(offset);
        Ok(offset)
    }

    /// Sets the position and drops the input. This cannot fail, because the device is not moved
    /// until the next read or write. There must be no pending output.
    pub(crate) fn jump(&mut self, offset: u64) {
        debug_assert!(self.output.is_empty());
        self.input.restart(offset);
        (self.writing, self.failed_write_end) = (false, None);
        (self.read_size, self.met_end) = (FIRST_READ, false);
    }

    /// Drains the output and, if the mode allows writing, flushes the device. If a seekable file is
    /// being read, this also drops the input and moves the device back to the position, so that
    /// another user of the device goes on from there.
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.drain()?;
        if self.is_seekable() && !self.writing {
            self.resync_offset()?;
            self.input.restart(self.offset());
            self.device.move_to(self.offset())?;
        }
        if self.mode.write {
            self.device.flush()?;
        }
        Ok(())
    }

    /// Waits until what has been flushed is on the disk. It does nothing for a stream.
    pub(crate) fn sync(&mut self) -> Result<()> {
        if self.mode.write && self.is_seekable() {
            self.device.sync()?;
        }
        Ok(())
    }

    /// Makes a seekable file end at the position.
    pub(crate) fn truncate(&mut self) -> Result<()> {
        self.flush()?;
        let offset = self.tell()?;
        // In mode `a` the position is the end already. To set the length would only cut off what
        // another process has appended since.
        if !self.locked_to_end {
            self.set_len(offset)?;
        }
        self.jump(offset);
        Ok(())
    }

    pub(crate) fn remove_temporary_name(&mut self) -> Result<()> {
        Ok(self.device.remove_temporary_name()?)
    }

    /// Closes the device and frees all storage. Pending output is dropped, so flush first.
    pub(crate) fn close(&mut self) -> Result<()> {
        (self.input, self.output, self.writing) = (Input::default(), Vec::new(), false);
        Ok(self.device.close()?)
    }

    #[inline]
    pub(super) fn output_end(&self) -> u64 {
        self.output_offset + self.output.len() as u64
    }

    /// Writes the pending output to the device. If the device fails or panics, the bytes that it
    /// has not taken stay pending.
    pub(super) fn drain(&mut self) -> Result<()> {
        self.drain_all_but(0)
    }

    /// [`Self::drain`], except that the last `kept` bytes stay pending.
    pub(super) fn drain_all_but(&mut self, kept: usize) -> Result<()> {
        let len = self.output.len() - kept;
        if len == 0 {
            return Ok(());
        }
        self.aim_at_end()?;
        let mut pending = Pending { output: &mut self.output, sent: 0 };
        Ok(self.device.write(&mut self.output_offset, &pending.output[..len], &mut pending.sent)?)
    }

    /// In append mode, learns where the output will land.
    pub(super) fn aim_at_end(&mut self) -> io::Result<()> {
        if self.appends {
            self.output_offset = self.device.seek(SeekFrom::End(0))?;
        }
        Ok(())
    }
}

/// Output on its way to the device. Dropping this removes the part that was sent.
struct Pending<'a> {
    output: &'a mut Vec<u8>,
    sent: usize,
}

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        self.output.drain(..self.sent);
        storage::trim(self.output, self.output.len());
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
