//! Saves an edit: makes some old bytes read as a new text, and keeps the bytes of all that is
//! unchanged. Encoding the whole text again would not do, since equal text can have different
//! bytes, and bad bytes would be lost.
//!
//! The old bytes are decoded into a [`Window`], which can trace any place in their text back to an
//! offset. `compare` finds the stretches that the two texts share, and the [`Joiner`] copies the
//! bytes of those and encodes the rest.
//!
//! # Terms
//!
//! - A *stretch* is a run of text that the old and the new text share.
//! - A *cut* is a place in the old text where a stretch starts or ends, or where the text ends.
//! - A *joint* is a place in the output where a copy meets new text or another copy.
//! - *Bad bytes* are invalid in the encoding. They are compared as U+FFFD, so they are kept
//!   wherever the new text keeps that character.
//! - The *shift state* is the character set that escape sequences have selected, as in ISO-2022-JP.
//!   A copy reads correctly only if the output is in the state that its bytes had.

mod align;
mod compare;
mod joiner;

use std::borrow::Cow;
use std::ops::Range;

use align::Kept;
use joiner::{Cut, Form, Joiner, OldPosition};

use super::encoding_choice::{DecodeRules, EncodingChoice, Request};
use super::window::Window;
use crate::detect::{self, Certainty, Detector, InputKind};
use crate::encoding::{Encoding, Errors, LONGEST_RUN, RawInput, Sink, is_mark};
use crate::lines::{LineCounter, Newline};
use crate::{Error, Fault, Result, storage};

/// See [`Options::splice`](crate::Options::splice).
pub(crate) fn splice<'a>(
    old: &'a [u8],
    text: &str,
    request: Request,
    errors: Errors,
    newline: Newline,
) -> Result<Cow<'a, [u8]>> {
    let (mut choice, mut window) =
        (EncodingChoice::new(request, 0, InputKind::File), Window::default());
    let rules = DecodeRules { errors: Errors::Replace, most: LONGEST_RUN, passes_bad_bytes: false };
    // One large allocation is much faster than growing the window step by step.
    window.text().room(old.len())?;
    while choice.decode(RawInput::whole(old).skip(window.raw_len()), rules, &mut window)? > 0 {}

    let stretches = {
        let (before, after) = (Lines::of(window.rest(), newline)?, Lines::of(text, newline)?);
        if before.text == after.text && after.crs.is_empty() {
            return Ok(old.into());
        }
        stretches(&before, &after)
    };
    let new_parts = || {
        let starts = stretches.iter().map(|it| it.new.start).chain([text.len()]);
        let ends = [0].into_iter().chain(stretches.iter().map(|it| it.new.end));
        ends.zip(starts).map(|(start, end)| start..end)
    };
    let is_ascii = new_parts().all(|part| text[part].is_ascii());
    let encoding =
        if is_ascii { choice.definite() } else { encoding_to_write(&choice, old, text)? };
    let adds_lines = new_parts().any(|part| text[part].contains('\n'));
    let newline = if adds_lines { line_end(window.rest(), newline) } else { newline };

    let old_len = window.rest().len();
    let bom_len = choice.bom().map_or(0, |bom| bom.bytes().len());
    let cuts = Cuts::find(&mut window, old, bom_len, &stretches);
    let bom = choice.bom().or(choice.bom_to_write().filter(|_| !text.is_empty()));
    let mut joiner = Joiner::new(old, window.take_text(), Form { bom, encoding, newline }, errors);
    for (index, part) in new_parts().enumerate() {
        joiner.write(text, part)?;
        if let Some(Stretch { old, new }) = stretches.get(index) {
            joiner.copy(&text[new.clone()], cuts.at(old.start), cuts.at(old.end))?;
        }
    }
    let bytes = joiner.finish(cuts.at(old_len).place, choice.definite())?;
    Ok(if bytes == old { old.into() } else { bytes.into() })
}

/// Text that stays, by its ranges in the old and the new text.
struct Stretch {
    old: Range<usize>,
    new: Range<usize>,
}

/// The stretches whose bytes can be copied, in the order of the new text.
fn stretches(old: &Lines<'_>, new: &Lines<'_>) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    let mut add = |kept: Kept| {
        let old = old.untranslated(kept.old)..old.untranslated(kept.old_end());
        let new = new.untranslated(kept.new)..new.untranslated(kept.new_end());
        stretches.extend((kept.len > 0).then_some(Stretch { old, new }));
    };
    for kept in compare::shared_stretches(&old.text, &new.text) {
        let mut kept = in_whole_letters(kept, &old.text, &new.text);
        // A line end that the caller has spelt out with a CR is written that way.
        for &(index, _) in new.crs_in(kept.new..kept.new_end()) {
            add(Kept { len: index - kept.new, ..kept });
            kept = kept.skip(index + 1 - kept.new);
        }
        add(kept);
    }
    stretches
}

