//! The interpreter's API as safe calls.
//!
//! Every call of that API needs a view that only this thread is using, and values that are alive.
//! The types here carry those two promises: a [`Vm`] is such a view, and a [`Ref`] or a [`Local`]
//! is a value that stays alive as long as that borrow or owner does. Only their unsafe constructors
//! ask for a promise, and the comments below say what each call needs besides.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_void};
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use uncil_io::ErrorKind;

use crate::ffi::{self, CFunction, Pile, RawValue, Status, Tuple, View};

pub(crate) type Outcome<T> = Result<T, VmError>;

/// Why a call from the interpreter failed. [`Vm::serve`] turns it into the status that the
/// interpreter expects.
pub(crate) enum VmError {
    /// The interpreter's own error, to be passed on.
    Status(Status),
    /// An exception to throw. `kind` is Uncil's name for its type, such as `io`.
    Exception { kind: &'static CStr, message: String },
}

impl VmError {
    pub(crate) fn new(kind: ErrorKind, message: impl ToString) -> Self {
        let kind = match kind {
            ErrorKind::Value => c"value",
            ErrorKind::Type => c"type",
            ErrorKind::Encoding => c"encoding",
            _ => c"io",
        };
        Self::Exception { kind, message: message.to_string() }
    }
}

impl From<uncil_io::Error> for VmError {
    fn from(error: uncil_io::Error) -> Self {
        Self::new(error.kind(), error)
    }
}

pub(crate) fn check(status: Status) -> Outcome<()> {
    if status == ffi::OK { Ok(()) } else { Err(VmError::Status(status)) }
}

/// One thread's view of a runtime, for the length of one call from the interpreter.
#[derive(Clone, Copy)]
pub(crate) struct Vm<'call>(*mut View, PhantomData<&'call View>);

impl<'call> Vm<'call> {
    /// # Safety
    /// `view` must be valid for `'call`, and no other thread may use it meanwhile.
    pub(crate) unsafe fn new(view: *mut View) -> Self {
        Self(view, PhantomData)
    }

    pub(crate) fn as_ptr(self) -> *mut View {
        self.0
    }

    /// A number that is the same for all the views of one runtime, while that lives.
    ///
    /// It is the field that `unc_coinhabited` compares. That call would need a second view to
    /// compare with, and none can be kept: the host may destroy any of its views, and one of our
    /// own would keep the runtime from ending.
    pub(crate) fn runtime_address(self) -> usize {
        // SAFETY: the view is valid, and this field never changes.
        unsafe { (*self.0).runtime.addr() }
    }

