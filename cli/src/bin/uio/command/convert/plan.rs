//! Decides what to do with one file, and writes its new contents beside it.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};
use std::{fs, io};

use uncil_io::{Certainty, Encoding, Errors, Newline, Options};

use super::arguments::Arguments;
use super::draft::{Draft, Drafted};
use super::report::Outcome;
use crate::console::Shown;
use crate::failure::Failure;
use crate::replace::{self, Replacement, Stamp};
use crate::text::{
    LineEnd, Reading, Rewriter, Source, Spelling, Stop, Survey, Transcoder, UTF8, Verdict,
    side_by_side,
};
use crate::tree::{Entry, Kind};

/// A whole number of code units in any encoding.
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
        let Some(reading) = Reading::choose(&source, arguments.from, arguments.to())? else {
            return Ok(Outcome::Binary.into());
        };
        let job = Job::new(&source, &reading, arguments);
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
    verdict: Verdict,
    arguments: &'a Arguments,
    /// The encoding and the line ends to write, where they are not those that the file has.
    to: Option<Encoding>,
    newline: Option<LineEnd>,
}

impl<'a> Job<'a> {
    fn new(source: &'a Source, reading: &'a Reading, arguments: &'a Arguments) -> Self {
        let Reading { survey, verdict } = reading;
        let to = arguments.to().filter(|&to| survey.fault.is_some() || !is_in(survey, to));
        let newline = arguments.newline.filter(|&end| survey.line_ends.first_unlike(end).is_some());
        Self { source, survey, verdict: *verdict, arguments, to, newline }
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
            let cure = match self.verdict {
                Verdict::Followed => "use --from ENC or --errors replace".into(),
                _ => format!(
                    "use --errors replace, or `uio cat` to read it as {}",
                    self.arguments.from
                ),
            };
            return Err(Refusal(fault.describe(survey.line_ends.lone_cr(), &cure)));
        }
        // For the line ends alone, it is enough that all the encodings agree on those.
        let matters = |&other: &Encoding| {
            self.arguments.to().is_some()
                || !Spelling::of(other).has_same_line_ends(survey.spelling())
        };
        if !self.arguments.accept_guess && survey.alternatives.iter().any(matters) {
            let readings = side_by_side(self.source, survey)?;
            let advice = "choose one of these, or the first with --accept-guess";
            return Err(Refusal(format!("its encoding is in doubt; {advice}:{readings}")));
        }
        Ok(())
    }

    fn change_line_ends(&self, wanted: LineEnd, mut draft: Draft<'_>) -> io::Result<Drafted> {
        let lone_cr = self.survey.line_ends.lone_cr();
        let mut rewriter = Rewriter::new(self.survey.spelling(), wanted, lone_cr);
        let (mut bytes, mut piece) = (self.source.bytes(), Vec::new());
        while bytes.by_ref().take(PIECE as u64).read_to_end(&mut piece)? > 0 {
            rewriter.rewrite(&piece, &mut draft)?;
            piece.clear();
        }
        rewriter.finish(&mut draft)?;
        draft.finish(None)
    }

    fn transcode(&self, to: Encoding, mut draft: Draft<'_>) -> Result<Drafted, Refusal> {
        let (policies, lone_cr) = (self.arguments.policies(), self.survey.line_ends.lone_cr());
        let from = if self.survey.is_plain_ascii() { *UTF8 } else { self.survey.encoding };
        let mut input = self.source.text(from, policies.input)?;
        // A second BOM would become the first, for the next run to take away.
        while input.utf8().fill_buf()?.starts_with("\u{FEFF}".as_bytes()) {
            input.read_text(1)?;
        }
        let options = Options::new().encoding(to.name()).newline(Newline::Keep);
        let mut output = options.errors(policies.output).writer(&mut draft)?;
        let mut transcoder = Transcoder::new(&mut input, self.newline, lone_cr);
        let mut copy = || {
            while transcoder.read()? {
                transcoder.write(&mut output, to)?;
            }
            transcoder.finish(&mut output)
        };
        copy().map_err(|stop| match stop {
            Stop::Unreadable(fault) => Refusal(fault.describe(lone_cr, "use --errors replace")),
            Stop::Unmappable(fault) => {
                Refusal(fault.describe(lone_cr, "use another --to ENC or --errors translit"))
            }
            Stop::Reading(error) | Stop::Writing(error) => error.into(),
        })?;
        output.close()?;
        drop(output);
        Ok(draft.finish(Some(to))?)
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
        let line_ends = self.newline.zip(survey.line_ends.style());
        let line_ends = line_ends.map(|(new, old)| format!("{old} -> {}", new.name()));
        let changes: Vec<_> = encodings.into_iter().chain(line_ends).collect();
        format!("{}: {}", Shown(path), changes.join(", "))
    }

    fn notice(&self, path: &Path) -> Option<String> {
        (self.verdict == Verdict::Doubted).then(|| {
            let (name, found, from) = (Shown(path), self.survey.name(), self.arguments.from);
            format!(
                "{name}: looks like {found} already; `uio cat` can read it as {from} all the same"
            )
        })
    }
}

/// Whether the file is in `to` as it stands, BOM and all.
fn is_in(survey: &Survey, to: Encoding) -> bool {
    let wanted = Spelling::of(to);
    let is_same = survey.encoding == to
        || wanted.is_same_unicode(survey.spelling())
        || survey.is_plain_ascii() && wanted.is_like_ascii();
    is_same && survey.has_bom == wanted.writes_bom
}
