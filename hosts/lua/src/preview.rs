//! Lets short reads do without locking the file.
//!
//! The next bytes of a file are copied, as a preview, and reads take them from there. The file
//! learns how many have gone when it is next locked, by the stream or by its C `FILE`. So both
//! reach it only through a [`SharedFile`].

use std::io::BufRead;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, MutexGuard};

use uncil_io::{File, Handle};

/// Enough for dozens of lines, and little to waste if the next call is not a read.
pub(crate) const PREVIEW_LEN: usize = 2048;

#[derive(Clone)]
pub(crate) struct SharedFile {
    handle: Handle,
    progress: Arc<Progress>,
}

/// How far reads have got in the preview.
#[derive(Default)]
struct Progress {
    /// Zero once the file has been locked, since it may then have changed.
    copied: AtomicUsize,
    taken: AtomicUsize,
    is_text: AtomicBool,
}

impl SharedFile {
    pub(crate) fn new(handle: Handle) -> Self {
        Self { handle, progress: Arc::default() }
    }

    /// For questions that do not depend on the position.
    pub(crate) fn handle(&self) -> &Handle {
        &self.handle
    }

    #[inline(always)]
    pub(crate) fn lock(&self) -> MutexGuard<'_, File> {
        let mut file = self.handle.lock();
        if self.progress.copied.load(Relaxed) != 0 {
            self.catch_up(&mut file);
        }
        file
    }

    #[cold]
    fn catch_up(&self, file: &mut File) {
        self.progress.copied.store(0, Relaxed);
        let taken = self.progress.taken.swap(0, Relaxed);
        match self.progress.is_text.load(Relaxed) {
            true => pass(file.utf8(), taken),
            false => pass(file.raw(), taken),
        }
    }

    /// Notes that the first `len` bytes which a view of the locked file has ready have been copied.
    /// Until the next [`lock`](Self::lock), nothing may read or seek the handle.
    pub(crate) fn start_preview(&self, len: usize, is_text: bool) {
        self.progress.is_text.store(is_text, Relaxed);
        self.progress.copied.store(len, Relaxed);
    }

    /// The part of the preview that comes next. It may be empty anywhere.
    #[inline(always)]
    pub(crate) fn previewed(&self) -> Range<usize> {
        self.progress.taken.load(Relaxed)..self.progress.copied.load(Relaxed)
    }

    /// Takes `len` bytes of the preview, if it has that many left.
    #[inline(always)]
    pub(crate) fn take_previewed(&self, len: usize) -> bool {
        let Range { start, end } = self.previewed();
        let has_enough = start + len <= end;
        if has_enough {
            self.progress.taken.store(start + len, Relaxed);
        }
        has_enough
    }
}

/// Consumes `len` bytes. They have to be read again if the exit has flushed the file meanwhile.
fn pass(mut input: impl BufRead, mut len: usize) {
    while len > 0
        && let Ok(ready @ [_, ..]) = input.fill_buf()
    {
        let step = ready.len().min(len);
        input.consume(step);
        len -= step;
    }
}
