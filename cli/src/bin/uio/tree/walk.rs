//! Lists the files under some paths: each once, in path order, and before any is changed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use clap::Args;
use ignore::overrides::{Override, OverrideBuilder};
use uncil_io::replace::{self, Stamp, path_bytes};
use walkdir::{DirEntry, WalkDir};

use super::sorted::{Merge, Sorted, Sorter};
use crate::failure::Failure;
use crate::project::{IgnoreRules, RuleMatch};

/// The name that stands for standard input.
pub(crate) const STDIN: &str = "-";

/// The folders of version control. They are passed over even with `--hidden`, since to convert
/// their files would corrupt the repository.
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
    fn globs(&self) -> Result<Override, ignore::Error> {
        let mut globs = OverrideBuilder::new(env::current_dir().unwrap_or_default());
        self.glob.iter().try_for_each(|glob| globs.add(glob).map(drop))?;
        globs.build()
    }
}

/// The file that standard output is redirected to, if any. The walk leaves it out, since the
/// command is still writing to it.
fn output_file() -> Option<Stamp> {
    let output = same_file::Handle::stdout().ok()?;
    output.as_file().metadata().ok()?.is_file().then(|| Stamp::of(output.as_file()).ok())?
}

fn is_hidden(entry: &DirEntry) -> bool {
    #[cfg(windows)]
    if entry
        .metadata()
        .is_ok_and(|it| std::os::windows::fs::MetadataExt::file_attributes(&it) & 2 != 0)
    {
        return true;
    }
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

pub(crate) struct Entry {
    /// The path as the user spelled it, which messages show.
    pub(crate) path: PathBuf,
    /// The canonical path, with symbolic links resolved. A stream's path is not resolved.
    pub(crate) real: PathBuf,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A file that was named on the command line.
    Named,
    /// A symbolic link to a file, named on the command line.
    Link,
    /// A file in a folder.
    Found,
    /// A file in a folder that only `--hidden` would take. It is looked at, and never changed.
    Hidden,
    /// Standard input, or a FIFO or a device that was named.
    Stream,
}

impl Kind {
    /// The kinds in the order of their numbers. If a file is reached in several ways, the earliest
    /// kind here counts.
    const ALL: [Self; 5] = [Self::Named, Self::Link, Self::Found, Self::Hidden, Self::Stream];

    pub(crate) fn is_named(self) -> bool {
        !matches!(self, Self::Found | Self::Hidden)
    }
}

/// The files of a run, sorted.
///
/// Each file is stored as one record: a sort key, its kind, its path, and the length of the key.
/// The key is made from the canonical path, so all the ways to reach one file sort together and
/// [`Entries`] can drop the repeats.
pub(crate) struct Listing {
    records: Sorted,
    /// An upper bound on the number of files: one that is reached twice counts twice.
    pub(crate) len: usize,
    /// How many paths could not be listed. They have been reported.
    pub(crate) failures: usize,
}

impl Listing {
    pub(crate) fn new(paths: &[PathBuf], filters: &Filters) -> Result<Self, Failure> {
        Self::by(Lister::default(), paths, filters)
    }

    /// Also lists the files that are [`Kind::Hidden`].
    pub(crate) fn with_hidden(paths: &[PathBuf], filters: &Filters) -> Result<Self, Failure> {
        Self::by(Lister { marks_hidden: !filters.hidden, ..Lister::default() }, paths, filters)
    }

    fn by(mut lister: Lister, paths: &[PathBuf], filters: &Filters) -> Result<Self, Failure> {
        for path in paths {
            if let Err(error) = lister.add(path, filters) {
                lister.fail(&Failure::of_path(path, error));
            }
        }
        let Lister { sorter, len, failures, .. } = lister;
        Ok(Self { records: sorter.finish().map_err(lost)?, len, failures })
    }

    pub(crate) fn entries(&self) -> Result<Entries, Failure> {
        Ok(Entries { records: self.records.iter().map_err(lost)?, last_key: Vec::new() })
    }
}

pub(crate) struct Entries {
    records: Merge,
    last_key: Vec<u8>,
}

impl Iterator for Entries {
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
                let (kind, path) =
                    (Kind::ALL[usize::from(rest[0])], path_bytes::decode(&rest[1..]));
                return Some(Ok(Entry { path, real: path_of_key(key), kind }));
            }
        }
    }
}

