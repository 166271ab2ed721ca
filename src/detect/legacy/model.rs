//! How likely a word is in each language, from the counts that `tools/detector/train.py` made.
//!
//! A word costs a fixed amount for each letter, plus a weight for each run of one to three letters
//! in it, where a space stands for its start and its end.
//!
//! The file is a hash table of runs that is used where it lies. Numbers are little-endian.
//!
//! | part | holds |
//! |---|---|
//! | index | for each bucket, 32 bits: its offset in the file times 256, plus its number of runs |
//! | bucket | its runs' tags, low bytes then high; where the weights of each end, in pairs; weights |
//! | weights | pairs of a language and a signed byte, or else one signed byte for every language |

use super::language::{Costs, LANES};

static MODEL: &[u8] = include_bytes!("model.bin");

const BUCKET_BITS: u32 = 12;
const UNITS_PER_BIT: f32 = 4.0;
const UNKNOWN_LETTER: f32 = 21.0;
const UNKNOWN_IDEOGRAPH: f32 = 17.0;

/// A word that is being read.
pub(super) struct Word {
    /// The last letters, 16 bits each.
    recent: u64,
    /// Whether the model has the last two letters as a run. If not, it has no run of three that
    /// starts with them, and that lookup is skipped.
    knows_pair: bool,
    fixed_cost: f32,
    weights: [i16; LANES],
}

impl Word {
    pub(super) fn new() -> Self {
        Self { recent: b' '.into(), knows_pair: false, fixed_cost: 0.0, weights: [0; LANES] }
    }

    /// Adds a letter, which is in lower case.
    pub(super) fn push(&mut self, letter: u16) {
        let is_ideograph = (0x3400..=0xFAFF).contains(&letter);
        self.fixed_cost += if is_ideograph { UNKNOWN_IDEOGRAPH } else { UNKNOWN_LETTER };
        self.recent = self.recent << 16 | u64::from(letter);
        self.add_run(1);
        if self.knows_pair {
            self.add_run(3);
        }
        self.knows_pair = self.add_run(2);
    }

    pub(super) fn finish(&mut self) -> Costs {
        self.push(b' '.into());
        Costs(self.weights.map(|weight| self.fixed_cost + f32::from(weight) / UNITS_PER_BIT))
    }

    /// Adds the weights of the last `len` letters. Returns whether the model has that run.
    #[inline(always)]
    fn add_run(&mut self, len: u32) -> bool {
        let Some(weights) = weights(self.recent & ((1 << (16 * len)) - 1)) else { return false };
        let add =
            |sum: &mut i16, weight: u8| *sum = sum.saturating_add(weight.cast_signed().into());
        if let Ok(all) = <&[u8; LANES]>::try_from(weights) {
            self.weights.iter_mut().zip(all).for_each(|(sum, &weight)| add(sum, weight));
        } else {
            for &[language, weight] in weights.as_chunks().0 {
                add(&mut self.weights[usize::from(language)], weight);
            }
        }
        true
    }
}

/// Looks up a `run` of letters, 16 bits each, in the hash table.
#[inline(always)]
fn weights(run: u64) -> Option<&'static [u8]> {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = run.wrapping_mul(GOLDEN_RATIO);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO);
    let (number, tag) = ((mixed >> (64 - BUCKET_BITS)) as usize, (mixed >> 32) as u16);

    let entry = u32::from_le_bytes(MODEL.as_chunks().0[number]) as usize;
    let (bucket, count) = (&MODEL[entry / 256..], entry % 256);
    let [low, high] = tag.to_le_bytes();
    let is_match = |&index: &usize| bucket[count + index] == high;
    let index = places(low, bucket, count).find(is_match)?;
    let (ends, weights) = bucket[2 * count..].split_at(count);
    let end = ends[index];
    let start = index.checked_sub(1).map_or(0, |before| ends[before]);
    Some(&weights[2 * usize::from(start)..2 * usize::from(end)])
}

/// Where `byte` is among the first `count` of `bytes`. Sixteen are compared at once, since a branch
/// for each would be mispredicted, and `memchr` is slow to start.
#[inline(always)]
fn places(byte: u8, bytes: &[u8], count: usize) -> impl Iterator<Item = usize> {
    const LOW_BITS: u128 = u128::from_le_bytes([0x7F; 16]);
    let marks = move |start: usize| {
        let block = u128::from_le_bytes(bytes[start..].as_chunks().0[0]);
        let differences = block ^ u128::from_le_bytes([byte; 16]);
        // The top bit of each byte that has no difference.
        !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS)
    };
    let (mut start, mut found) = (0, marks(0));
    std::iter::from_fn(move || {
        while found == 0 && start + 16 < count {
            start += 16;
            found = marks(start);
        }
        let index = start + found.trailing_zeros() as usize / 8;
        found &= found.wrapping_sub(1);
        (index < count).then_some(index)
    })
}

#[cfg(test)]
mod tests {
    use super::super::language::Language::{self, *};
    use super::*;

    #[test]
    fn the_model_is_small() {
        assert!(MODEL.len() <= 300_000);
    }

    #[test]
    fn languages_are_numbered_as_the_trainer_numbers_them() {
        let words: [(&str, Language); 8] = [
            ("through", English),
            ("größe", German),
            ("książka", Polish),
            ("değiştir", Turkish),
            ("λέξη", Greek),
            ("құжат", Kazakh),
            ("합니다", Korean),
            ("這個", TraditionalChinese),
        ];
        for (text, language) in words {
            let mut word = Word::new();
            text.encode_utf16().for_each(|letter| word.push(letter));
            let costs = word.finish();
            assert_eq!(costs[language], costs.least(), "{text}");
        }
    }
}
