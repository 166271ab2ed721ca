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
use super::value::{Reply, ValueLocation};
use crate::preview::PREVIEW_LEN;
use crate::stream::Cut;

impl Call {
    /// Offers the bytes at `start` in the `copy` of `file`, which is at `location`, as the call's
    /// only result. Returns `None` if they are not all inside the copy, or if an offer has already
    /// failed in this call.
    #[inline(always)]
    pub(crate) fn offer(
        &self,
        (location, file): (ValueLocation, &OurFile),
        start: usize,
        cut: Cut,
    ) -> Option<Reply> {
        let is_inside =
            cut.shown <= cut.consumed && cut.consumed <= PREVIEW_LEN.checked_sub(start)?;
        (self.may_offer && is_inside).then(|| {
            self.offer.set(Some(Offer { file, location, uses: file.uses(), start, cut }));
            Reply::Offer
        })
    }

    /// Pushes the string that was offered, and consumes its bytes. Returns false, with nothing
    /// consumed and the stack as it was, if the file has gone or has been used in between.
    ///
    /// # Safety
    /// This can raise, so the caller must own nothing that has a destructor. It uses up the spare
    /// stack slots, so the call must return its last value or start again.
    #[inline(always)]
    pub(super) unsafe fn deliver(&self) -> bool {
        let Some(Offer { file, location, uses, start, cut }) = self.offer.get() else {
            return false;
        };
        // To make a string can run a finalizer, which must not be able to free the file. It cannot
        // change the stack or an upvalue, so a file that is in neither is pushed.
        // SAFETY: a file that is held is alive, and two of the spare slots are free for another.
        let (file, pushed) = unsafe {
            if self.held_file.get() == file {
                (Some(&*file), 0)
            } else {
                let pushed = self.push_userdata_of(location);
                (OurFile::at(self.state, -1), pushed)
            }
        };
        let is_delivered = file.is_some_and(|file| {
            // SAFETY: the file stays alive, and so its copy, which `offer` has checked the bytes to
            // be in. A finalizer may change them, but then `uses` changes too.
            unsafe {
                let bytes = file.copy.as_ptr().cast::<u8>().add(start);
                ffi::lua_pushlstring(self.state, bytes.cast(), cut.shown);
            }
            file.uses() == uses
                && (file.take_previewed(cut.consumed) || consume(file, start..start + cut.consumed))
        });
        if !is_delivered {
            // SAFETY: these are the values that were pushed above.
            unsafe { ffi::lua_pop(self.state, pushed + i32::from(file.is_some())) };
        }
        is_delivered
    }
}

/// Consumes `part` of the copy from the file itself, for when there is no preview to take it from.
/// Returns false if those bytes no longer come next.
#[inline(never)]
fn consume(file: &OurFile, part: Range<usize>) -> bool {
    let work =
        || file.stream().is_some_and(|stream| stream.consume_if_next(&file.copy.borrow()[part]));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(false)
}
