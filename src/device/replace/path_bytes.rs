//! Paths as bytes and back, without loss, whether or not they are Unicode.
//!
//! This is public only so that `uio` can share it, and may change in any release.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// The encoded form of U+0000, which no path has.
pub const NUL: &[u8] = if cfg!(windows) { &[0, 0] } else { &[0] };

#[cfg(unix)]
pub fn encode(path: &Path) -> Cow<'_, [u8]> {
    path.as_os_str().as_encoded_bytes().into()
}

#[cfg(unix)]
pub fn decode(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(windows)]
pub fn encode(path: &Path) -> Cow<'_, [u8]> {
    use std::os::windows::ffi::OsStrExt;
    path.as_os_str().encode_wide().flat_map(u16::to_be_bytes).collect()
}

#[cfg(windows)]
pub fn decode(bytes: &[u8]) -> PathBuf {
    use std::os::windows::ffi::OsStringExt;
    let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect();
    std::ffi::OsString::from_wide(&units).into()
}
