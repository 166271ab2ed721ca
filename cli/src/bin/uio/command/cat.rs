//! `uio cat`.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use uncil_io::lines::Breaks;
use uncil_io::{Certainty, Detection, Encoding, Errors, File, Format, Newline, Options};

use super::flags::{self, ErrorFlags, Target};
use super::input::{self, Bytes};
use super::output::Output;
use crate::console::{self, Shown};
use crate::failure::Failure;
use crate::progress::Progress;
use crate::text::{self, Fault, Hints, Repairer, Source, Stop, Transcoder};
use crate::tree::STDIN;

const PIECE: usize = 64 * 1024;

#[derive(Args)]
#[command(after_help = "Examples:
  uio cat report.txt                       whatever it is in, as UTF-8
  uio cat -f cp1251 -o new.txt old.txt     from a known encoding, to a file
  uio cat -t same --newline crlf a.txt     only the line ends
  uio cat -t ascii//TRANSLIT menu.txt      the nearest spelling in ASCII
  uio cat --filter report.txt              for git's textconv, LESSOPEN and rg --pre")]
pub(crate) struct Arguments {
    /// The encoding of the input; see `uio encodings`
    #[arg(short, long, visible_alias = "from-code", value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    from: Encoding,
    /// Read each line as UTF-8 if it is that, and otherwise in ENC
    #[arg(long, value_name = "ENC", value_parser = flags::fallback)]
    fallback: Option<Encoding>,
    #[command(flatten)]
    hints: Hints,
    /// The encoding of the output, or `same` for the encoding and BOM of the input
    #[arg(short, long, visible_alias = "to-code", value_name = "ENC", default_value = "utf8", value_parser = Target::parse)]
    to: Target,
    /// The line ends of the output
    #[arg(long, value_enum, default_value = "keep")]
    newline: LineEnds,
    #[command(flatten)]
    errors: ErrorFlags,
    /// Write to FILE, which is replaced only on success and may be an input
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Say nothing of guesses, pass binary data through, and read bad bytes as U+FFFD
    #[arg(long)]
    filter: bool,
    /// List the encodings, as `uio encodings` does
    #[arg(short, long)]
    pub(super) list: bool,
    /// The inputs; - is standard input
    #[arg(value_name = "FILE", default_value = STDIN)]
    files: Vec<PathBuf>,
}

impl Arguments {
    /// `--fallback` takes the place of `--from`, in all but UTF-16 and UTF-32.
    fn from(&self) -> Encoding {
        self.fallback.map_or(self.from, |_| Encoding::AUTO)
    }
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
    let mut cat = Cat { arguments, output, format, has_written: false, found: None, progress };
    for path in &arguments.files {
        cat.append(path)?;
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
    /// What the whole of the input in hand is, if that is known.
    found: Option<Detection>,
    progress: Progress,
}

impl Cat<'_> {
    /// Refuses an input that the output would never let end, and says whether the output replaces it.
    fn guard(&mut self, path: &Path) -> Result<bool, Failure> {
        let Some(input) = input::file_with_data(path) else { return Ok(false) };
        if self.output.adds_to(&input) {
            return Err(Failure::about(path, "the input is also the output; use -o"));
        }
        Ok(self.output.claims(&input))
    }

    /// The input and what all of it is, if that matters and can be known before it is copied.
    fn examine(&self, path: &Path, is_replaced: bool) -> io::Result<Option<(Source, Detection)>> {
        let source = match self.arguments.from() {
            // Only the whole of an input shows that it is text, so a stream is read to its end.
            _ if self.arguments.filter => input::any_source(path)?,
            from if from != Encoding::AUTO => return Ok(None),
            _ if is_replaced => Source::open(&self.output.name)?,
            _ if input::is_stream(path)? => return Ok(None),
            _ => Source::open(path)?,
        };
        let found = source.detect(&self.arguments.hints)?;
        Ok(Some((source, found)))
    }

