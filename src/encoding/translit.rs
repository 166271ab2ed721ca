//! Transliteration: what to write for a character that an encoding has in no equivalent spelling.
//!
//! A stand-in only resembles its character, but it must not mean something else. Most come from
//! Unicode's plain forms and from `deunicode`. Both look at one character alone, which would turn
//! `1½` into `11/2` and `5 μg` into `5 mg`. So a stand-in also depends on its neighbours.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::cluster::composed_without;

/// Characters that look alike and do the same job, so that either can stand in for the other.
#[rustfmt::skip]
const TWINS: &[(char, char)] = &[
    ('ș', 'ş'), ('Ș', 'Ş'), ('ț', 'ţ'), ('Ț', 'Ţ'), ('Đ', 'Ð'), ('μ', 'µ'), ('Δ', '∆'),
    ('ی', 'ي'), ('ک', 'ك'), ('ہ', 'ه'), ('ە', 'ه'), ('ھ', 'ه'),
    ('’', 'ʼ'), ('‘', 'ʻ'), ('·', '∙'), ('·', '⋅'),
];

/// ASCII spellings that override those of `deunicode`, which would read as another unit, a number
/// or a minus sign.
#[rustfmt::skip]
const IN_ASCII: &[(char, &str)] = &[
    ('μ', "u"), ('Ω', "Ohm"), ('\u{212B}', "Angstrom"), ('°', "deg"), ('‰', "o/oo"), ('‱', "o/ooo"),
    ('¢', "c"), ('£', "GBP"), ('¥', "JPY"), ('₡', "CRC"), ('₦', "NGN"), ('₩', "KRW"), ('₪', "ILS"),
    ('₫', "VND"), ('₭', "LAK"), ('₮', "MNT"), ('₱', "PHP"), ('₲', "PYG"), ('₳', "ARA"),
    ('₴', "UAH"), ('₵', "GHS"), ('₸', "KZT"), ('₹', "INR"), ('₽', "RUB"),
    ('←', "<-"), ('→', "->"), ('↔', "<->"), ('↦', "|->"), ('⇐', "<="), ('⇒', "=>"), ('⇔', "<=>"),
    ('⟵', "<--"), ('⟶', "-->"), ('➔', "->"), ('➡', "->"), ('⇄', "<=>"), ('⇌', "<=>"),
    ('⁄', "/"), ('∕', "/"), ('−', "-"), ('⋯', "..."), ('∅', "{}"), ('∆', "D"), ('≶', "<>"),
    ('≷', "><"), ('ℏ', "hbar"), ('⁊', "&"), ('Ŋ', "NG"), ('ŋ', "ng"), ('ˊ', "'"), ('ˋ', "`"),
];

/// What was written last, as far as the next stand-in has to know.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Previous {
    /// The last character of the text, before any transliteration.
    character: char,
    /// The last character of its stand-in, if it needed one.
    stand_in: Option<char>,
}

impl Previous {
    /// For when the last character is not known. It is assumed to be a digit, so that the stand-in
    /// for a fraction gets a space before it.
    pub(super) const UNKNOWN: Self = Self { character: '0', stand_in: None };

    /// Notes that `text` was written as it stands.
    pub(super) fn wrote(&mut self, text: &str) {
        if let Some(character) = text.chars().next_back() {
            *self = Self { character, stand_in: None };
        }
    }

    /// Notes that `spelling` was written for `character`.
    pub(super) fn wrote_for(&mut self, character: char, spelling: &str) {
        if let Some(last) = spelling.chars().next_back() {
            *self = Self { character, stand_in: Some(last) };
        }
    }

    /// Whether the last thing written is a stand-in for a number that a following digit would
    /// change, as `½5` would become `1/25`.
    pub(super) fn ends_number(self) -> bool {
        self.stand_in.is_some_and(|last| last.is_ascii_digit()) && !is_digit(self.character)
    }

    /// The separator that keeps the `spelling` of `character` from joining the number before it:
    /// `^` in `10²`, `_` for a subscript, a space in `1½`, or nothing.
    fn separator(self, character: char, spelling: &str) -> &'static str {
        let is_after_number = self.stand_in.unwrap_or(self.character).is_numeric();
        let height = Height::of(character);
        match height {
            Height::Raised | Height::Lowered
                if self.stand_in.is_some() && height == Height::of(self.character) =>
            {
                ""
            }
            Height::Raised if is_after_number || self.character == ')' => "^",
            Height::Lowered if is_after_number => "_",
            _ if is_digit(self.character) && is_digit(character) => "",
            _ if is_after_number && spelling.starts_with(char::is_numeric) => " ",
            _ => "",
        }
    }
}

/// Where a character stands relative to its line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Height {
    Normal,
    Raised,
    Lowered,
}

impl Height {
    fn of(character: char) -> Self {
        match character {
            '¹' | '²' | '³' | '⁰'..='ⁿ' => Self::Raised,
            '₀'..='₎' => Self::Lowered,
            _ => Self::Normal,
        }
    }
}

