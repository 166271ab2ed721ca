//! Opening the inputs, which may be streams.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use uncil_io::{Encoding, File, Handle, Newline, Result};

use crate::text::{Hints, Source};
use crate::tree::{Kind, STDIN};

/// Opens `path`, or standard input, as text in `encoding` with its line ends as they are.
pub(super) fn open(path: &Path, encoding: Encoding, hints: &Hints) -> Result<Handle> {
    let options = hints.options(encoding);
    if path.as_os_str() != STDIN {
        return Ok(options.open(path)?.into());
    }
    let input = uncil_io::stdin();
    // A file that is open already takes no hints.
    if hints.names_any() {
        return Ok(options.wrap_reader(Bytes(input))?.into());
    }
    input.lock().setencoding(encoding.name())?;
    input.lock().setnewline(Newline::Keep);
    Ok(input)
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

/// The next bytes of `input`, as far as they could be a BOM. It waits for no more than that.
pub(super) fn possible_bom(input: &mut File) -> Vec<u8> {
    let mut head = Vec::new();
    // An attempt that fails puts the bytes back. A real error comes again at the next read.
    let _ = input.attempt(|input| {
        // Each BOM is made of these bytes.
        while head.len() < 4 && head.iter().all(|byte| b"\0\xEF\xBB\xFE\xFF".contains(byte)) {
            let mut byte = [0];
            let Ok(1) = input.raw().read(&mut byte) else { break };
            head.extend(byte);
        }
        Err::<(), ()>(())
    });
    head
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

/// The bytes that an input has yet to give.
pub(super) struct Bytes(pub(super) Handle);

impl Read for Bytes {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.lock().raw().read(into)
    }
}
