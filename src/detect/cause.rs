//! Explains bytes that are not valid in a text that began as UTF-8.

use super::bytes::{first, is_line_end, last};
use super::legacy;
use super::seam::LOOKAHEAD;
use super::utf8::Tally;

/// The likely reason for the invalid bytes that start `after`, if it is more than damage.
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
    let tally = Tally::of(&[before, &after[..line_len]].concat());
    let is_cut = matches!(after, [0xE0..=0xF4, 0x80..=0xBF, ..]) && tally.stray == 1;
    if is_cut || tally.sound >= tally.stray {
        return None;
    }
    let guess = legacy::guess(&[], &[before, after].concat(), |_| true)?;
    Some(format!("this line looks like {}, so the file may be in two encodings", guess.encoding))
}