/// Whether `character` is one digit of a number, in any script, and no whole number like `①` or
/// `½`.
fn is_digit(character: char) -> bool {
    let is_whole = matches!(character,
        '²'..='¾' | '\u{2070}'..='\u{2BFF}' | '\u{3190}'..='\u{32FF}' | '\u{1F100}'..='\u{1F1FF}');
    character.is_numeric() && !is_whole
}

/// The stand-ins for `character`, best first. `next` is the character after it, if that is known.
pub(super) fn stand_ins(
    previous: Previous,
    character: char,
    next: Option<char>,
) -> impl Iterator<Item = String> {
    // A vowel point on a letter that stays in its own script is dropped, not spelt in ASCII.
    let is_dropped = is_combining_mark(character)
        && previous.stand_in.is_none()
        && previous.character.is_alphabetic();
    // In a Greek word, μ and Ω are letters and not units.
    let are_joined = |one: char, other: char| match one {
        'μ' => other.is_lowercase() && is_greek(other) || matches!(other, '\'' | '’'),
        _ => is_greek(one) && is_greek(other),
    };
    let is_in_word = is_greek(character)
        && (are_joined(previous.character, character)
            || next.is_some_and(|next| are_joined(character, next)));

    let plain: String = character.nfkc().collect();
    let by_table = [plain.chars().map(twin).collect(), plain_in_ascii(character, &plain)];
    let by_table = by_table.into_iter().filter(move |_| !is_in_word);
    (is_dropped.then(String::new).into_iter())
        .chain([plain])
        .chain(by_table)
        .chain(with_fewer_marks(character))
        .chain(negation(character))
        .chain(by_deunicode(character).map(String::from))
        .map(move |spelling| previous.separator(character, &spelling).to_owned() + &spelling)
}

/// Whether `spelling`, the stand-in that was chosen for `character` in one place, is the choice in
/// every place. This must rule out each use that [`stand_ins`] makes of the neighbours.
pub(super) fn is_constant(character: char, spelling: &str) -> bool {
    let is_in_a_table = |part| twin(part) != part || by_table(part).is_some();
    let may_be_a_unit =
        is_greek(character) && character.nfkc().chain([character]).any(is_in_a_table);
    let may_join_a_number =
        Height::of(character) != Height::Normal || spelling.contains(char::is_numeric);
    !(is_combining_mark(character) || may_be_a_unit || may_join_a_number)
}

fn is_greek(letter: char) -> bool {
    matches!(letter, 'Ά'..='ώ' | 'ἀ'..='ῼ')
}

/// The look-alike of `character` in [`TWINS`], or else the character itself.
fn twin(character: char) -> char {
    let both_ways = TWINS.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    let mut twins = both_ways.filter(|&(one, _)| one == character);
    twins.next().map_or(character, |(_, other)| other)
}

/// The spelling of `character` in [`IN_ASCII`].
fn by_table(character: char) -> Option<&'static str> {
    IN_ASCII.iter().find(|entry| entry.0 == character).map(|entry| entry.1)
}

/// The `plain` form of `character` with [`IN_ASCII`] applied, so that `㎍` is `ug`.
fn plain_in_ascii(character: char, plain: &str) -> String {
    let of_part = |part| by_table(part).map_or_else(|| String::from(part), String::from);
    by_table(character).map_or_else(|| plain.chars().map(of_part).collect(), String::from)
}

/// A letter without one of its marks, and then without all of them. A Latin letter goes straight
/// to ASCII, as in iconv: `ệ` is not spelt better as `ê` than as `e`.
fn with_fewer_marks(letter: char) -> Vec<String> {
    let parts: Vec<char> = letter.nfd().collect();
    let (base, marks) = (parts[0], &parts[1..]);
    if !letter.is_alphabetic() || !marks.first().is_some_and(|&mark| is_combining_mark(mark)) {
        return Vec::new();
    }
    let droppable = if base.is_ascii() { 0..0 } else { 1..parts.len() };
    droppable.map(|mark| composed_without(&parts, mark).collect()).chain([base.into()]).collect()
}

/// A struck-out sign such as `≠`, as `!=`. `deunicode` drops the stroke, which says the opposite.
fn negation(character: char) -> Option<String> {
    let parts: Vec<char> = character.nfd().collect();
    let [sign, '\u{338}'] = parts[..] else { return None };
    let sign = by_table(sign).or_else(|| by_deunicode(sign));
    Some(sign.map_or("?".into(), |sign| format!("!{sign}")))
}

#[cfg(feature = "translit")]
fn by_deunicode(character: char) -> Option<&'static str> {
    let spelling = deunicode::deunicode_char(character)?;
    // The crate puts a space after a word, such as `Bei ` for 北. It also spells U+2028 as a line
    // end, which must not appear here: the text's own line ends have already been translated.
    Some(match spelling.trim_end() {
        "" if !spelling.is_empty() => " ",
        trimmed => trimmed,
    })
}

#[cfg(not(feature = "translit"))]
fn by_deunicode(_: char) -> Option<&'static str> {
    None
}
