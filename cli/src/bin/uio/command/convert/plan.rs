//! Decides what to do with one file, and writes its new contents beside it.

use std::io::{BufRead, BufReader, BufWriter, IntoInnerError};
use std::path::{Path, PathBuf};
use std::{fs, io};

use uncil_io::lines::LineTranslator;
use uncil_io::{Certainty, Encoding, Errors, Format, Newline};

use super::arguments::Arguments;
use super::draft::{Draft, Drafted};
use super::report::Outcome;
use crate::console::Shown;
use crate::failure::Failure;
use crate::replace::{self, Replacement, Stamp};
use crate::text::{Diagnosis, FromFlag, Source, Stop, Survey, Transcoder, side_by_side};
use crate::tree::{Entry, Kind};

/// How much is read or written at a time.
const PIECE: usize = 64 * 1024;

/// What is to become of a file. If there is a change, the outcome holds once that is committed.
pub(super) struct Plan {
    pub(super) outcome: Outcome,
    pub(super) change: Option<Change>,
}

pub(super) struct Change {
    pub(super) replacement: Replacement,
    /// The name by which the user knows the file, and the one behind any symbolic link.
    pub(super) path: PathBuf,
    pub(super) real: PathBuf,
    pub(super) old: Stamp,
}

impl From<Outcome> for Plan {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, change: None }
    }
}

/// Why a file is left as it is.
struct Refusal(String);

impl<E: Into<uncil_io::Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(error.into().reason())
    }
}

impl Plan {
    pub(super) fn new(entry: &Entry, arguments: &Arguments) -> Self {
        Self::try_new(entry, arguments).unwrap_or_else(|Refusal(reason)| {
            Outcome::Left(Failure::about(&entry.path, reason)).into()
        })
    }

    fn try_new(Entry { path, kind }: &Entry, arguments: &Arguments) -> Result<Self, Refusal> {
        let real = match kind {
            Kind::File => path.clone(),
            Kind::Link => fs::canonicalize(path)?,
            Kind::Stream => return Ok(Outcome::Special(path.clone()).into()),
        };
        if arguments.backup.as_ref().is_some_and(|backups| backups.includes(&real)) {
            return Ok(Outcome::Backup.into());
        }
        let (source, old) = Source::open_stamped(&real)?;
        let Some(diagnosis) = Diagnosis::of(&source, arguments.from, arguments.to())? else {
            return Ok(Outcome::Binary.into());
        };
        let job = Job::new(&source, &diagnosis, arguments);
        let Drafted::Different(replacement) = job.draft(&real)? else {
            if !arguments.dry_run {
                replace::clear_leftover(&real);
            }
            return Ok(Outcome::Unchanged(job.notice(path)).into());
        };
        if let Some(backups) = &arguments.backup {
            backups.ensure_possible(&real, &old)?;
        }
        let change =
            replacement.map(|replacement| Change { replacement, path: path.clone(), real, old });
        Ok(Self { outcome: Outcome::Converted(job.describe(path)), change })
    }
}

struct Job<'a> {
    source: &'a Source,
    survey: &'a Survey,
    from_flag: FromFlag,
    arguments: &'a Arguments,
    /// The encoding and the line ends to write, where they are not those that the file has.
    to: Option<Encoding>,
    newline: Option<Newline>,
}

impl<'a> Job<'a> {
    fn new(source: &'a Source, diagnosis: &'a Diagnosis, arguments: &'a Arguments) -> Self {
        let Diagnosis { survey, from_flag } = diagnosis;
        let to = arguments.to().filter(|&to| survey.fault.is_some() || !is_in(survey, to));
        let newline = arguments.newline.filter(|&end| survey.line_ends.first_unlike(end).is_some());
        Self { source, survey, from_flag: *from_flag, arguments, to, newline }
    }

    fn draft(&self, real: &Path) -> Result<Drafted, Refusal> {
        if self.arguments.to().is_some() || self.newline.is_some() {
            self.ensure_readable()?;
        }
        let draft = || Draft::new(self.source, (!self.arguments.dry_run).then_some(real));
        match (self.to, self.newline) {
            (Some(to), _) => self.transcode(to, draft()),
            (None, Some(wanted)) => Ok(self.change_line_ends(wanted, draft())?),
            (None, None) => Ok(Drafted::Same),
        }
    }

