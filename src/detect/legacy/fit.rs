//! Whether a reading is any good: is it a better account of the bytes than noise is?
//!
//! Noise knows no language. It pays a flat price for each unit, and less for one that is near the
//! one before it, as in a rule, an alphabet or a row of pixels.

use super::candidates::Candidate;
use super::cost;
use super::language::Costs;
use super::symbol::Symbol;
use crate::detect::bytes::ByteSet;
use crate::detect::verdict::Fit;

/// The bits that noise pays for the first non-ASCII byte of a run, and for each further one. The
/// first pair is for single-byte encodings, and the second for East Asian ones.
const AMONG_LETTERS: (f32, f32) = (10.0, 5.0);
const AMONG_PAIRS: (f32, f32) = (8.0, 7.0);

/// The most bits that one byte value can count for or against a reading, however often it occurs.
const MOST_PER_KIND: f32 = 7.0;
/// The lead over noise, in bits, that each grade of fit takes.
const PLAUSIBLE: f32 = -4.5;
const CONVINCING: f32 = 18.0;
/// With this lead, or after this many pieces, the rest need not be read.
const OVERWHELMING: f32 = 60.0;
const MOST_PIECES: usize = 100;
const LEAD_OVER_NUMBERS: f32 = 6.0;

/// The fit of `pieces` as `candidate` reads them, in the language that has the least of `costs`.
pub(super) fn of_pieces(candidate: &Candidate, costs: &Costs, pieces: &[&[u8]]) -> Fit {
    let language = costs.0.iter().position(|&cost| cost == costs.least()).unwrap_or(0);
    let prices = if candidate.symbols().is_some() { AMONG_LETTERS } else { AMONG_PAIRS };
    let (mut lead, mut kinds, mut text) = (0.0, ByteSet::default(), Vec::new());
    for piece in pieces.iter().take(MOST_PIECES) {
        text.clear();
        let as_text = candidate.read(piece, &mut text) + cost::of_text(text.drain(..)).0[language];
        let others = || piece.iter().copied().filter(|byte| !byte.is_ascii());
        let most = MOST_PER_KIND * others().collect::<ByteSet>().len() as f32;
        lead += (as_noise(piece, language, prices) - as_text).clamp(-MOST_PER_KIND - most, most);
        kinds.extend(others());
        if lead < -2.0 * OVERWHELMING || lead.min(MOST_PER_KIND * kinds.len() as f32) > OVERWHELMING
        {
            break;
        }
    }
    match lead.min(MOST_PER_KIND * kinds.len() as f32) {
        CONVINCING.. => Fit::Convincing,
        PLAUSIBLE.. => Fit::Plausible,
        _ => Fit::Poor,
    }
}

/// The cost of `piece` if its ASCII is text and the rest is noise.
fn as_noise(piece: &[u8], language: usize, (first, next): (f32, f32)) -> f32 {
    let runs = piece.chunk_by(|one, other| one.is_ascii() == other.is_ascii());
    let cost = |run: &[u8]| match run[0].is_ascii() {
        true => cost::of_text(run.iter().map(|&byte| Symbol::of(byte.into()))).0[language],
        false => first - next + noise(run.iter().map(|&byte| byte.into()), next),
    };
    runs.map(cost).sum()
}

/// Whether `text`, read from units of two or four bytes, is likelier to be numbers.
pub(in crate::detect) fn is_noise(text: &str) -> bool {
    let others = text.chars().filter(|&character| character >= '\u{2E80}').count();
    let flat = 7.0 + 8.0 * others as f32 / text.chars().count().max(1) as f32;
    cost::of_str(text) + LEAD_OVER_NUMBERS >= noise(text.chars().map(u32::from), flat)
}

/// The cost of `units` as noise, at no more than `most` bits each.
fn noise(units: impl Iterator<Item = u32>, most: f32) -> f32 {
    let (mut before, mut repeats) = (None, 0);
    let cost = |unit: u32| {
        let step = before.replace(unit).map_or(u32::MAX, |before| unit.abs_diff(before));
        repeats = if step == 0 { repeats + 1 } else { 0 };
        if repeats > 2 { 0.0 } else { most.min(2.0 + 2.0 * (1.0 + step as f32).log2()) }
    };
    units.map(cost).sum()
}
