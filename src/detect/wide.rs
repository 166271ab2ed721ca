//! Recognises UTF-16 and UTF-32 that have no BOM.
//!
//! Almost any bytes are valid UTF-16, so each reading is judged by its characters: whether narrow
//! text would give them by accident, and whether real text has them.

use memchr::memmem;

use super::bytes::{ByteSet, first, is_odd_control};
use super::verdict::{Fit, Guess, Hints};
use super::{legacy, utf8};
use crate::encoding::lossy;
use crate::encoding::{Bom, Encoding, Endian};

/// UTF-16 is expected to have an odd control code in every this many bytes. Even Chinese has about
/// one in 20, so a sample with fewer is narrow text with strays.
const BYTES_PER_CONTROL: usize = 100;

/// How many bytes it takes to know UTF-16 by its words alone, and how many are enough.
const FEWEST_FOR_WORDS: usize = 12;
const MOST_FOR_WORDS: usize = 64;
/// Only this many bytes of a reading are scored by the language model.
const MOST_FOR_FIT: usize = 512;
/// A sample of fewer bytes may be a single word, and a rare word can look like noise.
const LONGEST_WORD: usize = 24;

/// How many characters of `bytes`, read as UTF-16, are ones that narrow text gives and real text
/// seldom has.
pub(super) fn signs_of_narrow(bytes: &[u8], endian: Endian) -> usize {
    utf16(bytes, endian).against
}

/// Whether `head`, the start of a text, is narrow, though UTF-16 may follow it.
pub(super) fn is_narrow_start(head: &[u8]) -> bool {
    let little = utf16(head, Endian::Little);
    let is_narrow = match head {
        [_, .., b'\n'] => 2 * little.telling <= little.all,
        _ => little.against >= 2 && signs_of_narrow(head, Endian::Big) >= 2,
    };
    is_narrow && !head.iter().any(is_odd_control)
}

/// The wide encoding of a text that starts with `sample`, if it has one.
pub(super) fn wide(sample: &[u8], hints: &Hints) -> Option<Guess> {
    despite_added_crs(sample, hints).or_else(|| by_its_controls(sample, hints)).or_else(|| {
        let is_possible = sample.len() >= FEWEST_FOR_WORDS && sample.len().is_multiple_of(2);
        let start = utf8::without_cut_end(first(sample, 4 * MOST_FOR_WORDS));
        let found = (is_possible && !utf8::Utf8Tally::of(start).is_mostly_sound())
            .then(|| by_its_words(sample))?;
        found.filter(|&found| hints.allows(found)).map(Guess::sure)
    })
}

/// Finds UTF-16 whose LFs were made CRLF byte by byte, so that a reader can report the damage.
fn despite_added_crs(sample: &[u8], hints: &Hints) -> Option<Guess> {
    memmem::find(sample, b"\r\n\0").or_else(|| memmem::find(sample, b"\0\r\n"))?;
    let is_kept = |&index: &usize| !sample[index..].starts_with(b"\r\n");
    let without_crs: Vec<u8> =
        (0..sample.len()).filter(is_kept).map(|index| sample[index]).collect();
    let is_sure = |guess: &Guess| guess.is_clear;
    let as_it_is = by_its_controls(sample, hints).filter(is_sure);
    as_it_is.or_else(|| by_its_controls(&without_crs, hints).filter(is_sure))
}

/// Finds UTF-16 that no space or line end gives away, such as a paragraph of Chinese.
pub(super) fn by_its_words(sample: &[u8]) -> Option<Encoding> {
    let bytes = first(sample, MOST_FOR_WORDS.min(sample.len() / 2 * 2));
    let reads_well = |&encoding: &Encoding| {
        let text = lossy(encoding, bytes);
        // Almost any two bytes are some character, so the text must cost a sixth less than usual.
        !text.as_bytes().iter().any(is_odd_control)
            && legacy::reads_well(&text, bytes.len() * 5 / 6)
            && !legacy::is_noise(&text)
    };
    [Bom::Utf16Le, Bom::Utf16Be].map(Bom::encoding).into_iter().find(reads_well)
}

