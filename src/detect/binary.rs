//! Tells data from text: by a sample that is not UTF-16 or UTF-32, and by the whole of an input.
//!
//! Text can have control codes: a run of NULs after a crash, a separator between fields, the
//! colours of a chat log. What it does not have is many kinds of them, or padding all through.

use super::bytes::{ByteSet, first, has_odd_control, is_odd_control};
use super::legacy;
use super::utf8::Utf8Tally;
use super::verdict::Fit;
use crate::encoding::lossy;

/// The most bytes that a binary number in front of a text can take.
const LONGEST_NUMBER: usize = 8;
/// A stretch with no whitespace and this many non-ASCII bytes is too long even for a ruled line,
/// such as the border of a table in box-drawing characters.
const LONGEST_RULE: usize = 320;
/// A stretch with this many different bytes is varied enough to be prose, however long it is.
const KINDS_IN_PROSE: usize = 28;
/// With this many non-ASCII bytes after the last whitespace, a sample ends in more than a word.
const LONGEST_LAST_WORD: usize = 10;

/// The offset and the magic bytes of formats that statistics would miss. Some look like text for a
/// long way but hold offsets or raw bytes. Others are compressed, and a file of them may be too
/// short to show its control codes.
const SIGNATURES: &[(usize, &[u8])] = &[
    (0, b"%PDF-"),
    (0, b"!<arch>\n"),
    (257, b"ustar\0"),
    (257, b"ustar  \0"),
    (8, b"WAVEfmt "),
    (0, b"\x89PNG\r\n"),
    (0, b"\xFF\xD8\xFF"),
    (0, b"\x1F\x8B\x08"),
    (0, b"\0asm\x01"),
    (0, b"PK\x03\x04"),
    (0, b"\x28\xB5\x2F\xFD"),
];

/// Whether a file that starts with `head` is of a known binary format.
pub(super) fn has_signature(head: &[u8]) -> bool {
    let is_at = |&(at, bytes): &(usize, &[u8])| head.get(at..at + bytes.len()) == Some(bytes);
    SIGNATURES.iter().any(is_at) || is_old_tar(head)
}

/// A tar file from before `ustar` has no signature. It starts with a name that is padded to 100
/// bytes, and a mode in octal digits.
fn is_old_tar(head: &[u8]) -> bool {
    let Some([0, mode @ ..]) = head.get(99..108) else { return false };
    let digits = mode.trim_ascii_start().iter().take_while(|byte| matches!(byte, b'0'..=b'7'));
    digits.count() >= 3 && mode.ends_with(&[0])
}

/// Whether a file that starts with `head` has a header of binary numbers, whatever text follows it.
pub(super) fn has_header(head: &[u8]) -> bool {
    let controls = Controls::of(first(head, 64));
    controls.paddings >= 2 && controls.paddings + controls.kinds.len() as usize >= 4
}

/// Whether the control codes in `sample` are too many or too varied for text. A sample that is
/// mostly valid UTF-8 is allowed more of them. In a close case, the language model decides.
pub(super) fn is_binary(sample: &[u8]) -> bool {
    if !has_odd_control(sample) {
        return false;
    }
    let controls = Controls::of(sample);
    let is_dense = |count: usize, one_in: usize| count * one_in >= controls.not_nul;
    if controls.paddings >= 3 && is_dense(controls.paddings, 200) {
        return true;
    }
    let kinds = controls.kinds.len();
    if Utf8Tally::of(sample).is_mostly_sound() {
        let is_varied = kinds >= 3 && controls.unused > 0 && is_dense(controls.others, 50);
        let is_numbers = controls.paddings > 0 && kinds > 0 && is_dense(controls.others, 8)
            || kinds > 1 && 2 * controls.others > controls.not_nul;
        return is_varied || is_numbers || controls.unused >= 2 && is_dense(controls.unused, 8);
    }
    let is_varied = kinds >= 6 || kinds >= 3 && controls.unused > 0;
    if is_varied && is_dense(controls.others, 100) {
        return true;
    }
    let all = controls.others + controls.nuls + controls.paddings;
    // Text seldom has separators this close together, so such a sample passes as text only if what
    // lies between its control codes reads convincingly.
    let is_suspect = is_dense(all, 3) || controls.unused > 0 && is_dense(all, 10);
    is_dense(all, 200) && has_no_words(sample, is_suspect)
}

