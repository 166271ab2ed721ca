//! UTF-8, which needs checking but no conversion.

use super::step::Step;
use crate::kernel::{self, ByteRange};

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
    kernel::count_bytes(text.as_bytes(), ByteRange::CHAR_STARTS)
}
