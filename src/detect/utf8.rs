//! How much some bytes look like UTF-8, by their structure alone.

/// A text with more characters outside ASCII than this is not valid UTF-8 by chance.
const FEW: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// Valid characters outside ASCII.
    pub(super) sound: usize,
    /// Invalid sequences.
    pub(super) stray: usize,
}

impl Tally {
    /// A surrogate counts as sound, since only something that means to write UTF-8 writes one.
    pub(super) fn of(mut bytes: &[u8]) -> Self {
        let mut tally = Self::default();
        while let Some(chunk) = bytes.utf8_chunks().next() {
            tally.sound += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
            bytes = &bytes[chunk.valid().len()..];
            let is_pair = starts_with_surrogate_pair(bytes);
            tally.sound += if is_pair { 2 } else { 0 };
            tally.stray += usize::from(!bytes.is_empty() && !is_pair);
            bytes = &bytes[if is_pair { 6 } else { chunk.invalid().len() }..];
        }
        tally
    }

    /// Legacy text forms a sound character by chance at most about once in three tries.
    pub(super) fn is_mostly_sound(self) -> bool {
        self.sound >= 2 * self.stray
    }
}

/// Whether `bytes` start with a character as CESU-8 and Java's modified UTF-8 write it.
pub(super) fn starts_with_surrogate_pair(bytes: &[u8]) -> bool {
    matches!(bytes, [0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED, 0xB0..=0xBF, 0x80..=0xBF, ..])
}

/// `bytes` without the start of a character at their end.
pub(super) fn without_cut_end(bytes: &[u8]) -> &[u8] {
    let is_cut = |&start: &usize| {
        let error = str::from_utf8(&bytes[start..]).err();
        error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    &bytes[..(bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())]
}

/// Whether `text` is so short and so odd that it may be East Asian text that is valid by chance.
pub(super) fn may_be_chance(text: &str) -> bool {
    let is_double_byte = |character: char| character < '\u{800}' && u32::from(character) % 64 > 32;
    let mut others = text.chars().filter(|character| !character.is_ascii());
    others.by_ref().take(FEW).all(is_double_byte)
        && others.next().is_none()
        && text.chars().zip(text.chars().skip(1)).any(|(one, next)| is_odd_pair(one, next))
}

/// Whether `text` has nothing that is rare in real UTF-8 and common in what is valid by chance.
pub(super) fn is_familiar(text: &str) -> bool {
    text.chars().all(|character| Kind::of(character) != Kind::Rare)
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
            'À'..='ž' | 'Ơ'..='ư' | 'Ș'..='ț' | 'ə' | 'ʻ' | 'ʼ' => Self::Latin,
            ..='¿' | '\u{300}'..='\u{30C}' | '\u{800}'.. => Self::Neutral,
            'Ά'..='ώ' => Self::Greek,
            'Ѐ'..='џ' | 'Ґ'..='ӹ' => Self::Cyrillic,
            'Ա'..='և' => Self::Armenian,
            '\u{5B0}'..='\u{5F4}' => Self::Hebrew,
            '\u{60C}'..='\u{6D5}' | '\u{6F0}'..='\u{6F9}' => Self::Arabic,
            _ => Self::Rare,
        }
    }
}
