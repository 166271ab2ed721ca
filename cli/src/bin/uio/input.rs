//! Opening the files that are named on the command line.

use std::path::Path;

use uncil_io::{Encoding, Handle, Result};

pub(crate) const STDIN: &str = "-";

/// Opens `path`, or standard input, as text in `encoding`.
pub(crate) fn open(path: &Path, encoding: Encoding) -> Result<Handle> {
    let input = if path == STDIN { uncil_io::stdin() } else { uncil_io::open(path, "r")?.into() };
    input.lock().setencoding(encoding.name())?;
    Ok(input)
}

/// Whether reading `path` would never end, because standard output adds to it.
pub(crate) fn is_standard_output(path: &Path) -> bool {
    let has_data = |found: std::fs::Metadata| found.is_file() && found.len() > 0;
    // Asked in this order because to open a FIFO is not harmless.
    let input = match path {
        _ if path == STDIN => same_file::Handle::stdin(),
        _ if path.metadata().is_ok_and(has_data) => same_file::Handle::from_path(path),
        _ => return false,
    };
    input.is_ok_and(|input| {
        input.as_file().metadata().is_ok_and(has_data)
            && same_file::Handle::stdout().is_ok_and(|output| output == input)
    })
}
