//! The conversion of one file, once its old and new encodings are known.
//!
//! A [`Job`] first checks that the file can be read and that its encoding is not in doubt. It then
//! writes the new bytes to a [`Draft`], and describes the change. For a file in doubt, it shows how
//! each candidate reads the same words, so that the user can choose.

use std::io::{self, BufRead, Read, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use uncil_io::lines::{Breaks, LineTranslator};
use uncil_io::{
    Certainty, Encoding, Errors, Fault, File, Format, Inquiry, Newline, Options, Ruling, Survey,
    Transcoder,
};

use super::arguments::Arguments;
use super::declarations::{Declarations, FileToConvert};
use super::draft::{Draft, Drafted};
use super::outcome::{Conversion, Doubt, Refusal, Remarks};
use crate::console::Escaped;
use crate::source::Source;
use crate::wording::{self, Complaint, telling_line};

pub(super) struct Job<'a> {
    source: &'a Source,
    survey: &'a Survey,
    /// How the encoding that was found relates to the one that the user named.
    ruling: Ruling,
    arguments: &'a Arguments,
    /// The target encoding, or `None` if the file keeps its own.
    to: Option<Encoding>,
    /// Whether the text must be encoded anew: it is damaged, mixed, or not in `to`.
    recodes: bool,
    /// The line end to write, or `None` if no line end needs to change.
    newline: Option<Newline>,
}

