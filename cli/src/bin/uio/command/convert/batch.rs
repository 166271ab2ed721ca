//! Converts the files in batches, so that many share one wait for the disk.

use std::convert::Infallible;
use std::io;

use uncil_io::NameSearch;
use uncil_io::replace::{HardLinks, NewFile, path_bytes};

use super::arguments::Arguments;
use super::outcome::Outcome;
use super::plan::{Change, Plan, Planner};
use super::report::{Done, Report};
use crate::console::{self, Progress, Shown};
use crate::failure::Failure;
use crate::tree::{Entry, Event, Listing, Sorter, Workers};
use crate::{interrupt, system};

/// How many new files may be open at once, in all threads.
const MOST_PENDING: usize = 1024;

/// A thread commits early once its pending files pass this size. Until then each takes room on the
/// disk twice, as the old file and as the new.
const MOST_PENDING_BYTES: u64 = 32 << 20;

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let listing = Listing::with_hidden(&arguments.paths, &arguments.filters)?;
    interrupt::defer().map_err(uncil_io::Error::from)?;
    let (mut report, mut progress) =
        (Report::new(arguments, listing.failures), Progress::of_files(listing.len));
    let planner = Planner::new(arguments, &listing, NameSearch::DeclarationsAndMentions);
    let batches = Batches { arguments, planner, links: HardLinks::default() };
    // New files get at most a quarter of the limit on open files. The rest is for the old files,
    // the listing and inherited descriptors.
    let workers = Workers::new(listing.len, MOST_PENDING.min(system::most_open_files() / 4));
    let entries = listing.entries()?.take_while(|_| !interrupt::is_pending());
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
    let parted = report_broken_links(batches.links);
    report.finish(interrupt::is_pending())?;
    Ok(parted.map_err(uncil_io::Error::from)?)
}

/// Warns of each replaced file whose other hard links still have the old contents.
pub(crate) fn report_broken_links(links: HardLinks) -> io::Result<()> {
    // Sort the paths, since the threads reach the files in no fixed order.
    let mut paths = Sorter::default();
    links.each_parted(|path| paths.push(path_bytes::encode(path).into()))?;
    for path in paths.finish()?.iter()? {
        let path = path_bytes::decode(&path?);
        console::notify(&format!("{}: its other hard links keep the old contents", Shown(&path)));
    }
    Ok(())
}

type Planned = Result<(Plan, Entry), Failure>;

fn change_of(planned: &Planned) -> Option<&Change> {
    planned.as_ref().ok()?.0.change.as_ref()
}

struct Batches<'a> {
    arguments: &'a Arguments,
    planner: Planner<'a>,
    links: HardLinks,
}

impl Batches<'_> {
    fn convert(&self, batch: Vec<Result<Entry, Failure>>) -> Vec<Done> {
        let (mut done, mut pending, mut pending_bytes) = (Vec::new(), Vec::new(), 0);
        for entry in batch {
            let planned = entry.map(|entry| (self.planner.plan(&entry), entry));
            if change_of(&planned).is_some() {
                self.planner.before_changes();
            }
            if interrupt::is_pending() {
                return done;
            }
            pending_bytes += change_of(&planned).map_or(0, |change| change.old.size());
            pending.push(planned);
            if pending_bytes > MOST_PENDING_BYTES {
                done.extend(self.commit_all(std::mem::take(&mut pending)));
                pending_bytes = 0;
            }
        }
        done.extend(self.commit_all(pending));
        done
    }

    /// Syncs and commits the new files of `all`. After Ctrl-C, the files that have yet to change
    /// are dropped from the results, as if the run had not reached them.
    fn commit_all(&self, all: Vec<Planned>) -> impl Iterator<Item = Done> {
        let changes = all.iter().filter_map(change_of);
        let replacements: Vec<_> = changes.map(|change| &change.replacement).collect();
        let is_synced = NewFile::try_sync_together(&replacements);
        let is_reached =
            |planned: &Planned| change_of(planned).is_none() || !interrupt::is_pending();
        all.into_iter().filter(is_reached).map(move |planned| {
            let (Plan { outcome, change }, Entry { path, kind, .. }) = planned?;
            let committed = change.map_or(Ok(()), |change| self.commit(change, is_synced));
            let left = |error: io::Error| Outcome::Left(error.into());
            Ok((path, kind, committed.map_or_else(left, |()| outcome)))
        })
    }

    /// Puts one new file in place, after any backup. `is_synced` tells whether it is on the disk
    /// already.
    fn commit(
        &self,
        Change { replacement, target, mut old }: Change,
        is_synced: bool,
    ) -> io::Result<()> {
        if !is_synced {
            replacement.sync()?;
        }
        if let Some(backups) = &self.arguments.backup {
            backups.make(&target, &mut old)?;
        }
        self.links.commit(replacement, &old)
    }
}
