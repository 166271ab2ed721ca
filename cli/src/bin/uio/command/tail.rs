//! `uio tail`: prints the last lines of a file as UTF-8.
//!
//! With `--follow` it is a *follower*, which polls the file for more. A log may be *cut*
//! (truncated) or replaced at any moment, and the follower then starts again at the beginning of
//! the new contents.

use std::fs;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::num::ParseIntError;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use clap::Args;
use uncil_io::lines::{Breaks, LineTranslator};
use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, File, Newline, Result};

use super::flags;
use super::output::Output;
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::hints::Hints;
use crate::source::{self, Source};
use crate::tree::STDIN;

/// The range of a follower's pause between polls. Lines that it has not read when a log is cut are
/// lost, so it polls more often while the log is busy.
const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

/// How many bytes of text are read first, for `auto` to decide by.
const SAMPLE: u64 = 4000;

/// The most bytes that [`second_guess`] reads from each of its two parts of the file.
const PART_LEN: u64 = 4 * 1024 * 1024;

/// The most bytes of an unfinished line that are held back. A longer line is printed in parts.
const MOST_HELD: usize = 1024 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lines {
    Last(u64),
    /// All the lines from the one with this number, counting from 1.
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
    if source::file_with_data(path).is_some_and(|input| Output::standard().adds_to(&input)) {
        return Err(Failure::about(path, "the input is also the output"));
    }
    let mut tail = Tail::open(arguments).map_err(|error| Failure::of_path(path, error))?;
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
    unfinished: Unfinished,
    has_told_guess: bool,
    has_told_bad_bytes: bool,
    has_told_lost_path: bool,
}

/// The start of a line whose end has not been read. A line is printed when it is whole.
#[derive(Default)]
struct Unfinished {
    text: Vec<u8>,
    /// An earlier part was too long to hold, and has been printed.
    is_begun: bool,
    /// The previous line ended in a CR that has been printed as a line end. If an LF comes next, it
    /// is the rest of that CRLF and must be dropped.
    follows_cr: bool,
    /// For a follower, the file that `text` came from. It is kept open so that its length can be
    /// checked even after a rename.
    file: Option<fs::File>,
    /// The offset in the file at which `text` ends.
    end: u64,
    /// Whether the file has been seen to end at `end`. If not, `text` may be only the start of a
    /// line whose rest was lost when the log was cut.
    is_all: bool,
}

impl Unfinished {
    fn following(path: &Path) -> Self {
        Self { file: fs::File::open(path).ok(), ..Self::default() }
    }

    fn push(&mut self, text: &[u8]) {
        let is_late_lf = std::mem::take(&mut self.follows_cr) && text.starts_with(b"\n");
        self.text.extend(&text[usize::from(is_late_lf)..]);
        self.is_all = false;
    }

    /// Turns lone CRs into LFs, if a count of the whole file shows that they end its lines. A CR at
    /// the very end may be half of a CRLF, so it is left until the input `is_idle`.
    fn end_lines_at_crs(&mut self, input: &mut File, is_idle: bool) -> Result<()> {
        let is_waiting = !is_idle && self.text.ends_with(b"\r");
        let (text, waiting) = self.text.split_at(self.text.len() - usize::from(is_waiting));
        let is_lone = |cr: usize| match self.text.get(cr + 1) {
            Some(next) => !b"\r\n".contains(next),
            None => true,
        };
        if memchr::memchr_iter(b'\r', text).any(is_lone)
            && input.count_line_ends()?.breaks() == Breaks::Any
        {
            let mut translator = LineTranslator::new(Encoding::UTF8, Breaks::Any, Newline::Lf);
            let mut lines = Vec::new();
            translator.push(text, &mut lines)?;
            translator.finish(&mut lines)?;
            lines.extend(waiting);
            self.follows_cr = is_idle && text.ends_with(b"\r");
            self.text = lines;
        }
        Ok(())
    }

    fn print_whole_lines(&mut self, output: &mut impl Write) -> io::Result<()> {
        let whole = memchr::memrchr(b'\n', &self.text).map(|end| end + 1);
        // When an overlong line is printed in parts, its last byte is held back, since that may be
        // a CR that turns out to end the line.
        if let Some(len) = whole.or((self.text.len() > MOST_HELD).then(|| self.text.len() - 1)) {
            output.write_all(self.text.drain(..len).as_slice())?;
            self.is_begun = whole.is_none();
        }
        Ok(())
    }

    /// Sets `is_all` if the file now ends where `text` does.
    fn look_at_file(&mut self) {
        let len = || Some(self.file.as_ref()?.metadata().ok()?.len());
        self.is_all |= !self.text.is_empty() && len() == Some(self.end);
    }

    /// Ends this line because the next file has begun. It is printed if it is known to be whole, or
    /// if part of it has been printed already. A mere fragment is dropped.
    fn close(mut self, output: &mut impl Write) -> io::Result<()> {
        self.look_at_file();
        self.text.push(b'\n');
        if self.is_all || self.is_begun { output.write_all(&self.text) } else { Ok(()) }
    }
}

/// Moves to the first line to print.
fn find_first_line(input: &mut File, lines: Lines, follows: bool) -> Result<()> {
    // Read a sample, so that `auto` chooses the encoding. A `peek` would keep all the bytes in
    // memory, and any number of bytes may go by without giving text.
    io::copy(&mut input.utf8().take(SAMPLE), &mut io::sink())?;
    input.seterrors(Errors::Strict);
    let with_crs = first_line_by(input, Newline::Lf, lines, follows)?;
    let without_crs = first_line_by(input, Newline::Keep, lines, follows)?;
    // To learn whether lone CRs end lines takes a count of the whole file, so count only if the
    // answer changes where to start.
    if with_crs != without_crs && input.count_line_ends()?.breaks() == Breaks::Any {
        input.seek(SeekFrom::Start(with_crs))?;
    }
    Ok(())
}

