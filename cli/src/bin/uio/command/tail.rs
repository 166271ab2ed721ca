//! `uio tail`.

use std::fs;
use std::io::{self, BufRead, SeekFrom, Write};
use std::num::ParseIntError;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use clap::Args;
use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, File, Newline, Result};

use super::output::Output;
use super::{flags, input};
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::text::{Hints, is_fallback};
use crate::tree::STDIN;

/// How long a follower waits before it looks again. What it has not read when a log is cut is gone,
/// so it waits less while the log is busy.
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

/// CRs end the lines of a file that has no LF in this many characters. To count them would need all
/// of it, since a log may open with a long progress report.
const SAMPLE: usize = 4000;

/// A follower prints a longer line before it has ended.
const MOST_HELD: usize = 1024 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lines {
    Last(u64),
    /// All from the one with this number.
    From(u64),
}

impl Lines {
    fn parse(value: &str) -> Result<Self, ParseIntError> {
        match value.strip_prefix('+') {
            Some(number) => number.parse().map(Self::From),
            None => value.strip_prefix('-').unwrap_or(value).parse().map(Self::Last),
        }
    }
}

#[derive(Args)]
#[command(after_help = "Examples:
  uio tail report.txt                      the last ten lines, whatever it is in, as UTF-8
  uio tail -n 50 --from cp1251 old.txt     from a known encoding")]
pub(crate) struct Arguments {
    /// How many lines to print, or +N for all from line N
    #[arg(short = 'n', long, value_name = "N", default_value = "10", allow_negative_numbers = true, value_parser = Lines::parse)]
    lines: Lines,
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
    /// A follower prints a line when it is whole.
    unfinished: Option<Unfinished>,
    has_told_guess: bool,
    has_told_bad_bytes: bool,
    has_told_lost_path: bool,
}

/// The start of a line whose end a follower has not read.
struct Unfinished {
    text: Vec<u8>,
    /// An earlier part was too long to hold, and has been printed.
    is_begun: bool,
    /// The file that it is from, even after a rename, and where in that it ends.
    file: Option<fs::File>,
    end: u64,
    /// The file has been seen to end there too, so this is not what a cut left of a longer line.
    is_all: bool,
}

impl Unfinished {
    fn new(path: &Path) -> Self {
        let file = fs::File::open(path).ok();
        Self { text: Vec::new(), is_begun: false, file, end: 0, is_all: false }
    }

    /// Takes the next text, and prints the lines that are now whole.
    fn push(&mut self, text: &[u8], output: &mut impl Write) -> io::Result<()> {
        let whole = memchr::memrchr(b'\n', text).map(|end| end + 1);
        let due = whole.or((self.text.len() > MOST_HELD).then_some(text.len()));
        if let Some(due) = due {
            output.write_all(&self.text)?;
            output.write_all(&text[..due])?;
            self.text.clear();
            self.is_begun = whole.is_none();
        }
        self.text.extend(&text[due.unwrap_or(0)..]);
        self.is_all = false;
        Ok(())
    }

    fn look_at_file(&mut self) {
        let len = || Some(self.file.as_ref()?.metadata().ok()?.len());
        self.is_all |= !self.text.is_empty() && len() == Some(self.end);
    }

    /// The next file has begun, and its first line is not the rest of this one.
    fn close(mut self, output: &mut impl Write) -> io::Result<()> {
        self.look_at_file();
        if self.is_all || self.is_begun { self.push(b"\n", output) } else { Ok(()) }
    }
}

/// Moves to the first line to print.
fn find_first_line(input: &mut File, lines: Lines, follows: bool) -> Result<()> {
    let sample = input.peek(SAMPLE)?.map(|text| text.to_string()).unwrap_or_default();
    if sample.trim_end_matches('\r').contains('\r') && !sample.contains('\n') {
        input.setnewline(Newline::Lf);
    }
    let (count, step): (_, fn(&mut File) -> Result<bool>) = match lines {
        Lines::From(number) => (number.saturating_sub(1), File::skipline),
        Lines::Last(count) => (count, File::backline),
    };
    input.seterrors(Errors::Strict);
    if let Lines::Last(_) = lines {
        input.seek(SeekFrom::End(0))?;
    }
    let mut passed = 0;
    while passed < count && step(input)? {
        passed += 1;
    }
    // A growing file may end inside a character, so a follower starts at a line.
    if lines == Lines::Last(0) && follows && input.backline()? {
        input.skipline()?;
    }
    Ok(())
}

impl<'a> Tail<'a> {
    /// Opens the input, at the first line to print.
    fn open(arguments: &'a Arguments) -> Result<Self> {
        let Arguments { lines, follow, from, ref hints, ref file } = *arguments;
        let is_stream = input::is_stream(file)?;
        let (follows, source) = (follow && !is_stream, input::any_source(file)?);
        let open = |hints: &Hints| {
            let options = hints.options(from).errors(Errors::Replace);
            let mut input = match is_stream {
                true => options.wrap_seekable(source.bytes())?,
                false => options.follow(follows).open(file)?,
            };
            find_first_line(&mut input, lines, follows).map(|()| input)
        };
        let mut input = open(hints)?;
        // A guess goes by the start of the file, and the lines to print may tell more.
        if input.certainty() == Certainty::Guess
            && is_fallback(input.getencoding().parse()?)
            && let Some(found) = source.detect_with_part(input.tell()?, hints)?
            && let Some(better) = found.encoding().filter(|&it| is_fallback(it))
            && better.name() != input.getencoding()
        {
            // The file that a follower comes to next may be in anything.
            let mut hints = if follows { hints.clone() } else { Hints::settled_by(&found) };
            hints.prefer.insert(0, better);
            input = open(&hints)?;
        }
        let mut tail = Self {
            arguments,
            input,
            follows,
            unfinished: follows.then(|| Unfinished::new(file)),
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
        loop {
            let has_more = self.input.utf8().fill_buf().map(|text| !text.is_empty());
            if let Some(line) = &mut self.unfinished
                && self.input.tell()? < line.end
            {
                let old = std::mem::replace(line, Unfinished::new(&self.arguments.file));
                old.close(&mut output.raw()).map_err(Error::from)?;
            }
            match has_more {
                Ok(true) => self.print_piece(&mut output.raw())?,
                Ok(false) => break,
                Err(error) => self.pass_bad_bytes(error.into())?,
            }
        }
        self.unfinished.iter_mut().for_each(Unfinished::look_at_file);
        Ok(output.flush()?)
    }

    fn print_piece(&mut self, output: &mut impl Write) -> Result<()> {
        let mut view = self.input.utf8();
        let text = view.fill_buf()?;
        match &mut self.unfinished {
            Some(line) => line.push(text, output)?,
            None => output.write_all(text)?,
        }
        let len = text.len();
        view.consume(len);
        if let Some(line) = &mut self.unfinished {
            line.end = self.input.tell()?;
        }
        self.tell_guess();
        Ok(())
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
