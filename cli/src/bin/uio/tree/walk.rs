//! Lists the files under some paths: each once, in path order, and before any is changed.

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use clap::Args;
use ignore::overrides::OverrideBuilder;
use ignore::{DirEntry, WalkBuilder};

use super::byte_rules::ByteRules;
use super::sorted::{Sorted, Sorter};
use crate::console::Escaped;
use crate::failure::Failure;
use crate::{os_bytes, replace};

/// The name that stands for standard input.
pub(crate) const STDIN: &str = "-";

/// Passed over even with `--hidden`, since a converted one is a broken one.
const REPOSITORIES: [&str; 6] = [".git", ".hg", ".svn", ".jj", ".bzr", "_darcs"];

/// Which of the files in a folder count. A path that is named always does.
#[derive(Args)]
#[command(next_help_heading = "Files in folders")]
pub(crate) struct Filters {
    /// Include hidden files and folders, except .git and its like
    #[arg(long)]
    hidden: bool,
    /// Include what .gitignore and .ignore files leave out
    #[arg(long)]
    no_ignore: bool,
    /// Take only files that match GLOB, or with a leading ! only those that do not; can be repeated
    #[arg(short, long, value_name = "GLOB", value_parser = glob)]
    glob: Vec<String>,
}

fn glob(pattern: &str) -> Result<String, ignore::Error> {
    OverrideBuilder::new("").add(pattern).map(|_| pattern.into())
}

impl Filters {
    /// `real` is the canonical path of `folder`.
    fn walker(&self, folder: &Path, real: &Path) -> Result<ignore::Walk, ignore::Error> {
        let mut globs = OverrideBuilder::new(env::current_dir().unwrap_or_default());
        self.glob.iter().try_for_each(|glob| globs.add(glob).map(drop))?;
        // As the walker's own overrides, the globs would let hidden and ignored files in.
        let globs = globs.build()?;
        let rules = (!self.no_ignore).then(|| Mutex::new(ByteRules::for_walk(real)));
        let (root, real) = (folder.to_owned(), real.to_owned());
        let is_wanted = move |entry: &DirEntry| {
            let (name, is_folder) =
                (entry.file_name(), entry.file_type().is_some_and(|it| it.is_dir()));
            !REPOSITORIES.iter().any(|repository| name == *repository)
                && !replace::is_temporary(name)
                && !globs.matched(entry.path(), is_folder).is_ignore()
                && rules.as_ref().is_none_or(|rules| {
                    let inside = || entry.path().strip_prefix(&root).unwrap_or(entry.path());
                    let mut rules = rules.lock().unwrap_or_else(PoisonError::into_inner);
                    rules.admit(|| real.join(inside()), is_folder)
                })
        };
        let mut builder = WalkBuilder::new(folder);
        builder.standard_filters(!self.no_ignore).hidden(!self.hidden);
        Ok(builder.skip_stdout(true).filter_entry(is_wanted).build())
    }
}

pub(crate) struct Entry {
    /// As the user spelled it.
    pub(crate) path: PathBuf,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    File,
    /// A symbolic link to a file, which was named.
    Link,
    /// Standard input, or a FIFO or a device that was named.
    Stream,
}

impl Kind {
    const ALL: [Self; 3] = [Self::File, Self::Link, Self::Stream];
}

/// Each file is a record: the key that orders it, its kind, its path, and the length of the key.
/// The key is where the file really is, so that all the ways to reach it come together.
pub(crate) struct Listing {
    records: Sorted,
    last_key: Vec<u8>,
    /// At least the number of files.
    pub(crate) len: usize,
    /// How many paths could not be listed. They have been reported.
    pub(crate) failures: usize,
}

impl Listing {
    pub(crate) fn new(paths: &[PathBuf], filters: &Filters) -> Result<Self, Failure> {
        let mut lister = Lister::default();
        for path in paths {
            if let Err(error) = lister.add(path, filters) {
                lister.fail(&Failure::of_path(path, error));
            }
        }
        let Lister { sorter, len, failures, .. } = lister;
        Ok(Self { records: sorter.finish().map_err(lost)?, last_key: Vec::new(), len, failures })
    }
}

