//! Shows all the files of a run to the library's [`Neighbours`], but only once that is needed.

use std::convert::Infallible;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use uncil_io::{Detection, Encoding, Neighbours};

use crate::failure::Failure;
use crate::hints::TreeHints;
use crate::interrupt;
use crate::source::Source;
use crate::tree::{Entry, Kind, Listing, Workers};

pub(crate) struct Census<'a> {
    listing: &'a Listing,
    hints: &'a TreeHints,
    neighbours: OnceLock<Neighbours>,
}

impl<'a> Census<'a> {
    pub(crate) fn new(listing: &'a Listing, hints: &'a TreeHints) -> Self {
        Self { listing, hints, neighbours: OnceLock::new() }
    }

    /// What the file at the canonical path `real` is, given what was `found` in it alone. Only `--prefer auto` settles a doubt.
    pub(crate) fn judge(&self, real: &Path, found: &Detection) -> Detection {
        match self.neighbours_for(found) {
            Some(all) if self.hints.prefers(Encoding::AUTO) => all.settle(real, found),
            Some(all) => all.review(real, found),
            None => found.clone(),
        }
    }

    /// Whether `--prefer auto` would settle the doubt about a file.
    pub(crate) fn would_settle(&self, real: &Path, found: &Detection) -> bool {
        let settled = self.neighbours_for(found).map(|all| all.settle(real, found));
        settled.is_some_and(|settled| settled.alternatives().is_empty())
    }

    /// Must be called before any file changes, so that no answer depends on how far the work has come.
    pub(crate) fn take(&self) -> &Neighbours {
        self.neighbours.get_or_init(|| self.count())
    }

    fn neighbours_for(&self, found: &Detection) -> Option<&Neighbours> {
        found.is_weak().then(|| self.take())
    }

    /// A file that cannot be read has no say. It is reported when its own turn comes.
    fn count(&self) -> Neighbours {
        let (neighbours, hints) = (Mutex::new(Neighbours::new()), self.hints.for_one_file());
        let add = |entry: Result<Entry, Failure>| {
            let entry = entry.ok().filter(|entry| entry.kind != Kind::Stream)?;
            let found = Source::open(&entry.real).ok()?.detect(&hints).ok()?;
            neighbours.lock().unwrap_or_else(PoisonError::into_inner).add(&entry.real, &found);
            Some(())
        };
        if let (2.., Ok(entries)) = (self.listing.len, self.listing.entries()) {
            let entries = entries.take_while(|_| !interrupt::is_pending());
            let Ok(()) = Workers::for_reading(self.listing.len)
                .each(entries, add, |_| Ok::<_, Infallible>(()));
        }
        neighbours.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
