//! What `uio convert` tells of each file, and of the whole.

use std::path::PathBuf;

use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::tree::STDIN;

pub(super) enum Outcome {
    /// With the line that says how.
    Converted(String),
    /// With anything that the user should know.
    Unchanged(Option<String>),
    Binary,
    Backup,
    Special(PathBuf),
    Left(Failure),
    /// Ctrl-C came first.
    NotReached,
}

#[derive(Default)]
pub(super) struct Report {
    converted: usize,
    unchanged: usize,
    binary: usize,
    passed_over: usize,
    left: usize,
    /// The work goes on if standard output fails, so that `| head` does not stop it half-way.
    printing_error: Option<uncil_io::Error>,
}

impl Report {
    /// Starts with the count of paths that could not be listed.
    pub(super) fn new(left: usize) -> Self {
        Self { left, ..Self::default() }
    }

    pub(super) fn add(&mut self, outcomes: Vec<Outcome>) {
        for outcome in outcomes {
            match outcome {
                Outcome::Converted(line) => {
                    self.converted += 1;
                    self.print(|| console::print_line(&line));
                }
                Outcome::Unchanged(notice) => {
                    self.unchanged += 1;
                    notice.inspect(|notice| self.in_order(|| console::notify(notice)));
                }
                Outcome::Binary => self.binary += 1,
                Outcome::Backup => self.passed_over += 1,
                Outcome::Special(path) if path.as_os_str() == STDIN => {
                    self.left += 1;
                    self.in_order(|| console::notify("to convert standard input, use `uio cat`"));
                }
                Outcome::Special(path) => {
                    self.passed_over += 1;
                    let notice =
                        format!("{}: passed over, as it is not a regular file", Shown(&path));
                    self.in_order(|| console::notify(&notice));
                }
                Outcome::Left(failure) => {
                    self.left += 1;
                    self.in_order(|| failure.report());
                }
                Outcome::NotReached => {}
            }
        }
        self.flush();
    }

    pub(super) fn finish(mut self, is_dry_run: bool, was_interrupted: bool) -> Result<(), Failure> {
        let verb = if is_dry_run { "to convert" } else { "converted" };
        let mut summary = format!("{} {verb}, {} unchanged", self.converted, self.unchanged);
        let rest =
            [(self.binary, "binary"), (self.passed_over, "passed over"), (self.left, "left")];
        for (count, what) in rest.into_iter().filter(|&(count, _)| count > 0) {
            summary += &format!(", {count} {what}");
        }
        if was_interrupted {
            summary += "; interrupted before the rest";
        } else if is_dry_run {
            summary += "; nothing was changed";
        }
        self.print(|| console::print_line(&summary));
        self.flush();
        match self.printing_error.map(Failure::from) {
            None | Some(Failure::NobodyIsReading) if self.left > 0 => Err(Failure::Reported),
            failure => failure.map_or(Ok(()), Err),
        }
    }

    /// Writes to standard error, after what is waiting for standard output.
    fn in_order(&mut self, notify: impl FnOnce()) {
        self.flush();
        notify();
    }

    fn flush(&mut self) {
        self.print(|| uncil_io::stdout().lock().flush());
    }

    fn print(&mut self, print: impl FnOnce() -> uncil_io::Result<()>) {
        if self.printing_error.is_none() {
            self.printing_error = print().err();
        }
    }
}
