//! Judges a sample of text that has ASCII as ASCII, and that starts where plain ASCII ended.

use std::ops::Range;

use super::bytes::{ascii_len, first, is_line_end, is_odd_control, last};
use super::claim::Claim;
use super::digest::Digest;
use super::hints::Hints;
use super::plain::{Context, ESC, announced_by};
use super::seam_watch::LOOKAHEAD;
use super::utf8::{self, Utf8Tally};
use super::verdict::{Guess, Verdict};
use super::{binary, declaration, guess, legacy, seam_watch};
use crate::encoding::{Encoding, lossy};
use crate::{Damage, Fault};

/// So many sound characters are UTF-8 without a second opinion.
const CONVINCING: usize = 8;
/// In bits. UTF-8 is so common that even a damaged line starts with this lead.
const UTF8_HEAD_START: f32 = 12.0;
/// Legacy lines ahead of UTF-8 ones are only damage if the UTF-8 outweighs them this many times.
const OUTWEIGHED: usize = 20;
/// This much of a sample is searched for signs of binary data.
const BINARY_SAMPLE: usize = 8192;

/// `complete` says that the text ends with `sample`.
pub(super) fn judge(context: &Context, sample: &[u8], complete: bool) -> Verdict {
    let narrow_len = seam_watch::find_wide(sample, false)
        .filter(|&len| !sample[..len].iter().any(is_odd_control));
    let sample = first(sample, narrow_len.unwrap_or(sample.len()));
    let hints = &context.hints;
    if !hints.is_text && binary::is_binary(&context.around(first(sample, BINARY_SAMPLE))) {
        return Verdict::BINARY;
    }
    let uncut = utf8::without_cut_end(sample);
    // A file that is still being written may end with most of its first character.
    let sample = if !complete || uncut.is_empty() && sample.len() > 1 { uncut } else { sample };
    if let Some(encoding) = by_its_escapes(sample).filter(|&found| hints.allows(found)) {
        return Verdict::Guess(Guess::sure(encoding));
    }
    let mut digest = context.digest();
    match simdutf8::basic::from_utf8(sample) {
        Ok(text) if utf8::may_be_chance(text) || is_named_otherwise(text, context) => {
            digest.add(sample);
            let guess = guess::guess(hints, context.claim(sample), digest.bytes());
            let guess = guess.and_then(|guess| in_place_of_utf8(guess, text, hints));
            guess.map_or(Verdict::Utf8, Verdict::Guess)
        }
        Err(_) if starts_as_legacy(sample, context) => {
            let is_utf8 = |line: &Range<usize>| Utf8Tally::of(&sample[line.clone()]).is_all_sound();
            let mut start = 0;
            for line in other_lines(sample).filter(is_utf8) {
                digest.add(&sample[start..line.start]);
                start = line.end;
            }
            digest.add(&sample[start..]);
            judge_legacy(context, sample, &digest)
        }
        _ => Verdict::Utf8,
    }
}

/// Judges a text that is not UTF-8 by its `digest`. `sample` is what follows the `context`.
pub(super) fn judge_legacy(context: &Context, sample: &[u8], digest: &Digest) -> Verdict {
    let (hints, opening) = (&context.hints, context.opening(sample));
    let declarations = declaration::in_opening(&opening);
    let unknown = declarations.first().filter(|declared| declared.encoding().is_none());
    if let Some(unknown) = unknown.filter(|_| hints.candidates.is_empty()) {
        return Verdict::Unreadable(Fault::Unsupported { name: unknown.name().into() });
    }
    if !hints.is_text && binary::starts_with_a_number(&opening) {
        return Verdict::BINARY;
    }
    let claim = Claim::of(&opening, &declarations);
    guess::guess(hints, claim, digest.bytes()).map_or(Verdict::Utf8, Verdict::Guess)
}

/// The lines that are not all ASCII.
fn other_lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> + Clone {
    let mut end = 0;
    std::iter::from_fn(move || {
        let found = end + ascii_len(&text[end..]);
        let start = memchr::memrchr2(b'\n', b'\r', &text[..found]).map_or(0, |index| index + 1);
        let line_end = memchr::memchr2(b'\n', b'\r', &text[found..]);
        end = line_end.map_or(text.len(), |len| found + len + 1);
        (found < end).then_some(start..end)
    })
}

/// The encoding whose escape sequences `sample` has. Such an encoding has only the bytes of ASCII,
/// so any other is damage.
fn by_its_escapes(sample: &[u8]) -> Option<Encoding> {
    let mut found = memchr::memchr_iter(ESC, sample).filter_map(|at| announced_by(&sample[at..]));
    let (encoding, escapes) = (found.next()?, 1 + found.count());
    let others = sample.iter().filter(|byte| !byte.is_ascii()).count();
    (others <= escapes.div_ceil(2) && Utf8Tally::of(sample).sound == 0).then_some(encoding)
}

/// Whether `text` is a few characters that read better in the East Asian encoding that the text
/// declares, or far better in one that is preferred.
fn is_named_otherwise(text: &str, context: &Context) -> bool {
    let bytes = text.as_bytes();
    let leads = |encoding: Encoding, by: f32| {
        let lines = other_lines(bytes).map(|line| &text[line]).collect::<String>();
        guess::is_narrow_legacy(encoding)
            && is_chance(&lines, encoding)
            && legacy::lead(&lossy(encoding, lines.as_bytes()), &lines) > by
    };
    utf8::could_be_double_byte(text)
        && (matches!(context.claim(bytes), Some(Claim::Declared(it)) if leads(it, 0.0))
            || context.hints.prefer.iter().any(|&it| leads(it, UTF8_HEAD_START)))
}