impl Iterator for Listing {
    type Item = Result<Entry, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let record = match self.records.next()? {
                Ok(record) => record,
                Err(error) => return Some(Err(lost(error))),
            };
            let (record, key_len) = record.split_last_chunk()?;
            let (key, rest) = record.split_at(usize::from_ne_bytes(*key_len));
            if key != self.last_key {
                key.clone_into(&mut self.last_key);
                let (kind, path) = (Kind::ALL[usize::from(rest[0])], os_bytes::decode(&rest[1..]));
                return Some(Ok(Entry { path, kind }));
            }
        }
    }
}

fn lost(error: io::Error) -> Failure {
    Failure::Message(format!("cannot read back the list of files: {error}"))
}

#[derive(Default)]
struct Lister {
    sorter: Sorter,
    len: usize,
    failures: usize,
    /// A folder and where it really is. A shell's wildcard names many files of the same one.
    last_folder: Option<(PathBuf, PathBuf)>,
}

impl Lister {
    fn add(&mut self, path: &Path, filters: &Filters) -> io::Result<()> {
        if path.as_os_str() == STDIN {
            self.push(path, path, Kind::Stream);
        } else if path.symlink_metadata()?.is_file() {
            let real = self.locate(path)?;
            self.push(&real, path, Kind::File);
        } else {
            match path.metadata()? {
                found if found.is_dir() => self.add_folder(path, filters)?,
                found if found.is_file() => self.push(&fs::canonicalize(path)?, path, Kind::Link),
                _ => self.push(&std::path::absolute(path)?, path, Kind::Stream),
            }
        }
        Ok(())
    }

    fn locate(&mut self, file: &Path) -> io::Result<PathBuf> {
        // Where case does not count, only the system knows which names are the same.
        if cfg!(any(windows, target_os = "macos")) {
            return fs::canonicalize(file);
        }
        let folder = file.with_file_name(".");
        let known = match self.last_folder.take() {
            Some(known) if known.0 == folder => known,
            _ => (folder.clone(), fs::canonicalize(folder)?),
        };
        Ok(self.last_folder.insert(known).1.join(file.file_name().unwrap_or_default()))
    }

    fn add_folder(&mut self, folder: &Path, filters: &Filters) -> io::Result<()> {
        let real = fs::canonicalize(folder)?;
        for entry in filters.walker(folder, &real).map_err(io::Error::other)? {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    let inside = entry.path().strip_prefix(folder).map_err(io::Error::other)?;
                    self.push(&real.join(inside), entry.path(), Kind::File);
                }
                Ok(entry) => entry.error().map_or((), |error| describe(error).report()),
                Err(error) if error.is_io() => self.fail(&describe(&error)),
                // A bad line in an ignore file, which git passes over too.
                Err(error) => describe(&error).report(),
            }
        }
        Ok(())
    }

    fn push(&mut self, real: &Path, path: &Path, kind: Kind) {
        let (real, path) = (real.as_os_str().as_encoded_bytes(), os_bytes::encode(path));
        let mut record = Vec::with_capacity(real.len() + path.len() + 3 + size_of::<usize>());
        // With the lowest bytes for the end and the separator, the order is that of `Path`.
        let is_separator = |byte| MAIN_SEPARATOR_STR.as_bytes() == [byte];
        record.extend(real.iter().map(|&byte| if is_separator(byte) { 0 } else { byte }));
        record.extend([0, 0, kind as u8]);
        record.extend_from_slice(&path);
        record.extend((real.len() + 2).to_ne_bytes());
        self.sorter.push(record);
        self.len += 1;
    }

    fn fail(&mut self, failure: &Failure) {
        failure.report();
        self.failures += 1;
    }
}

fn describe(error: &ignore::Error) -> Failure {
    // The text of the walker's own error repeats the path.
    let cause = error.io_error().and_then(|error| std::error::Error::source(error));
    match (error, cause) {
        (ignore::Error::WithPath { path, .. }, Some(cause)) => {
            Failure::of_path(path, io::Error::other(cause.to_string()))
        }
        _ => Failure::Message(Escaped(&error.to_string()).to_string()),
    }
}
