//! Rust values in Lua userdata: our files, and the host's policy.
//!
//! Invariant: a full userdata that has the size of an [`OurFile`] and has its tag is one. The
//! metatable says nothing, since the interpreter's own files have it too.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell, RefMut};
use std::ffi::{c_int, c_void};
use std::ptr;

use mlua::ffi::{self, lua_State};
use uncil_io::module::Policy;

use super::version::FileHeader;
use crate::c_file;
use crate::preview::PREVIEW_LEN;
use crate::stream::Stream;

/// Three bytes whose addresses serve as unique keys. The addresses differ in each copy of this
/// library that a process loads, so no copy takes another's files for its own.
static KEYS: [u8; 3] = [0; 3];

/// Marks our userdata.
fn tag() -> *const c_void {
    ptr::from_ref(&KEYS[0]).cast()
}

/// Where a handle that is a table keeps its userdata.
pub(super) fn userdata_key() -> *const c_void {
    ptr::from_ref(&KEYS[1]).cast()
}

/// Where the registry keeps our method `close`.
pub(super) fn close_key() -> *const c_void {
    ptr::from_ref(&KEYS[2]).cast()
}

/// The host's policy in a userdata. Its finalizer empties it, since Lua frees the memory without
/// running a destructor.
pub(super) type PolicyCell = RefCell<Option<Policy>>;

/// The userdata of one of our files. It starts with the header of the interpreter's own files, so C
/// code can use it as one of those.
#[repr(C)]
pub(crate) struct OurFile {
    header: FileHeader,
    tag: *const c_void,
    /// `None` once the file is closed. Lua frees a userdata without running a destructor, so the
    /// stream must be taken out before that.
    stream: RefCell<Option<Stream>>,
    uses: Cell<usize>,
    /// The preview, or the bytes of one offered read. They are kept here and not in the stream,
    /// since a finalizer could close and free the stream while Lua is copying them.
    pub(crate) copy: RefCell<[u8; PREVIEW_LEN]>,
}

/// Pushes a userdata that holds `make()`, which Lua will not drop.
///
/// # Safety
/// This can raise, and needs a free stack slot.
pub(super) unsafe fn push<T>(state: *mut lua_State, make: impl FnOnce() -> T) {
    const { assert!(align_of::<T>() <= align_of::<f64>()) };
    // SAFETY: the caller's promise. Lua aligns userdata at least as it does its numbers.
    unsafe { ffi::lua_newuserdata(state, size_of::<T>()).cast::<T>().write(make()) };
}

impl OurFile {
    pub(super) fn closed() -> Self {
        let (stream, copy) = (RefCell::new(None), RefCell::new([0; _]));
        Self { header: FileHeader::closed(), tag: tag(), stream, uses: Cell::new(0), copy }
    }

    /// The file at `index`, if that is what is there.
    ///
    /// # Safety
    /// `index` must be acceptable, and the value must not be collected during `'a`.
    #[inline(always)]
    pub(super) unsafe fn at<'a>(state: *mut lua_State, index: c_int) -> Option<&'a Self> {
        // SAFETY: the caller's promise. The size and the tag show a userdata to be ours, and a
        // light userdata has length 0.
        unsafe {
            let file = ffi::lua_touserdata(state, index).cast::<Self>();
            let is_ours = !file.is_null()
                && ffi::lua_rawlen(state, index) == size_of::<Self>()
                && (*file).tag == tag();
            is_ours.then(|| &*file)
        }
    }

    pub(super) fn open(&self, stream: Stream) {
        self.stream.replace(Some(stream));
        self.show_as_open();
    }

    /// Fills in the header, so that C code sees an open file.
    fn show_as_open(&self) {
        if let Some(Stream { c_file, .. }) = &*self.stream.borrow() {
            let may_fclose = c_file.closes_our_file();
            self.header.open(c_file.as_ptr(), close_from_c, may_fclose);
        }
    }

    /// How often the stream has been asked for. An offer compares this to learn whether a finalizer
    /// has used the file.
    #[inline(always)]
    pub(super) fn uses(&self) -> usize {
        self.uses.get()
    }

    /// Takes `len` bytes of the stream's preview, if it has one. This cannot panic.
    #[inline(always)]
    pub(super) fn take_previewed(&self, len: usize) -> bool {
        let stream = self.stream.try_borrow();
        stream.is_ok_and(|stream| stream.as_ref().is_some_and(|open| open.take_previewed(len)))
    }

    /// The stream, unless the file is closed.
    #[inline(always)]
    pub(crate) fn stream(&self) -> Option<RefMut<'_, Stream>> {
        self.uses.update(|uses| uses.wrapping_add(1));
        // SAFETY: this is a whole header, and while it says so its `FILE` is open.
        if unsafe { !FileHeader::is_open(&self.header) || c_file::is_used(self.header.file.get()) }
        {
            self.catch_up_with_c();
        }
        let stream = RefMut::filter_map(self.stream.borrow_mut(), Option::as_mut).ok()?;
        if stream.is_revoked() {
            drop(stream);
            self.catch_up_with_host();
            return None;
        }
        Some(stream)
    }

    /// Lets go of a file that the host has closed.
    #[cold]
    fn catch_up_with_host(&self) {
        self.header.mark_closed();
        self.stream.take().into_iter().for_each(Stream::release);
    }

    /// Takes in what C code has done with the `FILE` since our last call.
    #[cold]
    fn catch_up_with_c(&self) {
        let mut stream = self.stream.borrow_mut();
        // SAFETY: this is a whole header.
        if unsafe { FileHeader::is_open(&self.header) } {
            stream.as_ref().inspect(|stream| stream.c_file.hand_back());
        } else if let Some(mut stream) = stream.take_if(|stream| !stream.c_file.as_ptr().is_null())
        {
            stream.c_file.note_closed_by_c();
            // Without glibc, C has closed only a duplicate. Our file is still open, and there is no
            // caller left to tell if its last flush fails.
            stream.release();
        }
    }

    /// Takes the stream, if it is open and `wanted`, and leaves the file closed.
    pub(crate) fn take_if(&self, wanted: impl FnOnce(&Stream) -> bool) -> Option<Stream> {
        if !wanted(&*self.stream()?) {
            return None;
        }
        self.header.mark_closed();
        self.stream.take()
    }
}

/// What the interpreter's own io, or a C module, calls to close one of our files. It runs in their
/// stack frame, without our upvalues, so it only calls our method.
pub(super) unsafe extern "C-unwind" fn close_from_c(state: *mut lua_State) -> c_int {
    // SAFETY: the file is the first argument, and nothing here has a destructor.
    unsafe {
        ffi::lua_settop(state, 1);
        // The caller has already marked the file as closed. Undo that, so that our method decides:
        // it refuses to close a standard stream.
        OurFile::at(state, 1).inspect(|file| file.show_as_open());
        ffi::lua_rawgetp(state, ffi::LUA_REGISTRYINDEX, close_key());
        ffi::lua_pushvalue(state, 1);
        ffi::lua_call(state, 1, ffi::LUA_MULTRET);
        ffi::lua_gettop(state) - 1
    }
}
