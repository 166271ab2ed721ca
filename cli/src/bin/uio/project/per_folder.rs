//! Rules that a folder sets for everything below it, read once for all of its files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use crate::console::Shown;

/// Files come in path order, so the folders that are forgotten are seldom needed again.
const MOST_FOLDERS: usize = 256;

pub(super) struct PerFolder<T>(Mutex<HashMap<PathBuf, Arc<T>>>);

impl<T> Default for PerFolder<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> PerFolder<T> {
    pub(super) fn get(
        &self,
        folder: &Path,
        load: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<Arc<T>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(rules) = known.get(folder) {
            return Ok(rules.clone());
        }
        if known.len() == MOST_FOLDERS {
            known.clear();
        }
        let rules = Arc::new(load(folder)?);
        known.insert(folder.into(), rules.clone());
        Ok(rules)
    }
}

/// The bytes of a file of rules, or none if there is no such file.
pub(super) fn read_rules(file: &Path) -> io::Result<Vec<u8>> {
    let bytes = if file.is_file() { fs::read(file) } else { Ok(Vec::new()) };
    bytes.map_err(|error| {
        let reason = uncil_io::Error::from(error).reason();
        io::Error::other(format!("cannot read {}: {reason}", Shown(file)))
    })
}
