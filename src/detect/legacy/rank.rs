//! Reads a sample in every candidate, and finds the one whose text is likeliest.
//!
//! The sample is cut into [`Pieces`], which are scored one at a time. A candidate is dropped as
//! soon as it falls far behind, so most candidates read only the first few pieces.

use std::ops::Range;

use super::candidates::{self, Candidate};
use super::language::{Costs, Language};
use super::symbol::Symbol;
use super::{cost, fit};
use crate::detect::bytes::{ByteSet, is_separator};
use crate::detect::digest::NEARBY;
use crate::detect::verdict::{Fit, Hints, Ranking};
use crate::encoding::Encoding;

/// A reading is nonsense if it costs more than this many bits for each byte, plus the allowance. No
/// candidate is dropped while even the best one is nonsense.
const NONSENSE_PER_BYTE: f32 = 8.5;
const NONSENSE_ALLOWANCE: f32 = 40.0;
/// If only one reading is left and it costs less than this for each byte, scoring stops.
const SENSE_PER_BYTE: f32 = 7.5;

/// The most that one piece can count against a reading, so that damage cannot rule one out.
const MOST_LOSS: f32 = 48.0;
/// A candidate that has fallen this far behind is dropped.
const HOPELESS: f32 = 64.0;
/// A long piece is first tried by this much of its start, which is enough to dismiss most readings.
const TRIAL: usize = 12;
/// After this many pieces the language is known, and only those that the candidates read
/// differently are worth scoring.
const ENOUGH_FOR_LANGUAGE: usize = 12;
const MOST_SCORED: usize = 300;

/// A candidate that is still being scored, with its costs so far.
struct Contender<'a> {
    candidate: &'a Candidate,
    costs: Costs,
    /// The cost in the language that suits it best.
    least: f32,
}

impl<'a> Contender<'a> {
    fn new(candidate: &'a Candidate, pieces: &Pieces) -> Self {
        let costs = candidate.prior.plus(&pieces.ascii_costs);
        Self { candidate, costs, least: costs.least() }
    }
}

/// Ranks the readings of `sample` in the `named` encodings and the `declared` one, and if
/// `tries_all` in the usual candidates too.
pub(in crate::detect) fn rank(
    sample: &[u8],
    named: &[Encoding],
    declared: Option<Encoding>,
    tries_all: bool,
) -> Ranking {
    let pieces = Pieces::of(sample);
    let named = || named.iter().copied().chain(declared);
    let is_entered = |one: &&Candidate| {
        named().any(|it| it == one.encoding) || tries_all && one.may_have_written(sample)
    };
    let unlisted: Vec<Candidate> = named().filter_map(Candidate::unlisted).collect();
    let enter = |candidate| Contender::new(candidate, &pieces);
    let mut contenders =
        candidates::ALL.iter().filter(is_entered).chain(&unlisted).map(enter).collect();
    score_pieces(&mut contenders, &pieces.telling);
    contenders.sort_by(|one, other| one.least.total_cmp(&other.least));
    let fit_of = |best: &Contender| fit::of_pieces(best.candidate, &best.costs, &pieces.telling);
    Ranking {
        costs: contenders
            .iter()
            .map(|contender| (contender.least, contender.candidate.encoding))
            .collect(),
        fit: contenders.first().map_or(Fit::Poor, fit_of),
    }
}

/// Adds the cost of each piece to each contender, and drops the contenders that fall far behind.
fn score_pieces(contenders: &mut Vec<Contender>, pieces: &[&[u8]]) {
    let (mut readings, mut scored, mut scored_len) = (Readings::default(), 0, 0);
    for piece in pieces {
        let is_won = match &contenders[..] {
            [only] => only.least < SENSE_PER_BYTE * scored_len as f32,
            others => others.is_empty(),
        };
        if is_won || scored == MOST_SCORED {
            break;
        }
        if scored >= ENOUGH_FOR_LANGUAGE && contenders.len() > 1 && are_agreed(contenders, piece) {
            continue;
        }
        readings.read(contenders, piece);
        (scored, scored_len) = (scored + 1, scored_len + piece.len());
        let costs = readings.costs();
        let most = costs.iter().map(Costs::least).fold(f32::MAX, f32::min) + MOST_LOSS;
        for (contender, &index) in contenders.iter_mut().zip(&readings.of_contender) {
            contender.costs += &costs[index].at_most(most);
            contender.least = contender.costs.least();
        }
        let best = contenders.iter().map(|contender| contender.least).fold(f32::MAX, f32::min);
        let makes_sense = best < NONSENSE_ALLOWANCE + NONSENSE_PER_BYTE * scored_len as f32;
        if makes_sense {
            contenders.retain(|contender| contender.least < best + HOPELESS);
        }
    }
}

/// Whether the contenders are all code pages that read `piece` alike.
fn are_agreed(contenders: &[Contender], piece: &[u8]) -> bool {
    piece.iter().filter(|byte| !byte.is_ascii()).all(|&byte| {
        let symbol =
            |contender: &Contender| Some(contender.candidate.symbols()?[usize::from(byte)]);
        symbol(&contenders[0])
            .is_some_and(|first| contenders.iter().all(|one| symbol(one) == Some(first)))
    })
}

