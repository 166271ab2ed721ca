//! Takes the new contents of a file, and makes a file for them only if they differ from the old.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::replace::Replacement;
use crate::text::{Reader, Source};

/// Its clones are the same draft, since a library file keeps the writer that it is given.
#[derive(Clone)]
pub(super) struct Draft(Arc<Mutex<State>>);

struct State {
    source: Source,
    /// `None` in a dry run.
    target: Option<PathBuf>,
    /// While nothing differs: the old bytes yet to compare, and how many have matched.
    unmatched: Option<(Reader, u64)>,
    replacement: Option<Replacement>,
}

pub(super) enum Drafted {
    Same,
    /// A dry run makes no file.
    Different(Option<Replacement>),
}

impl Draft {
    pub(super) fn new(source: &Source, target: Option<PathBuf>) -> Self {
        let unmatched = Some((source.bytes(), 0));
        Self(Arc::new(Mutex::new(State {
            source: source.clone(),
            target,
            unmatched,
            replacement: None,
        })))
    }

    pub(super) fn finish(self) -> io::Result<Drafted> {
        let mut state = self.state();
        if let Some((old, _)) = &mut state.unmatched
            && old.read(&mut [0])? == 0
        {
            return Ok(Drafted::Same);
        }
        state.diverge()?;
        state.replacement.as_ref().map_or(Ok(()), Replacement::seal)?;
        Ok(Drafted::Different(state.replacement.take()))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Starts the new file with the bytes that have matched, unless that has been done.
    fn diverge(&mut self) -> io::Result<()> {
        if let (Some((_, matched)), Some(target)) = (&self.unmatched, &self.target) {
            let replacement = Replacement::begin(target)?;
            io::copy(&mut self.source.bytes().take(*matched), &mut replacement.file())?;
            self.replacement = Some(replacement);
        }
        self.unmatched = None;
        Ok(())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = self.state();
        if let Some((old, matched)) = &mut state.unmatched {
            let mut before = Vec::with_capacity(bytes.len());
            old.take(bytes.len() as u64).read_to_end(&mut before)?;
            if before == bytes {
                *matched += bytes.len() as u64;
                return Ok(bytes.len());
            }
        }
        state.diverge()?;
        state.replacement.as_ref().map_or(Ok(bytes.len()), |new| new.file().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
