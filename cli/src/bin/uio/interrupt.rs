//! Lets Ctrl-C end `uio convert` between two steps, so that it can clear up and say what it did.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

static IS_PENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on the first signal is only noted. A second one ends the process at once.
pub(crate) fn defer() -> io::Result<()> {
    [SIGINT, SIGTERM].into_iter().try_for_each(|signal| {
        flag::register_conditional_default(signal, IS_PENDING.clone())?;
        flag::register_usize(signal, SIGNAL.clone(), signal as usize)?;
        flag::register(signal, IS_PENDING.clone()).map(drop)
    })
}

pub(crate) fn is_pending() -> bool {
    IS_PENDING.load(Ordering::SeqCst)
}

/// Ends the process as the noted signal would have, if there is one.
pub(crate) fn deliver() {
    if is_pending() {
        let _ = low_level::emulate_default_handler(SIGNAL.load(Ordering::SeqCst) as i32);
    }
}
