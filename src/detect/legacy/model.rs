//! How likely a word is in each language, from the counts that `tools/detector/train.py` made.
//!
//! A word costs a fixed amount for each letter, plus a weight for each run of one to three letters
//! in it, where a space stands for its start and its end. The file is a hash table that is used
//! where it lies. It starts with the offset of each bucket, and of the end, as 32-bit numbers. A
//! bucket is a series of records: a run's 16-bit tag, a count, and that many pairs of a language
//! and a signed weight. Numbers are little-endian.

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
    fixed_cost: f32,
    weights: [i32; LANES],
}

impl Word {
    pub(super) fn new() -> Self {
        Self { recent: b' '.into(), fixed_cost: 0.0, weights: [0; LANES] }
    }

    /// Adds a letter, which is in lower case.
    pub(super) fn push(&mut self, letter: u16) {
        let is_ideograph = (0x3400..=0xFAFF).contains(&letter);
        self.fixed_cost += if is_ideograph { UNKNOWN_IDEOGRAPH } else { UNKNOWN_LETTER };
        self.recent = self.recent << 16 | u64::from(letter);
        let [one, two, three] = [16, 32, 48].map(|bits| self.recent & ((1 << bits) - 1));
        for run in [one, two].into_iter().chain((three != two).then_some(three)) {
            for &[language, weight] in weights(run) {
                self.weights[usize::from(language)] += i32::from(weight.cast_signed());
            }
        }
    }

    pub(super) fn finish(mut self) -> Costs {
        self.push(b' '.into());
        Costs(self.weights.map(|weight| self.fixed_cost + weight as f32 / UNITS_PER_BIT))
    }
}

fn weights(run: u64) -> &'static [[u8; 2]] {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    let mixed = run.wrapping_mul(GOLDEN_RATIO);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO);
    let (bucket, tag) = ((mixed >> (64 - BUCKET_BITS)) as usize, (mixed >> 32) as u16);

    let (offsets, records) = MODEL.split_at(4 * ((1 << BUCKET_BITS) + 1));
    let offset = |bucket: usize| u32::from_le_bytes(offsets.as_chunks().0[bucket]) as usize;
    let mut records = &records[offset(bucket)..offset(bucket + 1)];
    while let [low, high, count, rest @ ..] = records {
        let (pairs, rest) = rest.split_at(2 * usize::from(*count));
        if u16::from_le_bytes([*low, *high]) == tag {
            return pairs.as_chunks().0;
        }
        records = rest;
    }
    &[]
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
