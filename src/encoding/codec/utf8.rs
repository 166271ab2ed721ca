//! UTF-8, which needs checking but no conversion.

use super::step::Step;

pub(super) fn decode(input: &[u8], output: &mut [u8]) -> Step {
    let (valid, obstacle) = match simdutf8::compat::from_utf8(input) {
        Ok(_) => (input.len(), Step::Cut(0)),
        Err(error) => {
            (error.valid_up_to(), error.error_len().map_or(Step::Cut(input.len()), Step::Malformed))
        }
    };
    output[..valid].copy_from_slice(&input[..valid]);
    Step::text_or(valid, valid, obstacle)
}

#[inline]
pub(super) fn count_chars(text: &str) -> usize {
    // A continuation byte is 10xxxxxx.
    text.len() - count_marked(text.as_bytes(), |word| word & !(word << 1))
}

/// Counts the bytes whose top bit `mark` sets, eight at a time. `mark` must not mark a zero byte.
///
/// `tell` calls this on one line, which is too short for `chars().count()` to reach its stride.
#[inline]
pub(super) fn count_marked(bytes: &[u8], mark: impl Fn(u64) -> u64) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let count = |word: u64| (((mark(word) >> 7) & ONES).wrapping_mul(ONES) >> 56) as usize;
    let (words, tail) = bytes.as_chunks();
    let tail = match bytes.last_chunk() {
        Some(&last) => u64::from_le_bytes(last).unbounded_shr(64 - 8 * tail.len() as u32),
        None => tail.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    words.iter().map(|&word| count(u64::from_le_bytes(word))).sum::<usize>() + count(tail)
}
