//! Keeping hard links together. A rename replaces one name of a file, and would leave its other
//! names with the old contents.
//!
//! Any number of files may be waiting for their other names, so they are remembered in a hash table
//! whose records move from memory to a temporary file when they grow many.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

use super::new_file::NewFile;
use super::path_bytes;
use super::platform::FileNumber;
use super::stamp::Stamp;

const BUCKETS: usize = 1 << 18;
const MOST_IN_MEMORY: usize = 2 << 20;

/// Remembers the replaced files that had several hard links, so that their other names can be
/// linked to the same new file.
#[derive(Debug, Default)]
pub struct HardLinks(Mutex<Table>);

impl HardLinks {
    /// Commits `new` in place of the file whose stamp is `old`.
    ///
    /// If another name of that file has already been replaced, this name becomes a hard link to
    /// that replacement instead. It is an error if the replacement has other contents than `new`.
    pub fn commit(&self, new: NewFile, old: &Stamp) -> io::Result<()> {
        let mut table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (offset, names_left) = if let Some(earlier) = table.find(old).map_err(lost)? {
            let other = earlier.path.display();
            // Fail here, because committing a separate file would silently break the link.
            if !Stamp::of_path(&earlier.path).is_ok_and(|now| now.digest() == earlier.new) {
                return Err(io::Error::other(format!("its hard link {other} has changed since")));
            }
            if !have_same_bytes(new.file(), &fs::File::open(&earlier.path)?)? {
                let reason = format!("its hard link {other} has been given other contents");
                return Err(io::Error::other(reason));
            }
            new.link_instead(&earlier.path, old)?;
            (earlier.offset, earlier.names_left - 1)
        } else if old.identity.names > 1 {
            let stamp = Stamp::of(new.file())?;
            let offset = table.add(old, &stamp, new.target()).map_err(lost)?;
            new.commit(Some(old))?;
            (offset, old.identity.names - 1)
        } else {
            drop(table);
            return new.commit(Some(old));
        };
        table.write_at(offset, &names_left.to_ne_bytes()).map_err(lost)
    }

    /// Calls `visit` with each replaced file whose other hard links were not all replaced. Those
    /// links still have the old contents.
    pub fn each_parted(self, mut visit: impl FnMut(&Path)) -> io::Result<()> {
        let mut table = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut offset = FIRST;
        while offset < table.end {
            let record = table.read(offset).map_err(lost)?;
            if record.names_left > 0 {
                visit(&record.path);
            }
            offset = table.records.stream_position()?;
        }
        Ok(())
    }
}

fn have_same_bytes(one: &fs::File, other: &fs::File) -> io::Result<bool> {
    let (mut one, mut other) = (BufReader::new(one), BufReader::new(other));
    one.rewind()?;
    loop {
        let (piece, other_piece) = (one.fill_buf()?, other.fill_buf()?);
        let len = piece.len().min(other_piece.len());
        if len == 0 || piece[..len] != other_piece[..len] {
            return Ok(piece.is_empty() && other_piece.is_empty());
        }
        one.consume(len);
        other.consume(len);
    }
}

/// The error for a failure to read or write the table.
fn lost(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot keep the list of hard links in a temporary file: {error}"))
}

/// The offset of the first record. 0 stands for no record.
const FIRST: u64 = 1;

#[derive(Debug)]
struct Table {
    /// The offset of the newest record in each bucket.
    newest: Vec<u64>,
    records: SpooledTempFile,
    end: u64,
}

/// One replaced file. It is stored as seven `u64`s and then the path. The numbers are the fields
/// from `names_left` to `new`, of which `number` is two, and the length of the path.
struct Record {
    /// Where the record is in [`Table::records`].
    offset: u64,
    /// How many names still lead to the old file. It is 0 until the file has been replaced.
    names_left: u64,
    /// The offset of the record before it in its bucket.
    previous: u64,
    number: FileNumber,
    /// The digests of the two files' stamps.
    old: u64,
    new: u64,
    path: PathBuf,
}

impl Default for Table {
    fn default() -> Self {
        Self { newest: vec![0; BUCKETS], records: SpooledTempFile::new(MOST_IN_MEMORY), end: FIRST }
    }
}

impl Table {
    fn find(&mut self, old: &Stamp) -> io::Result<Option<Record>> {
        let mut offset = self.newest[bucket(old)];
        while offset != 0 {
            let record = self.read(offset)?;
            let is_same = (record.number, record.old) == (old.identity.number, old.digest());
            if is_same && record.names_left > 0 {
                return Ok(Some(record));
            }
            offset = record.previous;
        }
        Ok(None)
    }

    /// Returns the offset of the new record.
    fn add(&mut self, old: &Stamp, new: &Stamp, path: &Path) -> io::Result<u64> {
        let (offset, path) = (self.end, path_bytes::encode(path));
        let (previous, (device, file)) = (self.newest[bucket(old)], old.identity.number);
        let numbers = [0, previous, device, file, old.digest(), new.digest(), path.len() as u64];
        let record = [numbers.map(u64::to_ne_bytes).as_flattened(), &path].concat();
        self.write_at(offset, &record)?;
        self.newest[bucket(old)] = offset;
        self.end += record.len() as u64;
        Ok(offset)
    }

    fn read(&mut self, offset: u64) -> io::Result<Record> {
        let mut numbers = [[0; 8]; 7];
        self.records.seek(SeekFrom::Start(offset))?;
        self.records.read_exact(numbers.as_flattened_mut())?;
        let [names_left, previous, device, file, old, new, len] = numbers.map(u64::from_ne_bytes);
        let mut path = vec![0; len as usize];
        self.records.read_exact(&mut path)?;
        let (number, path) = ((device, file), path_bytes::decode(&path));
        Ok(Record { offset, names_left, previous, number, old, new, path })
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.records.seek(SeekFrom::Start(offset))?;
        self.records.write_all(bytes)
    }
}

fn bucket(stamp: &Stamp) -> usize {
    let mut hasher = DefaultHasher::new();
    stamp.identity.number.hash(&mut hasher);
    hasher.finish() as usize % BUCKETS
}
