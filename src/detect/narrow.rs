//! Judges a sample of text that has ASCII as ASCII, and that starts where plain ASCII ended.

use std::ops::Range;

use super::bytes::{ascii_len, first, is_line_end, is_odd_control};
use super::claim::{self, Claim};
use super::digest::Digest;
use super::plain::{Context, ESC, is_signature};
use super::utf8::{self, Utf8Tally};
use super::utf8_line::{Presumed, is_utf8_line};
use super::verdict::{Guess, Hints, Verdict};
use super::{binary, change_watcher, declaration, guess, legacy};
use crate::encoding::{Encoding, lossy};

/// A sample that has bad bytes may be taken for damaged UTF-8, without comparing it with a legacy
/// reading, once it has this many valid multi-byte characters. A sample with no bad bytes has
/// another limit, [`utf8::FEW`].
const CONVINCING: usize = 8;
/// Two or more strays before the first line of UTF-8 are mere damage only if there are more than
/// this many valid characters for each. Otherwise the text starts in a legacy encoding.
const OUTWEIGHED: usize = 20;
/// This much of a sample is searched for signs of binary data.
const BINARY_SAMPLE: usize = 8192;

/// Decides whether `sample` is binary data, ISO 2022, UTF-8 or legacy text, in that order.
/// `complete` says that the text ends with `sample`.
pub(super) fn judge(context: &Context, sample: &[u8], complete: bool) -> Verdict {
    let narrow_len = change_watcher::find_wide(sample, false)
        .filter(|&len| !sample[..len].iter().any(is_odd_control));
    let sample = first(sample, narrow_len.unwrap_or(sample.len()));
    let hints = &context.hints;
    if !hints.is_text && binary::is_binary(&context.around(first(sample, BINARY_SAMPLE))) {
        return Verdict::BINARY;
    }
    let uncut = utf8::without_cut_end(sample);
    // A file that is still being written may end with most of its first character.
    let sample = if !complete || uncut.is_empty() && sample.len() > 1 { uncut } else { sample };
    if let Some(encoding) = by_its_escapes(sample, context) {
        return Verdict::Guess(Guess::sure(encoding));
    }
    // CESU-8 and Java's UTF-8 differ too little from UTF-8 to be weighed against it.
    if let Some(declared) = context.declared(sample)
        && declared.superset() == Encoding::UTF8
        && !lossy(declared, sample).contains(char::REPLACEMENT_CHARACTER)
    {
        return Verdict::Guess(Guess::sure(declared));
    }
    match simdutf8::basic::from_utf8(sample) {
        Ok(text) => in_place_of_utf8(text, context).map_or(Verdict::Utf8, Verdict::Guess),
        Err(_) if starts_as_legacy(sample, context) => {
            let mut digest = context.digest();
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
    let declared = match claim::declared(&declarations, hints) {
        Ok(declared) => declared,
        Err(unsupported) => return Verdict::Unreadable(unsupported),
    };
    if !hints.is_text && binary::starts_with_a_number(&opening) {
        return Verdict::BINARY;
    }
    let claim = Claim::of(&opening, &declarations, hints);
    let Some(mut guess) = guess::guess(hints, claim, digest.bytes()) else { return Verdict::Utf8 };
    // The declared encoding is kept for writing only if it reads the text as the guess does. So a
    // byte that is a letter only in windows-1252 overrules a declaration of latin1.
    guess.declared = declared.filter(|&declared| {
        declared != guess.encoding
            && legacy::usual_name(declared) == guess.encoding
            && lossy(declared, digest.bytes()) == lossy(guess.encoding, digest.bytes())
    });
    Verdict::Guess(guess)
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

/// The ISO 2022 encoding whose escape sequences `sample` has. Of those that the text declares, the
/// user names or the escapes point to, it is the first with the fewest faults.
///
/// These encodings use only 7-bit bytes, so more than a few 8-bit ones rule them out.
fn by_its_escapes(sample: &[u8], context: &Context) -> Option<Encoding> {
    let escapes =
        memchr::memchr_iter(ESC, sample).filter(|&at| is_signature(&sample[at..])).count();
    let others = sample.iter().filter(|byte| !byte.is_ascii()).count();
    if escapes == 0 || others > escapes.div_ceil(2) || Utf8Tally::of(sample).sound > 0 {
        return None;
    }
    let is_announced = |one: &Encoding| {
        let mut signatures = one.codec().signatures().iter();
        signatures.any(|signature| memchr::memmem::find(sample, signature).is_some())
    };
    let (hints, declared) = (&context.hints, context.declared(sample));
    let declared = declared.filter(|one| one.codec().has_escapes() && one.is_ascii_compatible());
    let named = hints.named().filter(|one| one.codec().has_escapes() && one.is_ascii_compatible());
    let mut forms: Vec<_> =
        declared.into_iter().chain(named).chain(Encoding::all().filter(is_announced)).collect();
    forms.retain(|&one| hints.allows(one));
    if forms.len() > 1 {
        forms.sort_by_cached_key(|&one| {
            lossy(one, sample).matches(char::REPLACEMENT_CHARACTER).count()
        });
    }
    forms.first().copied()
}

/// A legacy guess for `text`, if that is valid UTF-8 only by chance.
fn in_place_of_utf8(text: &str, context: &Context) -> Option<Guess> {
    let (sample, hints) = (text.as_bytes(), &context.hints);
    if text.chars().filter(|character| !character.is_ascii()).nth(utf8::FEW).is_some() {
        return None;
    }
    let around = context.around(sample);
    let reads_as = |legacy: Encoding, presumed| {
        let mut lines = other_lines(&around).peekable();
        lines.peek().is_some()
            && guess::is_narrow_legacy(legacy)
            && lines.all(|line| !is_utf8_line(&around[line], legacy, presumed))
    };
    let in_doubt = |mut guess: Guess| {
        guess.alternatives.insert(0, Encoding::UTF8);
        Guess { is_clear: false, ..guess }
    };
    let claim = context.claim(sample);
    if let Some(Claim::Declared(declared)) = claim
        && reads_as(declared, Presumed::Legacy)
    {
        return Some(in_doubt(Guess::sure(declared)));
    }
    let is_odd = utf8::may_be_chance(text);
    let presumed = if is_odd { Presumed::Neither } else { Presumed::Utf8 };
    let is_preferred = |one: &Encoding| hints.allows(*one) && reads_as(*one, presumed);
    if let Some(preferred) = hints.prefer.iter().copied().find(is_preferred) {
        return Some(Guess::sure(preferred));
    }
    if !is_odd || !hints.candidates.is_empty() {
        return None;
    }
    let mut digest = context.digest();
    digest.add(sample);
    let guess = guess::guess(hints, claim, digest.bytes())?;
    reads_as(guess.encoding, presumed).then(|| in_doubt(guess))
}

/// Whether `sample`, which is not valid UTF-8, starts as legacy text. If not, it is UTF-8 that is
/// damaged or that changes encoding later.
fn starts_as_legacy(sample: &[u8], context: &Context) -> bool {
    let all = Utf8Tally::of(sample);
    if all.sound == 0 {
        return !utf8::has_only_a_cut_letter(context.last_pair().map(|pair| pair[1]), sample);
    }
    let lines = other_lines(sample).map(|line| (line.clone(), Utf8Tally::of(&sample[line])));
    let is_sound = |tally: Utf8Tally| tally.sound > 0 && tally.is_mostly_sound();
    let Some((Range { end, .. }, tally)) = lines.clone().next() else { return false };
    let line = &sample[..end];
    let presumed = if all.stray > all.sound { Presumed::Legacy } else { Presumed::Neither };
    let is_likelier_utf8 = |part| {
        let part = context.around(part);
        let lines: Vec<u8> = other_lines(&part).flat_map(|line| &part[line]).copied().collect();
        best_reading(sample, context).is_none_or(|best| is_utf8_line(&lines, best, presumed))
    };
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

/// The legacy encoding that suits `sample` best.
fn best_reading(sample: &[u8], context: &Context) -> Option<Encoding> {
    let mut digest = context.digest();
    digest.add(sample);
    // The user's hints may add encodings here but not remove any. Otherwise a reader that is given
    // a detector's answer as a hint could disagree with that detector.
    let named: Vec<_> = context.hints.named().filter(|&one| guess::is_narrow_legacy(one)).collect();
    legacy::rank(digest.bytes(), &named, None, true).costs.first().map(|&(_, best)| best)
}

/// The legacy encoding that `line` is clearly in, though the text around it is UTF-8.
pub(super) fn second_encoding(line: &[u8], hints: &Hints) -> Option<Encoding> {
    if !may_be_legacy(line) {
        return None;
    }
    let likeliest = guess::guess(hints, None, line)?.encoding;
    (!is_utf8_line(line, likeliest, Presumed::Utf8)).then_some(likeliest)
}

/// Whether `line` may be legacy text, going by its shape alone.
pub(crate) fn may_be_legacy(line: &[u8]) -> bool {
    !Utf8Tally::of(line).is_mostly_sound()
}