    fn append(&mut self, path: &Path) -> Result<(), Failure> {
        let (Arguments { fallback, filter, .. }, from) = (self.arguments, self.arguments.from());
        let is_replaced = self.guard(path)?;
        let whole = self.examine(path, is_replaced).map_err(|it| Failure::of_path(path, it))?;
        let input = match &whole {
            Some((source, found)) if found.encoding().is_some() && from == Encoding::AUTO => {
                Hints::settled_by(found).options(from).wrap_seekable(source.bytes())?.into()
            }
            Some((source, found)) if *filter => match found.encoding() {
                None if from.is_ascii_compatible() => return self.pass_through(path, source),
                _ => source.text(from, Errors::Strict)?.into(),
            },
            Some((_, found))
                if fallback.is_none() && (is_replaced || found.unsupported().is_some()) =>
            {
                text::ensure_supported(found).map_err(|error| Failure::of_path(path, error))?;
                return Err(binary(path));
            }
            _ => input::open(path, from, &self.arguments.hints)?,
        };
        self.found = whole.map(|(_, found)| found).filter(|found| found.encoding().is_some());
        let path = if path.as_os_str() == STDIN { "<stdin>".as_ref() } else { path };
        let is_wide = || {
            let by_bom = || uncil_io::detect(&input::possible_bom(&mut input.lock()));
            let found = self.found.clone().or_else(|| Some(by_bom()).filter(Detection::bom));
            found.and_then(|found| found.encoding()).is_some_and(|found| found.unit_len() > 1)
        };
        let fallback = match *fallback {
            Some(fallback) if !is_wide() => Some(fallback),
            _ => self.transcode(path, &mut input.lock(), None)?,
        };
        let Some(fallback) = fallback else { return Ok(()) };
        let repaired = Repairer::new(BufReader::with_capacity(PIECE, Bytes(input)), fallback);
        let options = Options::new().encoding(Encoding::UTF8).newline(Newline::Keep);
        self.transcode(path, &mut options.wrap_reader(repaired)?, Some(fallback)).map(drop)
    }

    fn pass_through(&mut self, path: &Path, source: &Source) -> Result<(), Failure> {
        let mut bytes = BufReader::with_capacity(PIECE, source.bytes());
        while let piece @ [_, ..] = bytes.fill_buf().map_err(|it| Failure::of_path(path, it))? {
            let (written, len) = (self.output.file.lock().raw().write_all(piece), piece.len());
            written.map_err(|error| Failure::of_path(&self.output.name, error))?;
            bytes.consume(len);
        }
        Ok(())
    }

    /// Copies `input`, which may have been `repaired` with a fallback. If it turns out to be mixed,
    /// and bad bytes are to be passed, this gives the fallback with which to copy the rest.
    fn transcode(
        &mut self,
        path: &Path,
        input: &mut File,
        repaired: Option<Encoding>,
    ) -> Result<Option<Encoding>, Failure> {
        let mut policies = self.arguments.errors.policies(Some(self.arguments.to));
        if self.arguments.filter && policies.input == Errors::Strict {
            policies.input = Errors::Replace;
        }
        let change = match self.arguments.newline {
            LineEnds::Keep => None,
            LineEnds::Lf => Some((Breaks::Any, Newline::Lf)),
            LineEnds::Crlf => Some((Breaks::Any, Newline::CrLf)),
        };
        let format =
            self.format_from_here().map_err(|error| Failure::of_path(&self.output.name, error))?;
        let mut transcoder = Transcoder::new(input, format, policies.output, change);
        let mut mixed = None;
        match self.copy(path, &mut transcoder, policies.input, &mut mixed) {
            Ok(()) => Ok(mixed),
            Err(Stop::Unreadable(mut fault)) if repaired.is_none() => {
                let cure = cure(path, self.arguments, transcoder.input, &fault, mixed);
                // The library gives no offset for a BOM that contradicts the encoding.
                fault.offset.get_or_insert(0);
                Err(Failure::about(path, fault.describe(&cure)))
            }
            Err(stop) => Err(self.explain(path, stop, repaired)),
        }
    }

