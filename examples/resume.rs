//! Follows a log across runs by saving a byte offset, which is exact in any encoding.
//!
//! `cargo run --example resume`

use std::io::SeekFrom;
use std::path::Path;

use uncil_io::{Options, Result};

fn main() -> Result<()> {
    let mut log = Options::new().mode("w").encoding("iso-2022-jp").tempfile(true)?;
    let path = log.path().expect("it was asked to have a name").to_owned();

    let mut saved = 0;
    for news in ["起動しました\n接続を待っています\n", "接続しました\n"] {
        log.write(news)?;
        log.flush()?;
        println!("from byte {saved}:");
        saved = print_new_lines(&path, saved)?;
    }
    Ok(())
}

/// Prints the lines after `offset`, and returns the offset to go on from.
fn print_new_lines(path: &Path, offset: u64) -> Result<u64> {
    let mut file = Options::new().encoding("iso-2022-jp").open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    while let Some(line) = file.readline_str()? {
        print!("  {line}");
    }
    file.tell()
}
