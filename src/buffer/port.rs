//! A device that is addressed by offset.
//!
//! Invariant: `at` is the device's own offset, or `None` if that is unknown. So callers never have
//! to put the device back after they look elsewhere, and sequential calls make no seeks.

use std::io::{self, ErrorKind, SeekFrom};

use crate::device::Device;

struct Closed;

impl Device for Closed {}

pub(super) struct Port {
    device: Box<dyn Device>,
    at: Option<u64>,
    seekable: bool,
}

impl Port {
    /// Finds out whether `device` can seek. A stream starts at offset 0.
    pub(super) fn new(mut device: Box<dyn Device>) -> io::Result<(Self, u64)> {
        let at = match retry(|| device.seek(SeekFrom::Current(0))) {
            Ok(offset) => Some(offset),
            Err(error) if is_refusal(&error) => None,
            Err(error) => {
                let _ = device.close();
                return Err(error);
            }
        };
        Ok((Self { device, at, seekable: at.is_some() }, at.unwrap_or(0)))
    }

    pub(super) fn stream(device: Box<dyn Device>) -> Self {
        Self { device, at: None, seekable: false }
    }

    pub(super) fn is_seekable(&self) -> bool {
        self.seekable
    }

    pub(super) fn is_at(&self, offset: u64) -> bool {
        self.at == Some(offset)
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.device.is_terminal()
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // The system leaves a file where it was if it refuses. Another device may not.
        self.at = self.at.filter(|_| self.device.as_file().is_some());
        let offset = retry(|| self.device.seek(to))?;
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
        let len = within(retry(|| self.device.read(buffer))?, buffer.len())?;
        self.at = Some(offset + len as u64);
        Ok(len)
    }

    /// Writes all of `bytes`, or fails. Either way, `bytes` is left as what was not written, and
    /// `offset` as the place for it.
    pub(super) fn write(&mut self, offset: &mut u64, bytes: &mut &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            self.move_to(*offset)?;
            let len = within(retry(|| self.device.write(bytes))?, bytes.len())?;
            if len == 0 {
                return Err(ErrorKind::WriteZero.into());
            }
            *bytes = &bytes[len..];
            *offset += len as u64;
            self.at = Some(*offset);
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        retry(|| self.device.flush())
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        std::mem::replace(self, Self::stream(Box::new(Closed))).device.close()
    }
}

/// Whether a seek failed because the device has no offsets. Some special files say `EINVAL`.
fn is_refusal(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotSeekable | ErrorKind::Unsupported | ErrorKind::InvalidInput
    )
}

fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

fn within(count: usize, len: usize) -> io::Result<usize> {
    if count > len {
        return Err(io::Error::other("the device reported more bytes than it was given"));
    }
    Ok(count)
}