/// Two jobs for one file that have the same recipe write the same bytes.
#[derive(PartialEq)]
pub(super) struct Recipe {
    /// The old encoding, and the fallback for lines that are not UTF-8.
    from: (Encoding, Option<Encoding>),
    to: Option<Encoding>,
    newline: Option<(Breaks, Newline)>,
    edits: Vec<(Range<u64>, String)>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        source: &'a Source,
        survey: &'a Survey,
        ruling: Ruling,
        arguments: &'a Arguments,
        to: Option<Encoding>,
        newline: Option<Newline>,
    ) -> Self {
        let newline = newline.filter(|&end| survey.line_ends().first_unlike(end).is_some());
        // A guess may name another encoding that reads this file just as `to` does, such as
        // windows-1252 for latin1. The file is then in `to` already.
        let is_in_to = |to: Encoding| {
            is_in(survey, to)
                || survey.certainty() == Certainty::Guess
                    && !Format::new(to).bom()
                    && survey.reads_alike(&mut source.buffered(), to).unwrap_or(false)
        };
        let recodes = to.is_some_and(|to| {
            !survey.findings().is_empty() || survey.fallback().is_some() || !is_in_to(to)
        });
        Self { source, survey, ruling, arguments, to, recodes, newline }
    }

    /// The encoding to write, unless the file is in it as it stands.
    pub(super) fn new_encoding(&self) -> Option<Encoding> {
        self.to.filter(|_| self.recodes)
    }

    fn old_encoding(&self) -> Encoding {
        self.survey.fallback().unwrap_or(self.survey.encoding())
    }

    /// Refuses a file that has bad bytes, unless `--errors` allows them and it is safe to read on.
    pub(super) fn ensure_readable(&self, inquiry: &Inquiry) -> Result<(), Refusal> {
        let survey = self.survey;
        if self.to.is_none() && self.newline.is_none() {
            return Ok(());
        }
        // A file in two encodings is refused whatever `--errors` says. To read all of it in one
        // would garble the lines that are in the other.
        let would_garble = survey.is_mixed() && self.to.is_some();
        if let Some(complaint) = Complaint::first_of(survey)
            && (self.arguments.policies().input.stops_at_bad_bytes()
                || would_garble
                || complaint.only_remedy().is_some())
        {
            let remedy =
                complaint.remedy().map_or_else(|| self.remedy(inquiry), |remedy| Ok(remedy.into()));
            return Err(Refusal::of_complaint(&complaint, &remedy?));
        }
        Ok(())
    }

    /// Refuses a file that could be in several encodings, if the choice would change the result.
    pub(super) fn ensure_no_doubt(
        &self,
        neighbours_would_settle: impl FnOnce() -> bool,
    ) -> Result<(), Refusal> {
        let survey = self.survey;
        // If only the line ends change, an alternative matters only if it encodes them differently.
        let line_end = |encoding: Encoding| encoding.encode("\r\n", Errors::Strict).ok();
        let matters = |&other: &Encoding| {
            self.to.is_some()
                || self.newline.is_some() && line_end(other) != line_end(survey.encoding())
        };
        if !self.arguments.accept_guess && survey.alternatives().iter().any(matters) {
            let readings = side_by_side(self.source, survey)?;
            let advice = "choose one of these, or the first with --accept-guess";
            let others = wording::list(survey.alternatives(), " or ");
            let brief = format!("may be {} or {others}", survey.encoding());
            return Err(Refusal {
                message: format!("its encoding is in doubt; {advice}:{readings}"),
                fault: Some((telling_line(survey), brief)),
                doubt: Some(Doubt { neighbours_would_settle: neighbours_would_settle() }),
            });
        }
        Ok(())
    }

    /// What the user can do about the bytes that cannot be read.
    fn remedy(&self, inquiry: &Inquiry) -> uncil_io::Result<String> {
        let (survey, from) = (self.survey, self.arguments.from);
        let advice = || match from.extends_ascii() {
            true => Ok(wording::fallback_advice(&[from])),
            false => (inquiry.likely_fallbacks(&mut self.source.buffered()))
                .map(|likely| wording::fallback_advice(&likely)),
        };
        Ok(match self.ruling {
            _ if survey.is_mixed() => advice()?,
            _ if survey.encoding() == Encoding::UTF8 => advice()? + ", or --errors replace",
            Ruling::Followed => "use --from ENC or --errors replace".into(),
            _ => "use --errors replace".into(),
        })
    }

    /// Plans the edits to the file's declarations. `path` helps to tell what kind of file it is.
    pub(super) fn declarations(&self, path: &Path) -> Result<Declarations, Refusal> {
        let Some(to) = self.to else { return Ok(Declarations::default()) };
        let (source, survey, old) = (self.source, self.survey, self.old_encoding());
        let from = self.arguments.from;
        let errors = self.arguments.policies().input;
        let errors = if errors.stops_at_bad_bytes() { Errors::Replace } else { errors };
        let file = FileToConvert { source, survey, from, old, to, errors, recodes: self.recodes };
        Declarations::plan(&file, path, !self.arguments.keep_declarations)
    }

    /// All that the new contents depend on, beside the old ones and the arguments.
    pub(super) fn recipe(&self, declarations: &Declarations) -> Recipe {
        let edits = declarations.edits.iter().map(|(old, new)| (old.range.clone(), new.clone()));
        Recipe {
            from: (self.survey.encoding(), self.survey.fallback()),
            to: self.new_encoding(),
            newline: self.newline.map(|wanted| (self.survey.line_ends().breaks(), wanted)),
            edits: edits.collect(),
        }
    }

    /// Writes the new contents to `draft`.
    pub(super) fn draft(
        &self,
        declarations: &Declarations,
        mut draft: Draft<'_>,
    ) -> Result<Drafted, Refusal> {
        match (self.to, self.newline) {
            (Some(to), _) if self.recodes || !declarations.edits.is_empty() => {
                self.transcode(self.transcoder(to, declarations), &mut draft)?;
                Ok(draft.finish(Some(to))?)
            }
            (_, Some(wanted)) => {
                self.change_line_ends(wanted, &mut draft)?;
                Ok(draft.finish(None)?)
            }
            _ => Ok(Drafted::Same),
        }
    }

    fn transcode(&self, mut transcoder: Transcoder, draft: &mut Draft<'_>) -> Result<(), Refusal> {
        let (mut input, mut bytes) = (self.source.buffered(), Vec::new());
        while let piece @ [_, ..] = input.fill_buf()? {
            transcoder.push(piece, &mut bytes).map_err(|error| self.refusal(&transcoder, error))?;
            draft.write_all(&bytes)?;
            bytes.clear();
            let len = piece.len();
            input.consume(len);
        }
        transcoder.finish(&mut bytes).map_err(|error| self.refusal(&transcoder, error))?;
        Ok(draft.write_all(&bytes)?)
    }

    fn change_line_ends(&self, wanted: Newline, draft: &mut Draft<'_>) -> Result<(), Refusal> {
        let breaks = self.survey.line_ends().breaks();
        let mut translator = LineTranslator::new(self.survey.encoding(), breaks, wanted);
        let (mut input, mut bytes) = (self.source.buffered(), Vec::new());
        while let piece @ [_, ..] = input.fill_buf()? {
            translator.push(piece, &mut bytes)?;
            draft.write_all(&bytes)?;
            bytes.clear();
            let len = piece.len();
            input.consume(len);
        }
        Ok(translator.finish(draft)?)
    }

    fn transcoder(&self, to: Encoding, declarations: &Declarations) -> Transcoder {
        let policies = self.arguments.policies();
        // If only a declaration changes, `auto` makes the transcoder keep the input's encoding, so
        // all else keeps its bytes.
        let to = if self.recodes { to } else { Encoding::AUTO };
        // Drop repeated BOMs too. Otherwise the second would become the first, and the next run
        // would change the file again.
        let mut transcoder =
            Transcoder::new(self.survey.decoder(policies.input), to, policies.output).trim_boms();
        for (name, spelling) in &declarations.edits {
            transcoder = transcoder.replace(name.range.clone(), spelling);
        }
        match self.newline {
            Some(wanted) => transcoder.newline(self.survey.line_ends().breaks(), wanted),
            None => transcoder,
        }
    }

    fn refusal(&self, transcoder: &Transcoder, error: uncil_io::Error) -> Refusal {
        let Some(fault) = error.fault() else { return error.into() };
        let complaint = Complaint {
            fault,
            line: transcoder.line_ends().line(self.survey.line_ends().breaks()),
            offset: error.offset().unwrap_or(0),
            fallback: self.survey.fallback(),
        };
        let remedy = match fault {
            Fault::Unwritable { .. } => "use another --to ENC or --errors translit",
            _ => "use --errors replace",
        };
        Refusal::of_complaint(&complaint, remedy)
    }

    /// Describes the change, both as `convert` reports it and as the fault that `check` reports.
    pub(super) fn conversion(&self, declarations: &Declarations) -> Conversion {
        let survey = self.survey;
        let (mut changes, mut faults) = (Vec::new(), Vec::new());
        if let Some(to) = self.new_encoding() {
            let guess = if survey.certainty() == Certainty::Guess { " (guess)" } else { "" };
            let damage = if survey.findings().is_empty() { "" } else { ", damaged" };
            changes.push(format!("{}{guess}{damage} -> {to}", wording::form(survey)));
            faults.push(match Complaint::first_of(survey) {
                Some(complaint) if is_in(survey, to) => (complaint.line, complaint.reason()),
                _ if Format::new(to).bom() && !survey.bom() => {
                    (1, format!("is {} without a BOM, not {to}", wording::form(survey)))
                }
                _ => (telling_line(survey), format!("is {}, not {to}", wording::form(survey))),
            });
        }
        if let Some((name, spelling)) = declarations.edits.first() {
            let (syntax, old) = (name.syntax, Escaped(&name.written));
            changes.push(format!("{syntax} {old} -> {spelling}"));
            let to = self.to.unwrap_or(survey.encoding());
            let reason = format!("its {syntax} says {old}, but it is {to}");
            faults.extend((!self.recodes).then_some((name.line, reason)));
        }
        if let Some((new, old)) = self.newline.zip(wording::line_end_style(survey)) {
            changes.push(format!("{old} -> {new}"));
            faults.extend(wording::wrong_line_end(survey, new));
        }
        let old = self.new_encoding().map(|_| self.old_encoding());
        Conversion {
            changes: changes.join(", "),
            first_fault: faults.into_iter().min_by_key(|fault| fault.0).unwrap_or_default(),
            old: old.map(|old| (old, survey.bom())),
            remarks: self.remarks(declarations),
        }
    }

    pub(super) fn remarks(&self, declarations: &Declarations) -> Remarks {
        let doubt = (self.ruling == Ruling::Doubted).then(|| {
            let from = self.arguments.fallback.unwrap_or(self.arguments.from);
            let found = self.survey.encoding();
            format!("looks like {found} already; `uio cat` can read it as {from} all the same")
        });
        let mut remarks = declarations.remarks.clone();
        remarks.notice = doubt.or(remarks.notice);
        remarks
    }
}

