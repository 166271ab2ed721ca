//! Follows a log across runs by saving a byte offset, which is exact in any encoding.
//!
//! `cargo run --example resume`

use std::io::SeekFrom;
use std::path::Path;

use uncil_io::{Options, Result};

fn main() -> Result<()> {
    for run in follow_a_growing_log()? {
        println!("a run finds {run:?}");
    }
    Ok(())
}

/// Writes a log in pieces that cut a line, and looks for new lines after each piece.
fn follow_a_growing_log() -> Result<Vec<Vec<String>>> {
    let mut log = Options::new().mode("w").encoding("iso-2022-jp").tempfile(true)?;
    let path = log.path().expect("it was asked to have a name").to_owned();

    let (mut runs, mut saved) = (Vec::new(), 0);
    for piece in ["起動しました\n接続を", "待っています\n接続しました\n"] {
        log.write(piece)?;
        log.flush()?;
        runs.push(new_lines(&path, &mut saved)?);
    }
    Ok(runs)
}

/// The whole lines after the offset `saved`, which moves past them.
fn new_lines(path: &Path, saved: &mut u64) -> Result<Vec<String>> {
    let mut file = Options::new().encoding("iso-2022-jp").follow(true).open(path)?;
    file.seek(SeekFrom::Start(*saved))?;
    let lines = file.lines_text().collect::<Result<_>>()?;
    *saved = file.tell()?;
    Ok(lines)
}

#[test]
fn no_line_is_split() {
    let expected = [&["起動しました\n"][..], &["接続を待っています\n", "接続しました\n"]];
    assert_eq!(follow_a_growing_log().unwrap(), expected);
}
