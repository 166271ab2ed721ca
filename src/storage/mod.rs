//! Byte vectors that grow with the data, without aborting when memory runs out.
//!
//! A file can be larger than memory, and an abort would take the host program down with it. So the
//! functions that allocate return a `TryReserveError`, which the caller reports as an I/O error.

mod pages;

use std::collections::TryReserveError;

/// Storage above this size is given back once the value that needed it is gone.
const OVERSIZED: usize = 4 << 20;

/// A value of at least this size takes its storage with it, instead of being copied out.
pub(crate) const WORTH_MOVING: usize = 256 * 1024;

/// Makes room for `more` bytes, settling for an exact fit when doubling is refused.
#[inline]
pub(crate) fn reserve(bytes: &mut Vec<u8>, more: usize) -> Result<(), TryReserveError> {
    bytes.try_reserve(more).or_else(|_| bytes.try_reserve_exact(more))
}

/// Lengthens `bytes` with zeros to at least `len`.
#[inline]
pub(crate) fn grow(bytes: &mut Vec<u8>, len: usize) -> Result<(), TryReserveError> {
    if len > bytes.len() {
        let more = len - bytes.len();
        reserve(bytes, more)?;
        if more >= WORTH_MOVING {
            pages::populate(&mut bytes.spare_capacity_mut()[..more]);
        }
        bytes.resize(len, 0);
    }
    Ok(())
}

/// Appends `more` to `bytes`.
pub(crate) fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result<(), TryReserveError> {
    reserve(bytes, more.len())?;
    bytes.extend_from_slice(more);
    Ok(())
}

pub(crate) fn copy(bytes: &[u8]) -> Result<Vec<u8>, TryReserveError> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

#[inline]
pub(crate) fn copy_str(text: &str) -> Result<String, TryReserveError> {
    if text.len() < WORTH_MOVING {
        // An infallible copy is quicker. A process that cannot allocate this little is lost anyway.
        return Ok(text.to_owned());
    }
    let mut copy = String::new();
    copy.try_reserve_exact(text.len())?;
    copy.push_str(text);
    Ok(copy)
}

/// Whether to remove the first `unwanted` of `len` bytes, which means moving all the others. To
/// move many bytes for the sake of a few, time after time, would take quadratic time.
pub(crate) fn is_worth_compacting(unwanted: usize, len: usize) -> bool {
    len - unwanted <= unwanted.max(64 * 1024)
}

/// Frees storage that a huge value left behind. The first `used` bytes stay.
pub(crate) fn trim(bytes: &mut Vec<u8>, used: usize) {
    if bytes.capacity() > OVERSIZED.max(used.saturating_mul(4)) {
        bytes.truncate(used);
        bytes.shrink_to_fit();
    }
}
