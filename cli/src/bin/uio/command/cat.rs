//! `uio cat`: joins its inputs into one output, converting a piece at a time.

use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use uncil_io::lines::Breaks;
use uncil_io::{Certainty, Decoder, Detection, Encoding, Error, Errors, Fault, File, Format};
use uncil_io::{Handle, Inquiry, Newline, Options, Result, Transcoder};

use super::flags::{self, ErrorFlags, Target};
use super::output::Output;
use crate::console::{self, Progress, Shown};
use crate::failure::Failure;
use crate::hints::Hints;
use crate::source::{self, Source};
use crate::tree::STDIN;
use crate::wording::{self, Complaint};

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
    /// The encoding to read in. `--fallback` overrides `--from` with `auto`, so that UTF-16 and
    /// UTF-32 are still recognised.
    fn from(&self) -> Encoding {
        self.fallback.map_or(self.from, |_| Encoding::AUTO)
    }

    /// The decoder for `input`. `found` is the result of detection, if an earlier pass has made
    /// one.
    fn decoder(&self, input: &File, found: Option<&Detection>) -> Result<Decoder> {
        let errors = match self.errors.policies(Some(self.to)).input {
            errors if errors.stops_at_bad_bytes() && self.filter => Errors::Replace,
            errors => errors,
        };
        let decoder = self.hints.options(self.from()).errors(errors).decoder()?;
        let decoder = match found {
            Some(found) => decoder.detected(found),
            None if input.canseek() => decoder.look_ahead(),
            None => decoder,
        };
        match self.fallback {
            Some(fallback) => decoder.fallback(fallback),
            None => Ok(decoder),
        }
    }

    /// The transcoder for everything written to `output`. It starts with a stand-in decoder, which
    /// each input replaces with its own.
    fn transcoder(&self, output: &mut File) -> Result<Transcoder> {
        let is_at_start = output.offset()? == 0;
        let to = match self.to.encoding {
            // When appending, go on in the byte order that the file already has.
            Some(to) if !is_at_start => {
                output.setencoding(to.name())?;
                output.format()?.encoding()
            }
            to => to.unwrap_or(Encoding::AUTO),
        };
        let nothing = Decoder::new(Encoding::UTF8, Errors::Strict);
        let transcoder = Transcoder::new(nothing, to, self.errors.policies(Some(self.to)).output);
        let transcoder = if is_at_start { transcoder } else { transcoder.without_bom() };
        Ok(match self.newline {
            LineEnds::Keep => transcoder,
            LineEnds::Lf => transcoder.newline(Breaks::Any, Newline::Lf),
            LineEnds::Crlf => transcoder.newline(Breaks::Any, Newline::CrLf),
        })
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
        Some(name) => {
            Output::open(name, &arguments.files).map_err(|error| Failure::of_path(name, error))?
        }
        None => Output::standard(),
    };
    let name = output.name.clone();
    let transcoder = arguments.transcoder(&mut output.file.lock());
    let transcoder = transcoder.map_err(|error| Failure::of_path(&name, error))?;
    let progress = Progress::of_bytes(&arguments.files, output.file != uncil_io::stdout());
    let mut cat = Cat { arguments, output, transcoder, progress };
    for path in &arguments.files {
        cat.append(path)?;
    }
    let encoding = Format::new(cat.transcoder.encoding()).encoding();
    cat.output.commit(encoding).map_err(|error| Failure::of_path(&name, error))
}

struct Cat<'a> {
    arguments: &'a Arguments,
    output: Output,
    transcoder: Transcoder,
    progress: Progress,
}

