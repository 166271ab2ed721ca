//! Which encoding to read a file in, when `--from` speaks for a whole folder.
//!
//! Some of its files may be in another one, most of all if the command has been run before. What
//! a file clearly is counts for more than the flag.

use uncil_io::declaration::Syntax;
use uncil_io::{Certainty, Encoding, ErrorKind, Errors, Format, Result};

use super::excerpt::{reads_alike, sample};
use super::hints::ensure_supported;
use super::repair::{self, is_fallback};
use super::source::Source;
use super::survey::{Fault, Method, Survey};

/// What the user has said about a file.
pub(crate) struct Inquiry {
    pub(crate) from: Encoding,
    /// It takes the place of `from`, but only for the lines that are not UTF-8.
    pub(crate) fallback: Option<Encoding>,
    /// What an earlier run would have converted the file to.
    pub(crate) to: Option<Encoding>,
    /// `from` was given for this very file, and not for a folder that has it.
    pub(crate) is_named: bool,
    pub(crate) method: Method,
}

pub(crate) struct Diagnosis {
    pub(crate) survey: Survey,
    pub(crate) from_flag: FromFlag,
    /// If the fallback was needed: that, and the copy in UTF-8 that the survey is of.
    pub(crate) repair: Option<(Encoding, Source)>,
}

/// What became of `--from`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FromFlag {
    /// It was followed, or not given.
    Followed,
    /// The file is clearly in another encoding.
    Overruled,
    /// The file is probably in another encoding, which the user should hear of.
    Doubted,
}

impl Diagnosis {
    /// Gives `None` for a binary file.
    pub(crate) fn of(source: &Source, inquiry: &Inquiry) -> Result<Option<Self>> {
        let Inquiry { fallback, to, method, .. } = inquiry;
        let from = fallback.unwrap_or(inquiry.from);
        let found = |survey, from_flag| Ok(Some(Self { survey, from_flag, repair: None }));
        let read_as =
            |encoding, from_flag| found(Survey::take(source, encoding, method)?, from_flag);
        let detection = source.detect(&method.hints)?;
        let Some(mut survey) = Survey::of(source, &detection, method)? else {
            if from == Encoding::AUTO {
                return Ok(ensure_supported(&detection).map(|()| None)?);
            }
            // A short text in UTF-16 or EBCDIC can look binary to one who is not told.
            let is_text = method.hints.is_text
                || detection.unsupported().is_some()
                || !from.is_ascii_compatible() && is_plain_text(source, from)?;
            return match fallback {
                _ if !is_text => Ok(None),
                Some(fallback) => Self::repaired(source, *fallback, method).map(Some),
                None => read_as(from, FromFlag::Followed),
            };
        };
        if from == Encoding::AUTO && !method.hints.prefer.contains(&survey.encoding) {
            survey.alternatives.extend(parsers_reading(source, &survey)?);
        }
        let fits_any = survey.is_plain_ascii() && survey.fault.is_none();
        if from == Encoding::AUTO || fits_any && from.is_ascii_compatible() {
            return found(survey, FromFlag::Followed);
        }
        let is_converted = match *to {
            Some(to) if is_converted_already(source, &survey, from, to)? => Some(to),
            _ => None,
        };
        let is_sound_utf8 = survey.encoding == Encoding::UTF8 && survey.fault.is_none();
        if let (Some(fallback), None) = (fallback, is_converted)
            && survey.reading().is_ascii_compatible()
            && !is_sound_utf8
        {
            let mut fallback = *fallback;
            if !inquiry.is_named {
                if is_as_declared(source, &survey)? && !reads_alike(source, &survey, fallback)? {
                    return found(survey, FromFlag::Overruled);
                }
                fallback = declared_fallback(source, &survey, method)?.unwrap_or(fallback);
            }
            let mut repaired = Self::repaired(source, fallback, method)?;
            repaired.survey.has_bom = survey.has_bom;
            return Ok(Some(repaired));
        }
        // No one encoding can convert a mixed file, whichever the user names.
        let is_mixed = survey.has_utf8_line && to.is_some();
        if survey.encoding == from || survey.has_bom && accepts_bom_of(from, survey.encoding) {
            (survey.certainty, survey.alternatives) = (Certainty::Certain, Vec::new());
            return found(survey, FromFlag::Followed);
        }
        if let Some(from_flag) = overrule(source, &survey, from)? {
            survey.alternatives.clear();
            return found(survey, from_flag);
        }
        if is_mixed || !inquiry.is_named && is_as_declared(source, &survey)? {
            return found(survey, FromFlag::Overruled);
        }
        is_converted
            .map_or_else(|| read_as(from, FromFlag::Followed), |to| read_as(to, FromFlag::Doubted))
    }