/// Finds UTF-16 or UTF-32 by the NULs and other control bytes in its code units. If several byte
/// orders and widths read as text, the best one wins.
fn by_its_controls(sample: &[u8], hints: &Hints) -> Option<Guess> {
    let is_common = |wanted: fn(&u8) -> bool| {
        sample.iter().filter(|byte| wanted(byte)).count() * BYTES_PER_CONTROL >= sample.len()
    };
    if !is_common(is_odd_control) {
        return None;
    }
    // Text that is UTF-8 as it stands needs far stronger evidence.
    let is_utf8 = match sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        0 => true,
        1 => sample.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()),
        _ => false,
    };
    let least_percent = match (is_utf8, is_common(|&byte| byte == 0)) {
        (false, _) => 0,
        (true, true) => 25,
        (true, false) => 80,
    };
    let utf32 = |endian: Endian| {
        WideTally::of(sample.as_chunks().0.iter().map(|&unit| endian.scalar(unit)))
    };
    let readings = [
        (Bom::Utf16Be, utf16(sample, Endian::Big)),
        (Bom::Utf16Le, utf16(sample, Endian::Little)),
        (Bom::Utf32Be, utf32(Endian::Big)),
        (Bom::Utf32Le, utf32(Endian::Little)),
    ];
    let guesses = readings.into_iter().filter_map(|(bom, tally)| {
        let is_possible = tally.is_like_text() && 100 * tally.telling >= least_percent * tally.all;
        let guess = is_possible.then(|| tally.fit(bom.encoding(), sample, is_utf8, hints))??;
        Some((guess.is_clear, tally.score(), guess))
    });
    guesses.max_by_key(|&(is_clear, score, _)| (is_clear, score)).map(|(.., guess)| guess)
}

fn utf16(bytes: &[u8], endian: Endian) -> WideTally {
    WideTally::of(
        char::decode_utf16(bytes.as_chunks().0.iter().map(|&unit| endian.unit(unit)))
            .map(Result::ok),
    )
}

/// How much one reading of a sample looks like text.
#[derive(Default)]
struct WideTally {
    all: usize,
    /// Common characters that a wrong reading seldom yields.
    telling: usize,
    /// The `telling` characters again, each weighted by how seldom a wrong reading yields it.
    weight: usize,
    /// Characters that narrow text often yields, and real text seldom has.
    against: usize,
    /// Invalid units, and characters that text does not have, such as control codes.
    invalid: usize,
    blanks: usize,
    line_feeds: usize,
    /// Letters, digits and signs of ASCII.
    ascii: usize,
    /// Signs of binary numbers: the kinds of control code, and runs of all zeros or all ones.
    controls: ByteSet,
    paddings: usize,
}

impl WideTally {
    fn of(characters: impl Iterator<Item = Option<char>>) -> Self {
        let (mut tally, mut indic, mut nuls) = (Self::default(), 0, 0);
        for character in characters {
            nuls = if character == Some('\0') { nuls + 1 } else { 0 };
            tally.paddings += usize::from(nuls == 2 || character == Some('\u{FFFF}'));
            if nuls > 1 {
                continue;
            }
            tally.all += 1;
            match character.map_or([0; 4], |found| u32::from(found).to_be_bytes()) {
                [0, 0, 0, blank @ (b'\t' | b'\n' | b'\r' | b' ')] => {
                    tally.line_feeds += usize::from(blank == b'\n');
                    tally.tell(6);
                    tally.blanks += 1;
                }
                [0, 0, 0, b'!'..=b'~'] => {
                    tally.tell(3);
                    tally.ascii += 1;
                }
                [0, 0, 0, 0x07..=0x0C | 0x1A | 0x1B] => {}
                [0, 0, 0, control @ 0..=0x9F] => {
                    tally.invalid += 1;
                    tally.controls.extend([control]);
                }
                [0, 0, 0xD8..=0xF8, _] | [0, 4..=0xFF, ..] => tally.invalid += 1,
                // Alphabets; dashes and quotes; CJK punctuation and kana; full-width forms; emoji.
                [0, 0, 0..=0x06 | 0x0E..=0x10 | 0x1E..=0x1F, _]
                | [0, 0, 0x20, 0x10..=0x1F]
                | [0, 0, 0x30, 0..=0x11 | 0x41..=0xFF]
                | [0, 0, 0xFF, 0x01..=0x9F]
                | [0, 1, 0xF0..=0xFA, _] => tally.tell(2),
                [0, 0, 0x09..=0x0D, _] => indic += 1,
                // Symbols.
                [0, 0, 0x21..=0x27, _] | [0, 0, 0x20, 0x26] => {}
                // Rare blocks; two small letters; a blank and any other byte.
                [0, 0, 0..=0x4D, _]
                | [0, 0, b'a'..=b'z', b'a'..=b'z']
                | [0, 0, _, b'\n' | b' '] => tally.against += 1,
                _ => {}
            }
        }
        // In the scripts of India, the high byte of each unit is that of a tab or a line end.
        // Narrow text gives a few such units by chance, so they count only if they are the
        // majority.
        if 2 * indic > tally.all {
            tally.telling += indic;
        }
        tally
    }

