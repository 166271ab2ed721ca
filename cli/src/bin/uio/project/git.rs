//! What git's ignore rules and its attributes have in common.

use std::fs;
use std::path::{Path, PathBuf};

use gix_attributes::glob::pattern::Case;
use gix_attributes::glob::{Pattern, wildmatch};

/// A path from the folder of a file of rules, as its patterns see it.
pub(super) struct RelativePath {
    /// With `/` between the names. git compares bytes, whether or not they are UTF-8.
    bytes: Vec<u8>,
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

/// In a submodule or a second worktree, `.git` is a file that leads to the real folder.
pub(super) fn common_folder(repository: &Path) -> PathBuf {
    let follow = |folder: &Path, file: &str| {
        let line = fs::read_to_string(folder.join(file)).ok()?;
        Some(folder.join(line.trim_start_matches("gitdir:").trim()))
    };
    let own = follow(repository, ".git").unwrap_or_else(|| repository.join(".git"));
    follow(&own, "commondir").unwrap_or(own)
}
