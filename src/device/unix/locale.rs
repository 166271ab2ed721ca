//! The encodings that the system is set to.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::{env, ptr};

/// The name of the encoding of the user's locale, whether or not the program called `setlocale`.
pub(crate) fn locale_encoding() -> String {
    // If neither way finds an encoding, use that of the locale `C`, as C programs do.
    of_installed_locale().or_else(in_locale_name).unwrap_or_else(|| "ascii".into())
}

/// Only Windows has these code pages.
pub(crate) fn ansi_and_oem() -> Option<(String, String)> {
    None
}

fn of_installed_locale() -> Option<String> {
    // SAFETY: the locale is checked, is in use only on this thread and only here, and is freed
    // after its string has been copied.
    unsafe {
        let locale = libc::newlocale(libc::LC_CTYPE_MASK, c"".as_ptr(), ptr::null_mut());
        if locale.is_null() {
            return None;
        }
        let former = libc::uselocale(locale);
        let name = CStr::from_ptr(libc::nl_langinfo(libc::CODESET)).to_string_lossy().into_owned();
        libc::uselocale(former);
        libc::freelocale(locale);
        Some(name).filter(|name| !name.is_empty())
    }
}

/// The encoding in the locale's name, such as `CP1252` in `de_DE.CP1252@euro`. This serves for a
/// locale that is not installed, as is common in a container.
fn in_locale_name() -> Option<String> {
    let set = |variable| env::var(variable).ok().filter(|value| !value.is_empty());
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set)?;
    // A terminal on macOS sets this, and `ssh` brings it to other systems.
    if locale == "UTF-8" {
        return Some(locale);
    }
    Some(locale.split('@').next()?.split_once('.')?.1.into())
}