impl Cat<'_> {
    /// Returns whether the output is to replace this input. Fails if the output is appended to it,
    /// as in `uio cat a >> a`, since the input would then never end.
    fn guard(&mut self, path: &Path) -> Result<bool, Failure> {
        let Some(input) = source::file_with_data(path) else { return Ok(false) };
        if self.output.adds_to(&input) {
            return Err(Failure::about(path, "the input is also the output; use -o"));
        }
        Ok(self.output.claims(&input))
    }

    /// Opens the input. Under `--filter`, or for a regular file under `auto`, this first detects
    /// the encoding from the whole input, and returns that too.
    fn open(&self, path: &Path, is_replaced: bool) -> Result<(Handle, Option<Detection>)> {
        let Arguments { hints, filter, fallback, .. } = self.arguments;
        let source = match self.arguments.from() {
            // Only the whole of an input shows that it is text, so a stream is read to its end.
            _ if *filter => source::open_any(path)?,
            from if from != Encoding::AUTO => return Ok((source::open_once(path)?, None)),
            _ if is_replaced => Source::open(&self.output.name)?,
            _ if source::is_stream(path)? => return Ok((source::open_once(path)?, None)),
            _ => Source::open(path)?,
        };
        let found = source.detect(hints)?;
        match found.fault().filter(|_| !filter && fallback.is_none()) {
            Some(Fault::Binary) if is_replaced => Err(Fault::Binary.into()),
            Some(fault @ Fault::Unsupported { .. }) => Err(fault.clone().into()),
            _ => Ok((Options::new().wrap_seekable(source.bytes())?.into(), Some(found))),
        }
    }

    fn append(&mut self, path: &Path) -> Result<(), Failure> {
        let is_replaced = self.guard(path)?;
        let (input, found) =
            self.open(path, is_replaced).map_err(|error| Failure::of_path(path, error))?;
        let name = if path.as_os_str() == STDIN { "<stdin>".as_ref() } else { path };
        let mut input = input.lock();
        let passes_through = self.arguments.filter
            && self.arguments.from().is_ascii_compatible()
            && found.as_ref().is_some_and(|found| found.encoding().is_none());
        self.transcoder.next_input(self.arguments.decoder(&input, found.as_ref())?);
        let (mut bytes, mut has_told_guess) = (Vec::new(), false);
        loop {
            let mut raw = input.raw();
            let piece = raw.fill_buf().map_err(|error| Failure::of_path(name, error))?;
            bytes.clear();
            let result = match piece {
                _ if passes_through => bytes.write_all(piece).map_err(Error::from),
                [] => self.transcoder.finish(&mut bytes),
                _ => self.transcoder.push(piece, &mut bytes),
            };
            let len = piece.len();
            raw.consume(len);
            has_told_guess = has_told_guess || self.tell_guess(name);
            // Flush if the input is a stream, since its next read may wait for a long time.
            self.write(&bytes, !input.canseek())?;
            result.map_err(|error| self.explain(name, path, &mut input, error))?;
            self.progress.advance(len as u64);
            if len == 0 {
                return Ok(());
            }
        }
    }

    fn write(&self, bytes: &[u8], flushes: bool) -> Result<(), Failure> {
        let mut output = self.output.file.lock();
        let written = output.raw().write_all(bytes).map_err(Error::from);
        let flushed = written.and_then(|()| if flushes { output.flush() } else { Ok(()) });
        flushed.map_err(|error| Failure::of_path(&self.output.name, error))
    }

    /// Tells the user if the encoding of the input is a guess, and returns whether it did.
    fn tell_guess(&self, name: &Path) -> bool {
        let decoder = self.transcoder.decoder();
        let guess = match decoder.fallback_encoding() {
            _ if self.arguments.filter => return false,
            Some(legacy) if self.arguments.fallback.is_none() => legacy,
            _ if decoder.certainty() == Certainty::Guess => decoder.encoding(),
            _ => return false,
        };
        let doubt = match decoder.alternatives() {
            [] => String::new(),
            others => format!(", but it may be {}", wording::list(others, " or ")),
        };
        let notice =
            format!("{}: guessed {guess}{doubt}; if that is wrong, use --from ENC", Shown(name));
        self.progress.around(|| console::notify(&notice));
        true
    }

    /// Turns an error of the transcoder into a message with the line, the reason and a remedy.
    fn explain(&self, name: &Path, path: &Path, input: &mut File, error: Error) -> Failure {
        let Some(fault) = error.fault().filter(|_| !error.is_binary()) else {
            return Failure::of_path(name, error);
        };
        let (decoder, before) = (self.transcoder.decoder(), self.transcoder.line_ends());
        // The line number depends on whether lone CRs end lines, which takes a count of the whole
        // file. A stream cannot be counted, so there the text read so far decides.
        let needs_count = before.line(Breaks::Any) != before.line(Breaks::CrsLf);
        let mut count = || {
            input.setencoding(decoder.encoding().name())?;
            input.count_line_ends()
        };
        let all = if needs_count { count().unwrap_or(before) } else { before };
        let complaint = Complaint {
            fault,
            line: before.line(all.breaks()),
            offset: error.offset().unwrap_or(0),
            fallback: decoder.fallback_encoding(),
        };
        let remedy = complaint.remedy().map_or_else(|| self.remedy(path, fault), String::from);
        Failure::about(name, complaint.describe(&remedy))
    }

    /// What the user can do about `fault`.
    fn remedy(&self, path: &Path, fault: &Fault) -> String {
        let likely = || {
            source::file_with_data(path)?;
            let inquiry = Inquiry::new(&self.arguments.hints.options(Encoding::AUTO)).ok()?;
            inquiry.likely_fallbacks(&mut Source::open(path).ok()?.buffered()).ok()
        };
        match *fault {
            Fault::Unwritable { .. } => "use another --to ENC or --errors replace".into(),
            Fault::WrongBom { .. } => "leave out --from".into(),
            Fault::SecondEncoding { first, second, .. }
                if second == Encoding::UTF8 && first.extends_ascii() =>
            {
                wording::fallback_advice(&[first])
            }
            _ if self.arguments.from == Encoding::UTF8 => {
                "use --from ENC, --fallback ENC or --errors replace".into()
            }
            _ if self.transcoder.decoder().encoding() == Encoding::UTF8 => {
                wording::fallback_advice(&likely().unwrap_or_default()) + ", or --errors replace"
            }
            _ => "use --from ENC or --errors replace".into(),
        }
    }
}
