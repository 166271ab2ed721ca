//! Getting fresh memory from the system in bulk.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

/// Has the system supply the pages of `room`, which is about to be filled. One call costs much less
/// than a fault for each page, and those are most of the time that a huge value takes.
#[cfg(target_os = "linux")]
pub(super) fn populate(room: &mut [MaybeUninit<u8>]) {
    // SAFETY: this only asks a question.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let start = room.as_ptr().align_offset(page).min(room.len());
    let pages = &mut room[start..];
    // SAFETY: the range is ours, and this advice changes no contents. If it is refused, as before
    // Linux 5.14, the pages come one at a time.
    unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_POPULATE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub(super) fn populate(_: &mut [MaybeUninit<u8>]) {}
