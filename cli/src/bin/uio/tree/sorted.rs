//! Sorts any number of records in bounded memory, by merging sorted runs from temporary files.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::SpooledTempFile;

/// About how much memory the records may take before they go to a file.
const RUN_SIZE: usize = 8 << 20;

/// About how much memory a record takes besides its bytes.
const OVERHEAD: usize = 48;

type Record = Vec<u8>;

/// A sorted sequence of records, each stored after its length.
type Run = Arc<Mutex<SpooledTempFile>>;

#[derive(Default)]
pub(crate) struct Sorter {
    records: Vec<Record>,
    size: usize,
    runs: Vec<Run>,
}

impl Sorter {
    pub(crate) fn push(&mut self, record: Record) {
        self.size += record.len() + OVERHEAD;
        self.records.push(record);
        if self.size >= RUN_SIZE {
            // With no room for a temporary file, it is better to use memory than to fail.
            let _ = self.end_run(0);
            self.size = 0;
        }
    }

    /// Sorts the waiting records into a new run, which goes to a file if it has more than
    /// `most_in_memory` bytes.
    fn end_run(&mut self, most_in_memory: usize) -> io::Result<()> {
        self.records.sort_unstable();
        let mut writer = BufWriter::new(SpooledTempFile::new(most_in_memory));
        for record in &self.records {
            writer.write_all(&record.len().to_ne_bytes())?;
            writer.write_all(record)?;
        }
        self.runs.push(Arc::new(Mutex::new(writer.into_inner()?)));
        self.records.clear();
        Ok(())
    }

    pub(crate) fn finish(mut self) -> io::Result<Sorted> {
        self.end_run(usize::MAX)?;
        Ok(Sorted(self.runs))
    }
}

/// The records, which can be gone through any number of times, even at once.
pub(crate) struct Sorted(Vec<Run>);

impl Sorted {
    pub(crate) fn iter(&self) -> io::Result<Merge> {
        let reader = |run: &Run| BufReader::new(RunReader { run: run.clone(), offset: 0 });
        let mut merge =
            Merge { heads: BinaryHeap::new(), runs: self.0.iter().map(reader).collect() };
        (0..merge.runs.len()).try_for_each(|run| merge.advance(run))?;
        Ok(merge)
    }
}

/// Reads a run from an offset of its own, so that several merges can share the run.
struct RunReader {
    run: Run,
    offset: u64,
}

impl Read for RunReader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        run.seek(SeekFrom::Start(self.offset))?;
        run.read(into).inspect(|&len| self.offset += len as u64)
    }
}

pub(crate) struct Merge {
    /// The next record of each run, with the run's index.
    heads: BinaryHeap<Reverse<(Record, usize)>>,
    runs: Vec<BufReader<RunReader>>,
}

impl Merge {
    /// Moves the next record of `run`, if it has one, to the heap.
    fn advance(&mut self, run: usize) -> io::Result<()> {
        let reader = &mut self.runs[run];
        if !reader.fill_buf()?.is_empty() {
            let mut len = [0; size_of::<usize>()];
            reader.read_exact(&mut len)?;
            let mut record = vec![0; usize::from_ne_bytes(len)];
            reader.read_exact(&mut record)?;
            self.heads.push(Reverse((record, run)));
        }
        Ok(())
    }
}

impl Iterator for Merge {
    type Item = io::Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse((record, run)) = self.heads.pop()?;
        Some(self.advance(run).map(|()| record))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_that_outgrow_memory_come_back_in_order() {
        let record = |number: usize| format!("{number:0>1000}").into_bytes();
        let count = 3 * RUN_SIZE / 1000;
        let mut sorter = Sorter::default();
        for index in 0..count {
            sorter.push(record(index * 7919 % count));
        }
        assert!(sorter.runs.len() >= 3 && sorter.records.len() < count / 3);
        let sorted = sorter.finish().unwrap();
        let both = sorted.iter().unwrap().zip(sorted.iter().unwrap());
        let both = both.map(|(one, other)| [one.unwrap(), other.unwrap()]);
        assert!(both.eq((0..count).map(|number| [record(number), record(number)])));
    }
}
