//! Files that threads share, and what becomes of them when nobody is there to close them.
//!
//! At exit they are flushed but stay open, since exit handlers that run later may still use them,
//! as one that closes an interpreter does. From then on every write goes straight to the device.

use std::cell::Cell;
use std::io::ErrorKind;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, TryLockError, Weak};
use std::{ptr, thread};

use super::file::File;
use super::origin::Owner;
use super::view::{View, ViewLimits};
use crate::buffer::Buffering;
use crate::device::{Device, Standard, platform};
use crate::names::named_choices;
use crate::{Error, Result};

/// A shared [`File`], as the standard streams and a script's files are.
///
/// The file is closed when the last clone is dropped. If the process exits first, the file is
/// flushed then, as C does with its streams. A file that is locked at exit is not flushed, so
/// release the lock, or flush, before calling [`exit`](std::process::exit).
#[derive(Clone, Debug)]
pub struct Handle {
    shared: Arc<Shared>,
    /// The settings that the file has through this handle, if they are not its own.
    view: Option<Arc<View>>,
}

/// What a [`Handle`] does if its last bytes cannot be written and no caller can be told: when it
/// is dropped, at exit, and in [`close_unseen`](Handle::close_unseen).
///
/// Two failures do not count: a pipe whose reader has gone, and the rest of a write that has
/// already returned an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnLoss {
    /// It does nothing, as when a [`File`] is dropped.
    #[default]
    Ignore,
    /// It writes one line, with the path and the cause, to the standard error of the process.
    Report,
    /// It writes that line, and the process will exit with 1 if it would have exited with 0.
    /// Only glibc tells an exit handler the status, so elsewhere this is the same as `Report`.
    /// A shared library that uses it must not be unloaded before the exit.
    Fail,
}

named_choices!(OnLoss as "on_loss": Ignore = "ignore", Report = "report", Fail = "fail");

/// What the clones of a [`Handle`] have in common.
#[derive(Debug)]
struct Shared {
    file: Mutex<File>,
    /// An [`OnLoss`]. It is outside the lock, so that setting it never waits for a read.
    on_loss: AtomicU8,
    /// A loss has been reported. Bytes that could not be written at exit fail again if a later exit
    /// handler closes the file, and that must not be reported a second time.
    has_reported: AtomicBool,
    /// The [fork depth](platform::fork_depth) of the process that opened the file.
    opener: u32,
    /// The fork depth of the last process to use the file.
    last_user: AtomicU32,
    owner: Option<Arc<Owner>>,
    is_revoked: AtomicBool,
}

/// A file in the [`REGISTRY`].
struct Entry {
    shared: Weak<Shared>,
    /// The [`address`] of the file's owner, or 0. It is copied here so that a host can find its own
    /// files without taking a reference to those of other hosts.
    owner: usize,
}

/// Every shared file, the oldest first, for flushing at exit.
static REGISTRY: Mutex<Vec<Entry>> = Mutex::new(Vec::new());

/// Whether the exit hook has begun.
static IS_EXITING: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Whether this thread has run the exit hook, and has used no handle since.
    #[allow(clippy::missing_const_for_thread_local, reason = "a false alarm on Windows")]
    static HAS_RUN_HOOK: Cell<bool> = const { Cell::new(false) };
}

impl Handle {
    /// Shares `file`.
    pub fn new(mut file: File) -> Self {
        static EXIT_HOOK: Once = Once::new();
        EXIT_HOOK.call_once(|| platform::at_exit(settle_all));
        if IS_EXITING.load(Relaxed) {
            prepare_for_late_use(&mut file);
        }
        let (opener, owner) = (platform::fork_depth(), file.origin.terms.owner.clone());
        let shared = Arc::new(Shared {
            file: Mutex::new(file),
            on_loss: AtomicU8::new(OnLoss::Ignore as u8),
            has_reported: AtomicBool::new(false),
            opener,
            last_user: AtomicU32::new(opener),
            owner,
            is_revoked: AtomicBool::new(false),
        });
        let mut registry = registry();
        if registry.len() == registry.capacity() {
            registry.retain(|entry| entry.shared.strong_count() > 0);
            let live = registry.len();
            registry.reserve(live);
        }
        let owner = shared.owner.as_deref().map_or(0, address);
        registry.push(Entry { shared: Arc::downgrade(&shared), owner });
        Self { shared, view: None }
    }

