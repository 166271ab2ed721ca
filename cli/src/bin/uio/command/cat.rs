//! `uio cat`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use uncil_io::lines::Breaks;
use uncil_io::{Certainty, Encoding, Errors, File, Format, Newline, Options};

use super::flags::{self, ErrorFlags, Target};
use super::input;
use super::output::Output;
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::text::{Source, Stop, Transcoder};
use crate::tree::STDIN;

#[derive(Args)]
#[command(after_help = "Examples:
  uio cat report.txt                       whatever it is in, as UTF-8
  uio cat -f cp1251 -o new.txt old.txt     from a known encoding, to a file
  uio cat -t same --newline crlf a.txt     only the line ends
  uio cat -t ascii//TRANSLIT menu.txt      the nearest spelling in ASCII")]
pub(crate) struct Arguments {
    /// The encoding of the input; see `uio encodings`
    #[arg(short, long, value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    from: Encoding,
    /// The encoding of the output, or `same` for the encoding and BOM of the input
    #[arg(short, long, value_name = "ENC", default_value = "utf8", value_parser = Target::parse)]
    to: Target,
    /// The line ends of the output
    #[arg(long, value_enum, default_value = "keep")]
    newline: LineEnds,
    #[command(flatten)]
    errors: ErrorFlags,
    /// Write to FILE, which is replaced only on success and may be an input
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The inputs; - is standard input
    #[arg(value_name = "FILE", default_value = STDIN)]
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

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let output = match arguments.output.as_deref().filter(|name| name.as_os_str() != "-") {
        Some(name) => Output::open(name).map_err(|error| Failure::of_path(name, error))?,
        None => Output::standard(),
    };
    // A file that is added to may already have a byte order.
    let format = arguments.to.encoding.map(|to| {
        let mut file = output.file.lock();
        file.setencoding(to.name()).and_then(|()| file.format())
    });
    let format = format.transpose().map_err(|error| Failure::of_path(&output.name, error))?;
    let progress = Progress::of_bytes(&arguments.files, output.file != uncil_io::stdout());
    let mut cat = Cat { arguments, output, format, has_written: false, progress };
    for path in &arguments.files {
        cat.guard(path)?;
        cat.append(&mut input::open(path, arguments.from)?.lock())?;
    }
    let name = cat.output.name.clone();
    cat.output.commit().map_err(|error| Failure::of_path(&name, error))
}

struct Cat<'a> {
    arguments: &'a Arguments,
    output: Output,
    /// With `--to same`, this is unknown for as long as the input is plain ASCII.
    format: Option<Format>,
    has_written: bool,
    progress: Progress,
}

