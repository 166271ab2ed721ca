//! The quick way to return a short string from a file.
//!
//! A read that fails must consume nothing, and making a Lua string fails if memory is short. To
//! catch that error would cost as much as the read. So the read only *offers* bytes that the file
//! has ready, and they are consumed once Lua has its string.
#![allow(unsafe_code)]

use std::slice;

use mlua::ffi;

use super::call::{Call, LONGEST_OFFER, Offer};
use super::userdata::OurFile;
use super::value::Reply;

/// How much of the bytes that are ready a read wants.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub(crate) consumed: usize,
    /// How many of those are the result: a line may leave out its end.
    pub(crate) shown: usize,
}

impl Call {
    /// Makes the start of `ready` the only result, if it is short enough. `file` must be captured
    /// or on the stack, and the function must return the reply at once.
    #[inline(always)]
    pub(crate) fn offer(&self, file: &OurFile, ready: &[u8], cut: Cut) -> Option<Reply> {
        let bytes = ready.get(..cut.consumed)?;
        if !self.may_offer || bytes.len() > LONGEST_OFFER || cut.shown > bytes.len() {
            return None;
        }
        let offer = self.offer.get().cast::<Offer>();
        // SAFETY: the bytes fit, and no reference to the offer exists.
        unsafe {
            ((*offer).file, (*offer).shown, (*offer).consumed) = (file, cut.shown, bytes.len());
            let into = (&raw mut (*offer).bytes).cast::<u8>();
            into.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        }
        Some(Reply::OFFER)
    }

    /// Pushes the string that was offered, and returns the file and the bytes to consume from it.
    ///
    /// # Safety
    /// An offer must have been made. This can raise.
    #[inline(always)]
    pub(super) unsafe fn push_offer(&self) -> (&OurFile, &[u8]) {
        let offer = self.offer.get().cast::<Offer>();
        // SAFETY: the caller's promise. The stack or an upvalue keeps the file alive.
        unsafe {
            let bytes = (&raw const (*offer).bytes).cast::<u8>();
            ffi::lua_pushlstring(self.state, bytes.cast(), (*offer).shown);
            (&*(*offer).file, slice::from_raw_parts(bytes, (*offer).consumed))
        }
    }
}