    /// Counts a character that speaks for this reading.
    fn tell(&mut self, weight: usize) {
        self.telling += 1;
        self.weight += weight;
    }

    fn is_like_text(&self) -> bool {
        // In Chinese, `against` may exceed `telling`, because most ideographs count as neither. So
        // a reading also passes if it has some `telling` characters and few `against` for its
        // length.
        let is_sparse =
            self.telling > 1 && 6 * self.against <= self.all && 50 * self.telling >= self.all;
        (is_sparse || self.telling >= self.against.max(1))
            && 10 * self.invalid <= self.all
            && !self.is_numbers()
    }

    /// The guess that `sample`, of which this is the tally, is in `encoding`. `is_utf8` says that
    /// it is also text as it stands.
    fn fit(
        &self,
        encoding: Encoding,
        sample: &[u8],
        is_utf8: bool,
        hints: &Hints,
    ) -> Option<Guess> {
        let text = lossy(encoding, first(sample, MOST_FOR_FIT));
        if self.has_words_of_one_script(&text) {
            return Some(Guess::sure(encoding));
        }
        // If many LF bytes are only halves of other units, this is narrow text that uses control
        // codes as separators.
        if is_utf8 && 3 * memchr::memchr_iter(b'\n', sample).count() > 4 * self.line_feeds {
            return None;
        }
        let is_ascii = self.ascii > 0 && 2 * (self.ascii + self.blanks) > self.all;
        if is_ascii && self.line_feeds > 0 || !legacy::is_noise(&text) {
            return Some(Guess::sure(encoding));
        }
        let is_short = sample.len() < if is_utf8 { LONGEST_WORD } else { MOST_FOR_FIT };
        let may_be_text =
            is_ascii || is_short && (self.blanks >= 2 || 3 * self.telling >= self.all);
        let narrow = if is_utf8 { Encoding::UTF8 } else { "windows-1252".parse().ok()? };
        let alternatives = if hints.prefer.contains(&encoding) { vec![] } else { vec![narrow] };
        may_be_text.then_some(Guess {
            is_clear: alternatives.is_empty(),
            alternatives,
            fit: Fit::Poor,
            ..Guess::sure(encoding)
        })
    }

    /// Whether `text` has the shape of prose, though the language model may lack its script. It
    /// must have blanks about as often as words do, and nine in ten of its non-ASCII characters
    /// must lie near its first non-ASCII letter in Unicode, as the letters of one script do.
    fn has_words_of_one_script(&self, text: &str) -> bool {
        let others = text.chars().filter(|character| !character.is_ascii());
        let Some(block) = others.clone().find(|it| it.is_alphabetic()).map(|it| u32::from(it) >> 7)
        else {
            return false;
        };
        let is_of_block = |character: &char| (u32::from(*character) >> 7).abs_diff(block) <= 2;
        self.blanks > 0
            && 30 * self.blanks >= self.all
            && 2 * self.blanks < self.all
            && 10 * others.clone().filter(is_of_block).count() >= 9 * others.count()
    }

    /// Whether the reading has the control codes and the padding of an array of numbers.
    fn is_numbers(&self) -> bool {
        let signs = self.controls.len() as usize + self.paddings;
        signs >= 4 + self.all / 1000 || signs >= 2 && 100 * self.blanks < self.all
    }

    /// A score for each character on average, so that readings with different counts of characters
    /// can be compared.
    fn score(&self) -> usize {
        (self.weight + 12 * self.all - 2 * self.against - 10 * self.invalid) * 1000 / self.all
    }
}
