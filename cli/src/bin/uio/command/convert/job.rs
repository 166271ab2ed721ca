//! The conversion of one file, once it is known what that is in and what it is to be in.

use std::io::{self, BufRead, BufReader, BufWriter, IntoInnerError};
use std::path::Path;

use uncil_io::lines::LineTranslator;
use uncil_io::{Certainty, Encoding, Errors, Format, Newline};

use super::arguments::Arguments;
use super::declarations::{Declarations, Subject};
use super::draft::{Draft, Drafted};
use super::outcome::{Conversion, Refusal, Remarks, wrong_line_end};
use crate::console::Escaped;
use crate::text::{
    Diagnosis, Edit, Fault, FromFlag, Source, Stop, Survey, Transcoder, fallback_advice,
    is_fallback, reads_alike, side_by_side,
};

/// How much is read or written at a time.
const PIECE: usize = 64 * 1024;

const BOM: &str = "\u{FEFF}";

pub(super) struct Job<'a> {
    source: &'a Source,
    diagnosis: &'a Diagnosis,
    survey: &'a Survey,
    arguments: &'a Arguments,
    /// `None` if the file keeps its encoding, whatever that is.
    to: Option<Encoding>,
    /// Whether it is not in `to` as it stands.
    recodes: bool,
    /// `None` if its line ends are right.
    newline: Option<Newline>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        source: &'a Source,
        diagnosis: &'a Diagnosis,
        arguments: &'a Arguments,
        to: Option<Encoding>,
        newline: Option<Newline>,
    ) -> Self {
        let survey = &diagnosis.survey;
        let newline = newline.filter(|&end| survey.line_ends.first_unlike(end).is_some());
        // The detector may know it by another name, as it knows latin1 by windows-1252.
        let is_in_to = |to: Encoding| {
            is_in(survey, to)
                || survey.certainty == Certainty::Guess
                    && !Format::new(to).bom()
                    && reads_alike(source, survey, to).unwrap_or(false)
        };
        let recodes = to.is_some_and(|to| {
            survey.fault.is_some() || diagnosis.repair.is_some() || !is_in_to(to)
        });
        Self { source, diagnosis, survey, arguments, to, recodes, newline }
    }

    /// The encoding to write, unless the file is in it as it stands.
    pub(super) fn new_encoding(&self) -> Option<Encoding> {
        self.to.filter(|_| self.recodes)
    }

    /// The bytes that the survey is of.
    fn text(&self) -> &'a Source {
        self.diagnosis.repair.as_ref().map_or(self.source, |(_, copy)| copy)
    }

    fn old_encoding(&self) -> Encoding {
        self.diagnosis.repair.as_ref().map_or(self.survey.reading(), |&(fallback, _)| fallback)
    }

    pub(super) fn ensure_readable(&self) -> Result<(), Refusal> {
        let survey = self.survey;
        if self.to.is_none() && self.newline.is_none() {
            return Ok(());
        }
        if let Some(fault) = &survey.fault {
            if let Some(cure) = fault.only_cure() {
                return Err(Refusal::of_fault(fault, cure));
            }
            // To read on in one encoding would garble the other, whatever --errors says.
            let is_mixed = self.is_mixed()?;
            if self.arguments.policies().input == Errors::Strict || is_mixed && self.to.is_some() {
                return Err(Refusal::of_fault(fault, &self.cure(is_mixed)?));
            }
        }
        // For the line ends alone, it is enough that all the encodings agree on those.
        let line_end = |encoding: Encoding| encoding.encode("\r\n", Errors::Strict).ok();
        let matters =
            |&other: &Encoding| self.to.is_some() || line_end(other) != line_end(survey.encoding);
        if !self.arguments.accept_guess && survey.alternatives.iter().any(matters) {
            let readings = side_by_side(self.source, survey)?;
            let advice = "choose one of these, or the first with --accept-guess";
            let others: Vec<_> = survey.alternatives.iter().map(|other| other.name()).collect();
            let brief = format!("may be {} or {}", survey.encoding, others.join(" or "));
            return Err(Refusal {
                message: format!("its encoding is in doubt; {advice}:{readings}"),
                fault: Some((survey.telling_line(), brief)),
                is_doubt: true,
            });
        }
        Ok(())
    }

    /// Whether a file with a fault has lines of UTF-8 and lines of legacy text, in either order.
    fn is_mixed(&self) -> io::Result<bool> {
        let is_utf8 = Format::new(self.survey.reading()).encoding() == Encoding::UTF8;
        let may_be = is_utf8 && self.diagnosis.repair.is_none();
        Ok(self.survey.has_utf8_line || may_be && self.source.is_mixed()?)
    }

    /// What the user can do about the bytes that cannot be read.
    fn cure(&self, is_mixed: bool) -> io::Result<String> {
        let Self { survey, diagnosis, arguments, .. } = self;
        if diagnosis.repair.is_some() {
            return Ok("use another --fallback ENC or --errors replace".into());
        }
        let likely = || match is_fallback(arguments.from) {
            true => Ok(vec![arguments.from]),
            false => self.source.guess_fallback(&arguments.hints),
        };
        Ok(match diagnosis.from_flag {
            _ if is_mixed => fallback_advice(&likely()?),
            _ if survey.encoding == Encoding::UTF8 => {
                fallback_advice(&likely()?) + ", or --errors replace"
            }
            FromFlag::Followed => "use --from ENC or --errors replace".into(),
            _ => "use --errors replace".into(),
        })
    }

    /// `path` tells what kind of file it is.
    pub(super) fn declarations(&self, path: &Path) -> Result<Declarations<'a>, Refusal> {
        let Some(to) = self.to else { return Ok(Declarations::default()) };
        let (source, survey, old) = (self.text(), self.survey, self.old_encoding());
        let from = self.arguments.from;
        let subject = Subject { path, source, survey, from, old, to, recodes: self.recodes };
        Declarations::plan(&subject, !self.arguments.keep_declarations)
    }

    /// Without a `target`, this only finds out whether anything differs.
    pub(super) fn draft(
        &self,
        declarations: &Declarations<'_>,
        target: Option<&Path>,
    ) -> Result<Drafted, Refusal> {
        let draft = || Draft::new(self.source, target);
        match (self.to, self.newline) {
            (Some(to), _) if self.recodes || !declarations.edits.is_empty() => {
                self.transcode(to, declarations, draft())
            }
            (_, Some(wanted)) => Ok(self.change_line_ends(wanted, draft())?),
            _ => Ok(Drafted::Same),
        }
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

    fn transcode(
        &self,
        to: Encoding,
        declarations: &Declarations<'_>,
        draft: Draft<'_>,
    ) -> Result<Drafted, Refusal> {
        let policies = self.arguments.policies();
        let mut input = self.text().text(self.survey.reading(), policies.input)?;
        // A second BOM would become the first, for the next run to take away.
        let mut skipped = 0;
        while input.utf8().fill_buf()?.starts_with(BOM.as_bytes()) {
            input.read_text(1)?;
            skipped += BOM.len() as u64;
        }
        let edits = declarations.edits.iter().map(|(name, text)| Edit {
            range: name.range.start - skipped..name.range.end - skipped,
            text: text.clone(),
        });
        let change = self.newline.map(|wanted| (self.survey.line_ends.breaks(), wanted));
        let mut transcoder =
            Transcoder::new(&mut input, Format::new(to), policies.output, change).with_edits(edits);
        let mut output = BufWriter::with_capacity(PIECE, draft);
        let mut copy = || {
            while transcoder.read()? {
                transcoder.write(&mut output)?;
            }
            transcoder.finish(&mut output)
        };
        let refuse = |fault: Fault, cure| {
            let offset = fault.offset.filter(|_| self.diagnosis.repair.is_none());
            Refusal::of_fault(&Fault { offset, ..fault }, cure)
        };
        copy().map_err(|stop| match stop {
            Stop::Unreadable(fault) => refuse(fault, "use --errors replace"),
            Stop::Unmappable(fault) => refuse(fault, "use another --to ENC or --errors translit"),
            Stop::Reading(error) | Stop::Writing(error) => error.into(),
        })?;
        Ok(output.into_inner().map_err(IntoInnerError::into_error)?.finish(Some(to))?)
    }

    pub(super) fn conversion(&self, declarations: &Declarations<'_>) -> Conversion {
        let survey = self.survey;
        let (mut changes, mut faults) = (Vec::new(), Vec::new());
        if let Some(to) = self.new_encoding() {
            let guess = if survey.certainty == Certainty::Guess { " (guess)" } else { "" };
            let damage = if survey.fault.is_some() { ", damaged" } else { "" };
            changes.push(format!("{}{guess}{damage} -> {to}", self.old_name()));
            faults.push(match &survey.fault {
                Some(fault) if is_in(survey, to) => (fault.line, fault.reason.clone()),
                _ if Format::new(to).bom() && !survey.has_bom => {
                    (1, format!("is {} without a BOM, not {to}", self.old_name()))
                }
                _ => (survey.telling_line(), format!("is {}, not {to}", self.old_name())),
            });
        }
        if let Some((name, spelling)) = declarations.edits.first() {
            let (syntax, old) = (name.syntax, Escaped(&name.written));
            changes.push(format!("{syntax} {old} -> {spelling}"));
            let to = self.to.unwrap_or(survey.encoding);
            let reason = format!("its {syntax} says {old}, but it is {to}");
            faults.extend((!self.recodes).then(|| (survey.line_of(name), reason)));
        }
        if let Some((new, old)) = self.newline.zip(survey.line_end_style()) {
            changes.push(format!("{old} -> {new}"));
            faults.extend(wrong_line_end(survey, new));
        }
        let old = self.new_encoding().and_then(|_| match survey.is_plain_ascii() {
            true => "ascii".parse().ok(),
            false => Some(self.old_encoding()),
        });
        Conversion {
            changes: changes.join(", "),
            first_fault: faults.into_iter().min_by_key(|fault| fault.0).unwrap_or_default(),
            old: old.map(|old| (old, survey.has_bom)),
            remarks: self.remarks(declarations),
        }
    }

    fn old_name(&self) -> String {
        match &self.diagnosis.repair {
            Some((fallback, _)) => format!("utf8 or {fallback} by line"),
            None if self.survey.has_bom => format!("{} with a BOM", self.survey.name()),
            None => self.survey.name().into(),
        }
    }

    pub(super) fn remarks(&self, declarations: &Declarations<'_>) -> Remarks {
        let doubt = (self.diagnosis.from_flag == FromFlag::Doubted).then(|| {
            let from = self.arguments.fallback.unwrap_or(self.arguments.from);
            let found = self.survey.name();
            format!("looks like {found} already; `uio cat` can read it as {from} all the same")
        });
        let notice = doubt.or_else(|| declarations.notice.clone());
        Remarks { notice, mentions: declarations.mentions.clone() }
    }
}

/// Whether the file is in `to` as it stands, BOM and all.
fn is_in(survey: &Survey, to: Encoding) -> bool {
    let wanted = Format::new(to);
    let is_same = Format::new(survey.encoding).encoding() == wanted.encoding()
        || survey.is_plain_ascii() && to.is_ascii_compatible();
    is_same && survey.has_bom == wanted.bom()
}