/// Whether the file is in `to` as it stands, BOM and all.
fn is_in(survey: &Survey, to: Encoding) -> bool {
    let wanted = Format::new(to);
    let is_same = Format::new(survey.encoding()).encoding() == wanted.encoding()
        || survey.is_plain_ascii() && to.is_ascii_compatible();
    is_same && survey.bom() == wanted.bom()
}

/// How many characters are shown on each side of a difference.
const CONTEXT: usize = 16;

/// Enough bytes for that context, and a whole number of code units in any encoding.
const LEAD_IN: u64 = 4 * CONTEXT as u64;

/// How many differences are shown for a file in doubt.
const MOST_PLACES: usize = 3;

/// Shows how the candidates differ. The guess and each alternative get one line, with the `--from`
/// that chooses it and its reading of the disputed words.
fn side_by_side(source: &Source, survey: &Survey) -> uncil_io::Result<String> {
    let (guess, mut offsets) = (survey.encoding(), Vec::new());
    for &other in survey.alternatives() {
        let agreed = survey.first_difference(&mut source.buffered(), other)?.unwrap_or(0);
        let mut file = open_leniently(source, guess)?;
        io::copy(&mut file.utf8().take(agreed), &mut io::sink())?;
        offsets.push(file.tell()?);
    }
    offsets.sort_unstable();
    offsets.dedup_by(|later, earlier| *later - *earlier < CONTEXT as u64 / 2);
    offsets.truncate(MOST_PLACES);

    let all = || [&guess].into_iter().chain(survey.alternatives());
    let width = all().map(|encoding| encoding.name().len()).max().unwrap_or(0);
    let line = |&encoding: &Encoding| {
        let words = |&offset| words_around(&mut open_leniently(source, encoding)?, offset);
        let words: Vec<_> = offsets.iter().map(words).collect::<uncil_io::Result<_>>()?;
        Ok(format!("\n  --from {encoding:width$}  {}", Escaped(&words.join(" ... "))))
    };
    all().map(line).collect()
}

