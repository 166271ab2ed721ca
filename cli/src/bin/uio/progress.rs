//! A progress bar that appears only once a conversion has proved to be long.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(200);

pub(crate) struct Progress {
    bar: ProgressBar,
    is_waiting_to_show: bool,
}

impl Progress {
    /// Counts the bytes of `inputs`. It stays hidden unless it is `wanted` and has a terminal.
    pub(crate) fn new(inputs: &[PathBuf], wanted: bool) -> Self {
        let size = |path: &PathBuf| {
            path.metadata().ok().filter(|found| found.is_file()).map(|file| file.len())
        };
        let total: Option<u64> = inputs.iter().map(size).sum();
        let template = match total {
            Some(_) => "{wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("a valid template"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, is_waiting_to_show: wanted && io::stderr().is_terminal() }
    }

    pub(crate) fn advance(&mut self, bytes: u64) {
        if self.is_waiting_to_show && self.bar.elapsed() > PATIENCE {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
            self.is_waiting_to_show = false;
        }
        self.bar.inc(bytes);
    }

    /// Prints a message without spoiling the bar.
    pub(crate) fn notify(&self, message: &str) {
        self.bar.suspend(|| crate::notify(message));
    }
}
