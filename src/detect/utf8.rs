//! How much some bytes look like UTF-8, by their structure alone.

use super::bytes::{ascii_len, first};

/// A text with more characters outside ASCII than this is not valid UTF-8 by chance.
pub(super) const FEW: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Utf8Tally {
    /// Valid characters outside ASCII.
    pub(super) sound: usize,
    /// Invalid sequences.
    pub(super) stray: usize,
}

impl Utf8Tally {
    /// Counts the valid and invalid sequences in `bytes`. An encoded surrogate pair counts as
    /// valid, since only a program that means to write UTF-8 writes one.
    pub(super) fn of(mut bytes: &[u8]) -> Self {
        let mut tally = Self::default();
        loop {
            let (len, sound, stray) = match bytes {
                [] => return tally,
                [..0x80, ..0x80, ..0x80, ..] => (ascii_len(bytes), 0, 0),
                [..0x80, ..] => (1, 0, 0),
                [0xC2..=0xDF, 0x80..=0xBF, ..] => (2, 1, 0),
                [0xE0..=0xF4, 0x80..=0xBF, ..] if starts_with_surrogate_pair(bytes) => (6, 2, 0),
                [0xE0..=0xF4, 0x80..=0xBF, ..] => first_long_character(bytes),
                _ => (1, 0, 1),
            };
            (tally.sound, tally.stray) = (tally.sound + sound, tally.stray + stray);
            bytes = &bytes[len..];
        }
    }

    pub(super) fn is_all_sound(self) -> bool {
        self.sound > 0 && self.stray == 0
    }

    /// Whether at least two thirds of the sequences are valid. In legacy text, at most about one
    /// third are valid by chance.
    pub(super) fn is_mostly_sound(self) -> bool {
        self.sound >= 2 * self.stray
    }
}

/// For the sequence of three or four bytes that starts `bytes`: its length, and what it adds to
/// `sound` and to `stray`.
fn first_long_character(bytes: &[u8]) -> (usize, usize, usize) {
    let len = if bytes[0] < 0xF0 { 3 } else { 4 };
    match str::from_utf8(first(bytes, len)) {
        Ok(_) => (len, 1, 0),
        Err(error) => (error.error_len().unwrap_or(bytes.len()), 0, 1),
    }
}

/// Whether `bytes` start with a character as CESU-8 and Java's modified UTF-8 write it.
fn starts_with_surrogate_pair(bytes: &[u8]) -> bool {
    matches!(bytes, [0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED, 0xB0..=0xBF, 0x80..=0xBF, ..])
}

/// `bytes` without an unfinished UTF-8 character at their end.
pub(super) fn without_cut_end(bytes: &[u8]) -> &[u8] {
    let is_cut = |&start: &usize| {
        let error = str::from_utf8(&bytes[start..]).err();
        error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    &bytes[..(bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())]
}

/// Whether the only non-ASCII byte, the first of `rest`, is the lead byte of a Latin letter in
/// UTF-8 that was cut off at the end of a word and a line. In the code pages that byte is a capital
/// or a rare sign, and neither would follow the small letter `before`.
pub(super) fn has_only_a_cut_letter(before: Option<u8>, rest: &[u8]) -> bool {
    before.is_some_and(|before| before.is_ascii_lowercase())
        && matches!(rest, [0xC3..=0xC5] | [0xC3..=0xC5, b'\n' | b'\r', ..])
        && rest[1..].is_ascii()
}

/// Whether `text` is so short and so odd that it may be East Asian text that is valid by chance.
pub(super) fn may_be_chance(text: &str) -> bool {
    could_be_double_byte(text) && count_odd_pairs(text) > 0
}

/// Whether `text` has only a few non-ASCII characters, each of which could be a double-byte East
/// Asian code, and none of which touches a small ASCII letter. Such a code has two bytes of at
/// least 0xA1, as in EUC, so the character must have two bytes and the second must be that high.
pub(super) fn could_be_double_byte(text: &str) -> bool {
    let is_double_byte = |character: char| character < '\u{800}' && u32::from(character) % 64 > 32;
    let joins = |one: char, other: char| one.is_ascii_lowercase() && !other.is_ascii();
    let mut others = text.chars().filter(|character| !character.is_ascii());
    others.by_ref().take(FEW).all(is_double_byte)
        && others.next().is_none()
        && !pairs(text).any(|(one, next)| joins(one, next) || joins(next, one))
}

fn pairs(text: &str) -> impl Iterator<Item = (char, char)> {
    text.chars().zip(text.chars().skip(1))
}

/// Whether `text` has an accent inside a Latin word, or a dash or a curly quote. No legacy text has
/// those bytes, unless it is itself garbled UTF-8.
pub(super) fn has_western_marks(text: &str) -> bool {
    text.contains(|character| matches!(character, '‐'..='…'))
        || pairs(text).any(|(one, next)| one.is_ascii_lowercase() && matches!(next, 'à'..='ž'))
}

/// Whether `character` is rare in real UTF-8, and common in what is valid by chance.
pub(super) fn is_rare(character: char) -> bool {
    Kind::of(character) == Kind::Rare
}

/// How many pairs of adjacent non-ASCII characters are unlikely in real text: they mix scripts,
/// have a rare character, or have a small letter before a capital.
pub(super) fn count_odd_pairs(text: &str) -> usize {
    pairs(text).filter(|&(one, next)| is_odd_pair(one, next)).count()
}

fn is_odd_pair(one: char, next: char) -> bool {
    if one.is_ascii() || next.is_ascii() {
        return false;
    }
    match (Kind::of(one), Kind::of(next)) {
        (Kind::Rare, _) | (_, Kind::Rare) => true,
        (Kind::Neutral, _) | (_, Kind::Neutral) => false,
        (first, second) => first != second || one.is_lowercase() && next.is_uppercase(),
    }
}

/// The script of a character, as far as [`is_odd_pair`] needs it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It can stand beside any script.
    Neutral,
    Latin,
    Greek,
    Cyrillic,
    Armenian,
    Hebrew,
    Arabic,
    Rare,
}

impl Kind {
    fn of(character: char) -> Self {
        match character {
            '\u{80}'..='\u{9F}' | '¤' | '¦' | '¨' | '¬' | '¯' | '¸' | 'ĸ' | 'Ŀ' | 'ŀ' => {
                Self::Rare
            }
            'À'..='ž' | 'Ơ'..='ư' | 'Ș'..='ț' | 'ɔ' | 'ə' | 'ɛ' | 'ʻ' | 'ʼ' => {
                Self::Latin
            }
            // Seldom written scripts, and private use.
            '\u{800}'..'\u{900}'
            | '\u{1800}'..'\u{1E00}'
            | '\u{A000}'..'\u{AC00}'
            | '\u{E000}'..'\u{F900}' => Self::Rare,
            ..='¿' | '\u{300}'..='\u{30C}' | '\u{31B}' | '\u{323}' | '\u{800}'.. => Self::Neutral,
            'Ά'..='ώ' => Self::Greek,
            'Ѐ'..='џ' | 'Ґ'..='ӹ' => Self::Cyrillic,
            'Ա'..='և' => Self::Armenian,
            '\u{5B0}'..='\u{5F4}' => Self::Hebrew,
            '\u{60C}'..='\u{6D5}' | '\u{6F0}'..='\u{6F9}' => Self::Arabic,
            _ => Self::Rare,
        }
    }
}
