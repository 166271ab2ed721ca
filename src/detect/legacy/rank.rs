//! Reads a sample in every candidate, and finds the one whose text is likeliest.

use std::ops::Range;

use super::candidates::{self, Candidate};
use super::language::Costs;
use super::pieces::Pieces;
use super::symbol::Symbol;
use super::{cost, declared};
use crate::detect::bytes::ByteSet;
use crate::detect::decoding::lossy;
use crate::detect::verdict::Guess;
use crate::encoding::Encoding;

/// Another reading that is within this many bits of the best is an alternative.
pub(super) const DOUBT: f32 = 7.0;
const MOST_ALTERNATIVES: usize = 4;

/// A reading that costs more than this is nonsense.
const NONSENSE_PER_BYTE: f32 = 8.5;
const NONSENSE_ALLOWANCE: f32 = 40.0;

/// What it is worth that the text names an encoding. Tools name the Western one by default.
const DECLARED: f32 = 12.0;
const DECLARED_WESTERN: f32 = 5.0;

/// The most that one piece can count against a reading, so that damage cannot rule one out.
const MOST_LOSS: f32 = 48.0;
/// A candidate that has fallen this far behind is dropped.
const HOPELESS: f32 = 100.0;
/// A long piece is first tried by this much of its start, which is enough to dismiss most readings.
const TRIAL: usize = 20;
/// After this many pieces the language is known, and only those that the candidates read
/// differently are worth scoring.
const ENOUGH_FOR_LANGUAGE: usize = 24;
const MOST_SCORED: usize = 300;

struct Runner {
    candidate: &'static Candidate,
    costs: Costs,
}

/// The likeliest of the `allowed` encodings for `sample`, in a text that starts with `opening`.
pub(in crate::detect) fn guess(
    opening: &[u8],
    sample: &[u8],
    allowed: impl Fn(Encoding) -> bool,
) -> Option<Guess> {
    let pieces = Pieces::of(sample);
    let declared = declared::encoding(opening);
    let enter = |candidate: &'static Candidate| {
        let bonus = match declared.filter(|&declared| declared == candidate.encoding) {
            Some(declared) if declared.name() == "windows-1252" => DECLARED_WESTERN,
            Some(_) => DECLARED,
            None => 0.0,
        };
        let costs = candidate.prior.plus(&pieces.ascii_costs).plus(&Costs::flat(-bonus));
        Runner { candidate, costs }
    };
    let candidates = candidates::ALL.iter().filter(|candidate| allowed(candidate.encoding));
    let mut runners: Vec<Runner> = candidates.map(enter).collect();
    // If even the best reading is nonsense, the text is in none of these, and no lead means much.
    let doubt = if race(&mut runners, &pieces.telling) { DOUBT } else { f32::INFINITY };

    runners.sort_by(|one, other| one.costs.least().total_cmp(&other.costs.least()));
    let limit = runners.first()?.costs.least() + doubt;
    runners.retain(|runner| runner.costs.least() < limit);
    let ranked = runners.iter().map(|runner| runner.candidate.encoding_of(sample));
    among(ranked, sample)
}

/// The first of the `ranked` encodings, with those after it that read `sample` in other ways.
pub(super) fn among(mut ranked: impl Iterator<Item = Encoding>, sample: &[u8]) -> Option<Guess> {
    let (encoding, mut texts) = (ranked.next()?, Vec::new());
    let is_different = |&other: &Encoding| {
        if texts.is_empty() {
            texts.push(lossy(encoding, sample));
        }
        let text = lossy(other, sample);
        let is_new = !texts.contains(&text);
        texts.extend(is_new.then_some(text));
        is_new
    };
    Some(Guess {
        encoding,
        alternatives: ranked.filter(is_different).take(MOST_ALTERNATIVES).collect(),
    })
}

