//! A device for bytes that arrive by other means.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::device::Device;

/// A [`Device`] that reads the bytes which the program pushes into it, for example from an async
/// socket. Clones share the bytes.
///
/// A read that would have to wait fails with `WouldBlock`. Like every failed read it consumes
/// nothing, so push more and repeat it. `examples/async_lines.rs` does that with tokio.
///
/// ```
/// use std::io::ErrorKind;
/// use uncil_io::{Inbox, Options};
///
/// let inbox = Inbox::new();
/// let mut file = Options::new().encoding("shift_jis").wrap(inbox.clone())?;
/// inbox.push(b"\x93\x8C\x8B");
/// assert_eq!(file.readline().unwrap_err().io_kind(), ErrorKind::WouldBlock);
/// inbox.push(b"\x9E\r\nend");
/// assert_eq!(file.readline_str()?, Some("東京\n"));
/// assert_eq!(file.offset()?, 6);
/// inbox.finish();
/// assert_eq!(file.readline_str()?, Some("end"));
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Inbox(Arc<Mutex<Contents>>);

#[derive(Debug, Default)]
struct Contents {
    unread: VecDeque<u8>,
    is_finished: bool,
}

impl Inbox {
    /// An inbox with no bytes in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds bytes. They are kept until they are read, so read after each push to bound the memory.
    pub fn push(&self, bytes: &[u8]) {
        self.contents().unread.extend(bytes);
    }

    /// Marks the end of the input. Once the pushed bytes have been read, a read reports the end of
    /// the file instead of `WouldBlock`.
    pub fn finish(&self) {
        self.contents().is_finished = true;
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Device for Inbox {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut contents = self.contents();
        if contents.unread.is_empty() && !contents.is_finished {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        contents.unread.read(buffer)
    }
}