    fn ensure_readable(&self) -> Result<(), Refusal> {
        let survey = self.survey;
        if let Some(fault) = &survey.fault
            && self.arguments.policies().input == Errors::Strict
        {
            let cure = match self.from_flag {
                FromFlag::Followed => "use --from ENC or --errors replace".into(),
                _ => format!(
                    "use --errors replace, or `uio cat` to read it as {}",
                    self.arguments.from
                ),
            };
            return Err(Refusal(fault.describe(&cure)));
        }
        // For the line ends alone, it is enough that all the encodings agree on those.
        let line_end = |encoding: Encoding| encoding.encode("\r\n", Errors::Strict).ok();
        let matters = |&other: &Encoding| {
            self.arguments.to().is_some() || line_end(other) != line_end(survey.encoding)
        };
        if !self.arguments.accept_guess && survey.alternatives.iter().any(matters) {
            let readings = side_by_side(self.source, survey)?;
            let advice = "choose one of these, or the first with --accept-guess";
            return Err(Refusal(format!("its encoding is in doubt; {advice}:{readings}")));
        }
        Ok(())
    }

    fn change_line_ends(&self, wanted: Newline, draft: Draft<'_>) -> io::Result<Drafted> {
        let Survey { encoding, line_ends, .. } = self.survey;
        let mut translator = LineTranslator::new(*encoding, line_ends.breaks(), wanted);
        let mut input = BufReader::with_capacity(PIECE, self.source.bytes());
        let mut output = BufWriter::with_capacity(PIECE, draft);
        while let piece @ [_, ..] = input.fill_buf()? {
            translator.push(piece, &mut output)?;
            let len = piece.len();
            input.consume(len);
        }
        translator.finish(&mut output)?;
        output.into_inner().map_err(IntoInnerError::into_error)?.finish(None)
    }

    fn transcode(&self, to: Encoding, draft: Draft<'_>) -> Result<Drafted, Refusal> {
        let policies = self.arguments.policies();
        let from = if self.survey.is_plain_ascii() { Encoding::UTF8 } else { self.survey.encoding };
        let mut input = self.source.text(from, policies.input)?;
        // A second BOM would become the first, for the next run to take away.
        while input.utf8().fill_buf()?.starts_with("\u{FEFF}".as_bytes()) {
            input.read_text(1)?;
        }
        let change = self.newline.map(|wanted| (self.survey.line_ends.breaks(), wanted));
        let mut transcoder = Transcoder::new(&mut input, Format::new(to), policies.output, change);
        let mut output = BufWriter::with_capacity(PIECE, draft);
        let mut copy = || {
            while transcoder.read()? {
                transcoder.write(&mut output)?;
            }
            transcoder.finish(&mut output)
        };
        copy().map_err(|stop| match stop {
            Stop::Unreadable(fault) => Refusal(fault.describe("use --errors replace")),
            Stop::Unmappable(fault) => {
                Refusal(fault.describe("use another --to ENC or --errors translit"))
            }
            Stop::Reading(error) | Stop::Writing(error) => error.into(),
        })?;
        Ok(output.into_inner().map_err(IntoInnerError::into_error)?.finish(Some(to))?)
    }

    fn describe(&self, path: &Path) -> String {
        let survey = self.survey;
        let encodings = self.to.map(|to| {
            let remark = match survey.certainty {
                Certainty::Guess => " (guess)",
                _ if survey.has_bom => " with a BOM",
                _ => "",
            };
            let damage = if survey.fault.is_some() { ", damaged" } else { "" };
            format!("{}{remark}{damage} -> {to}", survey.name())
        });
        let line_ends = self.newline.zip(survey.line_end_style());
        let line_ends = line_ends.map(|(new, old)| format!("{old} -> {new}"));
        let changes: Vec<_> = encodings.into_iter().chain(line_ends).collect();
        format!("{}: {}", Shown(path), changes.join(", "))
    }

    fn notice(&self, path: &Path) -> Option<String> {
        (self.from_flag == FromFlag::Doubted).then(|| {
            let (name, found, from) = (Shown(path), self.survey.name(), self.arguments.from);
            format!(
                "{name}: looks like {found} already; `uio cat` can read it as {from} all the same"
            )
        })
    }
}

/// Whether the file is in `to` as it stands, BOM and all.
fn is_in(survey: &Survey, to: Encoding) -> bool {
    let wanted = Format::new(to);
    let is_same = Format::new(survey.encoding).encoding() == wanted.encoding()
        || survey.is_plain_ascii() && to.is_ascii_compatible();
    is_same && survey.has_bom == wanted.bom()
}
