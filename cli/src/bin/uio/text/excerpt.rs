//! How different encodings read the same part of a file.

use std::io::SeekFrom;

use uncil_io::{Encoding, ErrorKind, Errors, Result};

use super::source::Source;
use super::survey::Survey;
use crate::console::Escaped;

/// How many characters are compared at a time.
const SAMPLE: usize = 128 * 1024;

/// How many characters are shown on each side of a difference.
const CONTEXT: usize = 16;

/// Enough bytes for that context, and a whole number of code units in any encoding.
const LEAD_IN: u64 = 4 * CONTEXT as u64;

const MOST_PLACES: usize = 3;

/// The text from shortly before the first character beyond ASCII.
pub(super) fn sample(source: &Source, survey: &Survey, encoding: Encoding) -> Result<String> {
    Ok(piece(source, encoding, start_of_sample(survey))?.0)
}

fn start_of_sample(survey: &Survey) -> u64 {
    survey.beyond_ascii.map_or(0, |(_, offset)| offset.saturating_sub(LEAD_IN))
}

/// Some text from the offset `start`, and the offset at which that ends.
fn piece(source: &Source, encoding: Encoding, start: u64) -> Result<(String, u64)> {
    let mut file = source.text(encoding, Errors::Replace)?;
    file.seek(SeekFrom::Start(start))?;
    Ok((file.read_text(SAMPLE)?.unwrap_or_default(), file.tell()?))
}

/// Where `other` first gives another character than the guess: the start of a [`piece`], and the
/// number of the character in it.
fn difference(source: &Source, survey: &Survey, other: Encoding) -> Result<Option<(u64, usize)>> {
    let mut start = start_of_sample(survey);
    loop {
        let (guessed, end) = piece(source, survey.encoding, start)?;
        let (other, _) = piece(source, other, start)?;
        match guessed.chars().zip(other.chars()).position(|(one, other)| one != other) {
            None if !guessed.is_empty() => start = end,
            place => return Ok(place.map(|place| (start, place))),
        }
    }
}

/// Whether `other` gives the same text as the encoding of the survey, from start to end.
pub(crate) fn reads_alike(source: &Source, survey: &Survey, other: Encoding) -> Result<bool> {
    let [mut one, mut other] =
        [source.text(survey.reading(), Errors::Replace)?, source.text(other, Errors::Replace)?];
    loop {
        match (one.read_text(SAMPLE)?, other.read_text(SAMPLE)) {
            (_, Err(error)) if error.kind() != ErrorKind::Encoding => return Err(error),
            (None, Ok(None)) => return Ok(true),
            (one, Ok(other)) if one == other => {}
            _ => return Ok(false),
        }
    }
}

/// A line for the guess and for each alternative: its `--from`, and words in which they differ.
pub(crate) fn side_by_side(source: &Source, survey: &Survey) -> Result<String> {
    let guessed = sample(source, survey, survey.encoding)?;
    let first_beyond_ascii = guessed.chars().position(|it| !it.is_ascii()).unwrap_or(0);
    let mut places = Vec::new();
    for &other in &survey.alternatives {
        let place = difference(source, survey, other)?;
        places.push(place.unwrap_or((start_of_sample(survey), first_beyond_ascii)));
    }
    places.sort_unstable();
    places.dedup_by(|later, earlier| later.0 == earlier.0 && later.1 - earlier.1 < CONTEXT / 2);
    places.truncate(MOST_PLACES);

    let all = || [&survey.encoding].into_iter().chain(&survey.alternatives);
    let width = all().map(|encoding| encoding.name().len()).max().unwrap_or(0);
    let line = |&encoding: &Encoding| {
        let words = |&(start, place)| Ok(words_around(&piece(source, encoding, start)?.0, place));
        let words: Vec<_> = places.iter().map(words).collect::<Result<_>>()?;
        Ok(format!("\n  --from {encoding:width$}  {}", Escaped(&words.join(" ... "))))
    };
    all().map(line).collect()
}

/// The words on the same line as the character numbered `place`.
fn words_around(text: &str, place: usize) -> String {
    let start = place.saturating_sub(CONTEXT);
    let near: Vec<char> = text.chars().skip(start).take(place - start + CONTEXT).collect();
    let (mut before, mut after) = near.split_at(near.len().min(place - start));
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
    before.iter().chain(after).collect()
}