    /// Runs `work` for the interpreter. A failure or a panic is thrown once `work` has let go of
    /// all its locks and values.
    pub(crate) fn serve(self, work: impl FnOnce() -> Outcome<()>) -> Status {
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
            Err(VmError::Exception { kind: c"internal", message: "the io module panicked".into() })
        });
        result.map_or_else(|failure| self.throw(failure), |()| ffi::OK)
    }

    fn throw(self, failure: VmError) -> Status {
        match failure {
            VmError::Status(status) => status,
            VmError::Exception { kind, message } => match self.string(&message) {
                // SAFETY: the message is alive, and `kind`, which is not copied, is static.
                Ok(message) => unsafe { ffi::unc_throwext(self.0, kind.as_ptr(), &message.raw) },
                Err(failure) => self.throw(failure),
            },
        }
    }

    /// Runs `work`, which may block but must not make or free values, while the collector and other
    /// threads go on.
    pub(crate) fn paused<T>(self, work: impl FnOnce() -> T) -> Outcome<T> {
        // SAFETY: the view is this thread's, and `work` touches no value while it is paused.
        unsafe { ffi::unc_vmpause(self.0) };
        let result = catch_unwind(AssertUnwindSafe(work));
        // SAFETY: the view is this thread's, and has been paused above.
        let resumed = check(unsafe { ffi::unc_vmresume(self.0) });
        let result = result.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        resumed.map(|()| result)
    }

    /// A reference to the value that `value` points at.
    ///
    /// # Safety
    /// `value` must be valid, and the value must stay alive for the call.
    pub(crate) unsafe fn borrow(self, value: *const RawValue) -> Ref<'call> {
        // SAFETY: the caller's promise. It is copied because the collector moves the stack.
        Ref { vm: self, raw: unsafe { *value } }
    }

    /// # Safety
    /// `arguments` must be those of this call, and the collector must not have run since it began.
    pub(crate) unsafe fn arguments(self, arguments: &Tuple) -> Vec<Ref<'call>> {
        // SAFETY: the caller's promise. The stack keeps each argument alive.
        (0..arguments.count)
            .map(|index| unsafe { self.borrow(arguments.values.add(index)) })
            .collect()
    }

    /// The value that was bound to the running function.
    ///
    /// # Safety
    /// The function that is running must have been made by [`Self::function`].
    pub(crate) unsafe fn bound(self) -> Ref<'call> {
        // SAFETY: such a function has one bound value, and keeps it alive.
        unsafe { self.borrow(ffi::unc_boundvalue(self.0, 0)) }
    }

    pub(crate) fn null(self) -> Local<'call> {
        Local { vm: self, raw: RawValue::default() }
    }

    /// Makes a value by a call of the API, which `make` gives the null value to write over.
    pub(crate) fn make(self, make: impl FnOnce(&mut RawValue) -> Status) -> Outcome<Local<'call>> {
        let mut value = self.null();
        check(make(&mut value.raw)).map(|()| value)
    }

    pub(crate) fn bool(self, flag: bool) -> Local<'call> {
        let mut value = self.null();
        // SAFETY: the view is this thread's, and the null that is written over needs no release.
        unsafe { ffi::unc_setbool(self.0, &mut value.raw, flag.into()) };
        value
    }

    pub(crate) fn int(self, int: i64) -> Local<'call> {
        let mut value = self.null();
        // SAFETY: the view is this thread's, and the null that is written over needs no release.
        unsafe { ffi::unc_setint(self.0, &mut value.raw, int) };
        value
    }

    pub(crate) fn string(self, text: &str) -> Outcome<Local<'call>> {
        // SAFETY: the pointer and the length are those of `text`, which is copied.
        self.make(|value| unsafe { ffi::unc_newstring(self.0, value, text.len(), text.as_ptr()) })
    }

    pub(crate) fn blob(self, bytes: &[u8]) -> Outcome<Local<'call>> {
        if bytes.is_empty() {
            // Uncil 0.8.0 does not initialise the lock of a blob that is made empty, and can hang.
            let blob = self.blob(&[0])?;
            // SAFETY: the blob is alive. No other thread has it, so it needs no lock.
            return check(unsafe {
                ffi::unc_resizeblob(self.0, &blob.raw, 0, &mut ptr::null_mut())
            })
            .map(|()| blob);
        }
        // SAFETY: the pointer and the length are those of `bytes`, which are copied.
        self.make(|value| unsafe {
            ffi::unc_newblobfrom(self.0, value, bytes.len(), bytes.as_ptr())
        })
    }

    pub(crate) fn array(self, items: &[Local<'_>]) -> Outcome<Local<'call>> {
        let items: Vec<RawValue> = items.iter().map(|item| item.raw).collect();
        // SAFETY: the items are alive, and the array takes references of its own.
        self.make(|value| unsafe {
            ffi::unc_newarrayfrom(self.0, value, items.len(), items.as_ptr())
        })
    }

    pub(crate) fn table(self) -> Outcome<Local<'call>> {
        // SAFETY: the view is this thread's, and `make` gives a place for the result.
        self.make(|value| unsafe { ffi::unc_newtable(self.0, value) })
    }

    pub(crate) fn object(self) -> Outcome<Local<'call>> {
        // SAFETY: the same as for a table. A null prototype is allowed.
        self.make(|value| unsafe { ffi::unc_newobject(self.0, value, ptr::null()) })
    }

    /// A function that is called with `data`, and can get `bound` from [`Self::bound`].
    pub(crate) fn function<T: Sync>(
        self,
        name: &str,
        (required, optional): (usize, usize),
        function: CFunction,
        data: &'static T,
        bound: Ref<'_>,
    ) -> Outcome<Local<'call>> {
        let name = CString::new(name).unwrap_or_default();
        let (data, name) = (ptr::from_ref(data).cast::<c_void>(), name.as_ptr());
        let (flags, defaults, copied) = (ffi::CONCURRENT, ptr::null(), ptr::null());
        // SAFETY: `bound` is alive, and `data` is static. The name is copied, and null defaults
        // make each default null.
        self.make(|value| unsafe {
            ffi::unc_newcfunction(
                self.0, value, function, required, optional, 0, flags, defaults, 1, &bound.raw, 0,
                copied, name, data,
            )
        })
    }

    /// Gives `value` a public name, which is a member of the module if one is being loaded.
    pub(crate) fn export(self, name: &str, value: &Local<'_>) -> Outcome<()> {
        // SAFETY: the value is alive, and the name is copied.
        check(unsafe { ffi::unc_setpublic(self.0, name.len(), name.as_ptr(), &value.raw) })
    }
}

/// A value that something else keeps alive.
#[derive(Clone, Copy)]
pub(crate) struct Ref<'a> {
    pub(crate) vm: Vm<'a>,
    raw: RawValue,
}

impl<'a> Ref<'a> {
    pub(crate) fn as_ptr(&self) -> *const RawValue {
        &self.raw
    }

    pub(crate) fn kind(self) -> c_int {
        // SAFETY: the value is alive, and may have any type.
        unsafe { ffi::unc_gettype(self.vm.0, &self.raw) }
    }

    pub(crate) fn is_true(self) -> bool {
        // SAFETY: the value is alive, and may have any type.
        unsafe { ffi::unc_getbool(self.vm.0, &self.raw, 0) == 1 }
    }

