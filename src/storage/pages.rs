//! Getting fresh memory from the system in bulk.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

/// Asks the system for all the pages of `room`, which is about to be filled. One call costs much
/// less than a page fault for each page, and those faults are most of the time that it takes to
/// read a huge value.
#[cfg(target_os = "linux")]
pub(super) fn populate(room: &mut [MaybeUninit<u8>]) {
    // SAFETY: `sysconf` takes no pointer and changes nothing.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let start = room.as_ptr().align_offset(page).min(room.len());
    let pages = &mut room[start..];
    // SAFETY: the range is ours, and this advice changes no contents. If it is refused, as before
    // Linux 5.14, the pages come one at a time.
    unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_POPULATE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
pub(super) fn populate(_: &mut [MaybeUninit<u8>]) {}
