//! The paths to which Windows gives a meaning of their own.

use std::path::{Component, Path, Prefix};

/// Whether `path` is like `\\.\pipe\name`. Asking the system would use up a connection to it.
pub(crate) fn is_pipe_path(path: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(
        prefix.kind(),
        Prefix::DeviceNS(name) | Prefix::Verbatim(name) | Prefix::UNC(_, name)
            if name.eq_ignore_ascii_case("pipe")
    )
}

/// Whether `path` is only names of files and folders: no drive, share, device or stream.
pub(crate) fn is_plain_path(path: &Path) -> bool {
    path.components().all(|component| match component {
        Component::Prefix(_) | Component::RootDir => false,
        Component::CurDir | Component::ParentDir => true,
        Component::Normal(name) => is_plain_name(&name.to_string_lossy()),
    })
}

fn is_plain_name(name: &str) -> bool {
    // Windows drops dots and spaces from the end of a name, so `.. ` can be `..`.
    let is_only_dots = name.trim_end_matches(['.', ' ']).is_empty();
    !(is_only_dots || name.contains(':') || is_device(name))
}

/// Whether `name` is reserved for a device, as `NUL` is. Such a name means the device in every
/// folder, in any case and with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    match port {
        Some(number) => matches!(number.parse(), Ok('0'..='9' | '¹' | '²' | '³')),
        None => matches!(&*stem, "CON" | "CONIN$" | "CONOUT$" | "PRN" | "AUX" | "NUL"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pipe_is_known_by_its_prefix() {
        let paths = [r"\\.\pipe\a", "//./PIPE/a", r"\\server\pipe\a", r"pipe\a", r"C:\pipe\a"];
        assert_eq!(paths.map(Path::new).map(is_pipe_path), [true, true, true, false, false]);
    }

    // These are only looked at, since opening one would reach a port or another machine.
    #[test]
    fn shares_and_ports_are_not_plain() {
        let shares = [r"\\server\share\file", "//server/share", r"\\?\UNC\server\share", r"\\"];
        let devices = ["con", "CONIN$", "conout$", "AUX", "PRN.txt", "COM1", r"inner\lpt²"];
        for path in shares.into_iter().chain(devices) {
            assert!(!is_plain_path(Path::new(path)), "{path}");
        }
        assert!(is_plain_path(Path::new(r"server\share\com")));
    }
}