/// Adds the cost of `pieces` to the runners that keep up. Returns whether any of them makes sense.
fn race(runners: &mut Vec<Runner>, pieces: &[&[u8]]) -> bool {
    let (mut readings, mut scored, mut scored_len) = (Readings::default(), 0, 0);
    let mut makes_sense = true;
    for piece in pieces {
        if runners.len() < 2 || scored == MOST_SCORED {
            break;
        }
        readings.read(runners, piece);
        if readings.distinct.len() == 1 && scored >= ENOUGH_FOR_LANGUAGE {
            continue;
        }
        (scored, scored_len) = (scored + 1, scored_len + piece.len());
        let costs = readings.costs();
        let most = costs.iter().map(Costs::least).fold(f32::MAX, f32::min) + MOST_LOSS;
        for (runner, &index) in runners.iter_mut().zip(&readings.of_runner) {
            runner.costs += &costs[index].at_most(most);
        }
        let best = runners.iter().map(|runner| runner.costs.least()).fold(f32::MAX, f32::min);
        makes_sense = best < NONSENSE_ALLOWANCE + NONSENSE_PER_BYTE * scored_len as f32;
        if makes_sense {
            runners.retain(|runner| runner.costs.least() < best + HOPELESS);
        }
    }
    makes_sense
}

/// The different texts that one piece has in the candidates.
#[derive(Default)]
struct Readings {
    symbols: Vec<Symbol>,
    distinct: Vec<Reading>,
    /// For each runner, an index into `distinct`.
    of_runner: Vec<usize>,
    piece_len: usize,
}

struct Reading {
    symbols: Range<usize>,
    extra_cost: f32,
}

impl Readings {
    fn read(&mut self, runners: &[Runner], piece: &[u8]) {
        self.symbols.clear();
        self.distinct.clear();
        self.of_runner.clear();
        self.piece_len = piece.len();
        for runner in runners {
            let start = self.symbols.len();
            let extra_cost = runner.candidate.read(piece, &mut self.symbols);
            let (earlier, text) = self.symbols.split_at(start);
            let same = self.distinct.iter().position(|old| earlier[old.symbols.clone()] == *text);
            self.of_runner.push(same.unwrap_or(self.distinct.len()));
            match same {
                Some(_) => self.symbols.truncate(start),
                None => {
                    self.distinct.push(Reading { symbols: start..self.symbols.len(), extra_cost })
                }
            }
        }
    }

    fn costs(&self) -> Vec<Costs> {
        // The cost of about the first `len` bytes.
        let cost = |reading: &Reading, len: usize| {
            let text = &self.symbols[reading.symbols.clone()];
            let costs = cost::of_text(text[..text.len() * len / self.piece_len].iter().copied());
            costs.plus(&Costs::flat(reading.extra_cost * len as f32 / self.piece_len as f32))
        };
        if self.piece_len < TRIAL * 3 / 2 {
            return self.distinct.iter().map(|reading| cost(reading, self.piece_len)).collect();
        }
        let trials: Vec<f32> = self.distinct.iter().map(|one| cost(one, TRIAL).least()).collect();
        let most = trials.iter().copied().fold(f32::MAX, f32::min) + 1.5 * MOST_LOSS;
        let in_full = |(reading, trial)| match trial < most {
            true => cost(reading, self.piece_len),
            false => Costs::flat(f32::MAX),
        };
        self.distinct.iter().zip(trials).map(in_full).collect()
    }
}

/// The `allowed` code pages that read all of `sample` as `encoding` does, and the bytes on which they differ
/// from it.
pub(in crate::detect) fn twins(
    encoding: Encoding,
    sample: &[u8],
    allowed: impl Fn(Encoding) -> bool,
) -> (Vec<Encoding>, ByteSet) {
    let pages = || candidates::ALL.iter().filter_map(|one| Some((one.encoding, one.symbols()?)));
    let (mut twins, mut disputed) = (Vec::new(), ByteSet::default());
    let Some((_, own)) = pages().find(|&(found, _)| found == encoding) else {
        return (twins, disputed);
    };
    let seen: ByteSet = sample.iter().copied().collect();
    for (other, symbols) in pages().filter(|&(other, _)| allowed(other)) {
        let differs = |byte: &u8| symbols[usize::from(*byte)] != own[usize::from(*byte)];
        let differences = (0x80..=u8::MAX).filter(differs);
        if !differences.clone().any(|byte| seen.contains(byte)) {
            twins.push(other);
            disputed.extend(differences);
        }
    }
    (twins, disputed)
}