/// Shortens `kept` so that it does not end between a letter and its accents, or start with an
/// accent. A legacy encoding may have one code for the two, so they must be encoded together.
fn in_whole_letters(kept: Kept, old: &str, new: &str) -> Kept {
    let mut text = &old[kept.old..kept.old_end()];
    if old[kept.old_end()..].starts_with(is_mark) || new[kept.new_end()..].starts_with(is_mark) {
        let (settled, letter) = text.split_at(Encoding::ascii().settled_len(text));
        // This U+FFFD may stand for bad bytes, which can be copied but not encoded.
        text = if letter.starts_with(char::REPLACEMENT_CHARACTER) { text } else { settled };
    }
    let marks = text.len() - text.trim_start_matches(is_mark).len();
    Kept { len: text.len(), ..kept }.skip(marks)
}

/// The encoding for new text that is not all ASCII.
fn encoding_to_write(choice: &EncodingChoice, old: &[u8], text: &str) -> Result<Encoding> {
    let encoding = choice.definite();
    match choice.certainty() {
        Certainty::Certain => Ok(encoding),
        // The old bytes are plain ASCII, which suits any encoding. So the new text's declaration
        // decides, even if the edit has changed it.
        Certainty::Undecided => {
            Ok(detect::declared_in(text.as_bytes(), choice.hints())?.unwrap_or(encoding))
        }
        Certainty::Guess => {
            // The guess came from a sample, and the rest of the bytes may contradict it. New text
            // in the wrong encoding would spoil the file, so any doubt is an error.
            let mut detector = Detector::with(choice.hints().clone());
            detector.push(old);
            let whole = detector.finish();
            let mut choices = vec![encoding];
            for &other in whole.encoding().iter().chain(whole.alternatives()) {
                let is_new = other.superset() != encoding.superset() && !choices.contains(&other);
                choices.extend(is_new.then_some(other));
            }
            match (&choices[..], whole.encoding()) {
                ([_], found) => Ok(whole.declared.or(found).unwrap_or(encoding)),
                _ => Err(Error::from(Fault::Doubt { choices })),
            }
        }
    }
}

/// What is written for a new `\n` in the `old` text.
fn line_end(old: &str, newline: Newline) -> Newline {
    if !matches!(newline, Newline::Native | Newline::Same) {
        return newline;
    }
    let mut line_ends = LineCounter::new(Encoding::UTF8);
    line_ends.push(old.as_bytes());
    line_ends.newline().unwrap_or(newline)
}

/// A text with its line ends translated as a read would, and the map back to indexes in the
/// original.
struct Lines<'a> {
    text: Cow<'a, str>,
    /// For each line end that had a CR: its index in `text`, and how many bytes translation has
    /// removed up to and including it.
    crs: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    fn of(text: &'a str, newline: Newline) -> Result<Self> {
        let (mut crs, mut gone) = (Vec::new(), 0);
        for cr in memchr::memchr_iter(b'\r', text.as_bytes()).take_while(|_| newline.reads_cr()) {
            let index = cr - gone;
            gone += usize::from(text[cr..].starts_with("\r\n"));
            crs.try_reserve(1)?;
            crs.push((index, gone));
        }
        let text = match crs.is_empty() {
            true => text.into(),
            false => newline.translate(storage::copy_str(text)?).into(),
        };
        Ok(Self { text, crs })
    }

    fn crs_in(&self, range: Range<usize>) -> &[(usize, usize)] {
        let count_before = |index| self.crs.partition_point(|cr| cr.0 < index);
        &self.crs[count_before(range.start)..count_before(range.end)]
    }

    /// The index in the original text for `index` in the translated one.
    fn untranslated(&self, index: usize) -> usize {
        index + self.crs_in(0..index).last().map_or(0, |cr| cr.1)
    }
}

/// Each index at which the old text is cut, in order.
struct Cuts(Vec<(usize, Cut)>);

impl Cuts {
    /// Finds the old bytes' position at each end of each stretch. This advances `window` to the end
    /// of its text.
    fn find(window: &mut Window, old: &[u8], bom_len: usize, stretches: &[Stretch]) -> Self {
        let indexes = stretches.iter().flat_map(|it| [it.old.start, it.old.end]);
        let mut indexes: Vec<_> = indexes.chain([window.rest().len()]).collect();
        // A line may have moved, and a window only goes forwards.
        indexes.sort_unstable();
        let (mut passed, mut offset) = (0, 0);
        let cut = |index: usize| {
            window.advance(index - std::mem::replace(&mut passed, index));
            offset += window.release_handed_out(&old[offset..]);
            let place = OldPosition { offset: offset.max(bom_len), shift: window.released_shift() };
            let follows_cr = window.slice(0..index).ends_with('\r');
            let precedes_lf = window.rest().starts_with('\n');
            (index, Cut { place, follows_cr, precedes_lf })
        };
        Self(indexes.into_iter().map(cut).collect())
    }

    fn at(&self, index: usize) -> Cut {
        self.0[self.0.partition_point(|cut| cut.0 < index)].1
    }
}