fn open_leniently(source: &Source, encoding: Encoding) -> uncil_io::Result<File> {
    let options = Options::new().encoding(encoding).errors(Errors::Replace);
    options.newline(Newline::Keep).wrap_seekable(source.bytes())
}

/// The words on the same line as the character at `offset`.
fn words_around(file: &mut File, offset: u64) -> uncil_io::Result<String> {
    file.seek(SeekFrom::Start(offset.saturating_sub(LEAD_IN)))?;
    let mut before = Vec::new();
    while file.tell()? < offset
        && let Some(character) = file.readchar()?
    {
        before.push(character);
    }
    let after: Vec<_> = file.read_text(CONTEXT)?.unwrap_or_default().chars().collect();
    let start = before.len().saturating_sub(CONTEXT);
    let (mut before, mut after) = (&before[start..], &after[..]);
    let is_line_end = |character: &char| matches!(character, '\r' | '\n');
    // A word that is cut off is left out.
    let first_gap = before.iter().position(|&it| it == ' ').filter(|_| start > 0);
    if let Some(gap) = before.iter().rposition(is_line_end).or(first_gap) {
        before = &before[gap + 1..];
    }
    let last_gap = after.iter().rposition(|&it| it == ' ').filter(|_| after.len() == CONTEXT);
    if let Some(gap) = after.iter().position(is_line_end).or(last_gap).filter(|&gap| gap > 0) {
        after = &after[..gap];
    }
    Ok(before.iter().chain(after).collect())
}
