//! Makes running out of memory an error in the script, as it is in `lua`. Otherwise both `mlua`
//! and Rust would abort, and leave files unflushed.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use uncil_io_lua::mlua::ffi::SYS_MIN_ALIGN;

/// Lua's allocator. Unlike `mlua`'s, it returns null when memory runs out, so that Lua can raise an
/// error. It lays blocks out as `mlua`'s does, since it must free those made before the switch.
pub(crate) unsafe extern "C" fn allocate_for_lua(
    _: *mut c_void,
    block: *mut c_void,
    old_size: usize,
    size: usize,
) -> *mut c_void {
    let Ok(new) = Layout::from_size_align(size, SYS_MIN_ALIGN) else { return ptr::null_mut() };
    // SAFETY: Lua passes null, or a block of this allocator with its size.
    unsafe {
        let old = || Layout::from_size_align_unchecked(old_size, SYS_MIN_ALIGN);
        match (block.is_null(), size) {
            (true, 0) => ptr::null_mut(),
            (true, _) => System.alloc(new).cast(),
            (false, 0) => {
                System.dealloc(block.cast(), old());
                ptr::null_mut()
            }
            (false, _) => System.realloc(block.cast(), old(), size).cast(),
        }
    }
}

const RESERVE: usize = 4 << 20;

/// The largest request that the reserve serves, which is enough for the buffer of a file. Larger
/// ones come from code that can handle a failure.
const LARGEST_FROM_RESERVE: usize = 256 << 10;

/// Rust's allocator. When a script has taken all memory, it hands out a reserve, each byte once,
/// so that the error can be reported and the files closed.
struct WithReserve {
    reserve: UnsafeCell<[u8; RESERVE]>,
    used: AtomicUsize,
}

#[global_allocator]
static ALLOCATOR: WithReserve =
    WithReserve { reserve: UnsafeCell::new([0; RESERVE]), used: AtomicUsize::new(0) };

// SAFETY: `used` gives each part of the reserve to only one caller.
unsafe impl Sync for WithReserve {}

impl WithReserve {
    /// Returns `block` or, if the system failed to allocate it, zeroed memory from the reserve.
    fn or_reserve(&self, block: *mut u8, layout: Layout) -> *mut u8 {
        if !block.is_null() || layout.size() > LARGEST_FROM_RESERVE {
            return block;
        }
        let claim =
            |used: usize| Some(used + layout.size() + layout.align()).filter(|&end| end <= RESERVE);
        self.used.fetch_update(Relaxed, Relaxed, claim).map_or(ptr::null_mut(), |start| {
            let start = self.reserve.get().cast::<u8>().wrapping_add(start);
            start.wrapping_add(start.align_offset(layout.align()))
        })
    }

    fn is_in_reserve(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.reserve.get().addr()) < RESERVE
    }
}

// SAFETY: a block is the system's, or a part of the reserve that is never used again.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        self.or_reserve(unsafe { System.alloc(layout) }, layout)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        self.or_reserve(unsafe { System.alloc_zeroed(layout) }, layout)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !self.is_in_reserve(block) {
            // SAFETY: the caller's promise.
            unsafe { System.dealloc(block, layout) };
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise. A new block does not overlap the old one.
        unsafe {
            if !self.is_in_reserve(block) {
                let resized = System.realloc(block, layout, size);
                if !resized.is_null() {
                    return resized;
                }
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