    pub(crate) fn int(self) -> Outcome<i64> {
        let mut int = 0;
        // SAFETY: the value is alive. Another type than an int gives an error.
        check(unsafe { ffi::unc_getint(self.vm.0, &self.raw, &mut int) }).map(|()| int)
    }

    pub(crate) fn string(self) -> Outcome<&'a [u8]> {
        let (mut len, mut at) = (0, ptr::null());
        // SAFETY: the value is alive for `'a`, and a string never changes or moves.
        unsafe {
            check(ffi::unc_getstring(self.vm.0, &self.raw, &mut len, &mut at))?;
            Ok(bytes_at(at, len))
        }
    }

    pub(crate) fn attribute(self, name: &str) -> Outcome<Option<Local<'a>>> {
        // SAFETY: the value is alive, and the name is only read during the call.
        let found = self.vm.make(|value| unsafe {
            ffi::unc_getattrs(self.vm.0, &self.raw, name.len(), name.as_ptr(), value)
        });
        match found {
            Err(VmError::Status(ffi::NO_SUCH_ATTRIBUTE)) => Ok(None),
            found => found.map(Some),
        }
    }

    /// The first `N` values of each turn of a `for` loop: an item and its index, or a key and its
    /// value.
    pub(crate) fn iterate<const N: usize>(self) -> Outcome<Vec<[Local<'a>; N]>> {
        let vm = self.vm;
        // SAFETY: the value is alive. One that cannot be iterated gives an error.
        let next = vm.make(|next| unsafe { ffi::unc_getiterator(vm.0, &self.raw, next) })?;
        let mut entries = Vec::new();
        loop {
            let (mut pile, mut results) =
                (Pile::default(), Tuple { count: 0, values: ptr::null() });
            let mut entry = [(); N].map(|()| vm.null());
            // SAFETY: the iterator is alive. Its results are on the stack until the pile is
            // discarded, and are copied before that.
            unsafe {
                check(ffi::unc_call(vm.0, &next.raw, 0, &mut pile))?;
                ffi::unc_returnvalues(vm.0, &mut pile, &mut results);
                for (index, value) in entry.iter_mut().enumerate().take(results.count) {
                    ffi::unc_copy(vm.0, &mut value.raw, results.values.add(index));
                }
                check(ffi::unc_discard(vm.0, &mut pile))?;
            }
            if results.count < N {
                return Ok(entries);
            }
            entries.push(entry);
        }
    }

    /// The bytes of a blob. They are copied, since holding the blob's lock through a write that
    /// blocks would stall other threads.
    pub(crate) fn blob(self) -> Outcome<Vec<u8>> {
        let (mut len, mut at, mut copy) = (0, ptr::null(), Vec::new());
        // SAFETY: the value is alive, and its bytes are used only under the lock.
        let copied = unsafe {
            check(ffi::unc_lockblob(self.vm.0, &self.raw, &mut len, &mut at))?;
            let copied = copy.try_reserve_exact(len).map(|()| copy.extend(bytes_at(at, len)));
            ffi::unc_unlock(self.vm.0, &self.raw);
            copied
        };
        copied.map(|()| copy).map_err(|error| uncil_io::Error::from(error).into())
    }
}

/// # Safety
/// Unless `len` is 0, `at` must point to that many bytes, which stay unchanged for `'a`.
pub(crate) unsafe fn bytes_at<'a>(at: *const u8, len: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    if len == 0 { &[] } else { unsafe { slice::from_raw_parts(at, len) } }
}

/// A value of our own, released on drop.
pub(crate) struct Local<'call> {
    vm: Vm<'call>,
    raw: RawValue,
}

impl Local<'_> {
    pub(crate) fn as_ref(&self) -> Ref<'_> {
        Ref { vm: self.vm, raw: self.raw }
    }

    pub(crate) fn set(&self, name: &str, value: &Self) -> Outcome<()> {
        // SAFETY: both values are alive, and the name is copied.
        check(unsafe {
            ffi::unc_setattrs(self.vm.0, &self.raw, name.len(), name.as_ptr(), &value.raw)
        })
    }

    /// Makes this the next result of the call.
    pub(crate) fn push(mut self) -> Outcome<()> {
        // SAFETY: the value is alive and ours. On success it is left null, so the drop does
        // nothing.
        check(unsafe { ffi::unc_pushmove(self.vm.0, &mut self.raw) })
    }

    /// # Safety
    /// `place` must hold a valid value, which is released.
    pub(crate) unsafe fn move_to(mut self, place: *mut RawValue) {
        // SAFETY: the caller's promise. Our value is left null, so the drop does nothing.
        unsafe { ffi::unc_move(self.vm.0, place, &mut self.raw) }
    }
}

impl Drop for Local<'_> {
    fn drop(&mut self) {
        // SAFETY: this holds one reference to the value, which is given up once.
        unsafe { ffi::unc_clear(self.vm.0, &mut self.raw) }
    }
}
