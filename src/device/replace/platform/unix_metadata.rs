//! Giving a new file the owner, mode, access list and extended attributes of an old one.

use std::ffi::{OsStr, OsString};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;
use std::{fs, io};

use xattr::{FileExt, XAttrs};

use super::types::cannot_keep;

/// Where Linux keeps a file's access list.
const ACCESS_LIST: &str = "system.posix_acl_access";

/// Checksums of the old contents, which the kernel makes anew.
const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

/// The attributes that name a file's encoding. The last is Apple's, as other systems store it.
const ENCODING_LABELS: [&str; 3] =
    ["user.charset", "com.apple.TextEncoding", "user.com.apple.TextEncoding"];

pub(super) fn copy_owner(old: &fs::Metadata, file: &fs::File) -> io::Result<()> {
    let new = file.metadata()?;
    if old.gid() != new.gid() {
        fchown(file, None, Some(old.gid())).map_err(cannot_keep("group"))?;
    }
    if old.uid() != new.uid() {
        fchown(file, Some(old.uid()), None).map_err(cannot_keep("owner"))?;
    }
    Ok(())
}

/// Copies the metadata of `model` to `file`, and fails unless all of it can be kept. `name` is the
/// path of `file`, if it has one. An attribute that names an encoding is kept only if that name
/// `is_right`.
pub(crate) fn copy_metadata(
    model: &Path,
    file: &fs::File,
    name: Option<&Path>,
    is_right: &dyn Fn(&str) -> bool,
) -> io::Result<()> {
    let old = match model.metadata() {
        // It has been removed since, so there is nothing to keep.
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        old => old?,
    };
    let copy_all = |names: &[OsString]| {
        names.iter().try_for_each(|name| {
            copy_attribute(model, file, name, is_right)
                .map_err(cannot_keep(&format!("attribute {}", name.display())))
        })
    };
    // The order matters: a new owner clears bits of the mode, the mode may forbid attributes, and
    // setting the mode rewrites any access list but a POSIX one, which agrees with it.
    copy_owner(&old, file)?;
    let (lists, others): (Vec<_>, Vec<_>) =
        attributes_to_copy(model, file)?.into_iter().partition(|name| is_other_access_list(name));
    copy_all(&others)?;
    let set = file.set_permissions(old.permissions());
    copy_all(&lists)?;
    name.map_or(Ok(()), |name| copy_access_list(model, name))
        .map_err(cannot_keep("access list"))?;
    // Only the result counts. Some file systems refuse to set even the mode that a file has, and
    // the set-group-ID bit is dropped in silence for a user outside the group.
    if file.metadata()?.mode() == old.mode() {
        return Ok(());
    }
    set.and(Err(io::ErrorKind::PermissionDenied.into())).map_err(cannot_keep("permissions"))
}

/// Linux shows the lists of NFSv4, SMB and NTFS under names such as `system.nfs4_acl`.
fn is_other_access_list(name: &OsStr) -> bool {
    name != ACCESS_LIST && name.as_encoded_bytes().starts_with(b"system.")
}

fn attributes_to_copy(model: &Path, file: &fs::File) -> io::Result<Vec<OsString>> {
    let mut wanted = names(xattr::list(model))?;
    // The folder may have handed down an access list that the old file does not have.
    if cfg!(target_os = "linux")
        && !wanted.iter().any(|name| name == ACCESS_LIST)
        && matches!(file.get_xattr(ACCESS_LIST), Ok(Some(_)))
    {
        file.remove_xattr(ACCESS_LIST).map_err(cannot_keep("access list"))?;
    }
    wanted.retain(|name| !CHECKSUMS.iter().any(|checksum| name == checksum));
    // The access list goes last, because it can take away the right to set the other attributes.
    wanted.sort_by_key(|name| name == ACCESS_LIST);
    Ok(wanted)
}

/// Whether the attribute tells programs that the file is in an encoding that it is not in.
fn contradicts(name: &OsStr, value: &[u8], is_right: &dyn Fn(&str) -> bool) -> bool {
    // Apple's has a number after the name, as in `utf-8;134217984`.
    let value = String::from_utf8_lossy(value);
    let named = value.split([';', '\0']).next().unwrap_or_default();
    ENCODING_LABELS.iter().any(|label| name == *label) && !is_right(named)
}

fn copy_attribute(
    model: &Path,
    file: &fs::File,
    name: &OsStr,
    is_right: &dyn Fn(&str) -> bool,
) -> io::Result<()> {
    match xattr::get(model, name)? {
        Some(value) if contradicts(name, &value, is_right) => Ok(()),
        // A security label is often right already, and may not be set even to the same value.
        Some(value) if file.get_xattr(name)?.as_ref() != Some(&value) => {
            file.set_xattr(name, &value)
        }
        _ => Ok(()),
    }
}

fn names(listed: io::Result<XAttrs>) -> io::Result<Vec<OsString>> {
    match listed {
        Err(error) if is_unsupported(&error) => Ok(Vec::new()),
        listed => Ok(listed.map_err(cannot_keep("attributes"))?.collect()),
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::Unsupported || error.raw_os_error() == Some(libc::ENOTSUP)
}

#[cfg(any(target_os = "macos", target_os = "freebsd"))]
fn copy_access_list(model: &Path, name: &Path) -> io::Result<()> {
    match exacl::getfacl(model, None) {
        Ok(list) if list != exacl::getfacl(name, None)? => exacl::setfacl(&[name], &list, None),
        // The file system has no access lists if it cannot give that of our own file.
        Err(error) if exacl::getfacl(name, None).is_ok() => Err(error),
        _ => Ok(()),
    }
}

/// On these systems the access list is an extended attribute, and is copied with the others.
#[cfg(not(any(target_os = "macos", target_os = "freebsd")))]
fn copy_access_list(_model: &Path, _name: &Path) -> io::Result<()> {
    Ok(())
}
