//! The one test of whether a line is UTF-8 or legacy text.
//!
//! Validity cannot settle that. `Він` in windows-1251 has the shape of a cut line of UTF-8, and a
//! word of Thai or Chinese is often valid UTF-8 by chance. So where the shape leaves a doubt, both
//! readings are weighed as text. The weights below were fitted to translations in 42 languages.

use super::bytes::{ascii_len, first};
use super::legacy;
use super::utf8::{self, Utf8Tally};
use crate::encoding::{Encoding, lossy};

/// How much of a line is weighed, from its first byte that is not ASCII.
pub(super) const WEIGHED: usize = 256;

/// In bits, the lead that overturns what was presumed.
const CLEAR_LEAD: f32 = 12.0;

/// What counts for or against UTF-8, in bits, beside how well the text reads.
const VALID_CHARACTER: f32 = 3.0;
const RARE_CHARACTER: f32 = -13.0;
const ODD_PAIR: f32 = -6.0;
/// Counts for UTF-8 for each byte 0xFE or 0xFF. Those are letters in most code pages, but far more
/// often they are damage.
const FILLER: f32 = 12.0;
/// Counts for UTF-8 if the line is cut off in a character whose lead byte came earlier in the line,
/// which puts it in the same script.
const CUT_LETTER: f32 = 12.0;

/// What a line is taken to be unless the evidence is clearly against that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presumed {
    Utf8,
    Legacy,
    /// The likelier reading wins, however narrowly.
    Neither,
}

/// Whether `line` is UTF-8, whole or damaged, and not text in `legacy`. Of the ASCII that it starts
/// with, only the last two bytes count.
pub(crate) fn is_utf8_line(line: &[u8], legacy: Encoding, presumed: Presumed) -> bool {
    let tally = Utf8Tally::of(line);
    let has_no_utf8 = tally.sound == 0 && presumed != Presumed::Utf8;
    if has_no_utf8 || tally.stray >= 3 && tally.stray >= tally.sound {
        return false;
    }
    let line = &line[ascii_len(line).saturating_sub(2)..];
    let line =
        if line.len() > WEIGHED { utf8::without_cut_end(first(line, WEIGHED)) } else { line };
    let text = String::from_utf8_lossy(line);
    let rare = text.chars().filter(|&character| utf8::is_rare(character)).count();
    let odd_pairs = utf8::count_odd_pairs(&text);
    // The language model takes some microseconds for a line, so the clear cases skip it.
    let is_ample = tally.sound >= 4 + 4 * (tally.stray + rare + odd_pairs);
    if is_ample || tally.stray + rare == 0 && utf8::has_western_marks(&text) {
        return true;
    }
    let fillers = line.iter().filter(|&&byte| byte >= 0xFE).count();
    let (whole, cut) = line.split_at(utf8::without_cut_end(line.trim_ascii_end()).len());
    let has_cut_letter = cut.first().is_some_and(|byte| !byte.is_ascii() && whole.contains(byte));
    let lead = legacy::lead(&text, &lossy(legacy, line))
        + VALID_CHARACTER * tally.sound as f32
        + RARE_CHARACTER * rare as f32
        + ODD_PAIR * odd_pairs as f32
        + FILLER * fillers as f32
        + CUT_LETTER * f32::from(has_cut_letter);
    lead > match presumed {
        Presumed::Utf8 => -CLEAR_LEAD,
        Presumed::Neither => 0.0,
        Presumed::Legacy => CLEAR_LEAD,
    }
}
