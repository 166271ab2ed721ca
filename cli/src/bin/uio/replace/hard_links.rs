//! Keeps the names of one file together when it is replaced under several of them.

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::platform::FileNumber;
use super::replacement::Replacement;
use super::stamp::Stamp;

/// Bounds the memory. The names of further files become separate files with the same contents.
const MOST_REMEMBERED: usize = 20_000;

/// The replaced files that still have names which lead to their old contents.
#[derive(Default)]
pub(crate) struct HardLinks(Mutex<HashMap<FileNumber, Replaced>>);

struct Replaced {
    old: Stamp,
    new: Stamp,
    path: PathBuf,
    names_left: u64,
}

impl HardLinks {
    /// Commits `replacement` for the file that was `old`, or links to an earlier one for it.
    pub(crate) fn commit(&self, replacement: Replacement, old: &Stamp) -> io::Result<()> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let number = old.identity.number;
        if let Some(earlier) = all.get_mut(&number).filter(|found| found.old.has_same_contents(old))
        {
            let is_intact =
                Stamp::of_path(&earlier.path).is_ok_and(|now| now.has_same_contents(&earlier.new));
            if !is_intact || replacement.link_instead(&earlier.path).is_err() {
                replacement.commit()?;
            }
            earlier.names_left -= 1;
            if earlier.names_left == 0 {
                all.remove(&number);
            }
        } else if old.identity.names > 1 && all.len() < MOST_REMEMBERED {
            let (new, path) = (Stamp::of(replacement.file())?, replacement.target().to_owned());
            replacement.commit()?;
            all.insert(
                number,
                Replaced { old: *old, new, path, names_left: old.identity.names - 1 },
            );
        } else {
            drop(all);
            replacement.commit()?;
        }
        Ok(())
    }

    /// The files that have other names, which were not replaced with them.
    pub(crate) fn into_parted(self) -> Vec<PathBuf> {
        let all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut paths: Vec<_> = all.into_values().map(|replaced| replaced.path).collect();
        paths.sort();
        paths
    }
}
