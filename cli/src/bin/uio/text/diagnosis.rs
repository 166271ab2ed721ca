//! Which encoding to read a file in, when `--from` speaks for a whole folder.
//!
//! Some of its files may be in another one, most of all if the command has been run before. What
//! a file clearly is counts for more than the flag.

use uncil_io::{Certainty, Encoding, ErrorKind, Errors, Format, Result};

use super::excerpt::sample;
use super::source::Source;
use super::survey::Survey;

pub(crate) struct Diagnosis {
    pub(crate) survey: Survey,
    pub(crate) from_flag: FromFlag,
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
    /// Gives `None` for a binary file. `to` is what an earlier run would have converted it to.
    pub(crate) fn of(
        source: &Source,
        from: Encoding,
        to: Option<Encoding>,
    ) -> Result<Option<Self>> {
        let read_as = |encoding, from_flag| {
            Ok(Some(Self { survey: Survey::take(source, encoding)?, from_flag }))
        };
        let Some(mut survey) = Survey::detect(source)? else {
            // A short text in UTF-16 or EBCDIC can look binary to one who is not told.
            let is_text = !from.is_ascii_compatible() && is_plain_text(source, from)?;
            return if is_text { read_as(from, FromFlag::Followed) } else { Ok(None) };
        };
        let fits_any = survey.is_plain_ascii() && survey.fault.is_none();
        if from == Encoding::AUTO || fits_any && from.is_ascii_compatible() {
            return Ok(Some(Self { survey, from_flag: FromFlag::Followed }));
        }
        if survey.encoding == from || survey.has_bom && accepts_bom_of(from, survey.encoding) {
            (survey.certainty, survey.alternatives) = (Certainty::Certain, Vec::new());
            return Ok(Some(Self { survey, from_flag: FromFlag::Followed }));
        }
        if let Some(from_flag) = overrule(source, &survey, from)? {
            survey.alternatives.clear();
            return Ok(Some(Self { survey, from_flag }));
        }
        match to {
            Some(to) if is_converted_already(source, &survey, from, to)? => {
                read_as(to, FromFlag::Doubted)
            }
            _ => read_as(from, FromFlag::Followed),
        }
    }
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
