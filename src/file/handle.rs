//! Files that threads share and that are flushed when the process exits.

use std::process;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError, Weak};

use super::File;
use crate::device::platform;

/// A shared [`File`], as the standard streams and a script's files are.
///
/// The file is closed when the last clone is dropped. If the process exits first, it is closed
/// then, as C does with its streams.
#[derive(Clone, Debug)]
pub struct Handle(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    file: Mutex<File>,
    /// Other exit handlers may still want a standard stream.
    stays_open: bool,
}

static REGISTRY: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

/// The process that the files belong to, which a forked child is not.
static OWNER: OnceLock<u32> = OnceLock::new();

impl Handle {
    /// Shares `file`.
    pub fn new(file: File) -> Self {
        Self::register(file, false)
    }

    pub(super) fn register(file: File, stays_open: bool) -> Self {
        OWNER.get_or_init(|| {
            platform::at_exit(close_all);
            process::id()
        });
        let shared = Arc::new(Shared { file: Mutex::new(file), stays_open });
        let mut registry = REGISTRY.lock().unwrap_or_else(PoisonError::into_inner);
        if registry.len() == registry.capacity() {
            registry.retain(|entry| entry.strong_count() > 0);
            let live = registry.len();
            registry.reserve(live);
        }
        registry.push(Arc::downgrade(&shared));
        Self(shared)
    }

    /// Waits for other threads to finish with the file. A thread must not lock it twice.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, File> {
        // A file is consistent between its calls, whatever made its last user panic.
        self.0.file.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file, unless it is in use.
    #[inline]
    pub fn try_lock(&self) -> Option<MutexGuard<'_, File>> {
        match self.0.file.try_lock() {
            Ok(file) => Some(file),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    /// Flushes every writable handle that is not in use, as is wise before starting a process.
    /// A file that fails keeps its data, and reports at its own next flush.
    pub fn flush_all() {
        for handle in Self::all() {
            if let Some(mut file) = handle.try_lock().filter(|file| file.canwrite()) {
                let _ = file.flush();
            }
        }
    }

    fn all() -> Vec<Self> {
        let registry = REGISTRY.lock().unwrap_or_else(PoisonError::into_inner);
        registry.iter().filter_map(Weak::upgrade).map(Self).collect()
    }
}

impl From<File> for Handle {
    fn from(file: File) -> Self {
        Self::new(file)
    }
}

/// Handles are equal if they share one file.
impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Handle {}

extern "C" fn close_all() {
    if OWNER.get() != Some(&process::id()) {
        return;
    }
    // Newest first, since a file may write through an older one. One that a blocked thread holds
    // is skipped, or the process would never exit.
    for handle in Handle::all().iter().rev() {
        if let Some(mut file) = handle.try_lock() {
            let _ = if handle.0.stays_open { file.finish() } else { file.close() };
        }
    }
}
