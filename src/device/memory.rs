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
}

impl Memory {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// A copy of all the bytes.
    pub fn contents(&self) -> Vec<u8> {
        self.bytes().clone()
    }

    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl From<Vec<u8>> for Memory {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes: Arc::new(Mutex::new(bytes)), position: 0 }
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
        let end = self.position.saturating_add(more.len());
        let mut bytes = self.bytes();
        storage::grow(&mut bytes, end)?;
        bytes[self.position..end].copy_from_slice(more);
        drop(bytes);
        self.position = end;
        Ok(more.len())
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

    fn set_len(&mut self, len: u64) -> io::Result<()> {
        let len = usize::try_from(len).map_err(|_| io::ErrorKind::OutOfMemory)?;
        let mut bytes = self.bytes();
        storage::grow(&mut bytes, len)?;
        bytes.truncate(len);
        Ok(())
    }
}