    fn repaired(source: &Source, fallback: Encoding, method: &Method) -> Result<Self> {
        let copy = source.repaired(fallback)?;
        let mut survey = Survey::take(&copy, Encoding::UTF8, method)?;
        let reason = repair::in_neither(fallback);
        survey.fault = survey.fault.map(|fault| Fault { reason, offset: None, ..fault });
        Ok(Self { survey, from_flag: FromFlag::Followed, repair: Some((fallback, copy)) })
    }
}

/// The encoding in which an XML parser has been reading the file, if it gives another text than the
/// guess. The detector takes `latin1` to mean `windows-1252`, as browsers do, but parsers do not.
fn parsers_reading(source: &Source, found: &Survey) -> Result<Option<Encoding>> {
    let xml = found.names.declarations.first().filter(|name| name.syntax == Syntax::Xml);
    let is_new = |declared: &Encoding| {
        found.certainty == Certainty::Guess && !found.alternatives.contains(declared)
    };
    let Some(declared) = xml.and_then(|name| name.encoding).filter(is_new) else { return Ok(None) };
    let differs = is_fallback(declared) && !reads_alike(source, found, declared)?;
    let was_read = differs && Survey::take(source, declared, &Method::default())?.fault.is_none();
    Ok(was_read.then_some(declared))
}

/// Whether the file's own declaration and its text agree on the encoding, and leave no doubt.
fn is_as_declared(source: &Source, found: &Survey) -> Result<bool> {
    match found.names.declarations.first().and_then(|name| name.encoding) {
        Some(declared) if found.alternatives.is_empty() && found.fault.is_none() => {
            reads_alike(source, found, declared)
        }
        _ => Ok(false),
    }
}

/// What a mixed file declares, if its lines that are not UTF-8 are clearly in that.
fn declared_fallback(source: &Source, found: &Survey, method: &Method) -> Result<Option<Encoding>> {
    let declared = found.names.declarations.first().and_then(|name| name.encoding);
    let Some(declared) = declared.filter(|&it| is_fallback(it)) else { return Ok(None) };
    Ok((source.guess_fallback(&method.hints)? == [declared]).then_some(declared))
}

/// Whether the name `from` covers a file that has the BOM of `found`, as `utf16` does in both
/// orders.
fn accepts_bom_of(from: Encoding, found: Encoding) -> bool {
    let bom = found.encode("\u{FEFF}", Errors::Strict);
    bom.is_ok_and(|bom| from.decode(&bom, Errors::Strict).is_ok_and(|text| text.is_empty()))
}

fn overrule(source: &Source, found: &Survey, from: Encoding) -> Result<Option<FromFlag>> {
    let is_wide = |encoding: Encoding| encoding.unit_len() > 1;
    let is_clear = match found.certainty {
        _ if found.has_bom => true,
        _ if Format::new(from).encoding() == Format::new(found.encoding).encoding() => false,
        Certainty::Guess => {
            is_wide(found.encoding)
                && !is_wide(from)
                && found.fault.is_none()
                && !found.alternatives.contains(&from)
        }
        // Some UTF-16 is valid UTF-8, but it has control codes unless it is a few words of CJK.
        _ if is_wide(from) && !is_plain_text(source, Encoding::UTF8)? => false,
        _ if is_wide(from) && found.line_ends.newline().is_none() => {
            return Ok(Some(FromFlag::Doubted));
        }
        _ => found.beyond_ascii.is_some() || found.fault.is_none(),
    };
    Ok(is_clear.then_some(FromFlag::Overruled))
}

/// Whether all of `source` is valid in `encoding`, with no control code but those of a terminal. To
/// settle a conflict with `--from` takes more than not being binary.
fn is_plain_text(source: &Source, encoding: Encoding) -> Result<bool> {
    let mut file = source.text(encoding, Errors::Strict)?;
    loop {
        match file.readchar() {
            Ok(None) => return Ok(true),
            Ok(Some('\x07'..='\r' | '\x1A' | '\x1B' | ' '..)) => {}
            Err(error) if error.kind() != ErrorKind::Encoding => return Err(error),
            _ => return Ok(false),
        }
    }
}

/// Whether a likely encoding gives the text that `to` gives, and none gives that of `from`.
fn is_converted_already(
    source: &Source,
    found: &Survey,
    from: Encoding,
    to: Encoding,
) -> Result<bool> {
    if found.certainty != Certainty::Guess || found.fault.is_some() || Format::new(to).bom() {
        return Ok(false);
    }
    let (as_from, as_to) = (sample(source, found, from)?, sample(source, found, to)?);
    let mut is_like_to = false;
    for &likely in [&found.encoding].into_iter().chain(&found.alternatives) {
        let text = sample(source, found, likely)?;
        if text == as_from {
            return Ok(false);
        }
        // A mere alternative is no reason to go against the user, unless it is UTF-8.
        is_like_to |= text == as_to && (likely == found.encoding || likely == Encoding::UTF8);
    }
    Ok(is_like_to)
}
