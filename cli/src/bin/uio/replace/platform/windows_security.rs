//! The calls for a file's security descriptor and attributes, which `std` lacks.
#![allow(unsafe_code)]

use std::os::windows::ffi::OsStrExt;
use std::path::{self, Component, Path, Prefix};
use std::{io, ptr};

use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetFileSecurityW,
    OWNER_SECURITY_INFORMATION, SetFileSecurityW,
};
use windows_sys::Win32::Storage::FileSystem::SetFileAttributesW;

/// Copies each part that differs, since to set the owner takes a privilege.
pub(super) fn copy_security(from: &Path, to: &Path) -> io::Result<()> {
    let (from, to) = (wide(from)?, wide(to)?);
    for part in [GROUP_SECURITY_INFORMATION, DACL_SECURITY_INFORMATION, OWNER_SECURITY_INFORMATION]
    {
        // A file system that cannot describe our own file has no access control.
        let Ok(present) = descriptor(&to, part) else { continue };
        let mut wanted = descriptor(&from, part)?;
        if wanted != present {
            // SAFETY: the name ends in a NUL, and the system made the descriptor.
            check(unsafe { SetFileSecurityW(to.as_ptr(), part, wanted.as_mut_ptr().cast()) })?;
        }
    }
    Ok(())
}

pub(super) fn set_attributes(path: &Path, attributes: u32) -> io::Result<()> {
    let name = wide(path)?;
    // SAFETY: the name ends in a NUL.
    check(unsafe { SetFileAttributesW(name.as_ptr(), attributes) })
}

/// One part of a file's security descriptor, in words for the sake of alignment.
fn descriptor(name: &[u16], part: u32) -> io::Result<Vec<u32>> {
    let mut len = 0;
    // SAFETY: the name ends in a NUL. With no buffer, the call only stores the length.
    unsafe { GetFileSecurityW(name.as_ptr(), part, ptr::null_mut(), 0, &raw mut len) };
    let mut words = vec![0_u32; len.div_ceil(4) as usize];
    let buffer = words.as_mut_ptr().cast();
    // SAFETY: the buffer has `len` bytes.
    check(unsafe { GetFileSecurityW(name.as_ptr(), part, buffer, len, &raw mut len) })?;
    Ok(words)
}

/// The path in the form that starts with `\\?\`, which has no limit on its length.
fn wide(path: &Path) -> io::Result<Vec<u16>> {
    let path = path::absolute(path)?;
    let (start, replaced) = match path.components().next() {
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::Disk(_) => (r"\\?\", ""),
            Prefix::UNC(..) => (r"\\?\UNC\", r"\\"),
            _ => ("", ""),
        },
        _ => ("", ""),
    };
    let rest = path.as_os_str().encode_wide().skip(replaced.len());
    Ok(start.encode_utf16().chain(rest).chain([0]).collect())
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
