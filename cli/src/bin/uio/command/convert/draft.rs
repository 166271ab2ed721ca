//! Takes the new contents of a file, and makes a file for them only if they differ from the old.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use uncil_io::Encoding;
use uncil_io::replace::NewFile;

use crate::source::{Source, SourceReader};

pub(super) struct Draft<'a> {
    source: &'a Source,
    /// `None` in a dry run.
    target: Option<&'a Path>,
    /// Another thread sets this if the draft turns out not to be wanted.
    is_cancelled: &'a AtomicBool,
    /// While nothing differs: the old bytes yet to compare, and how many have matched.
    unmatched: Option<(SourceReader, u64)>,
    replacement: Option<NewFile>,
}

pub(super) enum Drafted {
    Same,
    /// A dry run makes no file.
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

    /// `to` is the new encoding, unless the file keeps its own.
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