/// Moves to the first line to print if lines are read with `newline`, and gives its offset.
fn first_line_by(input: &mut File, newline: Newline, lines: Lines, follows: bool) -> Result<u64> {
    let (start, count, step): (_, _, fn(&mut File) -> Result<bool>) = match lines {
        Lines::From(number) => (SeekFrom::Start(0), number.saturating_sub(1), File::skipline),
        Lines::Last(count) => (SeekFrom::End(0), count, File::backline),
    };
    input.setnewline(newline);
    input.seek(start)?;
    let mut passed = 0;
    while passed < count && step(input)? {
        passed += 1;
    }
    // A growing file may end inside a character, so a follower starts at a line.
    if lines == Lines::Last(0) && follows && input.backline()? {
        input.skipline()?;
    }
    input.tell()
}

/// Guesses the encoding again, from the start of `source` and its lines from `offset` on. Returns
/// `None` if the start is plain ASCII and bytes between the two parts go unread, since the evidence
/// for the first guess may lie there.
fn second_guess(source: &Source, offset: u64, hints: &Hints) -> io::Result<Option<Encoding>> {
    let lines = |start, most: u64| {
        let (mut bytes, mut part) = (source.bytes(), Vec::new());
        bytes.seek(SeekFrom::Start(start))?;
        let is_cut = bytes.take(most).read_to_end(&mut part)? as u64 == most;
        let last_end = memchr::memrchr2(b'\n', b'\r', &part).filter(|_| is_cut);
        part.truncate(last_end.map_or(part.len(), |end| end + 1));
        io::Result::Ok(part)
    };
    let start = lines(0, offset.min(PART_LEN))?;
    if start.is_ascii() && offset > PART_LEN {
        return Ok(None);
    }
    let mut detector = hints.detector();
    detector.push(&start);
    detector.push(&lines(offset, PART_LEN)?);
    Ok(detector.finish().encoding())
}

impl<'a> Tail<'a> {
    /// Opens the input, at the first line to print.
    fn open(arguments: &'a Arguments) -> Result<Self> {
        let Arguments { lines, follow, from, ref hints, ref file } = *arguments;
        let is_stream = source::is_stream(file)?;
        let (follows, source) = (follow && !is_stream, source::open_any(file)?);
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
            && let guess = input.getencoding().parse::<Encoding>()?
            && guess.extends_ascii()
            && let Some(better) = second_guess(&source, input.tell()?, hints)?
            && better.extends_ascii()
            && better != guess
        {
            let mut hints = hints.clone();
            hints.prefer.insert(0, better);
            // A follower only prefers the better guess. It keeps the other candidates, since the
            // file that replaces this one may be in any encoding.
            if !follows {
                hints.candidates = vec![better];
            }
            input = open(&hints)?;
        }
        let mut tail = Self {
            arguments,
            input,
            follows,
            unfinished: if follows { Unfinished::following(file) } else { Unfinished::default() },
            has_told_guess: false,
            has_told_bad_bytes: false,
            has_told_lost_path: false,
        };
        if follows {
            // The first `reopen` makes the library watch for cuts. Without it, a read after a cut
            // could run on into the middle of the new contents.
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
            if self.input.tell()? < self.unfinished.end {
                let new = Unfinished::following(&self.arguments.file);
                let old = std::mem::replace(&mut self.unfinished, new);
                old.close(&mut output.raw()).map_err(Error::from)?;
            }
            match has_more {
                Ok(true) => self.print_piece(&mut output.raw())?,
                Ok(false) => break,
                Err(error) => self.pass_bad_bytes(error.into())?,
            }
        }
        self.print_last_piece(&mut output.raw())?;
        Ok(output.flush()?)
    }

    fn print_piece(&mut self, output: &mut impl Write) -> Result<()> {
        let mut view = self.input.utf8();
        let text = view.fill_buf()?;
        self.unfinished.push(text);
        let len = text.len();
        view.consume(len);
        self.unfinished.end = self.input.tell()?;
        self.unfinished.end_lines_at_crs(&mut self.input, false)?;
        self.unfinished.print_whole_lines(output)?;
        self.tell_guess();
        Ok(())
    }

    fn print_last_piece(&mut self, output: &mut impl Write) -> Result<()> {
        self.unfinished.end_lines_at_crs(&mut self.input, true)?;
        self.unfinished.print_whole_lines(output)?;
        self.unfinished.look_at_file();
        if !self.follows {
            output.write_all(&self.unfinished.text)?;
        }
        Ok(())
    }

    /// Moves to the new contents if the log has been replaced or cut. A failure is reported once,
    /// and the next poll tries again.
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

    /// Reports the first bad bytes, and has later ones read as U+FFFD, so that one damaged line
    /// does not hide the rest of a log. Any other error is returned.
    fn pass_bad_bytes(&mut self, error: Error) -> Result<(), Failure> {
        let offset = error.offset().filter(|_| error.kind() == ErrorKind::Encoding);
        let Some(offset) = offset.filter(|_| !error.is_binary() && !self.has_told_bad_bytes) else {
            return Err(Failure::of_path(&self.arguments.file, error));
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
