//! Stands in for `legacy` without the feature `detect`. There is no model, so only the encodings
//! that a user has named are tried, and only their validity tells them apart.

use super::bytes::ByteSet;
use super::verdict::{Fit, Hints, Ranking};
use crate::encoding::{Encoding, lossy};

/// The cost in bits of each invalid sequence in a reading.
const BAD_BYTE: f32 = 24.0;

pub(super) fn rank(sample: &[u8], named: &[Encoding], _: Option<Encoding>, _: bool) -> Ranking {
    let mut costs: Vec<_> = named.iter().map(|&one| (cost(&lossy(one, sample)), one)).collect();
    costs.sort_by(|one, other| one.0.total_cmp(&other.0));
    Ranking { costs, fit: Fit::Plausible }
}

pub(super) fn able_to_write(encoding: Encoding, _: &[u8]) -> Encoding {
    encoding
}

pub(super) fn candidates() -> impl Iterator<Item = Encoding> {
    std::iter::empty()
}

pub(super) fn is_rare(_: Encoding) -> bool {
    false
}

pub(super) fn usual_for(_: &str) -> Vec<Encoding> {
    Vec::new()
}

pub(super) fn twins(_: Encoding, _: &[u8], _: &Hints) -> (Vec<Encoding>, ByteSet) {
    Default::default()
}

pub(super) fn rank_ebcdic(_: &[u8], _: &Hints) -> Option<Ranking> {
    None
}

pub(super) fn ends_ebcdic_line(_: u8) -> bool {
    false
}

pub(super) fn reads_well(_: &str, _: usize) -> bool {
    false
}

pub(super) fn is_noise(_: &str) -> bool {
    false
}

pub(super) fn lead(text: &str, other: &str) -> f32 {
    cost(other) - cost(text)
}

fn cost(text: &str) -> f32 {
    BAD_BYTE * text.matches(char::REPLACEMENT_CHARACTER).count() as f32
}

pub(super) fn usual_name(encoding: Encoding) -> Encoding {
    encoding
}
