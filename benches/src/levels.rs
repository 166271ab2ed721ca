//! Runs the benchmark at several levels of the kernels, and joins the tables into one.
//!
//! The library chooses its level once, so each takes a process of its own. The programs that a job
//! starts inherit the level.

use std::env;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const VARIABLE: &str = "UNCIL_IO_KERNELS";

/// The job, the peer and the peer's speed, which are shown for the first level only.
const SHARED_COLUMNS: usize = 3;

/// Whether this process is to run the jobs at one level. Panics if it did not get that level.
pub(crate) fn is_forced() -> bool {
    let Ok(wanted) = env::var(VARIABLE) else { return false };
    assert_eq!(uncil_io::kernel_level(), wanted, "this processor lacks that level");
    true
}

pub(crate) fn compare(levels: &[String]) {
    let mut table = run_at(&levels[0]);
    for level in &levels[1..] {
        for (row, more) in table.iter_mut().zip(run_at(level)) {
            row.extend(more.splitn(SHARED_COLUMNS + 2, '|').last());
        }
    }
    println!("{}", table.join("\n"));
}

/// The rows of this program's table at `level`. They are also shown as they come.
fn run_at(level: &str) -> Vec<String> {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(env::args_os().skip(1)).env(VARIABLE, level).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let rows = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let rows = rows.inspect(|row| eprintln!("{row}")).collect();
    assert!(child.wait().unwrap().success(), "the run at level {level} failed");
    rows
}
