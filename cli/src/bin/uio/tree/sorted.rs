//! Sorts any number of records in bounded memory, by merging sorted runs from temporary files.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

/// About how much memory the records may take before they go to a file.
const RUN_SIZE: usize = 8 << 20;

/// What a record takes besides its bytes.
const OVERHEAD: usize = 48;

type Record = Vec<u8>;
type Run = Box<dyn Iterator<Item = io::Result<Record>> + Send>;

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
            self.end_run();
        }
    }

    fn end_run(&mut self) {
        self.records.sort_unstable();
        // With no room for a temporary file, it is better to use memory than to fail.
        if let Ok(run) = store(&self.records) {
            self.runs.push(run);
            self.records.clear();
        }
        self.size = 0;
    }

    pub(crate) fn finish(mut self) -> io::Result<Sorted> {
        self.records.sort_unstable();
        self.runs.push(Box::new(self.records.into_iter().map(Ok)));
        let mut sorted = Sorted { heads: BinaryHeap::new(), runs: self.runs };
        (0..sorted.runs.len()).try_for_each(|run| sorted.advance(run))?;
        Ok(sorted)
    }
}

fn store(records: &[Record]) -> io::Result<Run> {
    let mut writer = BufWriter::new(tempfile::tempfile()?);
    for record in records {
        writer.write_all(&record.len().to_ne_bytes())?;
        writer.write_all(record)?;
    }
    let mut file = writer.into_inner()?;
    file.rewind()?;
    let mut reader = BufReader::new(file);
    Ok(Box::new(std::iter::from_fn(move || load(&mut reader).transpose())))
}

fn load(reader: &mut BufReader<fs::File>) -> io::Result<Option<Record>> {
    if reader.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut len = [0; size_of::<usize>()];
    reader.read_exact(&mut len)?;
    let mut record = vec![0; usize::from_ne_bytes(len)];
    reader.read_exact(&mut record)?;
    Ok(Some(record))
}

pub(crate) struct Sorted {
    /// The next record of each run, with the run's index.
    heads: BinaryHeap<Reverse<(Record, usize)>>,
    runs: Vec<Run>,
}

impl Sorted {
    fn advance(&mut self, run: usize) -> io::Result<()> {
        let next = self.runs[run].next().transpose()?;
        self.heads.extend(next.map(|record| Reverse((record, run))));
        Ok(())
    }
}

impl Iterator for Sorted {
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
        assert!(sorter.finish().unwrap().map(Result::unwrap).eq((0..count).map(record)));
    }
}
