//! The quick way to return a short string from a file.
//!
//! A read that fails must consume nothing, and making a Lua string fails if memory is short. To
//! catch that error would cost as much as the read. So the read only *offers* bytes that the file
//! has ready, and they are consumed once Lua has its string.
#![allow(unsafe_code)]

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mlua::ffi;

use super::call::{Call, Offer};
use super::userdata::OurFile;
use super::value::Reply;
use crate::preview::PREVIEW_LEN;
use crate::stream::Cut;

impl Call {
    /// Makes the bytes at `start` in the copy that `file` has the only result. `file` must be
    /// captured or on the stack, and the function must return the reply at once.
    #[inline(always)]
    pub(crate) fn offer(&self, file: &OurFile, start: usize, cut: Cut) -> Option<Reply> {
        let is_inside = cut.shown <= cut.consumed && start + cut.consumed <= PREVIEW_LEN;
        (self.may_offer && is_inside).then(|| {
            self.offer.set(Some(Offer { file, uses: file.uses(), start, cut }));
            Reply::OFFER
        })
    }

    /// Pushes the string that was offered, and consumes its bytes. Returns false, with nothing
    /// consumed, if the file has been used in between.
    ///
    /// # Safety
    /// `offer` must be this call's. This can raise.
    #[inline(always)]
    pub(super) unsafe fn deliver(&self, Offer { file, uses, start, cut }: Offer) -> bool {
        // SAFETY: the stack or an upvalue keeps the file alive, and so its copy, which `offer` has
        // checked the bytes to be in. A finalizer may change them, but then `uses` changes too.
        let file = unsafe {
            let bytes = (*file).copy.as_ptr().cast::<u8>().add(start);
            ffi::lua_pushlstring(self.state, bytes.cast(), cut.shown);
            &*file
        };
        file.uses() == uses
            && (file.take_previewed(cut.consumed) || consume(file, start..start + cut.consumed))
    }
}

/// Consumes that part of the copy from the file itself, if it still comes next.
#[inline(never)]
fn consume(file: &OurFile, part: Range<usize>) -> bool {
    let work =
        || file.stream().is_some_and(|stream| stream.consume_if_next(&file.copy.borrow()[part]));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(false)
}
