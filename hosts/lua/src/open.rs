//! Opening files through the host's policy.

use std::ffi::OsString;

use uncil_io::module::Policy;
use uncil_io::{Encoding, ErrorKind, Options};

use crate::Dialect;
use crate::dialects::cc;
use crate::failure::{Failure, Outcome, Refusal};
use crate::raw::Call;
use crate::stream::Stream;

/// The options for a Lua `mode`: plain bytes, unless there is an encoding.
pub(crate) fn options(mode: &str, encoding: Option<Encoding>) -> Options {
    let options = Options::new().seek_in_append(true);
    match encoding {
        Some(encoding) => options.mode(mode).encoding(encoding.name()),
        None => options.mode(&format!("{mode}b")),
    }
}

/// The mode without its `b`, if it is one of `modes`.
pub(crate) fn known_mode(mode: &[u8], modes: &[&'static str]) -> Option<&'static str> {
    let mode = mode.strip_suffix(b"b").unwrap_or(mode);
    modes.iter().copied().find(|known| known.as_bytes() == mode)
}

/// Opens a file as the dialect does. A refusal does not yet name the file, except in CC:Tweaked.
pub(crate) fn open(
    call: &Call,
    name: &[u8],
    mode: &str,
    encoding: Option<Encoding>,
) -> Outcome<Result<Stream, Refusal>> {
    let policy = call.policy()?;
    if call.dialect() == Dialect::Cc {
        return Ok(cc::open(&policy, name, mode));
    }
    raise_if_misused(open_with(&policy, name, mode, &options(mode, encoding)))
}

pub(crate) fn open_with(
    policy: &Policy,
    name: &[u8],
    mode: &str,
    options: &Options,
) -> uncil_io::Result<Stream> {
    Ok(Stream::file(policy.open(options, os_string(name))?, mode.starts_with('a')))
}

/// Opens a file for a function that raises when it cannot.
pub(crate) fn open_or_raise(call: &Call, name: &[u8], mode: &str) -> Outcome<Stream> {
    open(call, name, mode, None)?.map_err(|refusal| {
        Failure::message(match call.dialect() {
            Dialect::Cc => refusal.text(),
            _ => {
                format!("cannot open file '{}' ({})", String::from_utf8_lossy(name), refusal.text())
            }
        })
    })
}

/// Raises for a mistake in the script, such as `auto` to write, and returns any other failure.
pub(crate) fn raise_if_misused<T>(result: uncil_io::Result<T>) -> Outcome<Result<T, Refusal>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Value => Err(Failure::message(error.reason())),
        result => Ok(result.map_err(Refusal::from)),
    }
}

pub(crate) fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}
