//! A device whose offset is tracked, so that it can be read and written by offset.
//!
//! Invariant: `at` is the device's own offset, or `None` if that is unknown. So callers never have
//! to put the device back after they look elsewhere, and sequential calls make no seeks.

use std::fs;
use std::io::{self, ErrorKind, SeekFrom};

use super::fingerprint::Fingerprint;
use crate::device::Io;

pub(super) struct TrackedDevice<D: ?Sized> {
    at: Option<u64>,
    seekable: bool,
    /// A call that a signal interrupts fails, instead of being repeated.
    pub(super) is_interruptible: bool,
    /// A call has begun and not returned. Seen from outside a call, that means a panic.
    is_in_call: bool,
    pub(super) fingerprint: Fingerprint,
    /// Written bytes can be read back at the offset that they were written to, so they may extend
    /// the fingerprint. That is not so in append mode, where another process may append first.
    pub(super) knows_its_writes: bool,
    io: D,
}

impl<D: Io> TrackedDevice<D> {
    /// Finds out whether `io` can seek, and where it is. A stream starts at offset 0.
    pub(super) fn new(io: D) -> io::Result<(Self, u64)> {
        let mut device = Self::stream(io);
        match device.seek(SeekFrom::Current(0)) {
            Ok(offset) => Ok((Self { seekable: true, ..device }, offset)),
            Err(error) if has_no_offsets(&error) => Ok((device, 0)),
            Err(error) => {
                let _ = device.close();
                Err(error)
            }
        }
    }

    pub(super) fn stream(io: D) -> Self {
        Self {
            at: None,
            seekable: false,
            is_interruptible: false,
            is_in_call: false,
            fingerprint: Fingerprint::default(),
            knows_its_writes: false,
            io,
        }
    }
}

impl<D: Io + ?Sized> TrackedDevice<D> {
    #[inline]
    pub(super) fn is_seekable(&self) -> bool {
        self.seekable
    }

    pub(super) fn is_at(&self, offset: u64) -> bool {
        self.at == Some(offset)
    }

    pub(super) fn is_terminal(&mut self) -> bool {
        self.io.device().is_some_and(|device| device.is_terminal())
    }

    pub(super) fn as_file(&self) -> Option<&fs::File> {
        self.io.as_file()
    }

    pub(super) fn identity(&self) -> Option<(u64, u64)> {
        self.io.identity()
    }

    pub(super) fn has_panicked(&self) -> bool {
        self.is_in_call
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // If a seek fails, a file of the operating system stays where it was. Any other device may
        // have moved, so its offset is unknown until the seek succeeds.
        self.at = self.at.filter(|_| self.as_file().is_some());
        let offset = self.call(|io| io.seek(to))?;
        self.at = Some(offset);
        Ok(offset)
    }

    /// Puts a seekable device at `offset`, unless it is there.
    pub(super) fn move_to(&mut self, offset: u64) -> io::Result<()> {
        if self.seekable && self.at != Some(offset) {
            self.seek(SeekFrom::Start(offset))?;
        }
        Ok(())
    }

    pub(super) fn read(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.move_to(offset)?;
        let len = within(self.call(|io| io.read(buffer))?, buffer.len())?;
        self.at = Some(offset + len as u64);
        self.fingerprint.note_read(offset, &buffer[..len]);
        Ok(len)
    }

    /// Writes all of `bytes` at `offset`, or fails. Either way, `offset` and `sent` are left just
    /// after the last byte that was written.
    pub(super) fn write(
        &mut self,
        offset: &mut u64,
        bytes: &[u8],
        sent: &mut usize,
    ) -> io::Result<()> {
        while let rest @ [_, ..] = &bytes[*sent..] {
            self.move_to(*offset)?;
            let len = within(self.call(|io| io.write(rest))?, rest.len())?;
            if len == 0 {
                return Err(ErrorKind::WriteZero.into());
            }
            if self.seekable {
                self.fingerprint.note_write(*offset, &rest[..len]);
                if self.knows_its_writes {
                    self.fingerprint.extend_head(*offset, &rest[..len]);
                }
            }
            *sent += len;
            *offset += len as u64;
            self.at = Some(*offset);
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.call(Io::flush)
    }

    pub(super) fn set_len(&mut self, len: u64) -> io::Result<()> {
        self.call(|io| io.device().ok_or(ErrorKind::Unsupported)?.set_len(len))?;
        self.fingerprint.note_len(len);
        Ok(())
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.call(|io| io.device().map_or(Ok(()), |device| device.sync()))
    }

    pub(super) fn remove_temporary_name(&mut self) -> io::Result<()> {
        self.io.device().map_or(Ok(()), |device| device.remove_temporary_name())
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        (self.at, self.seekable) = (None, false);
        self.io.close()
    }

    /// Makes a call on the device. It is repeated after a signal, unless the device is
    /// interruptible.
    fn call<T>(&mut self, mut call: impl FnMut(&mut D) -> io::Result<T>) -> io::Result<T> {
        self.is_in_call = true;
        let result = loop {
            match call(&mut self.io) {
                Err(error) if error.kind() == ErrorKind::Interrupted && !self.is_interruptible => {}
                result => break result,
            }
        };
        self.is_in_call = false;
        result
    }
}

/// Whether a seek failed because the device has no offsets. Some special files say `EINVAL`.
fn has_no_offsets(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotSeekable | ErrorKind::Unsupported | ErrorKind::InvalidInput
    )
}

/// Checks the `count` that a device returned against the `len` of the slice that it was given.
fn within(count: usize, len: usize) -> io::Result<usize> {
    if count > len {
        return Err(io::Error::other("the device reported more bytes than it was given"));
    }
    Ok(count)
}
