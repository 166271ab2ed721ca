//! Converts the files in batches, so that many share one wait for the disk.

use std::convert::Infallible;
use std::io;

use super::arguments::Arguments;
use super::plan::{Change, Plan};
use super::report::{Outcome, Report};
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::replace::{self, HardLinks, Replacement};
use crate::tree::{Entry, Event, Listing, Sorter, Workers};
use crate::{interrupt, os_bytes};

/// How many new files may be open at once, in all threads.
const MOST_PENDING: usize = 1024;

/// Bounds the room that new files take on the disk beside the old ones, in each thread.
const MOST_PENDING_BYTES: u64 = 32 << 20;

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::new(&arguments.paths, &arguments.filters)?;
    interrupt::defer().map_err(uncil_io::Error::from)?;
    let (mut report, mut progress) =
        (Report::new(listing.failures), Progress::of_files(listing.len));
    let batches = Batches { arguments, links: HardLinks::default() };
    // The other descriptors are for the old files, the listing and whatever was inherited.
    let workers = Workers::new(listing.len, MOST_PENDING.min(replace::most_open_files() / 4));
    let entries = listing.take_while(|_| !interrupt::is_pending());
    let Ok(()) = workers.run(
        entries,
        |batch| batches.convert(batch),
        |event| {
            let outcomes = if let Event::Done(outcomes) = event { outcomes } else { Vec::new() };
            progress.advance(outcomes.len() as u64);
            progress.around(|| report.add(outcomes));
            Ok::<_, Infallible>(())
        },
    );
    drop(progress);
    let parted = report_parted(batches.links);
    report.finish(arguments.dry_run, interrupt::is_pending())?;
    Ok(parted.map_err(uncil_io::Error::from)?)
}

fn report_parted(links: HardLinks) -> io::Result<()> {
    // The threads come to the files in no fixed order.
    let mut paths = Sorter::default();
    links.each_parted(|path| paths.push(os_bytes::encode(path).into()))?;
    for path in paths.finish()? {
        let path = os_bytes::decode(&path?);
        console::notify(&format!("{}: its other hard links keep the old contents", Shown(&path)));
    }
    Ok(())
}

struct Batches<'a> {
    arguments: &'a Arguments,
    links: HardLinks,
}

impl Batches<'_> {
    fn convert(&self, batch: Vec<Result<Entry, Failure>>) -> Vec<Outcome> {
        let (mut outcomes, mut pending, mut pending_bytes) = (Vec::new(), Vec::new(), 0);
        for entry in batch {
            let plan = match entry {
                Ok(entry) => Plan::new(&entry, self.arguments),
                Err(failure) => Outcome::Left(failure).into(),
            };
            if interrupt::is_pending() {
                return outcomes;
            }
            pending_bytes += plan.change.as_ref().map_or(0, |change| change.old.len);
            pending.push(plan);
            if pending_bytes > MOST_PENDING_BYTES {
                outcomes.extend(self.commit_all(std::mem::take(&mut pending)));
                pending_bytes = 0;
            }
        }
        outcomes.extend(self.commit_all(pending));
        outcomes
    }

    fn commit_all(&self, plans: Vec<Plan>) -> impl Iterator<Item = Outcome> {
        let changes = plans.iter().filter_map(|plan| plan.change.as_ref());
        let replacements: Vec<_> = changes.map(|change| &change.replacement).collect();
        let is_synced = Replacement::try_sync_together(&replacements);
        plans.into_iter().map(move |Plan { outcome, change }| match change {
            None => outcome,
            Some(_) if interrupt::is_pending() => Outcome::NotReached,
            Some(change) => {
                let path = change.path.clone();
                let left = |error| Outcome::Left(Failure::of_path(&path, error));
                self.commit(change, is_synced).map_or_else(left, |()| outcome)
            }
        })
    }

    fn commit(
        &self,
        Change { replacement, real, mut old, .. }: Change,
        is_synced: bool,
    ) -> io::Result<()> {
        if !is_synced {
            replacement.sync()?;
        }
        if let Some(backups) = &self.arguments.backup {
            backups.make(&real, &mut old)?;
        }
        self.links.commit(replacement, &old)
    }
}