impl Cat<'_> {
    /// Refuses an input that the output would destroy.
    fn guard(&mut self, path: &Path) -> Result<(), Failure> {
        let Some(input) = input::file_with_data(path) else { return Ok(()) };
        if self.output.adds_to(&input) {
            return Err(Failure::about(path, "the input is also the output; use -o"));
        }
        if self.output.claims(&input) && self.arguments.from == Encoding::AUTO {
            let found = Source::open(&self.output.name).and_then(|source| source.detect());
            if found.map_err(|error| Failure::of_path(path, error))?.encoding().is_none() {
                return Err(binary(path));
            }
        }
        Ok(())
    }

    fn append(&mut self, input: &mut File) -> Result<(), Failure> {
        let policies = self.arguments.errors.policies(Some(self.arguments.to));
        input.seterrors(policies.input);
        let change = match self.arguments.newline {
            LineEnds::Keep => None,
            LineEnds::Lf => Some((Breaks::Any, Newline::Lf)),
            LineEnds::Crlf => Some((Breaks::Any, Newline::CrLf)),
        };
        let format =
            self.format_from_here().map_err(|error| Failure::of_path(&self.output.name, error))?;
        let mut transcoder = Transcoder::new(input, format, policies.output, change);
        self.copy(&mut transcoder).map_err(|stop| self.explain(name_of(transcoder.input), stop))
    }

    /// The format of the next text, which has a BOM only at the start of the output.
    fn format_from_here(&self) -> uncil_io::Result<Format> {
        let format = self.format.unwrap_or(Format::new(Encoding::UTF8));
        Ok(format.with_bom(format.bom() && self.output.file.lock().offset()? == 0))
    }

    fn copy(&mut self, transcoder: &mut Transcoder<'_>) -> Result<(), Stop> {
        let mut offset = transcoder.input.offset().map_err(Stop::Reading)?;
        let head = match self.format {
            None => input::possible_bom(transcoder.input),
            Some(_) => Vec::new(),
        };
        let mut is_decided = false;
        loop {
            let has_more = transcoder.read();
            if !is_decided && transcoder.input.certainty() != Certainty::Undecided {
                self.tell_guess(transcoder.input);
                self.follow(transcoder, &head).map_err(Stop::Writing)?;
                is_decided = true;
            }
            let mut output = self.output.file.lock();
            if !matches!(has_more, Ok(true)) {
                return transcoder.finish(&mut output.raw()).and(has_more.map(drop));
            }
            transcoder.write(&mut output.raw())?;
            self.has_written = true;
            if !transcoder.input.canseek() {
                // The next read may wait for a long time.
                output.flush().map_err(Stop::Writing)?;
            }
            let now = transcoder.input.offset().map_err(Stop::Reading)?;
            self.progress.advance(now.saturating_sub(std::mem::replace(&mut offset, now)));
        }
    }

    fn tell_guess(&self, input: &File) {
        if input.certainty() == Certainty::Guess {
            let others: Vec<_> = input.alternatives().iter().map(|other| other.name()).collect();
            let doubt = match &*others.join(" or ") {
                "" => String::new(),
                others => format!(", but it may be {others}"),
            };
            let (name, guess) = (Shown(name_of(input)), input.getencoding());
            let notice =
                format!("{name}: guessed {guess}{doubt}; if that is wrong, use --from ENC");
            self.progress.around(|| console::notify(&notice));
        }
    }

    /// For `--to same`, gives the output the format of the input, which starts with `head`.
    fn follow(&mut self, transcoder: &mut Transcoder<'_>, head: &[u8]) -> uncil_io::Result<()> {
        if self.format.is_some() {
            return Ok(());
        }
        // Asked of the input itself, this would keep the whole first line of a stream in memory.
        let options = Options::new().encoding(transcoder.input.getencoding());
        let format = options.errors(Errors::Replace).reader(head)?.format()?;
        // UTF-16 or EBCDIC cannot follow the ASCII of an earlier input.
        let can_follow = !self.has_written || format.encoding().is_ascii_compatible();
        let format = if can_follow { format } else { Format::new(Encoding::UTF8) };
        self.output.file.lock().setencoding(format.encoding().name())?;
        self.format = Some(format.with_bom(format.bom() && !head.is_empty()));
        transcoder.imitate(self.format_from_here()?)
    }

    fn explain(&self, input: &Path, stop: Stop) -> Failure {
        let (fault, cure) = match stop {
            Stop::Unreadable(fault) if fault.offset.is_none() => (fault, "leave out --from"),
            Stop::Unreadable(fault) => (fault, "use --from ENC or --errors replace"),
            Stop::Unmappable(fault) => (fault, "use another --to ENC or --errors replace"),
            Stop::Reading(error) if error.is_binary() => return binary(input),
            Stop::Reading(error) => return error.into(),
            Stop::Writing(error) => return Failure::of_path(&self.output.name, error),
        };
        Failure::about(input, fault.describe(cure))
    }
}

fn name_of(input: &File) -> &Path {
    input.path().unwrap_or(STDIN.as_ref())
}

fn binary(input: &Path) -> Failure {
    Failure::about(input, "is binary data, not text; to read it all the same, use --from ENC")
}