    /// A handle of the same stream that starts with the settings of this one. Changing them, or
    /// closing it, affects only its own clones.
    pub(crate) fn new_view(&self, limits: ViewLimits) -> Self {
        let view = View::new(self.view.clone(), limits);
        Self { shared: Arc::clone(&self.shared), view: Some(Arc::new(view)) }
    }

    /// Waits for other threads to finish with the file. A thread must not lock it twice.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, File> {
        // A file is consistent between its calls, whatever made its last user panic.
        self.begin_use(self.shared.file.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The file, unless it is in use.
    #[inline]
    pub fn try_lock(&self) -> Option<MutexGuard<'_, File>> {
        try_lock(&self.shared.file).map(|file| self.begin_use(file))
    }

    /// Sets what happens, for all clones, if the last bytes cannot be written and no caller can be
    /// told. This does not lock the file, so it never waits.
    pub fn set_on_loss(&self, on_loss: OnLoss) {
        self.shared.on_loss.store(on_loss as u8, Relaxed);
    }

    /// Closes the file, for a caller that may have nobody to tell of a failure, as at the end of a
    /// script's block. A failure is returned, and is also handled as [`OnLoss`] says.
    pub fn close_unseen(&self) -> Result<()> {
        self.shared.end_unseen(&mut self.lock(), File::close)
    }

    /// Whether [`Module::close_all`](crate::module::Module::close_all) has closed the file. This
    /// never waits, so a binding can ask before it serves a read from a copy of its own.
    #[inline]
    pub fn is_revoked(&self) -> bool {
        self.shared.is_revoked.load(Relaxed)
    }

    /// Closes every file of `owner`. Returns the first failure, which may be of an earlier close.
    pub(crate) fn close_all(owner: &Owner) -> Result<()> {
        let mut busy = living(registry().iter().filter(|entry| entry.owner == address(owner)));
        let close = |handle: &Self, file: &mut File| {
            handle.shared.is_revoked.store(true, Relaxed);
            if let Err(error) = file.close() {
                owner.first_loss().get_or_insert(error);
            }
        };
        // Close the files that are not locked first. A thread may hold a lock while it waits on a
        // pipe, and go on waiting until the other end is closed here.
        busy.retain(|handle| handle.try_lock().map(|mut file| close(handle, &mut file)).is_none());
        busy.iter().for_each(|handle| close(handle, &mut handle.lock()));
        owner.first_loss().take().map_or(Ok(()), Err)
    }

    /// Flushes every writable handle that is not in use, as is wise before starting a process.
    /// A file that fails keeps its data, and reports at its own next flush.
    pub fn flush_all() {
        let handles = living(registry().iter());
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

    /// Prepares a file that has just been locked for use through this handle.
    #[inline]
    fn begin_use<'a>(&self, mut file: MutexGuard<'a, File>) -> MutexGuard<'a, File> {
        self.shared.last_user.store(platform::fork_depth(), Relaxed);
        set_view(&mut file, self.view.as_ref());
        if IS_EXITING.load(Relaxed) {
            prepare_for_late_use(&mut file);
        }
        file
    }
}

impl From<File> for Handle {
    fn from(file: File) -> Self {
        Self::new(file)
    }
}

/// Handles are equal if they share one file. A confined host's standard streams are its own.
impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
            && self.view.as_ref().map(Arc::as_ptr) == other.view.as_ref().map(Arc::as_ptr)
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

fn registry() -> MutexGuard<'static, Vec<Entry>> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Identifies an owner, without keeping it alive.
fn address(owner: &Owner) -> usize {
    ptr::from_ref(owner).addr()
}

/// Handles to those of the `entries` whose files have not been dropped.
fn living<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<Handle> {
    let shared = entries.filter_map(|entry| entry.shared.upgrade());
    shared.map(|shared| Handle { shared, view: None }).collect()
}

/// Gives `file` the settings of `view`, or its own.
#[inline]
fn set_view(file: &mut File, view: Option<&Arc<View>>) {
    #[cold]
    fn change(file: &mut File, view: Option<&Arc<View>>) {
        file.origin.view.take().inspect(|old| old.leave(&mut file.layers));
        file.origin.view = view.inspect(|new| new.enter(&mut file.layers)).cloned();
    }
    if file.origin.view.as_ref().map(Arc::as_ptr) != view.map(Arc::as_ptr) {
        change(file, view);
    }
}

impl Shared {
    fn is_set_to(&self, on_loss: OnLoss) -> bool {
        self.on_loss.load(Relaxed) == on_loss as u8
    }

