//! Sums a column of a Shift_JIS file on several threads. The file is cut at arbitrary offsets, and
//! each thread takes the lines that start in its range.
//!
//! `cargo run --example split [FILE]`

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, thread};

use uncil_io::{File, Options, Result};

fn main() -> Result<()> {
    let sample = sample(100_000)?;
    let path = env::args_os().nth(1).map(PathBuf::from);
    let path = path.as_deref().or(sample.path()).expect("the sample has a name");
    let threads = thread::available_parallelism()?.get();
    println!("the last column comes to {}", total(path, threads as u64)?);
    Ok(())
}

fn total(path: &Path, threads: u64) -> Result<u64> {
    let share = path.metadata()?.len().div_ceil(threads);
    thread::scope(|scope| {
        let start = |index| scope.spawn(move || subtotal(path, index * share..(index + 1) * share));
        let workers: Vec<_> = (0..threads).map(start).collect();
        workers.into_iter().map(|worker| worker.join().expect("a worker panicked")).sum()
    })
}

/// The sum of the numbers that end the lines which start in `range`.
fn subtotal(path: &Path, range: Range<u64>) -> Result<u64> {
    let (mut file, mut sum) = (Options::new().encoding("shift_jis").open(path)?, 0);
    file.seekline(range.start)?;
    while file.tell()? < range.end
        && let Some(line) = file.readline_str()?
    {
        sum += line.trim_end().rsplit(',').next().and_then(|last| last.parse().ok()).unwrap_or(0);
    }
    Ok(sum)
}

/// A table whose last column counts from 1 to `rows`.
fn sample(rows: u64) -> Result<File> {
    let mut table = Options::new().mode("w").encoding("shift_jis").tempfile(true)?;
    table.writeline("品名,金額")?;
    for row in 1..=rows {
        writeln!(table, "表計算ソフト,{row}")?;
    }
    table.flush()?;
    Ok(table)
}

#[test]
fn any_number_of_threads_gives_the_same_total() {
    let table = sample(100).unwrap();
    for threads in 1..=40 {
        assert_eq!(total(table.path().unwrap(), threads).unwrap(), 5050);
    }
}
