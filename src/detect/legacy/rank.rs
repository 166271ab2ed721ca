//! Reads a sample in every candidate, and finds the one whose text is likeliest.

use std::ops::Range;

use super::candidates::{self, Candidate};
use super::cost;
use super::language::Costs;
use super::pieces::Pieces;
use super::symbol::Symbol;
use crate::detect::bytes::ByteSet;
use crate::detect::declaration;
use crate::detect::verdict::Guess;
use crate::encoding::Encoding;
use crate::encoding::lossy;

/// Another reading that is within this many bits of the best is an alternative.
const DOUBT: f32 = 8.0;
/// A guess is clear if no other reading is within this many bits.
const CLEAR_LEAD: f32 = 11.0;
const MOST_ALTERNATIVES: usize = 4;

/// A reading that costs more than this is nonsense.
const NONSENSE_PER_BYTE: f32 = 8.5;
const NONSENSE_ALLOWANCE: f32 = 40.0;
/// One that costs less than this is surely not, so it need not be read on once it has no rival.
const SENSE_PER_BYTE: f32 = 7.5;

/// What it is worth that the text names an encoding. Tools name the Western one by default.
const DECLARED: f32 = 12.0;
const DECLARED_WESTERN: f32 = 5.0;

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

/// Encodings that are no candidates, each with the candidate that reads the same text.
const STAND_INS: [(&str, &str); 6] = [
    ("latin1", "windows-1252"),
    ("iso-8859-8-i", "iso-8859-8"),
    ("iso-8859-9", "windows-1254"),
    ("iso-8859-11", "windows-874"),
    ("gb18030", "gbk"),
    ("big5-hkscs", "big5"),
];

/// A declaration is often wrong, so it is only evidence.
fn declared(opening: &[u8]) -> Option<Encoding> {
    let found = [declaration::in_opening(opening), declaration::mentions(opening)];
    let named = found.iter().flatten().find_map(|one| one.encoding())?;
    let stand_in = STAND_INS.iter().find(|(name, _)| *name == named.name());
    stand_in.map_or(Some(named), |(_, candidate)| candidate.parse().ok())
}

struct Runner {
    candidate: &'static Candidate,
    costs: Costs,
    /// The cost in the language that suits it best.
    least: f32,
}

/// The likeliest of the `allowed` encodings for `sample`, in a text that starts with `opening`.
pub(in crate::detect) fn guess(
    opening: &[u8],
    sample: &[u8],
    allowed: impl Fn(Encoding) -> bool,
) -> Option<Guess> {
    let pieces = Pieces::of(sample);
    let declared = declared(opening);
    let enter = |candidate: &'static Candidate| {
        let bonus = match declared.filter(|&declared| declared == candidate.encoding) {
            Some(declared) if declared.name() == "windows-1252" => DECLARED_WESTERN,
            Some(_) => DECLARED,
            None => 0.0,
        };
        let costs = candidate.prior.plus(&pieces.ascii_costs).plus(&Costs::flat(-bonus));
        Runner { candidate, costs, least: costs.least() }
    };
    let candidates =
        candidates::ALL.iter().filter(|one| allowed(one.encoding) && one.may_have_written(sample));
    let mut runners: Vec<Runner> = candidates.clone().map(enter).collect();
    let makes_sense = race(&mut runners, &pieces.telling);
    let mut ranked: Vec<_> = runners.iter().map(|one| (one.least, one.candidate)).collect();
    ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
    if !makes_sense {
        // The text is in none of these encodings, so no lead means much.
        ranked.extend(candidates.map(|candidate| (0.0, candidate)));
        ranked.iter_mut().for_each(|(cost, _)| *cost = 0.0);
    }
    among(ranked.iter().map(|&(cost, one)| (cost, one.encoding_of(sample))), sample)
}

/// The first of the encodings, which are `ranked` by cost, with those near it that read `sample` in
/// other ways.
pub(super) fn among(
    mut ranked: impl Iterator<Item = (f32, Encoding)>,
    sample: &[u8],
) -> Option<Guess> {
    let (least, encoding) = ranked.next()?;
    let mut guess = Guess { encoding, alternatives: Vec::new(), is_clear: true };
    let mut texts = Vec::new();
    for (cost, other) in ranked.take_while(|&(cost, _)| cost < least + CLEAR_LEAD) {
        if texts.is_empty() {
            texts.push(lossy(encoding, sample));
        }
        let text = lossy(other, sample);
        if texts.contains(&text) {
            continue;
        }
        guess.is_clear = false;
        if cost >= least + DOUBT || guess.alternatives.len() == MOST_ALTERNATIVES {
            break;
        }
        guess.alternatives.push(other);
        texts.push(text);
    }
    Some(guess)
}

/// Adds the cost of `pieces` to the runners that keep up. Returns whether any of them makes sense.
fn race(runners: &mut Vec<Runner>, pieces: &[&[u8]]) -> bool {
    let (mut readings, mut scored, mut scored_len) = (Readings::default(), 0, 0);
    let mut makes_sense = true;
    for piece in pieces {
        let is_won = match &runners[..] {
            [only] => only.least < SENSE_PER_BYTE * scored_len as f32,
            others => others.is_empty(),
        };
        if is_won || scored == MOST_SCORED {
            break;
        }
        if scored >= ENOUGH_FOR_LANGUAGE && runners.len() > 1 && are_agreed(runners, piece) {
            continue;
        }
        readings.read(runners, piece);
        (scored, scored_len) = (scored + 1, scored_len + piece.len());
        let costs = readings.costs();
        let most = costs.iter().map(Costs::least).fold(f32::MAX, f32::min) + MOST_LOSS;
        for (runner, &index) in runners.iter_mut().zip(&readings.of_runner) {
            runner.costs += &costs[index].at_most(most);
            runner.least = runner.costs.least();
        }
        let best = runners.iter().map(|runner| runner.least).fold(f32::MAX, f32::min);
        makes_sense = best < NONSENSE_ALLOWANCE + NONSENSE_PER_BYTE * scored_len as f32;
        if makes_sense {
            runners.retain(|runner| runner.least < best + HOPELESS);
        }
    }
    makes_sense
}

/// Whether the runners are all code pages that read `piece` alike.
fn are_agreed(runners: &[Runner], piece: &[u8]) -> bool {
    piece.iter().filter(|byte| !byte.is_ascii()).all(|&byte| {
        let symbol = |runner: &Runner| Some(runner.candidate.symbols()?[usize::from(byte)]);
        symbol(&runners[0])
            .is_some_and(|first| runners.iter().all(|one| symbol(one) == Some(first)))
    })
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
        let most = trials.iter().copied().fold(f32::MAX, f32::min) + MOST_LOSS;
        let in_full = |(reading, trial)| match trial < most {
            true => cost(reading, self.piece_len),
            false => Costs::flat(f32::MAX),
        };
        self.distinct.iter().zip(trials).map(in_full).collect()
    }
}

/// The `allowed` code pages that read all of `sample` as `encoding` does, and the bytes on which
/// they differ from it.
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
