//! Opening the inputs, which may be streams.

use std::path::Path;
use std::{fs, io};

use uncil_io::{Handle, Result};

use crate::source::Source;
use crate::tree::{Kind, STDIN};

/// Opens `path`, or standard input, to read its bytes once.
pub(super) fn open(path: &Path) -> Result<Handle> {
    if path.as_os_str() == STDIN {
        return Ok(uncil_io::stdin());
    }
    Ok(uncil_io::open(path, "rb")?.into())
}

/// The file behind `path`, if it is a regular one and not empty.
pub(super) fn file_with_data(path: &Path) -> Option<same_file::Handle> {
    let has_data = |found: fs::Metadata| found.is_file() && found.len() > 0;
    // Asked in this order because to open a FIFO is not harmless.
    let input = match path {
        _ if path.as_os_str() == STDIN => same_file::Handle::stdin(),
        _ if path.metadata().is_ok_and(has_data) => same_file::Handle::from_path(path),
        _ => return None,
    };
    input.ok().filter(|input| input.as_file().metadata().is_ok_and(has_data))
}

/// Opens a file that is to be read more than once.
pub(super) fn source(path: &Path, kind: Kind) -> io::Result<Source> {
    match kind {
        Kind::Stream if path.as_os_str() == STDIN => Source::spool(uncil_io::stdin().lock().raw()),
        Kind::Stream => Source::spool(fs::File::open(path)?),
        _ => Source::open(path),
    }
}

/// [`source`] for a path that no listing has looked at.
pub(super) fn any_source(path: &Path) -> io::Result<Source> {
    source(path, if is_stream(path)? { Kind::Stream } else { Kind::Named })
}

pub(super) fn is_stream(path: &Path) -> io::Result<bool> {
    Ok(path.as_os_str() == STDIN || !path.metadata()?.is_file())
}
