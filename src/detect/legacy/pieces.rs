//! Cuts a sample into the pieces that are scored, at bytes that mean the same in every candidate.

use std::ops::Range;

use super::cost;
use super::language::{Costs, Language};
use super::symbol::Symbol;
use crate::detect::bytes::is_separator;
use crate::detect::digest::NEARBY;

/// Longer pieces are cut short, since scripts without spaces would make them very long.
const LONGEST: usize = 256;
const MOST_ASCII_WORDS: usize = 24;

/// ASCII words can favour English by at most this many bits, since they may be only the markup
/// around a text.
const MOST_FOR_ENGLISH: f32 = 9.0;
/// ASCII words can favour any other language by at most this many bits.
const MOST_FOR_OTHERS: f32 = 22.0;

/// A sample, cut into the pieces that are scored. It is cut only at separators, which mean the same
/// in every candidate.
pub(super) struct Pieces<'a> {
    /// The different stretches that have a byte outside ASCII, each with the separator on either
    /// side. They are shuffled, so that the first few stand for the whole sample.
    pub(super) telling: Vec<&'a [u8]>,
    /// What the ASCII words say about the language.
    pub(super) ascii_costs: Costs,
}

impl<'a> Pieces<'a> {
    pub(super) fn of(sample: &'a [u8]) -> Self {
        let (mut telling, mut words, mut searched) = (Vec::new(), Vec::new(), 0);
        for Range { start, end } in stretches(sample) {
            let piece = &sample[start.saturating_sub(1)..sample.len().min(end + 1)];
            telling.push((fingerprint(piece), &piece[..piece.len().min(LONGEST)]));
            if words.len() < MOST_ASCII_WORDS && end > searched {
                let from = searched.max(start.saturating_sub(NEARBY));
                searched = sample.len().min(end + NEARBY);
                add_ascii_words(sample, from..searched, &mut words);
            }
        }
        // A piece counts once, or a thousand pound signs would outvote the rest of a file.
        telling.sort_by_key(|&(fingerprint, _)| fingerprint);
        telling.dedup_by_key(|&mut (fingerprint, _)| fingerprint);
        let telling = telling.into_iter().map(|(_, piece)| piece).collect();
        Self { telling, ascii_costs: weigh(&words) }
    }
}

/// The places between separators that are not all ASCII.
fn stretches(sample: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let found = end + encoding_rs::Encoding::ascii_valid_up_to(&sample[end..]);
        let start = sample[..found].iter().rposition(is_separator).map_or(0, |index| index + 1);
        end = found + sample[found..].iter().take_while(|byte| !is_separator(byte)).count();
        (found < end).then_some(start.max(found.saturating_sub(LONGEST / 4))..end)
    })
}

/// A hash that is equal for pieces that differ only in their digits and separators.
fn fingerprint(piece: &[u8]) -> u64 {
    let significant = piece.iter().filter(|&&byte| byte >= b'@');
    significant.fold(0, |hash: u64, &byte| {
        (hash.rotate_left(23) ^ u64::from(byte)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    })
}

/// Adds the words that start within `range`, apart from the names in markup, paths and options.
fn add_ascii_words<'a>(sample: &'a [u8], range: Range<usize>, words: &mut Vec<&'a [u8]>) {
    for start in range {
        let before = start.checked_sub(1).map_or(b' ', |index| sample[index]);
        if !is_separator(&before) || b"<&/%-#$.".contains(&before) {
            continue;
        }
        let len = sample[start..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (word, rest) = sample[start..].split_at(len);
        let is_whole = rest.first().is_none_or(|after| is_separator(after) && *after != b'=');
        if is_whole && (1..LONGEST).contains(&len) && !words.contains(&word) {
            words.push(word);
        }
    }
}

/// The cost of the ASCII `words` in each language, relative to the cheapest one, and capped.
fn weigh(words: &[&[u8]]) -> Costs {
    let mut costs = Costs::ZERO;
    for word in words {
        costs += &cost::of_text(word.iter().map(|&byte| Symbol::of(byte.into())));
    }
    costs += &Costs::flat(-costs.least());
    costs.at_most(MOST_FOR_OTHERS.min(costs[Language::English] + MOST_FOR_ENGLISH))
}