    /// The format of the next text, which has a BOM only at the start of the output.
    fn format_from_here(&self) -> uncil_io::Result<Format> {
        let format = self.format.unwrap_or(Format::new(Encoding::UTF8));
        Ok(format.with_bom(format.bom() && self.output.file.lock().offset()? == 0))
    }

    /// At a line of UTF-8 in legacy text, it ends, and sets `mixed` to the legacy encoding.
    fn copy(
        &mut self,
        path: &Path,
        transcoder: &mut Transcoder<'_>,
        errors: Errors,
        mixed: &mut Option<Encoding>,
    ) -> Result<(), Stop> {
        let mut offset = transcoder.input.offset().map_err(Stop::Reading)?;
        let head = match self.format {
            None => input::possible_bom(transcoder.input),
            Some(_) => Vec::new(),
        };
        let mut is_decided = false;
        let mut is_watching = transcoder.input.getencoding() == Encoding::AUTO.name();
        transcoder.input.seterrors(if is_watching { Errors::Strict } else { errors });
        loop {
            // Only strict reading notices such a line, so `errors` waits for the first fault.
            if is_watching && transcoder.input.utf8().fill_buf().is_err() {
                if text::is_at_utf8_line(transcoder.input).unwrap_or(false) {
                    *mixed = transcoder.input.getencoding().parse().ok();
                }
                transcoder.input.seterrors(errors);
                is_watching = false;
            }
            let has_more = match mixed {
                Some(_) if errors != Errors::Strict => Ok(false),
                _ => transcoder.read(),
            };
            if !is_decided && transcoder.input.certainty() != Certainty::Undecided {
                self.tell_guess(path, transcoder.input);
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

    fn tell_guess(&self, path: &Path, input: &File) {
        if input.certainty() == Certainty::Guess && !self.arguments.filter {
            let others = self.found.as_ref().map_or(input.alternatives(), Detection::alternatives);
            let others: Vec<_> = others.iter().map(|other| other.name()).collect();
            let doubt = match &*others.join(" or ") {
                "" => String::new(),
                others => format!(", but it may be {others}"),
            };
            let (name, guess) = (Shown(path), input.getencoding());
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

    fn explain(&self, input: &Path, stop: Stop, repaired: Option<Encoding>) -> Failure {
        let (mut fault, cure) = match stop {
            Stop::Unreadable(fault) => {
                let reason = repaired.map_or(fault.reason, text::in_neither);
                (Fault { reason, ..fault }, "use another --fallback ENC or --errors replace")
            }
            Stop::Unmappable(fault) => (fault, "use another --to ENC or --errors replace"),
            Stop::Reading(error) if error.is_binary() => return binary(input),
            Stop::Reading(error) => return Failure::of_path(input, error),
            Stop::Writing(error) => return Failure::of_path(&self.output.name, error),
        };
        fault.offset.take_if(|_| repaired.is_some());
        Failure::about(input, fault.describe(cure))
    }
}

/// What the user can do about bytes that cannot be read.
fn cure(
    path: &Path,
    arguments: &Arguments,
    input: &File,
    fault: &Fault,
    mixed: Option<Encoding>,
) -> String {
    if let Some(cure) = fault.only_cure() {
        return cure.into();
    }
    let guess = || {
        input::file_with_data(path)?;
        Source::open(path).ok()?.guess_fallback(&arguments.hints).ok()
    };
    match mixed {
        _ if fault.offset.is_none() => "leave out --from".into(),
        Some(legacy) => text::fallback_advice(&[legacy]),
        None if arguments.from == Encoding::UTF8 => {
            "use --from ENC, --fallback ENC or --errors replace".into()
        }
        None if input.getencoding() == Encoding::UTF8.name() => {
            text::fallback_advice(&guess().unwrap_or_default()) + ", or --errors replace"
        }
        None => "use --from ENC or --errors replace".into(),
    }
}

fn binary(input: &Path) -> Failure {
    Failure::about(input, "is binary data, not text; to read it all the same, use --from ENC")
}
