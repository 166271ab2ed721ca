//! A file in memory.

use std::io::{self, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::device::Device;
use crate::storage;

/// A seekable [`Device`] over bytes in memory.
///
/// Clones share the bytes, and each has its own position. Keep one to see what a file wrote.
///
/// ```
/// use uncil_io::{Memory, Options};
///
/// let memory = Memory::new();
/// let mut file = Options::new().mode("w").encoding("utf16be").wrap(memory.clone())?;
/// file.write("hi")?;
/// file.close()?;
/// assert_eq!(memory.contents(), b"\0h\0i");
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Memory {
    bytes: Arc<Mutex<Vec<u8>>>,
    position: usize,
    max_len: Option<usize>,
}

impl Memory {
    /// A device with no bytes in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the data to `bytes`, for writes through this value and through clones made from it
    /// later. As on a full disk, a write stores what fits, and the rest fails with `StorageFull`.
    #[must_use]
    pub fn max_len(self, bytes: usize) -> Self {
        Self { max_len: Some(bytes), ..self }
    }

    /// A copy of all the bytes.
    pub fn contents(&self) -> Vec<u8> {
        self.bytes().clone()
    }

    /// Finds the end and writes there under one lock, so that two appends cannot overwrite each
    /// other.
    pub(super) fn append(&mut self, more: &[u8]) -> io::Result<usize> {
        self.write_at(None, more)
    }

    /// Writes as much of `more` as fits at `position`, or at the end if that is `None`.
    fn write_at(&mut self, position: Option<usize>, more: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes();
        let start = position.unwrap_or(bytes.len());
        let len = more.len().min(self.most(&bytes).saturating_sub(start));
        if len == 0 {
            return if more.is_empty() { Ok(0) } else { Err(self.full(&bytes)) };
        }
        storage::grow(&mut bytes, start + len)?;
        bytes[start..start + len].copy_from_slice(&more[..len]);
        drop(bytes);
        self.position = start + len;
        Ok(len)
    }

    /// The length that `bytes` may reach. Data that was longer to begin with can still be edited.
    fn most(&self, bytes: &[u8]) -> usize {
        self.max_len.unwrap_or(usize::MAX).max(bytes.len())
    }

    fn full(&self, bytes: &[u8]) -> io::Error {
        let reason = format!("the file in memory may have at most {} bytes", self.most(bytes));
        io::Error::new(io::ErrorKind::StorageFull, reason)
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl From<Vec<u8>> for Memory {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes: Arc::new(Mutex::new(bytes)), position: 0, max_len: None }
    }
}

impl From<&[u8]> for Memory {
    fn from(bytes: &[u8]) -> Self {
        bytes.to_vec().into()
    }
}

impl Device for Memory {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = io::Read::read(&mut self.bytes().get(self.position..).unwrap_or(&[]), buffer)?;
        self.position += len;
        Ok(len)
    }

    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.write_at(Some(self.position), more)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(delta) => (self.position as u64).checked_add_signed(delta),
            SeekFrom::End(delta) => (self.bytes().len() as u64).checked_add_signed(delta),
        };
        let target = target.and_then(|target| usize::try_from(target).ok());
        self.position = target.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position as u64)
    }

    fn identity(&self) -> Option<(u64, u64)> {
        // No disk has this device number, so the pair cannot match that of a real file.
        Some((u64::MAX, Arc::as_ptr(&self.bytes).addr() as u64))
    }

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        let len = usize::try_from(len).map_err(|_| io::ErrorKind::OutOfMemory)?;
        let mut bytes = self.bytes();
        if len > self.most(&bytes) {
            return Err(self.full(&bytes));
        }
        storage::grow(&mut bytes, len)?;
        bytes.truncate(len);
        Ok(())
    }
}
