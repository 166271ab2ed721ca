//! Who closes a `FILE`, and when.
#![allow(unsafe_code)]

use std::sync::{Mutex, OnceLock, PoisonError};

use libc::FILE;
use uncil_io::Handle;

use super::backend;
use crate::preview::SharedFile;

unsafe extern "C" {
    /// The `libc` crate has this only for Unix.
    fn clearerr(file: *mut FILE);
}

/// The `FILE` that C code sees for one of our files.
pub(crate) struct CFile {
    file: *mut FILE,
    /// Whether dropping this closes the `FILE`. It does not if the `FILE` is shared by the whole
    /// process, or if C has closed it already.
    is_owned: bool,
    closes_our_file: bool,
}

// SAFETY: the C library locks a stream for each call.
unsafe impl Send for CFile {}
// SAFETY: as for `Send`, the C library locks a stream for each call.
unsafe impl Sync for CFile {}

impl CFile {
    /// A `FILE` on `shared`. With `closes`, an `fclose` from C closes our file too.
    pub(crate) fn new(shared: &SharedFile, closes: bool) -> Self {
        let file = backend::open(shared, closes);
        if file.is_null() {
            Self::placeholder()
        } else {
            Self { file, is_owned: true, closes_our_file: closes }
        }
    }

    /// The one `FILE` on a standard stream of the process, which all Lua states share.
    pub(crate) fn of_the_process(shared: &SharedFile) -> Self {
        static MADE: Mutex<Vec<(Handle, CFile)>> = Mutex::new(Vec::new());
        let handle = shared.handle();
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        let index = made.iter().position(|(known, _)| known == handle).unwrap_or_else(|| {
            made.push((handle.clone(), Self::new(shared, false)));
            made.len() - 1
        });
        Self::shared(made[index].1.file)
    }

    /// A `FILE` that can be neither read nor written, for C code that does not check for null.
    pub(crate) fn placeholder() -> Self {
        static MADE: OnceLock<CFile> = OnceLock::new();
        let made = MADE.get_or_init(|| Self::shared(backend::open_placeholder()));
        Self::shared(made.file)
    }

    fn shared(file: *mut FILE) -> Self {
        Self { file, is_owned: false, closes_our_file: false }
    }

    pub(crate) fn as_ptr(&self) -> *mut FILE {
        self.file
    }

    pub(crate) fn closes_our_file(&self) -> bool {
        self.closes_our_file
    }

    /// Flushes what C has left in the `FILE` back to our file, and clears its end and error marks.
    /// The `FILE` must not have been closed.
    pub(crate) fn hand_back(&self) {
        // SAFETY: it is open.
        unsafe {
            libc::fflush(self.file);
            clearerr(self.file);
        }
    }

    /// Stops `fileno` from giving our descriptor. Once a file has been reopened, any later read may
    /// close that descriptor.
    pub(crate) fn hide_descriptor(&self) {
        if self.is_owned {
            // SAFETY: it is open, and came from `backend::open`.
            unsafe { backend::hide_descriptor(self.file) };
        }
    }

    /// Records that C has called `fclose`, so that the drop does not close the `FILE` twice.
    pub(crate) fn note_closed_by_c(&mut self) {
        self.is_owned = false;
    }
}

impl Drop for CFile {
    fn drop(&mut self) {
        if self.is_owned {
            // SAFETY: it is open, and nothing else will close it.
            unsafe { libc::fclose(self.file) };
        }
    }
}
