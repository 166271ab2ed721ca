//! Takes the new contents of a file, and makes a file for them only if they differ from the old.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use uncil_io::Encoding;
use uncil_io::replace::NewFile;

use crate::source::{Source, SourceReader};

/// A writer for the new contents. It compares them with the old as they come, and creates a file
/// only at the first difference, so a file that needs no change costs no write.
pub(super) struct Draft<'a> {
    source: &'a Source,
    /// The file that the draft is to replace, or `None` if nothing is to be written.
    target: Option<&'a Path>,
    /// Another thread sets this if the draft turns out not to be wanted.
    is_cancelled: &'a AtomicBool,
    /// Until the first difference, a reader at the old bytes yet to compare, and the count of those
    /// that have matched.
    unmatched: Option<(SourceReader, u64)>,
    replacement: Option<NewFile>,
}

pub(super) enum Drafted {
    Same,
    /// The contents differ. The new file is `None` if the draft had no target.
    Different(Option<NewFile>),
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        source: &'a Source,
        target: Option<&'a Path>,
        is_cancelled: &'a AtomicBool,
    ) -> Self {
        Self {
            source,
            target,
            is_cancelled,
            unmatched: Some((source.bytes(), 0)),
            replacement: None,
        }
    }

    /// Ends the draft, and tells whether it differs from the old contents. `to` is the new
    /// encoding, or `None` if the file keeps its own.
    pub(super) fn finish(mut self, to: Option<Encoding>) -> io::Result<Drafted> {
        if let Some((old, _)) = &mut self.unmatched
            && old.read(&mut [0])? == 0
        {
            return Ok(Drafted::Same);
        }
        self.diverge()?;
        let is_right = |name: &str| to.is_none() || name.parse().ok() == to;
        self.replacement.as_ref().map_or(Ok(()), |new| new.seal(is_right))?;
        Ok(Drafted::Different(self.replacement))
    }

    /// Starts the new file with the bytes that have matched, unless that has been done.
    fn diverge(&mut self) -> io::Result<()> {
        if let (Some((_, matched)), Some(target)) = (&self.unmatched, self.target) {
            let replacement = NewFile::begin(target)?;
            io::copy(&mut self.source.bytes().take(*matched), &mut replacement.file())?;
            self.replacement = Some(replacement);
        }
        self.unmatched = None;
        Ok(())
    }
}

impl Write for Draft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_cancelled.load(Relaxed) {
            return Err(io::Error::other("cancelled"));
        }
        if let Some((old, matched)) = &mut self.unmatched {
            let mut before = Vec::with_capacity(bytes.len());
            old.take(bytes.len() as u64).read_to_end(&mut before)?;
            if before == bytes {
                *matched += bytes.len() as u64;
                return Ok(bytes.len());
            }
        }
        self.diverge()?;
        self.replacement.as_ref().map_or(Ok(bytes.len()), |new| new.file().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
