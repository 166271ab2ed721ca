//! Lets short reads do without locking the file.
//!
//! The *preview* is a copy of the next bytes of a file, from which reads are served. The file's own
//! position lags behind, and catches up when the file is next locked. Both the stream and its C
//! `FILE` must therefore lock it through a [`SharedFile`], or they would read the same bytes again.

use std::io::BufRead;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, MutexGuard};

use uncil_io::{File, Handle};

/// The most bytes in a preview: enough for dozens of lines, and little to waste if the next call is
/// not a read.
pub(crate) const PREVIEW_LEN: usize = 2048;

#[derive(Clone)]
pub(crate) struct SharedFile {
    handle: Handle,
    progress: Arc<Progress>,
}

/// How far reads have got in the preview.
#[derive(Default)]
struct Progress {
    /// The length of the preview. Locking the file resets it to zero, since the file may then
    /// change.
    copied: AtomicUsize,
    /// How many bytes of the preview have been read, which the file has yet to consume.
    taken: AtomicUsize,
    /// Whether the preview is of the decoded text, and not of the raw bytes.
    is_text: AtomicBool,
}

impl SharedFile {
    pub(crate) fn new(handle: Handle) -> Self {
        Self { handle, progress: Arc::default() }
    }

    /// The handle itself, whose position may lag behind. Use it only where the position does not
    /// matter.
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

    /// Ends the preview, and has the file consume the bytes that were read from it.
    #[cold]
    fn catch_up(&self, file: &mut File) {
        self.progress.copied.store(0, Relaxed);
        let taken = self.progress.taken.swap(0, Relaxed);
        match self.progress.is_text.load(Relaxed) {
            true => pass(file.utf8(), taken),
            false => pass(file.raw(), taken),
        }
    }

    /// Records that the next `len` bytes of the locked file have been copied as a preview. Until
    /// the next [`lock`](Self::lock), nothing may read or seek the handle.
    pub(crate) fn start_preview(&self, len: usize, is_text: bool) {
        self.progress.is_text.store(is_text, Relaxed);
        self.progress.copied.store(len, Relaxed);
    }

    /// The range of the preview that has not been read. It can be empty even if the file has not
    /// ended.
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

/// Consumes `len` bytes. They are usually still in the buffer, but must be read again if the flush
/// at exit has emptied it.
fn pass(mut input: impl BufRead, mut len: usize) {
    while len > 0
        && let Ok(ready @ [_, ..]) = input.fill_buf()
    {
        let step = ready.len().min(len);
        input.consume(step);
        len -= step;
    }
}
