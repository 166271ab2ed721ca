//! Stands in for `legacy` without the feature `detect`. Nothing is guessed, so legacy text is taken
//! as UTF-8, which reports it as an error.

use super::bytes::ByteSet;
use super::verdict::Guess;
use crate::encoding::Encoding;

pub(super) fn guess(_: &[u8], _: &[u8], _: impl Fn(Encoding) -> bool) -> Option<Guess> {
    None
}

pub(super) fn twins(
    _: Encoding,
    _: &[u8],
    _: impl Fn(Encoding) -> bool,
) -> (Vec<Encoding>, ByteSet) {
    Default::default()
}

pub(super) fn guess_ebcdic(_: &[u8]) -> Option<Guess> {
    None
}

pub(super) fn ends_ebcdic_line(_: u8) -> bool {
    false
}

pub(super) fn reads_well(_: &str, _: usize) -> bool {
    false
}

pub(super) fn reads_badly(_: &str, _: usize) -> bool {
    false
}

pub(super) fn lead(_: &str, _: &str) -> f32 {
    0.0
}
