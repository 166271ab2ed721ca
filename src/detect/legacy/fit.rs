//! Whether a reading is good in itself, and not merely the best.

use super::cost;

/// Real text costs 3 to 7 bits for each of its bytes, and a wrong reading more than the 8 of
/// chance.
const MOST_BITS_PER_BYTE: f32 = 7.5;
/// What a short text may cost besides, for its language and its last word.
const ALLOWANCE: f32 = 12.0;

/// Whether `text`, which was read from `len` bytes, is like real text.
pub(in crate::detect) fn reads_well(text: &str, len: usize) -> bool {
    cost::of_str(text) < ALLOWANCE + MOST_BITS_PER_BYTE * len as f32
}

/// Whether it is unlike real text. This is a function of its own because, without the feature
/// `detect`, both it and [`reads_well`] are false.
pub(in crate::detect) fn reads_badly(text: &str, len: usize) -> bool {
    !reads_well(text, len)
}

/// How many bits likelier `text` is than `other`.
pub(in crate::detect) fn lead(text: &str, other: &str) -> f32 {
    cost::of_str(other) - cost::of_str(text)
}
