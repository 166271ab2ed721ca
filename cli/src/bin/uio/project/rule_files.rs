//! What the files of rules have in common: reading them, caching them by folder, and matching git's
//! patterns.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use gix_attributes::glob::pattern::Case;
use gix_attributes::glob::{Pattern, wildmatch};

use crate::console::Shown;

/// The cache is emptied when it has this many folders. Files come in path order, so most of those
/// are not needed again.
const MOST_FOLDERS: usize = 256;

/// A cache of each folder's rules, so that they are read once for all of its files.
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

/// A path from the folder of a file of rules, as its patterns see it.
pub(super) struct RelativePath {
    /// The path with `/` between its names. git compares bytes, whether or not they are UTF-8.
    bytes: Vec<u8>,
    /// Where the last name starts in `bytes`, if there is more than one name.
    last_name: Option<usize>,
    is_folder: bool,
}

impl RelativePath {
    pub(super) fn new(folder: &Path, path: &Path, is_folder: bool) -> Self {
        let names = path.strip_prefix(folder).unwrap_or(path).iter();
        let bytes = names.map(|name| name.as_encoded_bytes()).collect::<Vec<_>>().join(&b'/');
        let last_name = memchr::memrchr(b'/', &bytes).map(|slash| slash + 1);
        Self { bytes, last_name, is_folder }
    }

    pub(super) fn matches(&self, pattern: &Pattern, case: Case) -> bool {
        let (bytes, mode) = (self.bytes[..].into(), wildmatch::Mode::NO_MATCH_SLASH_LITERAL);
        pattern.matches_repo_relative_path(bytes, self.last_name, Some(self.is_folder), case, mode)
    }
}

pub(super) fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The folder that has the repository's `info` files. It is usually `.git`, but in a submodule or a
/// second worktree `.git` is a file that points elsewhere.
pub(super) fn common_folder(repository: &Path) -> PathBuf {
    let follow = |folder: &Path, file: &str| {
        let line = fs::read_to_string(folder.join(file)).ok()?;
        Some(folder.join(line.trim_start_matches("gitdir:").trim()))
    };
    let own = follow(repository, ".git").unwrap_or_else(|| repository.join(".git"));
    follow(&own, "commondir").unwrap_or(own)
}
