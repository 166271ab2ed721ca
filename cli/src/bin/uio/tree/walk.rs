//! Lists the files under some paths: each once, in path order, and before any is changed.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use clap::Args;
use ignore::overrides::OverrideBuilder;
use ignore::{DirEntry, IncrementalIgnore, WalkBuilder};
use uncil_io::replace;

use super::byte_rules::ByteRules;
use super::sorted::{Merge, Sorted, Sorter};
use crate::console::Escaped;
use crate::failure::Failure;
use crate::os_bytes;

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
    fn builder(&self, folder: &Path, takes_hidden: bool) -> WalkBuilder {
        let mut builder = WalkBuilder::new(folder);
        builder.standard_filters(!self.no_ignore).hidden(!takes_hidden);
        builder
    }

    /// `real` is the canonical path of `folder`.
    fn walker(
        &self,
        folder: &Path,
        real: &Path,
        takes_hidden: bool,
    ) -> Result<ignore::Walk, ignore::Error> {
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
        Ok(self.builder(folder, takes_hidden).skip_stdout(true).filter_entry(is_wanted).build())
    }
}

/// In a walk that takes hidden files, tells which ones it would otherwise have passed over.
struct HiddenPart {
    /// For a walk without them. An ignore file can bring a hidden name back into that.
    builder: WalkBuilder,
    matcher: Option<IncrementalIgnore>,
    questions: usize,
    /// The depth of the hidden entry that the walk is at or in.
    depth: Option<usize>,
}

impl HiddenPart {
    /// The matcher keeps the rules of every folder that it is asked about, so it is made anew.
    const MOST_QUESTIONS: usize = 512;

    fn includes(&mut self, entry: &DirEntry, inside: &Path) -> bool {
        self.depth.take_if(|depth| entry.depth() <= *depth);
        let may_be_hidden = cfg!(windows) || entry.file_name().as_encoded_bytes().starts_with(b".");
        if self.depth.is_none() && entry.depth() > 0 && may_be_hidden {
            if self.questions.is_multiple_of(Self::MOST_QUESTIONS) {
                self.matcher = self.builder.build_matchers().pop();
            }
            self.questions += 1;
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let verdict = self.matcher.as_mut().map(|matcher| matcher.matched(inside, is_folder));
            self.depth = verdict.is_some_and(|it| it.is_ignore()).then(|| entry.depth());
        }
        self.depth.is_some()
    }

    fn includes_error(&self, error: &ignore::Error) -> bool {
        self.depth.zip(error.depth()).is_some_and(|(hidden, depth)| depth >= hidden)
    }
}

pub(crate) struct Entry {
    /// As the user spelled it.
    pub(crate) path: PathBuf,
    /// Where it really is.
    pub(crate) real: PathBuf,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A file that was named.
    Named,
    /// A symbolic link to a file, which was named.
    Link,
    /// A file in a folder.
    Found,
    /// A file in a folder that only `--hidden` would take. It is looked at, and never changed.
    Hidden,
    /// Standard input, or a FIFO or a device that was named.
    Stream,
}

impl Kind {
    /// If a file is reached in several ways, the first of these counts.
    const ALL: [Self; 5] = [Self::Named, Self::Link, Self::Found, Self::Hidden, Self::Stream];

    pub(crate) fn is_named(self) -> bool {
        !matches!(self, Self::Found | Self::Hidden)
    }
}

/// Each file is a record: the key that orders it, its kind, its path, and the length of the key.
/// The key is where the file really is, so that all the ways to reach it come together.
pub(crate) struct Listing {
    records: Sorted,
    /// At least the number of files.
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
                let (kind, path) = (Kind::ALL[usize::from(rest[0])], os_bytes::decode(&rest[1..]));
                return Some(Ok(Entry { path, real: path_of_key(key), kind }));
            }
        }
    }
}

/// With the lowest bytes for the end and the separator, the order of keys is that of `Path`.
fn key_of_path(real: &Path) -> Vec<u8> {
    let parts: Vec<_> = real.iter().map(|part| os_bytes::encode(part.as_ref())).collect();
    [&parts.join(os_bytes::NUL), os_bytes::NUL, os_bytes::NUL].concat()
}

fn path_of_key(key: &[u8]) -> PathBuf {
    let units: Vec<_> = key.chunks(os_bytes::NUL.len()).collect();
    let parts = units.split(|unit| *unit == os_bytes::NUL).filter(|part| !part.is_empty());
    parts.map(|part| os_bytes::decode(&part.concat())).collect()
}

fn lost(error: io::Error) -> Failure {
    Failure::Message(format!("cannot read back the list of files: {error}"))
}

#[derive(Default)]
struct Lister {
    marks_hidden: bool,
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
        let walker = filters.walker(folder, &real, filters.hidden || self.marks_hidden);
        let builder = filters.builder(folder, false);
        let mut hidden = HiddenPart { builder, matcher: None, questions: 0, depth: None };
        for entry in walker.map_err(io::Error::other)? {
            match entry {
                Ok(entry) => {
                    let inside = entry.path().strip_prefix(folder).map_err(io::Error::other)?;
                    let is_hidden = self.marks_hidden && hidden.includes(&entry, inside);
                    if entry.file_type().is_some_and(|kind| kind.is_file()) {
                        let kind = if is_hidden { Kind::Hidden } else { Kind::Found };
                        self.push(&real.join(inside), entry.path(), kind);
                    } else if let Some(error) = entry.error().filter(|_| !is_hidden) {
                        describe(error).report();
                    }
                }
                Err(error) if hidden.includes_error(&error) => {}
                Err(error) if error.is_io() => self.fail(&describe(&error)),
                // A bad line in an ignore file, which git passes over too.
                Err(error) => describe(&error).report(),
            }
        }
        Ok(())
    }

    fn push(&mut self, real: &Path, path: &Path, kind: Kind) {
        let (key, path) = (key_of_path(real), os_bytes::encode(path));
        let record = [&key[..], &[kind as u8], &path, &key.len().to_ne_bytes()].concat();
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
