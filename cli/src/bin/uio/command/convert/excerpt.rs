//! How different encodings read the same part of a file.

use std::io::{self, Read, SeekFrom};

use uncil_io::{Encoding, Errors, File, Newline, Options, Result, Survey};

use crate::console::Escaped;
use crate::source::Source;

/// How many characters are shown on each side of a difference.
const CONTEXT: usize = 16;

/// Enough bytes for that context, and a whole number of code units in any encoding.
const LEAD_IN: u64 = 4 * CONTEXT as u64;

const MOST_PLACES: usize = 3;

/// A line for the guess and for each alternative: its `--from`, and words in which they differ.
pub(super) fn side_by_side(source: &Source, survey: &Survey) -> Result<String> {
    let (guess, mut offsets) = (survey.encoding(), Vec::new());
    for &other in survey.alternatives() {
        let agreed = survey.first_difference(&mut source.buffered(), other)?.unwrap_or(0);
        let mut file = open(source, guess)?;
        io::copy(&mut file.utf8().take(agreed), &mut io::sink())?;
        offsets.push(file.tell()?);
    }
    offsets.sort_unstable();
    offsets.dedup_by(|later, earlier| *later - *earlier < CONTEXT as u64 / 2);
    offsets.truncate(MOST_PLACES);

    let all = || [&guess].into_iter().chain(survey.alternatives());
    let width = all().map(|encoding| encoding.name().len()).max().unwrap_or(0);
    let line = |&encoding: &Encoding| {
        let words = |&offset| words_around(&mut open(source, encoding)?, offset);
        let words: Vec<_> = offsets.iter().map(words).collect::<Result<_>>()?;
        Ok(format!("\n  --from {encoding:width$}  {}", Escaped(&words.join(" ... "))))
    };
    all().map(line).collect()
}

fn open(source: &Source, encoding: Encoding) -> Result<File> {
    let options = Options::new().encoding(encoding).errors(Errors::Replace);
    options.newline(Newline::Keep).wrap_seekable(source.bytes())
}

/// The words on the same line as the character at `offset`.
fn words_around(file: &mut File, offset: u64) -> Result<String> {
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
