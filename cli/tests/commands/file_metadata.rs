//! What a replaced file keeps on Unix.

use crate::support::{Shell, WIDE};

/// Lets the tests be built, and shown as ignored, where the crate cannot be.
#[cfg(windows)]
mod xattr {
    use std::io::{ErrorKind, Result};
    use std::path::PathBuf;

    pub(super) fn get(_file: PathBuf, _name: &str) -> Result<Option<Vec<u8>>> {
        Err(ErrorKind::Unsupported.into())
    }

    pub(super) fn set(_file: PathBuf, _name: &str, _value: &[u8]) -> Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

const COMMANDS: [&str; 2] = ["cat -o d/a d/a", "convert -t utf8 d/a"];

/// Lets user 12345 read, as Linux stores that: a version, then a tag, rights and an ID an entry.
fn access_list() -> Vec<u8> {
    let entries =
        [(1, 6, u32::MAX), (2, 4, 12345), (4, 0, u32::MAX), (16, 4, u32::MAX), (32, 0, u32::MAX)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

/// Replaces a file with each command, after `prepare`. `observe` must give the same as before.
fn assert_kept<T: PartialEq + std::fmt::Debug>(
    prepare: impl Fn(&Shell),
    observe: impl Fn(&Shell) -> T,
) {
    for command in COMMANDS {
        let shell = Shell::with(&[("d/a", WIDE)]);
        prepare(&shell);
        let before = observe(&shell);
        shell.uio(command).success();
        assert_eq!((observe(&shell), shell.read("d/a")), (before, b"a\n".into()), "{command}");
    }
}

fn attribute(name: &str) -> impl Fn(&Shell) -> Option<Vec<u8>> {
    move |shell| xattr::get(shell.path("d/a"), name).unwrap()
}

#[test]
#[cfg_attr(windows, ignore = "needs Unix")]
fn the_mode_is_kept() {
    for mode in ["640", "444", "4755"] {
        assert_kept(
            |shell| drop(shell.quietly(&format!("chmod {mode} d/a"))),
            |shell| shell.path("d/a").metadata().unwrap().permissions(),
        );
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs Unix")]
fn extended_attributes_are_kept() {
    let tag = |shell: &Shell| xattr::set(shell.path("d/a"), "user.tag", b"kept").unwrap();
    assert_kept(tag, attribute("user.tag"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "sets an access list in Linux's way")]
fn the_access_list_is_kept_and_none_is_taken_from_the_folder() {
    for (holder, kind) in [("d/a", "system.posix_acl_access"), ("d", "system.posix_acl_default")] {
        let give = |shell: &Shell| xattr::set(shell.path(holder), kind, &access_list()).unwrap();
        assert_kept(give, attribute("system.posix_acl_access"));
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs Unix")]
fn an_attribute_that_names_an_encoding_is_kept_only_while_it_is_true() {
    let apple = if cfg!(target_os = "macos") { "" } else { "user." }.to_owned();
    let apple = apple + "com.apple.TextEncoding";
    for (name, value) in [("user.charset", "windows-1252"), (&*apple, "windows-1252;1280")] {
        for (command, is_kept) in [
            ("convert -f cp1252 -t utf8 d/a", false),
            ("cat -f cp1252 -o d/a d/a", false),
            ("convert -f cp1252 --newline crlf d/a", true),
            ("cat -f cp1252 -t same --newline crlf -o d/a d/a", true),
        ] {
            let shell = Shell::with(&[("d/a", b"caf\xE9\n")]);
            xattr::set(shell.path("d/a"), name, value.as_bytes()).unwrap();
            shell.uio(command).success();
            assert_eq!(attribute(name)(&shell), is_kept.then(|| value.into()), "{command}");
        }
    }
}
