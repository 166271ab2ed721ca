//! Printing for a person: lines of output, notices and a progress bar.
//!
//! Names and words from files are escaped. Otherwise a file's name could send commands to the
//! terminal.

use std::fmt::{self, Display, Write};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A path, with its control characters and any bytes that are not UTF-8 escaped.
pub(crate) struct Shown<'a>(pub(crate) &'a Path);

/// Text, with its control characters escaped.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_os_str().as_encoded_bytes().utf8_chunks().try_for_each(|chunk| {
            write!(f, "{}{}", Escaped(chunk.valid()), chunk.invalid().escape_ascii())
        })
    }
}

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            _ if !steers_terminal(character) => f.write_char(character),
            '\0'..='\x7F' => (character as u8).escape_ascii().fmt(f),
            _ => character.escape_unicode().fmt(f),
        })
    }
}

/// Whether `character` must be escaped: it is a control code, a line separator, or a bidirectional
/// mark that reorders the text after it.
pub(crate) fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn print_line(line: &str) -> uncil_io::Result<()> {
    uncil_io::stdout().lock().writeline(line).map(drop)
}

/// Writes to standard error. If that fails, there is nobody left to tell.
pub(crate) fn notify(message: &str) {
    let lines: Vec<_> = message.split('\n').map(|line| Escaped(line).to_string()).collect();
    let _ = uncil_io::stderr().lock().writeline(&format!("uio: {}", lines.join("\n")));
}

/// How long a job runs before its progress bar appears.
pub(crate) const PATIENCE: Duration = Duration::from_millis(200);

/// A progress bar that appears only once a job has proved to be long, and only if standard error is
/// a terminal.
pub(crate) struct Progress {
    bar: ProgressBar,
    is_waiting_to_show: bool,
}

impl Progress {
    /// A bar for reading `inputs`, or a spinner if one of them has no known size. It never appears
    /// unless it is `wanted`.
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

    /// Hides the bar while `print` runs, so that the two do not share a line.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}