/// `guess`, if it makes good sense of what makes none as UTF-8.
fn in_place_of_utf8(mut guess: Guess, text: &str, hints: &Hints) -> Option<Guess> {
    let is_preferred = hints.prefer.contains(&guess.encoding);
    if !is_preferred && !hints.candidates.is_empty() {
        return None;
    }
    let words = text.split(|character: char| character.is_ascii()).filter(|word| !word.is_empty());
    let words = words.collect::<Vec<_>>().join(" ");
    let reading = lossy(guess.encoding, words.as_bytes());
    let is_double_byte = reading.chars().count() == words.chars().count();
    if !is_preferred {
        guess.alternatives.insert(0, Encoding::UTF8);
        guess.is_clear = false;
    }
    (is_double_byte && legacy::reads_well(&reading, words.len())).then_some(guess)
}

/// Whether `sample`, which is not valid UTF-8, does not start as UTF-8 either.
fn starts_as_legacy(sample: &[u8], context: &Context) -> bool {
    let all = Utf8Tally::of(sample);
    if all.sound == 0 {
        return !utf8::has_only_a_cut_letter(context.last_pair().map(|pair| pair[1]), sample);
    }
    let lines = other_lines(sample).map(|line| (line.clone(), Utf8Tally::of(&sample[line])));
    let is_sound = |tally: Utf8Tally| tally.sound > 0 && tally.is_mostly_sound();
    let Some((Range { end, .. }, tally)) = lines.clone().next() else { return false };
    let line = &sample[..end];
    let is_likelier_utf8 = |part| is_likelier_utf8(part, sample, context);
    let is_utf8 = if tally.sound > 0 && tally.sound >= tally.stray {
        let is_convincing = |tally: Utf8Tally| tally.sound >= CONVINCING && tally.is_mostly_sound();
        let is_possible = tally.stray == 0 || all.sound >= all.stray;
        is_convincing(all) || is_convincing(tally) || is_possible && is_likelier_utf8(line)
    } else {
        // The start of a file may have been cut off inside a character.
        let starts_line = context.last_pair().is_none_or(|[_, last]| is_line_end(&last));
        let cut = line.iter().take_while(|byte| starts_line && (0x80..0xC0).contains(*byte));
        let cut = cut.take(3).count();
        let ahead = lines.take_while(|(_, tally)| !is_sound(*tally));
        let strays = ahead.map(|(_, tally)| tally.stray).sum::<usize>().saturating_sub(cut);
        let is_damage = strays < 2 || all.sound > OUTWEIGHED * strays;
        let is_outweighed = all.sound >= all.stray.saturating_sub(cut);
        is_damage && is_outweighed && (all.sound >= CONVINCING || is_likelier_utf8(sample))
    };
    !is_utf8 && all.stray > 0
}

/// Whether `part`, the start of `sample`, reads better as UTF-8 than in the encoding that suits all
/// of it.
fn is_likelier_utf8(part: &[u8], sample: &[u8], context: &Context) -> bool {
    let start = context.around(first(part, BINARY_SAMPLE));
    let rest = part.get(BINARY_SAMPLE..).unwrap_or_default();
    let lines = other_lines(&start)
        .map(|line| &start[line])
        .chain(other_lines(rest).map(|line| &rest[line]));
    let part: Vec<u8> = lines.flatten().copied().take(4096).collect();
    let mut digest = context.digest();
    digest.add(sample);
    // Hints must not tip this, or a reader that is told a detector's answer could disagree with it.
    let named: Vec<_> = context.hints.named().filter(|&one| guess::is_narrow_legacy(one)).collect();
    legacy::rank(digest.bytes(), &named, None, true).costs.first().is_none_or(|&(_, best)| {
        let text = String::from_utf8_lossy(&part);
        let is_expected = utf8::is_familiar(&text) && !is_chance(&text, best);
        let head_start = if is_expected { UTF8_HEAD_START } else { -UTF8_HEAD_START };
        legacy::lead(&text, &lossy(best, &part)) + head_start > 0.0
    })
}

/// Whether `text` is what a name or two in `encoding` can look like.
fn is_chance(text: &str, encoding: Encoding) -> bool {
    !encoding.codec().is_single_byte() && utf8::could_be_double_byte(text)
}

/// The likely reason for the invalid bytes that start `after`, in a text that began as UTF-8, if it
/// is more than damage.
pub(crate) fn cause_of_invalid_utf8(
    fault: Fault,
    before: &[u8],
    after: &[u8],
    hints: &Hints,
) -> Fault {
    let Fault::BadBytes { bytes, encoding, .. } = fault else { return fault };
    if matches!(after, [0xED, 0xA0..=0xBF, ..]) {
        return Fault::BadBytes { bytes, encoding, cause: Some(Damage::EncodedSurrogate) };
    }
    match second(before, after, hints) {
        Some(second) => Fault::SecondEncoding { first: encoding, second, bytes },
        None => Fault::BadBytes { bytes, encoding, cause: None },
    }
}

fn second(before: &[u8], after: &[u8], hints: &Hints) -> Option<Encoding> {
    let before = last(before, LOOKAHEAD).rsplit(is_line_end).next()?;
    let after = first(after, LOOKAHEAD);
    // The start of a line that is still arriving would be too little to go by.
    let line_len =
        after.iter().position(is_line_end).or((after.len() >= 8).then_some(after.len()))?;
    let tally = Utf8Tally::of(&[before, &after[..line_len]].concat());
    let is_cut = matches!(after, [0xE0..=0xF4, 0x80..=0xBF, ..]) && tally.stray == 1;
    if is_cut || tally.sound >= tally.stray {
        return None;
    }
    let likeliest = guess::guess(hints, None, &[before, after].concat())?.encoding;
    Some(likeliest)
}
