//! `uio cat`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use uncil_io::{Certainty, Encoding, Error, ErrorKind, Errors, File, Newline};

use crate::failure::Failure;
use crate::input;
use crate::output::Output;
use crate::progress::Progress;

const CHUNK: usize = 64 * 1024;

#[derive(Args)]
pub(crate) struct Arguments {
    /// The encoding of the input; see `uio encodings`
    #[arg(short, long, value_name = "ENC", default_value = "auto")]
    from: Encoding,
    /// The encoding of the output
    #[arg(short, long, value_name = "ENC", default_value = "utf8", value_parser = definite)]
    to: Encoding,
    /// The line ends of the output
    #[arg(long, value_enum, default_value = "keep")]
    newline: LineEnds,
    /// What to do with bytes or characters that cannot be converted
    #[arg(long, value_enum, default_value = "strict")]
    errors: Policy,
    /// Write to FILE, which is replaced only on success and may be an input
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The inputs; - is standard input
    #[arg(value_name = "FILE", default_value = input::STDIN)]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LineEnds {
    /// As in the input
    Keep,
    /// LF, for any of LF, CRLF and CR
    Lf,
    /// CRLF, for any of LF, CRLF and CR
    Crlf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Stop, and say where
    Strict,
    /// Read U+FFFD for bad bytes, and write ? for what the output encoding lacks
    Replace,
}

fn definite(name: &str) -> Result<Encoding, String> {
    match name.parse::<Encoding>() {
        Ok(encoding) if encoding.name() == "auto" => Err("auto is only for input".into()),
        result => result.map_err(|error| error.to_string()),
    }
}

impl Arguments {
    fn configure(&self, file: &mut File) {
        file.setnewline(match self.newline {
            LineEnds::Keep => Newline::Keep,
            LineEnds::Lf => Newline::Lf,
            LineEnds::Crlf => Newline::CrLf,
        });
        file.seterrors(match self.errors {
            Policy::Strict => Errors::Strict,
            Policy::Replace => Errors::Replace,
        });
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let output = Output::open(arguments.output.as_deref())?;
    output.file.lock().setencoding(arguments.to.name())?;
    arguments.configure(&mut output.file.lock());
    let is_to_file = output.file != uncil_io::stdout();
    let mut progress = Progress::new(&arguments.files, is_to_file);
    for path in &arguments.files {
        if !is_to_file && input::is_standard_output(path) {
            let name = path.display();
            return Err(Failure::Message(format!("{name}: the input is also the output; use -o")));
        }
        let input = input::open(path, arguments.from)?;
        let mut input = input.lock();
        arguments.configure(&mut input);
        Conversion { input: &mut input, output: &output, lines: Lines::default() }
            .run(&mut progress)?;
    }
    output.commit()
}

struct Conversion<'a> {
    input: &'a mut File,
    output: &'a Output,
    lines: Lines,
}

enum Stop {
    Reading(Error),
    Writing(Error),
}

impl Conversion<'_> {
    fn run(mut self, progress: &mut Progress) -> Result<(), Failure> {
        let mut chunk = vec![0; CHUNK];
        let (mut offset, mut has_told_guess) = (self.input.offset()?, false);
        loop {
            let copied = self.copy(&mut chunk);
            if !has_told_guess && self.input.certainty() == Certainty::Guess {
                let (name, guess) = (self.name().display(), self.input.getencoding());
                progress
                    .notify(&format!("{name}: guessed {guess}; if that is wrong, use --from ENC"));
                has_told_guess = true;
            }
            if copied.map_err(|stop| self.explain(stop))? == 0 {
                return Ok(());
            }
            let now = self.input.offset()?;
            progress.advance(now - std::mem::replace(&mut offset, now));
        }
    }

    /// Copies some text and returns its length. If that fails, the input has not moved.
    fn copy(&mut self, chunk: &mut [u8]) -> Result<usize, Stop> {
        let mut output = self.output.file.lock();
        let len = self.input.attempt(|input| {
            let len = input.utf8().read(chunk).map_err(|error| Stop::Reading(error.into()))?;
            output.utf8().write_all(&chunk[..len]).map_err(|error| Stop::Writing(error.into()))?;
            Ok(len)
        })?;
        self.lines.count(&chunk[..len]);
        if !self.input.canseek() {
            // The next read may wait for a long time.
            output.flush().map_err(Stop::Writing)?;
        }
        Ok(len)
    }

    fn explain(&mut self, stop: Stop) -> Failure {
        let (error, offset, cure) = match stop {
            Stop::Reading(error) if error.kind() == ErrorKind::Encoding => {
                let (offset, cure) = match error.offset() {
                    Some(offset) => (offset, "use --from ENC or --errors replace"),
                    None => (0, "leave out --from"),
                };
                (error, offset, cure)
            }
            Stop::Writing(error) if error.kind() == ErrorKind::Encoding => {
                (error, self.copy_to_unmappable(), "use another --to ENC or --errors replace")
            }
            Stop::Reading(error) => return error.into(),
            Stop::Writing(error) => return Failure::of_path(&self.output.name, error),
        };
        let (name, line, reason) = (self.name().display(), self.lines.ended + 1, error.reason());
        Failure::Message(format!("{name}: line {line}, byte {offset}: {reason}; {cure}"))
    }

    /// Copies single characters until one fails, and returns its offset in the input.
    fn copy_to_unmappable(&mut self) -> u64 {
        loop {
            let offset = self.input.offset().unwrap_or_default();
            match self.input.read_text(1) {
                Ok(Some(text)) if self.output.file.lock().write(&text).is_ok() => {
                    self.lines.count(text.as_bytes());
                }
                _ => return offset,
            }
        }
    }

    fn name(&self) -> &Path {
        self.input.path().unwrap_or(input::STDIN.as_ref())
    }
}

/// Counts LF, CRLF and CR alike, whether or not they have been translated.
#[derive(Default)]
struct Lines {
    ended: usize,
    is_after_cr: bool,
}

impl Lines {
    fn count(&mut self, text: &[u8]) {
        let bare_crs =
            memchr::memchr_iter(b'\r', text).filter(|cr| text.get(cr + 1) != Some(&b'\n'));
        self.ended += memchr::memchr_iter(b'\n', text).count() + bare_crs.count();
        self.ended -= usize::from(self.is_after_cr && text.starts_with(b"\n"));
        self.is_after_cr = text.ends_with(b"\r");
    }
}
