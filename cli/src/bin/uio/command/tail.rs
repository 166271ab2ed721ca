//! `uio tail`.

use std::io::{BufRead, SeekFrom, Write};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::Args;
use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, File, Newline, Result};

use super::output::Output;
use super::{flags, input};
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::text::Hints;
use crate::tree::STDIN;

/// How long a follower waits before it looks again. What it has not read when a log is cut is gone,
/// so it waits less while the log is busy.
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

/// CRs end the lines of a file that has no LF in this many characters. To count them would need all
/// of it, since a log may open with a long progress report.
const SAMPLE: usize = 4000;

#[derive(Args)]
#[command(after_help = "Examples:
  uio tail report.txt                      the last ten lines, whatever it is in, as UTF-8
  uio tail -n 50 --from cp1251 old.txt     from a known encoding")]
pub(crate) struct Arguments {
    /// How many lines to print
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    lines: u64,
    /// Go on to print what is added, also when the file is renamed or cut
    #[arg(short, long, short_alias = 'F')]
    follow: bool,
    /// The encoding of the input; see `uio encodings`
    #[arg(long, value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    from: Encoding,
    #[command(flatten)]
    hints: Hints,
    /// The input; - is standard input
    #[arg(value_name = "FILE", default_value = STDIN)]
    file: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.file;
    if input::file_with_data(path).is_some_and(|input| Output::standard().adds_to(&input)) {
        return Err(Failure::about(path, "the input is also the output"));
    }
    let mut tail = Tail::open(arguments).map_err(|error| explain(arguments, error))?;
    tail.print()?;
    let mut pause = SHORTEST_PAUSE;
    while tail.follows {
        thread::sleep(pause);
        let before = tail.input.tell()?;
        tail.reopen();
        tail.print()?;
        let is_idle = tail.input.tell()? == before;
        pause = if is_idle { LONGEST_PAUSE.min(2 * pause) } else { SHORTEST_PAUSE };
    }
    if tail.has_told_bad_bytes { Err(Failure::Reported) } else { Ok(()) }
}

struct Tail<'a> {
    arguments: &'a Arguments,
    input: File,
    follows: bool,
    /// The last text that was printed has no line end.
    is_inside_line: bool,
    has_told_guess: bool,
    has_told_bad_bytes: bool,
    has_told_lost_path: bool,
}

impl<'a> Tail<'a> {
    /// Opens the input, at the first line to print.
    fn open(arguments: &'a Arguments) -> Result<Self> {
        let Arguments { lines, follow, from, ref hints, ref file } = *arguments;
        let is_stream = input::is_stream(file)?;
        let follows = follow && !is_stream;
        let options = hints.options(from).errors(Errors::Replace);
        let mut input = if is_stream {
            options.wrap_seekable(input::any_source(file)?.bytes())?
        } else {
            options.follow(follows).open(file)?
        };
        let sample = input.peek(SAMPLE)?.map(|text| text.to_string()).unwrap_or_default();
        if sample.trim_end_matches('\r').contains('\r') && !sample.contains('\n') {
            input.setnewline(Newline::Lf);
        }
        input.seterrors(Errors::Strict);

        input.seek(SeekFrom::End(0))?;
        let mut count = 0;
        while count < lines && input.backline()? {
            count += 1;
        }
        // A growing file may end inside a character, so a follower starts at a line.
        if lines == 0 && follows && input.backline()? {
            input.skipline()?;
        }
        let mut tail = Self {
            arguments,
            input,
            follows,
            is_inside_line: false,
            has_told_guess: false,
            has_told_bad_bytes: false,
            has_told_lost_path: false,
        };
        if follows {
            // From the first call on, no read runs on into the contents that follow a cut.
            tail.reopen();
        }
        Ok(tail)
    }

    /// Prints all that the input has for now.
    fn print(&mut self) -> Result<(), Failure> {
        let output = uncil_io::stdout();
        let mut output = output.lock();
        if self.follows && self.input.tell()? == 0 && self.is_inside_line {
            // The next file has begun, and its first line is not the rest of the last one.
            output.raw().write_all(b"\n").map_err(Error::from)?;
            self.is_inside_line = false;
        }
        loop {
            let mut view = self.input.utf8();
            match view.fill_buf().map_err(Error::from) {
                Ok([]) => return Ok(output.flush()?),
                Ok(text) => {
                    output.raw().write_all(text).map_err(Error::from)?;
                    self.is_inside_line = !text.ends_with(b"\n");
                    let len = text.len();
                    view.consume(len);
                    self.tell_guess();
                }
                Err(error) => self.pass_bad_bytes(error)?,
            }
        }
    }

    fn reopen(&mut self) {
        let outcome = self.input.reopen();
        match &outcome {
            Ok(true) => {
                self.notify("was replaced or cut; following it from its start");
                (self.has_told_guess, self.has_told_bad_bytes) = (false, false);
                self.input.seterrors(Errors::Strict);
            }
            // A new log may be unreadable until it has been given its owner.
            Err(error) if !self.has_told_lost_path => {
                self.notify(&format!("{}; still trying", error.reason()));
            }
            _ => {}
        }
        self.has_told_lost_path = outcome.is_err();
    }

    fn tell_guess(&mut self) {
        if !self.has_told_guess && self.input.certainty() == Certainty::Guess {
            let guess = self.input.getencoding();
            self.notify(&format!("guessed {guess}; if that is wrong, use --from ENC"));
            self.has_told_guess = true;
        }
    }

    /// One damaged line must not hide the rest of a log.
    fn pass_bad_bytes(&mut self, error: Error) -> Result<(), Failure> {
        let offset = error.offset().filter(|_| error.kind() == ErrorKind::Encoding);
        let Some(offset) = offset.filter(|_| !error.is_binary() && !self.has_told_bad_bytes) else {
            return Err(explain(self.arguments, error));
        };
        let reason = error.reason();
        self.notify(&format!(
            "byte {offset}: {reason}; bad bytes are shown as U+FFFD from here on"
        ));
        self.input.seterrors(Errors::Replace);
        self.has_told_bad_bytes = true;
        Ok(())
    }

    fn notify(&self, message: &str) {
        console::notify(&format!("{}: {message}", Shown(&self.arguments.file)));
    }
}

fn explain(arguments: &Arguments, error: Error) -> Failure {
    if error.is_binary() {
        let reason = "is binary data, not text; to read it all the same, use --from ENC";
        return Failure::about(&arguments.file, reason);
    }
    Failure::of_path(&arguments.file, error)
}
