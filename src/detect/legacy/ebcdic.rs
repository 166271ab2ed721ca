//! Recognises EBCDIC, which shares not even its spaces and digits with ASCII.

use super::{cost, rank};
use crate::detect::bytes::{ByteSet, first};
use crate::detect::verdict::{Fit, Hints, Ranking};
use crate::encoding::Encoding;
use crate::encoding::lossy;

/// The code pages, each with the cost of a text in EBCDIC being in it.
const PAGES: &[(&str, f32)] = &[
    ("cp037", 0.0),
    ("cp500", 1.0),
    ("cp1047", 1.5),
    ("cp1140", 2.0),
    ("cp273", 4.0),
    ("cp1026", 4.0),
    ("cp875", 4.0),
    ("cp424", 4.0),
];

/// The cost of a text being in EBCDIC at all.
const RARITY: f32 = 16.0;
/// This much is enough to tell EBCDIC from the rest.
const TRIAL: usize = 200;

const SPACE: u8 = 0x40;
const COMMA: u8 = 0x6B;

pub(in crate::detect) fn ends_ebcdic_line(byte: u8) -> bool {
    matches!(byte, 0x15 | 0x25)
}

/// The code pages for a text that starts with `head`, if it is in EBCDIC.
pub(in crate::detect) fn rank_ebcdic(head: &[u8], hints: &Hints) -> Option<Ranking> {
    if !has_its_bytes(head) {
        return None;
    }
    // Records are padded with spaces, which say little, so each run of them is cut to one.
    let mut head = head.to_vec();
    head.dedup_by(|byte, before| (*byte, *before) == (SPACE, SPACE));

    let trial = first(&head, TRIAL);
    let text = read(ranked(trial, hints).first()?.1, trial);
    let as_narrow = lossy(rank::rank(trial, &[], None, true).best(), trial);
    let kinds = trial.iter().copied().collect::<ByteSet>().len() as usize;
    if 2 * kinds * kinds < trial.len()
        || cost::lead(&text, &as_narrow) < RARITY
        || !cost::reads_well(&text, trial.len())
    {
        return None;
    }
    Some(Ranking { costs: ranked(&head, hints), fit: Fit::Convincing })
}

/// Whether `head` has the bytes that EBCDIC text would have. Nearly all other text fails this quick
/// test, and so is never scored.
fn has_its_bytes(head: &[u8]) -> bool {
    let count = |wanted: fn(u8) -> bool| head.iter().filter(|&&byte| wanted(byte)).count();
    // In EBCDIC, the space, LF and digits of ASCII are controls that no text has.
    let mut controls = head.iter().filter(|byte| matches!(byte, b' ' | b'\n' | b'0'..=b'9'));
    controls.nth(head.len() / 200).is_none()
        && count(|byte| byte > SPACE) >= 4
        && count(|byte| matches!(byte, SPACE | COMMA) || ends_ebcdic_line(byte)) > 0
        && str::from_utf8(head).is_err()
}

/// Each code page with the cost of `bytes` in it, the cheapest first.
fn ranked(bytes: &[u8], hints: &Hints) -> Vec<(f32, Encoding)> {
    let pages = PAGES.iter().filter_map(|&(name, prior)| Some((prior, name.parse().ok()?)));
    let pages = pages.filter(|&(_, page)| hints.allows(page));
    let mut pages: Vec<(f32, Encoding)> =
        pages.map(|(prior, page)| (prior + cost::of_str(&read(page, bytes)), page)).collect();
    pages.sort_by(|one, other| one.0.total_cmp(&other.0));
    pages
}

/// Decodes `bytes`, with LF for NEL. Mainframes end lines with NEL, but the model would charge for
/// it as a control code.
fn read(page: Encoding, bytes: &[u8]) -> String {
    lossy(page, bytes).replace('\u{85}', "\n")
}
