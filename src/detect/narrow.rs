//! Judges a sample of text that has ASCII as ASCII, and that starts where plain ASCII ended.

use super::bytes::{first, is_line_end, is_odd_control, last};
use super::plain::{Context, starts_iso_2022_jp};
use super::seam_watch::LOOKAHEAD;
use super::utf8::{self, Utf8Tally};
use super::verdict::{Guess, Verdict};
use super::{binary, legacy, seam_watch};
use crate::encoding::iso_2022_jp::ESC;
use crate::encoding::lossy;
use crate::encoding::{Charset, Encoding};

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
    if binary::is_binary(&context.around(first(sample, BINARY_SAMPLE))) {
        return Verdict::Binary;
    }
    let uncut = utf8::without_cut_end(sample);
    // A file that is still being written may end with most of its first character.
    let sample = if !complete || uncut.is_empty() && sample.len() > 1 { uncut } else { sample };
    let guess = |sample: &[u8]| legacy::guess(&context.opening(sample), sample, |_| true);
    let found = match simdutf8::basic::from_utf8(sample) {
        _ if is_iso_2022_jp(sample) => {
            return "iso-2022-jp".parse().map_or(Verdict::Utf8, Encoding::into);
        }
        Ok(text) if utf8::may_be_chance(text) => {
            guess(&context.around(sample)).and_then(|guess| in_place_of_utf8(guess, text))
        }
        Ok(_) => None,
        Err(_) => legacy_part(&context.around(sample)).and_then(|part| guess(&part)),
    };
    found.map_or(Verdict::Utf8, Verdict::Guess)
}

/// ISO-2022-JP is all ASCII, with escape sequences, so any other byte is damage.
fn is_iso_2022_jp(sample: &[u8]) -> bool {
    let starts_shift = |&at: &usize| starts_iso_2022_jp(&sample[at..]);
    let shifts = memchr::memchr_iter(ESC, sample).filter(starts_shift).count();
    shifts > 0 && {
        let others = sample.iter().filter(|byte| !byte.is_ascii()).count();
        others <= shifts.div_ceil(2) && Utf8Tally::of(sample).sound == 0
    }
}

/// `guess`, if it makes good sense of what makes none as UTF-8.
fn in_place_of_utf8(mut guess: Guess, text: &str) -> Option<Guess> {
    let words = text.split(|character: char| character.is_ascii()).filter(|word| !word.is_empty());
    let words = words.collect::<Vec<_>>().join(" ");
    let reading = lossy(guess.encoding, words.as_bytes());
    let is_double_byte = reading.chars().count() == words.chars().count();
    guess.alternatives.insert(0, Encoding::UTF8);
    guess.is_clear = false;
    (is_double_byte && legacy::reads_well(&reading, words.len())).then_some(guess)
}

/// What to guess from, if `sample`, which is not valid UTF-8, does not start as UTF-8 either.
fn legacy_part(sample: &[u8]) -> Option<Vec<u8>> {
    let all = Utf8Tally::of(sample);
    if all.sound == 0 {
        return (!utf8::has_only_a_cut_letter(sample)).then(|| sample.to_vec());
    }
    let lines = sample.split_inclusive(is_line_end).map(|line| (line, Utf8Tally::of(line)));
    let lines: Vec<(&[u8], Utf8Tally)> = lines.collect();
    let is_sound = |tally: Utf8Tally| tally.sound > 0 && tally.is_mostly_sound();
    let &(line, tally) = lines.iter().find(|(line, _)| !line.is_ascii())?;
    let is_utf8 = if tally.sound > 0 && tally.sound >= tally.stray {
        let is_convincing = |tally: Utf8Tally| tally.sound >= CONVINCING && tally.is_mostly_sound();
        let is_possible = tally.stray == 0 || all.sound >= all.stray;
        is_convincing(all) || is_convincing(tally) || is_possible && is_likelier_utf8(line, sample)
    } else {
        // The start of a file may have been cut off inside a character.
        let cut = line.iter().take_while(|byte| (0x80..0xC0).contains(*byte)).take(3).count();
        let ahead = lines.iter().take_while(|(_, tally)| !is_sound(*tally));
        let strays = ahead.map(|(_, tally)| tally.stray).sum::<usize>().saturating_sub(cut);
        let is_damage = strays < 2 || all.sound > OUTWEIGHED * strays;
        let is_outweighed = all.sound >= all.stray.saturating_sub(cut);
        is_damage && is_outweighed && (all.sound >= CONVINCING || is_likelier_utf8(sample, sample))
    };
    let others = lines.iter().filter(|(_, tally)| tally.stray > 0 || tally.sound == 0);
    (!is_utf8 && all.stray > 0).then(|| others.flat_map(|(line, _)| *line).copied().collect())
}

/// Whether `part` of `sample` reads better as UTF-8 than in the encoding that suits all of it.
fn is_likelier_utf8(part: &[u8], sample: &[u8]) -> bool {
    let lines = part.split_inclusive(is_line_end).filter(|line| !line.is_ascii());
    let part: Vec<u8> = lines.flatten().copied().take(4096).collect();
    legacy::guess(&[], sample, |_| true).is_none_or(|guess| {
        let text = String::from_utf8_lossy(&part);
        let is_expected = utf8::is_familiar(&text) && !is_chance(&text, guess.encoding);
        let head_start = if is_expected { UTF8_HEAD_START } else { -UTF8_HEAD_START };
        legacy::lead(&text, &lossy(guess.encoding, &part)) + head_start > 0.0
    })
}

/// Whether `text` is what a name or two in `encoding` can look like.
fn is_chance(text: &str, encoding: Encoding) -> bool {
    !matches!(encoding.charset(), Charset::SingleByte(_)) && utf8::could_be_double_byte(text)
}

/// The likely reason for the invalid bytes that start `after`, in a text that began as UTF-8, if it
/// is more than damage.
pub(crate) fn cause_of_invalid_utf8(before: &[u8], after: &[u8]) -> Option<String> {
    if matches!(after, [0xED, 0xA0..=0xBF, ..]) {
        return Some(
            "it starts an encoded surrogate, as in CESU-8 or Java's modified UTF-8".into(),
        );
    }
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
    let guess = legacy::guess(&[], &[before, after].concat(), |_| true)?;
    Some(format!("this line looks like {}, so the file may be in two encodings", guess.encoding))
}
