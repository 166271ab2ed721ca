//! Files that threads share and that are flushed when the process exits.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, TryLockError, Weak};

use super::state::File;
use crate::device::platform;

/// A shared [`File`], as the standard streams and a script's files are.
///
/// The file is closed when the last clone is dropped. If the process exits first, it is closed
/// then, as C does with its streams, unless it is locked. So let go of the lock, or flush, before
/// calling [`exit`](std::process::exit).
#[derive(Clone, Debug)]
pub struct Handle(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    file: Mutex<File>,
    /// Other exit handlers may still want a standard stream.
    stays_open: bool,
    /// The [fork depth](platform::fork_depth) of the process that opened the file.
    opener: u32,
    /// That of the last process to use it.
    last_user: AtomicU32,
}

static REGISTRY: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

impl Handle {
    /// Shares `file`.
    pub fn new(file: File) -> Self {
        Self::register(file, false)
    }

    pub(super) fn register(file: File, stays_open: bool) -> Self {
        static EXIT_HOOK: Once = Once::new();
        EXIT_HOOK.call_once(|| platform::at_exit(close_all));
        let opener = platform::fork_depth();
        let (file, last_user) = (Mutex::new(file), AtomicU32::new(opener));
        let shared = Arc::new(Shared { file, stays_open, opener, last_user });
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
        self.note_use();
        // A file is consistent between its calls, whatever made its last user panic.
        self.0.file.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The file, unless it is in use.
    #[inline]
    pub fn try_lock(&self) -> Option<MutexGuard<'_, File>> {
        self.note_use();
        try_lock(&self.0.file)
    }

    /// Flushes every writable handle that is not in use, as is wise before starting a process.
    /// A file that fails keeps its data, and reports at its own next flush.
    pub fn flush_all() {
        let handles = living(&REGISTRY.lock().unwrap_or_else(PoisonError::into_inner));
        // Streams come last, since one whose reader has stalled may wait until the process is
        // killed.
        for seekable in [true, false] {
            for mut file in handles.iter().filter_map(Self::try_lock) {
                if file.canwrite() && file.canseek() == seekable {
                    let _ = file.flush();
                }
            }
        }
    }

    #[inline]
    fn note_use(&self) {
        self.0.last_user.store(platform::fork_depth(), Ordering::Relaxed);
    }

    /// A forked child closes what it opened, and flushes what it inherited and wrote to. The rest
    /// is left to its parent, or the same bytes would be written twice.
    fn settle_at_exit(&self) {
        let (shared, process) = (&self.0, platform::fork_depth());
        // One that is locked is skipped, or the process would never exit.
        let Some(mut file) = try_lock(&shared.file) else { return };
        let (is_own, is_used) =
            (shared.opener == process, shared.last_user.load(Ordering::Relaxed) == process);
        let _ = match is_own {
            true if !shared.stays_open => file.close(),
            true => file.finish(),
            false if is_used && file.canwrite() => file.finish(),
            false => Ok(()),
        };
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

#[inline]
fn try_lock<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match mutex.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

fn living(registry: &[Weak<Shared>]) -> Vec<Handle> {
    registry.iter().filter_map(Weak::upgrade).map(Handle).collect()
}

extern "C" fn close_all() {
    // The wait is bounded because, in a forked child, the thread that holds the lock may be gone.
    let handles = (0..1000).find_map(|_| {
        let handles = try_lock(&REGISTRY).map(|registry| living(&registry));
        if handles.is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        handles
    });
    // Newest first, since a file may write through an older one.
    for handle in handles.unwrap_or_default().into_iter().rev() {
        // A device that panics must not cost the other files their data.
        let _ = panic::catch_unwind(AssertUnwindSafe(move || handle.settle_at_exit()));
    }
}
