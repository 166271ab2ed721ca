//! The struct `uncil_io_policy` of `hosts/include/uncil_io.h`, and the [`Policy`] that it stands
//! for. Each field calls one method of `Policy`, so a C host gets the same rules as a Rust one.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::io::{self, Write};
use std::mem::offset_of;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::{ptr, slice};

use uncil_io::module::Policy;
use uncil_io::{Buffering, Error, File, Options, Result, c_stderr, c_stdin, c_stdout};

/// `UNCIL_IO_READ_ONLY`.
pub const READ_ONLY: c_uint = 1;
/// `UNCIL_IO_NO_PIPES`.
pub const NO_PIPES: c_uint = 2;
/// `UNCIL_IO_NO_PROCESSES`.
pub const NO_PROCESSES: c_uint = 4;

/// The largest `size` that is accepted. A larger one most likely means that the host forgot to set
/// it, and reading that far could crash.
const LARGEST_SIZE: usize = 4096;

/// Takes the `data`, the stream's number, the bytes and their count. Returns 0 for success.
pub type OutputFunction = unsafe extern "C" fn(*mut c_void, c_int, *const c_void, usize) -> c_int;

/// `uncil_io_policy`. The default forbids nothing, and has its `size` set.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
#[allow(missing_docs, reason = "the header describes the fields")]
pub struct CPolicy {
    pub size: usize,
    pub root: *const c_char,
    pub flags: c_uint,
    pub max_open: u64,
    pub max_written: u64,
    pub max_read: u64,
    pub output: Option<OutputFunction>,
    pub data: *mut c_void,
    pub max_created: u64,
}

impl Default for CPolicy {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            root: ptr::null(),
            flags: 0,
            max_open: 0,
            max_written: 0,
            max_read: 0,
            output: None,
            data: ptr::null_mut(),
            max_created: 0,
        }
    }
}

/// The policy of a runtime whose host has given none: no limits, and C's standard streams with
/// settings of the runtime's own.
pub fn default_policy() -> Policy {
    let policy = Policy::new().isolate_streams();
    policy.with_stdin(c_stdin()).with_stdout(c_stdout()).with_stderr(c_stderr())
}

/// The policy that `given` describes. Whatever this version cannot honour is an error, since to
/// ignore it would leave scripts less confined than the host believes.
///
/// # Safety
/// `given` must be null, or point to as many bytes as its `size` says. Its `root` must be null or
/// a C string. Its `output` must be safe to call with its `data`, from any one thread at a time,
/// until the result and its streams have been dropped.
pub unsafe fn policy_from_c(given: *const CPolicy) -> Result<Policy> {
    // SAFETY: the caller's promise about `given`.
    let given = unsafe { copy_of_known_fields(given) }?;
    let unknown_flags = given.flags & !(READ_ONLY | NO_PIPES | NO_PROCESSES);
    if unknown_flags != 0 {
        return Err(Error::value(format_args!("the policy has unknown flags: {unknown_flags:#x}")));
    }

    let mut policy = default_policy();
    if !given.root.is_null() {
        // SAFETY: the caller's promise about `root`.
        policy = policy.with_root(path_of(unsafe { CStr::from_ptr(given.root) })?)?;
    }
    if given.flags & READ_ONLY != 0 {
        policy = policy.read_only();
    }
    if given.flags & NO_PIPES != 0 {
        policy = policy.without_pipes();
    }
    if given.flags & NO_PROCESSES != 0 {
        policy = policy.without_processes();
    }
    if given.max_open != 0 {
        policy = policy.max_open(given.max_open.try_into().unwrap_or(usize::MAX));
    }
    if given.max_written != 0 {
        policy = policy.max_written(given.max_written);
    }
    if given.max_read != 0 {
        policy = policy.max_read(given.max_read.try_into().unwrap_or(usize::MAX));
    }
    if given.max_created != 0 {
        policy = policy.max_created(given.max_created);
    }
    if let Some(function) = given.output {
        let callback = Arc::new(Mutex::new(Callback { function, data: given.data }));
        policy = policy.with_stdout(captured(1, &callback)?).with_stderr(captured(2, &callback)?);
    }
    Ok(policy)
}

/// Copies a struct that may come from an older or a newer header. Fields that an older one lacks
/// become 0. Fields that only a newer one has must be 0, since this version cannot honour them.
///
/// # Safety
/// `given` must be null, or point to as many bytes as its `size` says.
unsafe fn copy_of_known_fields(given: *const CPolicy) -> Result<CPolicy> {
    if given.is_null() {
        return Err(Error::value("the policy is NULL"));
    }
    // SAFETY: every version of the struct starts with its size.
    let size = unsafe { given.cast::<usize>().read() };
    let (smallest, ours) = (offset_of!(CPolicy, max_created), size_of::<CPolicy>());
    if size != smallest && !(ours..=LARGEST_SIZE).contains(&size) {
        return Err(Error::value(format_args!(
            "the policy's size is {size}; set it to sizeof(uncil_io_policy)"
        )));
    }
    let (mut copy, known) = (CPolicy::default(), size.min(ours));
    // SAFETY: `given` has `size` bytes and `copy` has `ours`, and any bits are valid in each field.
    let unknown = unsafe {
        given.cast::<u8>().copy_to_nonoverlapping((&raw mut copy).cast(), known);
        slice::from_raw_parts(given.cast::<u8>().add(known), size - known)
    };
    if unknown.iter().any(|&byte| byte != 0) {
        return Err(Error::value("the policy sets a field that this version of uncil-io lacks"));
    }
    Ok(copy)
}

#[cfg(unix)]
fn path_of(root: &CStr) -> Result<PathBuf> {
    use std::os::unix::ffi::OsStrExt;
    Ok(std::ffi::OsStr::from_bytes(root.to_bytes()).into())
}

#[cfg(not(unix))]
fn path_of(root: &CStr) -> Result<PathBuf> {
    root.to_str().map(PathBuf::from).map_err(|_| Error::value("the policy's root is not UTF-8"))
}

struct Callback {
    function: OutputFunction,
    data: *mut c_void,
}

// SAFETY: the caller of `policy_from_c` has promised that any thread may make the call.
unsafe impl Send for Callback {}

/// One of the two streams that go to a callback. They share a lock, so the host needs none.
struct CapturedStream {
    number: c_int,
    callback: Arc<Mutex<Callback>>,
}

/// A file that sends its bytes to `callback` as stream `number`. It has no buffer, so the host gets
/// the output of both streams in the order in which it was written.
fn captured(number: c_int, callback: &Arc<Mutex<Callback>>) -> Result<File> {
    let stream = CapturedStream { number, callback: Arc::clone(callback) };
    Options::new().buffering(Buffering::Size(0)).wrap_writer(stream)
}

impl Write for CapturedStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let callback = self.callback.lock().unwrap_or_else(PoisonError::into_inner);
        let (start, len) = (bytes.as_ptr().cast(), bytes.len());
        // SAFETY: the promise about `output` that was made to `policy_from_c`. The lock keeps
        // other threads out.
        match unsafe { (callback.function)(callback.data, self.number, start, len) } {
            0 => Ok(len),
            _ => Err(io::Error::other("the host has refused the output")),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
