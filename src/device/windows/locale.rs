//! The encodings that the system is set to.
#![allow(unsafe_code)]

use windows_sys::Win32::Globalization::{GetACP, GetOEMCP};

/// The name of the encoding of the user's locale.
pub(crate) fn locale_encoding() -> String {
    // SAFETY: the call takes nothing and cannot fail.
    format!("cp{}", unsafe { GetACP() })
}

/// The names of the code pages of windowed programs and of console programs.
pub(crate) fn ansi_and_oem() -> Option<(String, String)> {
    // SAFETY: the call takes nothing and cannot fail.
    Some((locale_encoding(), format!("cp{}", unsafe { GetOEMCP() })))
}
