//! Files, line iterators and the state of a runtime, as opaque objects of the interpreter.
//!
//! Invariant: an opaque object that has the size of a [`Slot`] and starts with the address of
//! [`TAG`] holds a `Slot`. That identifies ours without the prototype, which the interpreter's json
//! and cbor modules do not pass.
#![allow(unsafe_code)]

use std::any::Any;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};
use std::sync::Arc;
use std::time::Duration;
use std::{mem, thread};

use uncil_io::module::Value;

use crate::ffi::{self, Status, View};
use crate::vm::{Local, Outcome, Ref, Vm};

/// How long to sleep between tries to lock an object that another thread holds.
const RETRY: Duration = Duration::from_micros(20);

static TAG: u8 = 0;

/// The data of one of our opaque objects.
#[repr(C)]
pub(crate) struct Slot {
    tag: *const u8,
    pub(crate) contents: Contents,
    /// The view that holds the lock.
    pub(crate) holder: *mut View,
    /// What has gone wrong since the lock was taken.
    pub(crate) error: Option<uncil_io::Error>,
}

pub(crate) enum Contents {
    /// A file, or an iterator over its lines.
    Value(Value<'static>),
    /// The state of a runtime, which is only kept alive here.
    Runtime { _state: Arc<dyn Any + Send + Sync> },
    /// The destructor has run. While a runtime ends, another destructor can still reach the object.
    Destroyed,
}

/// Makes an opaque object that owns `contents` until the interpreter destroys it.
pub(crate) fn new<'call>(
    vm: Vm<'call>,
    prototype: Ref<'_>,
    contents: Contents,
) -> Outcome<Local<'call>> {
    let (view, size, mut at) = (vm.as_ptr(), size_of::<Slot>(), ptr::null_mut());
    // SAFETY: both values are alive, and none is bound to the object.
    let object = vm.make(|object| unsafe {
        let (bound, copied) = (ptr::null(), ptr::null());
        ffi::unc_newopaque(
            view,
            object,
            prototype.as_ptr(),
            size,
            &mut at,
            destroy,
            0,
            bound,
            0,
            copied,
        )
    })?;
    // SAFETY: `at` is a new allocation of the right size, aligned as by `malloc`. It comes locked.
    unsafe {
        at.cast::<Slot>().write(Slot { tag: &TAG, contents, holder: view, error: None });
        ffi::unc_unlock(view, object.as_ref().as_ptr());
    }
    Ok(object)
}

unsafe extern "C" fn destroy(_: *mut View, _: usize, at: *mut c_void) -> Status {
    // SAFETY: the interpreter calls this on an object made by `new`, which no thread is using.
    let slot = unsafe { &mut *at.cast::<Slot>() };
    let owned = (mem::replace(&mut slot.contents, Contents::Destroyed), slot.error.take());
    let _ = catch_unwind(AssertUnwindSafe(|| drop(owned)));
    ffi::OK
}

/// Exclusive use of an object's slot.
pub(crate) struct Locked<'a> {
    object: Ref<'a>,
    slot: NonNull<Slot>,
}

impl<'a> Locked<'a> {
    /// Locks `object`, if it is one of ours.
    pub(crate) fn new(object: Ref<'a>) -> Outcome<Option<Self>> {
        let (view, value, len) = (object.vm.as_ptr(), object.as_ptr(), ptr::null_mut());
        let mut at = ptr::null_mut();
        // SAFETY: the value is alive. Any other type has size 0.
        if unsafe { ffi::unc_getopaquesize(view, value) } != size_of::<Slot>() {
            return Ok(None);
        }
        // Poll for the lock, and pause between tries. A paused view may not wait for a lock, and
        // one that waited without pausing would stall the collector.
        // SAFETY: the value is alive, and is opaque.
        while unsafe { ffi::unc_trylockopaque(view, value, len, &mut at) } != ffi::OK {
            object.vm.paused(|| thread::sleep(RETRY))?;
        }
        let locked = NonNull::new(at.cast()).map(|slot| Self { object, slot });
        // SAFETY: the object is large enough, and locked.
        Ok(locked.filter(|_| ptr::eq(unsafe { at.cast::<*const u8>().read_unaligned() }, &TAG)))
    }

    pub(crate) fn slot(&mut self) -> &mut Slot {
        // SAFETY: the tag has shown the object to be a `Slot`, and this thread holds its lock.
        unsafe { self.slot.as_mut() }
    }

    /// Leaves the object locked, for C code that will unlock it.
    pub(crate) fn leak(mut self) -> *mut Slot {
        let view = self.object.vm.as_ptr();
        (self.slot().holder, self.slot().error) = (view, None);
        mem::ManuallyDrop::new(self).slot.as_ptr()
    }
}

impl Drop for Locked<'_> {
    fn drop(&mut self) {
        // SAFETY: the value is alive, and this thread holds its lock.
        unsafe { ffi::unc_unlock(self.object.vm.as_ptr(), self.object.as_ptr()) }
    }
}