/// The different texts that one piece has in the candidates.
#[derive(Default)]
struct Readings {
    symbols: Vec<Symbol>,
    distinct: Vec<Reading>,
    /// For each contender, an index into `distinct`.
    of_contender: Vec<usize>,
    piece_len: usize,
}

struct Reading {
    symbols: Range<usize>,
    extra_cost: f32,
}

impl Readings {
    /// Reads `piece` in each contender's encoding. Equal texts are stored once, so that they are
    /// scored once.
    fn read(&mut self, contenders: &[Contender], piece: &[u8]) {
        self.symbols.clear();
        self.distinct.clear();
        self.of_contender.clear();
        self.piece_len = piece.len();
        for contender in contenders {
            let start = self.symbols.len();
            let extra_cost = contender.candidate.read(piece, &mut self.symbols);
            let (earlier, text) = self.symbols.split_at(start);
            let same = self.distinct.iter().position(|old| earlier[old.symbols.clone()] == *text);
            self.of_contender.push(same.unwrap_or(self.distinct.len()));
            match same {
                Some(_) => self.symbols.truncate(start),
                None => {
                    self.distinct.push(Reading { symbols: start..self.symbols.len(), extra_cost })
                }
            }
        }
    }

    /// The costs of each distinct reading. One that starts hopelessly is not scored in full.
    fn costs(&self) -> Vec<Costs> {
        // The cost of about the first `len` bytes.
        let cost = |reading: &Reading, len: usize| {
            let text = &self.symbols[reading.symbols.clone()];
            let costs = cost::of_text(text[..text.len() * len / self.piece_len].iter().copied());
            costs.plus(&Costs::flat(reading.extra_cost * len as f32 / self.piece_len as f32))
        };
        if self.piece_len < TRIAL * 3 / 2 || self.distinct.len() == 1 {
            return self.distinct.iter().map(|reading| cost(reading, self.piece_len)).collect();
        }
        let trials: Vec<f32> = self.distinct.iter().map(|one| cost(one, TRIAL).least()).collect();
        let most = trials.iter().copied().fold(f32::MAX, f32::min) + MOST_LOSS;
        let in_full = |(reading, trial)| match trial < most {
            true => cost(reading, self.piece_len),
            false => Costs::flat(f32::MAX),
        };
        self.distinct.iter().zip(trials).map(in_full).collect()
    }
}

/// The code pages that `hints` allow and that read all of `sample` as `encoding` does, and the
/// bytes on which they differ from it.
pub(in crate::detect) fn twins(
    encoding: Encoding,
    sample: &[u8],
    hints: &Hints,
) -> (Vec<Encoding>, ByteSet) {
    let pages = || candidates::ALL.iter().filter_map(|one| Some((one.encoding, one.symbols()?)));
    let (mut twins, mut disputed) = (Vec::new(), ByteSet::default());
    let Some((_, own)) = pages().find(|&(found, _)| found == encoding) else {
        return (twins, disputed);
    };
    let seen: ByteSet = sample.iter().copied().collect();
    for (other, symbols) in pages().filter(|&(other, _)| hints.allows(other)) {
        let differs = |byte: &u8| symbols[usize::from(*byte)] != own[usize::from(*byte)];
        let differences = (0x80..=u8::MAX).filter(differs);
        if !differences.clone().any(|byte| seen.contains(byte)) {
            twins.push(other);
            disputed.extend(differences);
        }
    }
    (twins, disputed)
}

/// Longer pieces are cut short, since scripts without spaces would make them very long.
const LONGEST_PIECE: usize = 256;
const MOST_ASCII_WORDS: usize = 24;

/// ASCII words can favour English by at most this many bits, since they may be only the markup
/// around a text.
const MOST_FOR_ENGLISH: f32 = 9.0;
/// ASCII words can favour any other language by at most this many bits.
const MOST_FOR_OTHERS: f32 = 22.0;

/// A sample, cut into the pieces that are scored. It is cut only at separators, which mean the same
/// in every candidate.
struct Pieces<'a> {
    /// The different stretches that have a byte outside ASCII, each with the separator on either
    /// side. They are shuffled, so that the first few stand for the whole sample.
    telling: Vec<&'a [u8]>,
    /// What the ASCII words say about the language.
    ascii_costs: Costs,
}

impl<'a> Pieces<'a> {
    fn of(sample: &'a [u8]) -> Self {
        let (mut telling, mut words, mut searched) = (Vec::new(), Vec::new(), 0);
        for Range { start, end } in stretches(sample) {
            let piece = &sample[start.saturating_sub(1)..sample.len().min(end + 1)];
            telling.push((fingerprint(piece), &piece[..piece.len().min(LONGEST_PIECE)]));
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
        (found < end).then_some(start.max(found.saturating_sub(LONGEST_PIECE / 4))..end)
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
        if is_whole && (1..LONGEST_PIECE).contains(&len) && !words.contains(&word) {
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
