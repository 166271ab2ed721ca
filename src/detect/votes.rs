//! What one file says of the encodings of its neighbours.

use super::bytes::ByteSet;
use super::detector::Detection;
use super::legacy;
use super::verdict::{Evidence, Fit, LegacyEvidence};
use crate::encoding::{Encoding, lossy};

/// A bit for each encoding that can be guessed, in the order of [`legacy::candidates`].
pub(super) type EncodingSet = u128;

/// Marks the vote of a file in UTF-8, which cannot tell apart the code pages of one alphabet.
pub(super) const IN_UTF8: EncodingSet = 1 << 127;

/// The encodings that a file may be in, and how much that counts.
pub(super) type Vote = (EncodingSet, u32);

/// The weight of a file's vote if its encoding is clear.
pub(super) const WHOLE_FILE: u32 = 6;

/// A file in doubt casts a small vote for each of these pairs of a lead and a weight. The vote is
/// for the encodings within that lead of its best one, so the file counts most against the
/// encodings that read it worst.
const SMALL_VOTES: [(f32, u32); 3] = [(1.5, 1), (4.0, 2), (7.0, 2)];

/// One of the different texts that a sample can be.
#[derive(PartialEq)]
pub(super) struct Reading {
    /// The encodings that give this text, the likeliest first.
    pub(super) encodings: Vec<Encoding>,
    /// The same encodings, as a set.
    set: EncodingSet,
    /// The part of `set` that is not rare.
    usual: EncodingSet,
    /// How many bits likelier the best reading is.
    pub(super) lead: f32,
}

impl Reading {
    /// How well a vote for `set` fits this reading; greater is better. A rare encoding counts for
    /// less, since one often fits both sides, as ISO 8859-16 has the letters of French and Polish.
    pub(super) fn support_in(&self, set: EncodingSet) -> (bool, bool) {
        (set & self.usual != 0, set & self.set != 0)
    }
}

/// The votes of a file. ASCII, UTF-16 and binary data have none, and nor has a legacy text that
/// reads no better than noise.
pub(super) fn of(found: &Detection) -> Vec<Vote> {
    let mut votes = match (&found.evidence, found.encoding()) {
        (Evidence::Utf8(bytes), _) if !bytes.is_empty() => {
            let usual = legacy::usual_for(&String::from_utf8_lossy(bytes));
            vec![(usual.into_iter().fold(IN_UTF8, |set, one| set | bit(one)), WHOLE_FILE)]
        }
        (Evidence::Legacy(evidence), Some(guess)) if evidence.ranking.fit > Fit::Poor => {
            let readings = readings(evidence);
            let within = |lead: f32| {
                let is_near = |one: &&Reading| one.lead <= lead || one.encodings.contains(&guess);
                readings.iter().filter(is_near).fold(0, |set, one| set | one.set)
            };
            match found.alternatives() {
                [] => vec![(within(f32::NEG_INFINITY), WHOLE_FILE)],
                _ => SMALL_VOTES.map(|(lead, weight)| (within(lead), weight)).into(),
            }
        }
        _ => Vec::new(),
    };
    votes.retain(|&(set, _)| set & !IN_UTF8 != 0);
    votes
}

/// Each different text that the sample has in the encodings that its hints allow, the best first.
pub(super) fn readings(evidence: &LegacyEvidence) -> Vec<Reading> {
    let LegacyEvidence { sample, ranking, hints, .. } = evidence;
    let seen: ByteSet = sample.iter().copied().collect();
    let seen: Vec<u8> = (0x80..=u8::MAX).filter(|&byte| seen.contains(byte)).collect();
    let ranked = ranking.costs.iter().map(|&(cost, one)| (cost - ranking.costs[0].0, one));
    let others = legacy::candidates().chain(hints.named());
    let others = others.flat_map(|one| [one, legacy::able_to_write(one, sample)]);
    let others = others.filter(|&one| hints.allows(one)).map(|one| (f32::INFINITY, one));
    let (mut texts, mut readings) = (Vec::new(), Vec::<Reading>::new());
    for (lead, encoding) in ranked.chain(others) {
        if readings.iter().any(|known| known.encodings.contains(&encoding)) {
            continue;
        }
        // Two code pages give the same reading if they agree on each byte that occurs. Two
        // multi-byte encodings do if they have the same superset.
        let text = match encoding.codec().is_single_byte() {
            true => lossy(encoding, &seen),
            false => encoding.superset().name().into(),
        };
        let index = texts.iter().position(|known| *known == text).unwrap_or(texts.len());
        if index == texts.len() {
            texts.push(text);
            readings.push(Reading { encodings: Vec::new(), set: 0, usual: 0, lead });
        }
        readings[index].encodings.push(encoding);
        readings[index].set |= bit(encoding);
        if !legacy::is_rare(encoding) {
            readings[index].usual |= bit(encoding);
        }
    }
    readings
}

/// The set that holds only `encoding`. It is empty for an encoding that cannot be guessed.
fn bit(encoding: Encoding) -> EncodingSet {
    legacy::candidates().position(|one| one == encoding).map_or(0, |index| 1 << index)
}