/// A key whose byte order is the order of `Path`. NUL separates the parts and ends the key, since
/// it sorts before any character of a name.
fn key_of_path(real: &Path) -> Vec<u8> {
    let parts: Vec<_> = real.iter().map(|part| path_bytes::encode(part.as_ref())).collect();
    [&parts.join(path_bytes::NUL), path_bytes::NUL, path_bytes::NUL].concat()
}

fn path_of_key(key: &[u8]) -> PathBuf {
    let units: Vec<_> = key.chunks(path_bytes::NUL.len()).collect();
    let parts = units.split(|unit| *unit == path_bytes::NUL).filter(|part| !part.is_empty());
    parts.map(|part| path_bytes::decode(&part.concat())).collect()
}

fn lost(error: io::Error) -> Failure {
    Failure::Message(format!("cannot read back the list of files: {error}"))
}

#[derive(Default)]
struct Lister {
    /// Whether to list hidden files as [`Kind::Hidden`], instead of skipping them.
    marks_hidden: bool,
    sorter: Sorter,
    len: usize,
    failures: usize,
    /// The last folder that was resolved, and its canonical path. A shell's wildcard names many
    /// files in one folder, which then needs resolving only once.
    last_folder: Option<(PathBuf, PathBuf)>,
}

impl Lister {
    fn add(&mut self, path: &Path, filters: &Filters) -> io::Result<()> {
        if path.as_os_str() == STDIN {
            self.push(path, path, Kind::Stream);
        } else if path.symlink_metadata()?.is_file() {
            let real = self.locate(path)?;
            self.push(&real, path, Kind::Named);
        } else {
            match path.metadata()? {
                found if found.is_dir() => self.add_folder(path, filters)?,
                found if found.is_file() => self.push(&fs::canonicalize(path)?, path, Kind::Link),
                _ => self.push(&std::path::absolute(path)?, path, Kind::Stream),
            }
        }
        Ok(())
    }

    /// The canonical path of `file`, which is not itself a symbolic link.
    fn locate(&mut self, file: &Path) -> io::Result<PathBuf> {
        // File names here usually ignore case, so only the system can tell that two spellings are
        // one file.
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
        let (real, globs) = (fs::canonicalize(folder)?, filters.globs().map_err(io::Error::other)?);
        let mut rules = (!filters.no_ignore).then(|| IgnoreRules::for_walk(&real));
        let output = output_file();
        // The depth of the hidden entry that the walk is at or in.
        let mut hidden_from = None;
        let mut walk = WalkDir::new(folder).min_depth(1).into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) if hidden_from.is_some_and(|depth| error.depth() >= depth) => continue,
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    let cause =
                        error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
                    self.fail(&Failure::of_path(&path, cause));
                    continue;
                }
            };
            let (name, is_folder) = (entry.file_name(), entry.file_type().is_dir());
            let real = || real.join(entry.path().strip_prefix(folder).unwrap_or(entry.path()));
            let mut rule_match = Some(RuleMatch::Ignored);
            if !(REPOSITORIES.iter().any(|repository| name == *repository)
                || replace::is_temporary(name)
                || globs.matched(entry.path(), is_folder).is_ignore())
            {
                rule_match = rules.as_mut().and_then(|rules| rules.judge(real, is_folder));
            }
            hidden_from.take_if(|depth| entry.depth() <= *depth);
            if !filters.hidden && rule_match.is_none() && is_hidden(&entry) {
                hidden_from.get_or_insert(entry.depth());
            }
            let is_output = |output: &Stamp| {
                Stamp::of_path(entry.path()).is_ok_and(|it| it.is_same_file(output))
            };
            if rule_match == Some(RuleMatch::Ignored) || hidden_from.is_some() && !self.marks_hidden
            {
                if is_folder {
                    walk.skip_current_dir();
                }
            } else if entry.file_type().is_file() && !output.as_ref().is_some_and(is_output) {
                let kind = if hidden_from.is_some() { Kind::Hidden } else { Kind::Found };
                self.push(&real(), entry.path(), kind);
            }
        }
        Ok(())
    }

    fn push(&mut self, real: &Path, path: &Path, kind: Kind) {
        let (key, path) = (key_of_path(real), path_bytes::encode(path));
        let record = [&key[..], &[kind as u8], &path, &key.len().to_ne_bytes()].concat();
        self.sorter.push(record);
        self.len += 1;
    }

    fn fail(&mut self, failure: &Failure) {
        failure.report();
        self.failures += 1;
    }
}
