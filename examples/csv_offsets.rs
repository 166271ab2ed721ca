//! Gives the true byte offset of each record of a Shift_JIS file that the `csv` crate reads.
//!
//! `cargo run --example csv_offsets [FILE]`
//!
//! The crate reads ahead, and counts its positions in the UTF-8 that it is given. So it is given
//! one line at a time, and the start of each line is noted in both counts.

use std::collections::VecDeque;
use std::error::Error;
use std::io::{self, Cursor, Read};

use csv::{ReaderBuilder, StringRecord};
use uncil_io::{File, Memory, Options};

/// Three cities. The second has a field of two lines, and a blank line follows it.
const SAMPLE: &[u8] =
    b"\x93\x8C\x8B\x9E,1\r\n\x91\xE5\x8D\xE3,\"2\r\n3\"\r\n\r\n\x8B\x9E\x93\x73,4\r\n";

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::new().encoding("shift_jis");
    let file = match std::env::args_os().nth(1) {
        Some(path) => options.open(path)?,
        None => options.wrap(Memory::from(SAMPLE))?,
    };
    for_each_record(file, |offset, record| println!("byte {offset}: {record:?}"))?;
    Ok(())
}

fn for_each_record(file: File, mut visit: impl FnMut(u64, &StringRecord)) -> csv::Result<()> {
    let feed = LineFeed { file, line: Cursor::default(), utf8_len: 0, starts: VecDeque::new() };
    let mut reader = ReaderBuilder::new().has_headers(false).flexible(true).from_reader(feed);
    let mut record = StringRecord::new();
    while reader.read_record(&mut record)? {
        let position = record.position().expect("a record that was read has a position");
        visit(reader.get_mut().offset_in_file(position.byte()), &record);
    }
    Ok(())
}

struct LineFeed {
    file: File,
    /// The line that is being handed to the crate.
    line: Cursor<String>,
    /// The length of all the lines so far.
    utf8_len: u64,
    /// The lines that a record may start with, as an offset in the UTF-8 and one in the file.
    starts: VecDeque<(u64, u64)>,
}

impl LineFeed {
    fn offset_in_file(&mut self, utf8_offset: u64) -> u64 {
        self.starts.drain(..self.starts.partition_point(|&(start, _)| start < utf8_offset));
        self.starts.front().expect("a record starts with a line").1
    }
}

impl Read for LineFeed {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 {
            let offset = self.file.offset()?;
            let line = self.file.readline_text()?.unwrap_or_default();
            // The crate passes over blank lines.
            if line != "\n" {
                self.starts.push_back((self.utf8_len, offset));
            }
            self.utf8_len += line.len() as u64;
            self.line = Cursor::new(line);
        }
        self.line.read(into)
    }
}

#[test]
fn each_offset_is_that_of_the_first_byte_of_its_record() {
    let file = Options::new().encoding("shift_jis").wrap(Memory::from(SAMPLE)).unwrap();
    let mut found = Vec::new();
    for_each_record(file, |offset, record| found.push(format!("{offset} {}", &record[0]))).unwrap();
    assert_eq!(found, ["0 東京", "8 大阪", "23 京都"]);
}
