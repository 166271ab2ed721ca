//! Clusters: a letter with the accents that follow it, or a Korean syllable in separate letters.
//!
//! Composition never reaches from one cluster into the next. So text that is cut between two
//! clusters is written just as it would be whole.

use std::iter::once;
use std::ops::Range;

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The limit of Unicode's stream-safe text format. Each mark after this many is a cluster of its
/// own, which bounds both the work on a cluster and what a stream has to hold back.
const MAX_MARKS: usize = 30;

/// [`equivalents`] tries partly composed spellings only for a letter with at most this many marks.
/// No encoding has a use for them beyond that.
const MAX_MARKS_TO_REARRANGE: usize = 3;

/// Whether `character` can combine with what comes before it.
pub(crate) fn is_mark(character: char) -> bool {
    // Unicode's tables are slow, and these blocks of Latin, Greek, Cyrillic and Han have no marks.
    !matches!(character, ..'\u{300}' | '\u{370}'..'\u{483}' | '\u{3400}'..'\u{A000}')
        && (canonical_combining_class(character) != 0
            || is_nfc_quick(once(character)) == IsNormalized::Maybe)
}

/// Whether marks after `character` belong to its cluster.
fn takes_marks(character: char) -> bool {
    !(is_mark(character) || character.is_control() || character.is_whitespace())
}

/// Where the last cluster of `text` starts, if one more mark would join it.
pub(super) fn unfinished_start(text: &str) -> Option<usize> {
    let (start, first) = text.char_indices().rev().take(MAX_MARKS).find(|&(_, c)| !is_mark(c))?;
    takes_marks(first).then_some(start)
}

/// The byte range of the cluster that contains the character at `index`.
pub(super) fn around(text: &str, index: usize) -> Range<usize> {
    let (before, rest) = text.split_at(index);
    let start =
        if rest.starts_with(is_mark) { unfinished_start(before).unwrap_or(index) } else { index };
    let mut characters = text[start..].chars();
    let Some(first) = characters.next() else { return start..start };
    let most = if takes_marks(first) { MAX_MARKS } else { 0 };
    let marks = characters.take(most).take_while(|&next| is_mark(next));
    start..start + first.len_utf8() + marks.map(char::len_utf8).sum::<usize>()
}

/// The spellings that Unicode defines to be the same text as `cluster`: composed, composed but for
/// one mark, and decomposed. The second is how windows-1258 writes `ế`: as `ê` and a tone mark.
pub(super) fn equivalents(cluster: &str) -> impl Iterator<Item = String> {
    let has_others = cluster.chars().nth(1).is_some() || !cluster.nfd().eq(cluster.chars());
    let spellings = has_others.then(|| {
        let parts: Vec<char> = cluster.nfd().collect();
        let decomposed = String::from_iter(&parts);
        let marks = if parts.len() <= 1 + MAX_MARKS_TO_REARRANGE { 1..parts.len() } else { 0..0 };
        let with_one_mark_apart = marks.rev().filter_map(move |mark| {
            let spelling: String = composed_without(&parts, mark).chain([parts[mark]]).collect();
            // Two marks above a letter cannot change places.
            spelling.nfd().eq(parts.iter().copied()).then_some(spelling)
        });
        once(cluster.nfc().collect()).chain(with_one_mark_apart).chain([decomposed])
    });
    spellings.into_iter().flatten()
}

/// `parts` without the one at `index`, composed.
pub(super) fn composed_without(parts: &[char], index: usize) -> impl Iterator<Item = char> {
    parts[..index].iter().chain(&parts[index + 1..]).copied().nfc()
}
