//! Lets a signal such as Ctrl-C end `uio` without leaving temporary files behind.
//!
//! The handlers only record the signal, and the program checks [`is_pending`] between steps. A
//! watcher thread checks too, since the program may be blocked in a system call.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use uncil_io::replace;

/// How often the watcher looks for a signal. Signals within this time count as one, since a closed
/// terminal and `timeout` each send two.
const POLL: Duration = Duration::from_millis(50);

const STACK_SIZE: usize = 128 * 1024;

/// The last signal that came, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on the first signal is only noted, so that the program can say what it did. A second
/// one removes the temporary files and ends the process.
pub(crate) fn defer() -> io::Result<()> {
    if let Ok(has_come) = start_thread(1) {
        return note_in(&has_come);
    }
    // Without the thread, a second signal still ends the process.
    let has_come = Arc::default();
    for signal in signals() {
        flag::register_conditional_default(signal, Arc::clone(&has_come))?;
    }
    note_in(&has_come)
}

/// From now on a signal removes the temporary files before it ends the process.
pub(crate) fn clear_up_first() -> io::Result<()> {
    // If the watcher cannot start, no handler is installed. Nothing would act on a recorded signal
    // while the program waits for input, so Ctrl-C would seem to do nothing.
    start_thread(0).map_or(Ok(()), |has_come| note_in(&has_come))
}

pub(crate) fn is_pending() -> bool {
    SIGNAL.load(SeqCst) != 0
}

/// Ends the process as the noted signal would have, if there is one.
pub(crate) fn deliver() {
    if is_pending() {
        let _no_more = replace::remove_temporaries();
        let _ = low_level::emulate_default_handler(SIGNAL.load(SeqCst) as c_int);
    }
}

/// Starts the watcher, which lets `spared` signals pass and ends the process at the next. Returns
/// the flag that the handlers must set for each signal.
fn start_thread(spared: usize) -> io::Result<Arc<AtomicBool>> {
    let has_come = Arc::new(AtomicBool::new(false));
    let watched = Arc::clone(&has_come);
    thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        for _ in 0..=spared {
            while !watched.load(SeqCst) {
                thread::sleep(POLL);
            }
            thread::sleep(POLL);
            watched.store(false, SeqCst);
        }
        deliver();
    })?;
    Ok(has_come)
}

/// Installs handlers that record the signal in [`SIGNAL`] and set `has_come`.
fn note_in(has_come: &Arc<AtomicBool>) -> io::Result<()> {
    signals().try_for_each(|signal| {
        flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
        flag::register(signal, has_come.clone()).map(drop)
    })
}

/// The signals to handle. One that the process was started to ignore is left out, since `nohup` and
/// a script's background jobs rely on its staying ignored.
#[cfg(unix)]
#[allow(unsafe_code)]
fn signals() -> impl Iterator<Item = c_int> {
    [SIGINT, SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| {
        // SAFETY: all zeros are a valid action, and without a new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction != libc::SIG_IGN
        }
    })
}

/// The signals to handle. Windows calls no handler in a process that ignores Ctrl-C, so none needs
/// to be left out.
#[cfg(windows)]
fn signals() -> impl Iterator<Item = c_int> {
    [SIGINT, SIGTERM].into_iter()
}
