//! Lets the other files of a run serve as evidence for a file whose encoding is hard to tell.
//!
//! The *census* is a pass that detects every listed file and records the results in the library's
//! [`Neighbours`]. That reads the whole tree an extra time, so it is put off until it is needed.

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

    /// Revises `found`, the detection of the file at the canonical path `real`, in the light of the
    /// other files. They may settle a doubt between encodings only under `--prefer auto`.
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

    /// Takes the census, unless that has been done. Call this before any file changes: otherwise
    /// the evidence, and so the answers, would depend on how many files had been converted by then.
    pub(crate) fn take(&self) -> &Neighbours {
        self.neighbours.get_or_init(|| self.count())
    }

    /// The census, if `found` is weak enough for other files to matter.
    fn neighbours_for(&self, found: &Detection) -> Option<&Neighbours> {
        found.is_weak().then(|| self.take())
    }

    /// Detects every listed file. One that cannot be read is left out silently, since the command
    /// reports it when it comes to that file.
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