    /// Runs `end`, which closes or flushes for the last time, and applies [`OnLoss`] if it fails.
    fn end_unseen(&self, file: &mut File, end: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        let can_lose = file.canwrite() && !file.layers.buffer().holds_only_a_failed_write();
        end(file).inspect_err(|error| {
            let reader_has_gone =
                matches!(error.io_kind(), ErrorKind::BrokenPipe | ErrorKind::ConnectionReset);
            if !can_lose || reader_has_gone {
                return;
            }
            if let Some(owner) = &self.owner {
                owner.first_loss().get_or_insert_with(|| error.duplicate());
            }
            if !self.is_set_to(OnLoss::Ignore) && !self.has_reported.swap(true, Relaxed) {
                report(file, error);
                if self.is_set_to(OnLoss::Fail) {
                    platform::fail_at_exit();
                }
            }
        })
    }

    /// Flushes or closes the file, as the process exits.
    fn settle_at_exit(&self) -> Result<()> {
        // Skip a file that is locked. To wait for the lock could keep the process from exiting.
        let Some(mut file) = try_lock(&self.file) else { return Ok(()) };
        // A forked child settles what it opened, and flushes what it inherited and wrote to. The
        // rest is left to its parent, or the same bytes would be written twice.
        let is_own = self.opener == platform::fork_depth();
        let is_used = self.last_user.load(Relaxed) == platform::fork_depth();
        if is_own || is_used {
            set_view(&mut file, None);
        }
        if !(is_own && file.isopen() || is_used && file.canwrite()) {
            return Ok(());
        }
        // A signal must not interrupt this flush, since there may be no later one.
        file.setinterruptible(false);
        self.end_unseen(&mut file, |file| {
            if !is_own {
                return file.finish();
            }
            // The operating system closes its own files at exit. Any other device is closed here,
            // since it may have more to write then, as a compressor does. But a script's file,
            // which has an `OnLoss` set, stays open because the script's finalizers may still use
            // it.
            if file.as_file().is_none() && self.is_set_to(OnLoss::Ignore) {
                return file.close();
            }
            let removed = file.layers.close_fast_paths().1.remove_temporary_name();
            file.finish().and(removed)
        })
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // After a panic, leave the file to `File`'s own drop, which knows what is safe to call.
        if let Some(mut file) = try_lock(&self.file)
            && !thread::panicking()
            && !file.layers.buffer().has_panicked()
        {
            set_view(&mut file, None);
            let _ = self.end_unseen(&mut file, File::close);
        }
    }
}

/// Writes the line of [`OnLoss::Report`]. It takes no lock, since the failed file may be the
/// handle of standard error, or another thread may hold that.
fn report(file: &File, error: &Error) {
    let name = file.path().map_or("a file with no name".into(), |path| path.to_string_lossy());
    let line = format!("uncil-io: cannot finish writing {name}: {}", error.reason());
    let line = line.replace(char::is_control, "?") + crate::NEWLINE;
    let _ = platform::StandardStream::new(Standard::Error).write(line.as_bytes());
}

/// Makes a file unbuffered, because it is being used after the exit hook has begun.
#[cold]
fn prepare_for_late_use(file: &mut File) {
    if file.canwrite() {
        // Unlike `File::setbuffering`, this does not flush, so it cannot fail or wait.
        file.layers.close_fast_paths().1.set_buffering(Buffering::Size(0));
    }
    // Register the hook again, since this use may leave text that needs a final escape sequence, or
    // a new temporary name. C runs a hook that is added now as soon as the running handler returns.
    // Only the exiting thread does this, since another thread that writes for ever would keep the
    // process from ending.
    if HAS_RUN_HOOK.take() {
        platform::at_exit(settle_all);
    }
}

/// The exit hook.
extern "C" fn settle_all() {
    IS_EXITING.store(true, Relaxed);
    HAS_RUN_HOOK.set(false);
    // The wait is bounded because, in a forked child, the thread that holds the lock may be gone.
    let handles = (0..1000).find_map(|_| {
        let handles = try_lock(&REGISTRY).map(|registry| living(registry.iter()));
        if handles.is_none() {
            thread::sleep(std::time::Duration::from_millis(1));
        }
        handles
    });
    // Newest first, since a file may write through an older one.
    for handle in handles.unwrap_or_default().into_iter().rev() {
        // A device that panics must not cost the other files their data.
        let _ = panic::catch_unwind(AssertUnwindSafe(move || handle.shared.settle_at_exit()));
    }
    HAS_RUN_HOOK.set(true);
}
