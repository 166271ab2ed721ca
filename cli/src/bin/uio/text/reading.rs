//! Which encoding to read a file in, when `--from` speaks for a whole folder.
//!
//! Some of its files may be in another one, most of all if the command has been run before. What
//! a file clearly is counts for more than the flag.

use uncil_io::{Certainty, Encoding, Result};

use super::excerpt::sample;
use super::source::Source;
use super::spelling::{AUTO, Spelling, UTF8};
use super::survey::Survey;

pub(crate) struct Reading {
    pub(crate) survey: Survey,
    pub(crate) verdict: Verdict,
}

/// What became of `--from`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It was followed, or not given.
    Followed,
    /// The file is clearly in another encoding.
    Overruled,
    /// The file is probably in another encoding, which the user should hear of.
    Doubted,
}

impl Reading {
    /// Gives `None` for a binary file. `to` is what an earlier run would have converted it to.
    pub(crate) fn choose(
        source: &Source,
        from: Encoding,
        to: Option<Encoding>,
    ) -> Result<Option<Self>> {
        let read_as = |encoding, verdict| {
            Ok(Survey::take(source, encoding)?.map(|survey| Self { survey, verdict }))
        };
        let (found, named) = (Survey::take(source, *AUTO)?, Spelling::of(from));
        let Some(mut survey) = found else {
            // A short text in UTF-16 or EBCDIC can look binary to one who is not told.
            let reading =
                if named.is_like_ascii() { None } else { read_as(from, Verdict::Followed)? };
            return Ok(reading.filter(|it| it.survey.fault.is_none() && it.survey.controls == 0));
        };
        let fits_any = survey.is_plain_ascii() && survey.fault.is_none();
        if from == *AUTO || fits_any && named.is_like_ascii() {
            return Ok(Some(Self { survey, verdict: Verdict::Followed }));
        }
        if survey.encoding == from || survey.has_bom && named.covers(survey.spelling()) {
            (survey.certainty, survey.alternatives) = (Certainty::Certain, Vec::new());
            return Ok(Some(Self { survey, verdict: Verdict::Followed }));
        }
        if let Some(verdict) = overrule(&survey, from) {
            survey.alternatives.clear();
            return Ok(Some(Self { survey, verdict }));
        }
        match to {
            Some(to) if is_converted_already(source, &survey, from, to)? => {
                read_as(to, Verdict::Doubted)
            }
            _ => read_as(from, Verdict::Followed),
        }
    }
}

fn overrule(found: &Survey, from: Encoding) -> Option<Verdict> {
    let named = Spelling::of(from);
    let is_clear = match found.certainty {
        _ if found.has_bom => true,
        _ if named.is_same_unicode(found.spelling()) => false,
        Certainty::Guess => {
            found.spelling().is_wide()
                && !named.is_wide()
                && found.fault.is_none()
                && !found.alternatives.contains(&from)
        }
        // Some UTF-16 is valid UTF-8, but it has control codes unless it is a few words of CJK.
        _ if named.is_wide() && (found.controls != 0 || found.fault.is_some()) => false,
        _ if named.is_wide() && found.line_ends.is_empty() => return Some(Verdict::Doubted),
        _ => found.beyond_ascii.is_some() || found.fault.is_none(),
    };
    is_clear.then_some(Verdict::Overruled)
}

/// Whether a likely encoding gives the text that `to` gives, and none gives that of `from`.
fn is_converted_already(
    source: &Source,
    found: &Survey,
    from: Encoding,
    to: Encoding,
) -> Result<bool> {
    if found.certainty != Certainty::Guess || found.fault.is_some() || Spelling::of(to).writes_bom {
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
        is_like_to |= text == as_to && (likely == found.encoding || likely == *UTF8);
    }
    Ok(is_like_to)
}