/// Whether the likeliest reading of what lies between the control codes is nonsense.
fn has_no_words(sample: &[u8], must_convince: bool) -> bool {
    let parts: Vec<_> = sample.split(is_odd_control).filter(|part| !part.is_empty()).collect();
    let joined = parts.join(&b'\n');
    let bytes = first(&joined, 1024);
    let ranking = legacy::rank(bytes, &[], None, true);
    ranking.costs.first().is_some_and(|&(_, best)| {
        must_convince && ranking.fit < Fit::Convincing
            || !legacy::reads_well(&lossy(best, bytes), bytes.len())
    })
}

/// Whether `opening`, the first bytes of an input, starts with a binary number such as a length
/// prefix. A NUL there does not count if it is a separator, which would come again later, or
/// padding, which is longer than a number.
pub(super) fn starts_with_a_number(opening: &[u8]) -> bool {
    let (start, rest) = opening.split_at(opening.len().min(LONGEST_NUMBER));
    let is_separator = || rest.chunk_by(|one, next| one == next).any(|run| run == [0]);
    let is_padding = start.iter().all(|&byte| byte == 0);
    let is_length = |byte: &u8| is_odd_control(byte) && usize::from(*byte) + 1 == opening.len();
    first(start, 4).contains(&0) && !is_padding && !is_separator()
        || start.first().is_some_and(is_length)
}

/// Whether most non-ASCII bytes are in stretches without whitespace that are too long for a word or
/// a ruled line, as in audio samples and pixels. The last stretch counts even if it is much
/// shorter, since a text would have ended with a line end.
///
/// Some scripts use no spaces. So if `may_be_prose`, the stretches must also have few different
/// bytes.
pub(super) fn is_unbroken(bytes: &[u8], may_be_prose: bool) -> bool {
    let count = |stretch: &[u8]| stretch.iter().filter(|byte| !byte.is_ascii()).count();
    let mut stretches = bytes.rsplit(u8::is_ascii_whitespace);
    let last = stretches.next().filter(|last| {
        count(last) >= if may_be_prose { LONGEST_LAST_WORD } else { LONGEST_LAST_WORD / 2 }
    });
    let is_long = |one: &&[u8]| one.len() >= LONGEST_RULE && count(one) >= LONGEST_RULE;
    let blocks: Vec<_> = last.into_iter().chain(stretches.filter(is_long)).collect();
    let in_blocks: usize = blocks.iter().copied().map(count).sum();
    let kinds: ByteSet = blocks.into_iter().flatten().copied().collect();
    let is_varied = kinds.len() >= (2 * in_blocks.isqrt()).min(KINDS_IN_PROSE) as u32;
    in_blocks > 0 && 2 * in_blocks >= count(bytes) && !(may_be_prose && is_varied)
}

/// The different odd control codes in a whole input. They reveal binary data that starts only after
/// the sample.
#[derive(Default)]
pub(super) struct ControlKinds(ByteSet);

impl ControlKinds {
    /// Text uses a few at most, as separators. Binary data soon has them all.
    const MOST_IN_TEXT: u32 = 9;

    /// Takes note of more text, in an encoding that has the control codes of ASCII.
    pub(super) fn add(&mut self, text: &[u8]) {
        for block in text.chunks(4096).filter(|block| has_odd_control(block)) {
            self.0.extend(block.iter().copied().filter(is_odd_control));
        }
    }

    pub(super) fn show_binary_data(&self) -> bool {
        self.0.len() > Self::MOST_IN_TEXT
    }
}

/// Counts of the control codes and the padding in a sample.
#[derive(Default)]
struct Controls {
    /// The bytes that are neither NUL nor padding. Densities are measured against this count.
    not_nul: usize,
    /// NULs that stand alone.
    nuls: usize,
    /// Runs of at least two NULs, or of at least four 0xFF bytes.
    paddings: usize,
    /// The odd controls other than NUL.
    others: usize,
    /// The different codes among `others`.
    kinds: ByteSet,
    /// How many of `others` are codes that no kind of text uses as a separator or for formatting.
    unused: usize,
}

impl Controls {
    fn of(sample: &[u8]) -> Self {
        let mut controls = Self::default();
        for run in sample.chunk_by(|one, next| one == next && matches!(one, 0 | 0xFF)) {
            match *run {
                [0] => controls.nuls += 1,
                [0, ..] | [_, _, _, _, ..] => controls.paddings += 1,
                _ => run.iter().for_each(|&byte| controls.count(byte)),
            }
        }
        controls
    }

    fn count(&mut self, byte: u8) {
        self.not_nul += 1;
        if is_odd_control(&byte) {
            self.others += 1;
            self.kinds.extend([byte]);
            self.unused += usize::from(matches!(byte, 0x04..=0x06 | 0x10..=0x15 | 0x17..=0x19));
        }
    }
}
