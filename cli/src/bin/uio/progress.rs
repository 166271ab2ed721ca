//! A progress bar that appears only once a job has proved to be long.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

pub(crate) const PATIENCE: Duration = Duration::from_millis(200);

/// It stays hidden unless it is wanted and has a terminal.
pub(crate) struct Progress {
    bar: ProgressBar,
    is_waiting_to_show: bool,
}

impl Progress {
    pub(crate) fn of_bytes(inputs: &[PathBuf], wanted: bool) -> Self {
        let size = |path: &PathBuf| {
            path.metadata().ok().filter(|found| found.is_file()).map(|file| file.len())
        };
        let total: Option<u64> = inputs.iter().map(size).sum();
        let template = match total {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        Self::new(total, template, wanted)
    }

    pub(crate) fn of_files(count: usize) -> Self {
        Self::new(Some(count as u64), "{spinner} {wide_bar} {pos}/{len} files, {elapsed}", true)
    }

    fn new(total: Option<u64>, template: &str, wanted: bool) -> Self {
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("a valid template"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, is_waiting_to_show: wanted && io::stderr().is_terminal() }
    }

    pub(crate) fn advance(&mut self, amount: u64) {
        if self.is_waiting_to_show && self.bar.elapsed() >= PATIENCE {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
            self.is_waiting_to_show = false;
        }
        self.bar.inc(amount);
    }

    /// Runs `print` without spoiling the bar.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
