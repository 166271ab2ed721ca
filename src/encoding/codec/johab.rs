//! Johab, in which the two bytes of a Hangul syllable are its three letters, of five bits each. The
//! signs and the Chinese characters are those of KS X 1001.

use super::by_character::{ByCharacter, Characterwise, Code};
use super::grid::KS_X_1001;

pub(crate) static JOHAB: ByCharacter<Johab> = ByCharacter(Johab);

/// The bits of each vowel and of each final consonant, in Unicode's order. The first stands for none.
const VOWELS: [u16; 22] =
    [2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 15, 18, 19, 20, 21, 22, 23, 26, 27, 28, 29];
const FINALS: [u16; 28] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 20, 21, 22, 23, 24, 25, 26, 27,
    28, 29,
];

/// The consonants when they stand alone.
const LONE_INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const LONE_FINALS: &str = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";

/// For each value of five bits, its index in `values`.
const fn indexes(values: &[u16]) -> [Option<u8>; 32] {
    let (mut indexes, mut index) = ([None; 32], 0);
    while index < values.len() {
        indexes[values[index] as usize] = Some(index as u8);
        index += 1;
    }
    indexes
}

/// The syllable or lone letter of `code`, which has five bits each for the initial consonant, the
/// vowel and the final consonant.
#[inline]
fn read_hangul(code: u16) -> Option<char> {
    let bits = |shift: u16| usize::from(code >> shift & 31);
    let initial = bits(10).checked_sub(1).filter(|&index| index <= 19)?;
    let vowel = usize::from(const { indexes(&VOWELS) }[bits(5)]?);
    let last = usize::from(const { indexes(&FINALS) }[bits(0)]?);
    match (initial, vowel, last) {
        (1.., 1.., _) => {
            char::from_u32((0xAC00 + ((initial - 1) * 21 + vowel - 1) * 28 + last) as u32)
        }
        (0, 0, 0) => Some('\u{3000}'),
        (_, 0, 0) => LONE_INITIALS.chars().nth(initial - 1),
        (0, _, 0) => char::from_u32(0x314E + vowel as u32),
        (0, 0, _) => LONE_FINALS.chars().nth(last - 1),
        _ => None,
    }
}

/// The inverse of [`read_hangul`].
fn hangul_code(character: char) -> Option<u16> {
    let place = |letters: &str| Some(1 + letters.chars().position(|it| it == character)?);
    let (initial, vowel, last) = match character as usize {
        syllable @ 0xAC00..=0xD7A3 => {
            let index = syllable - 0xAC00;
            (1 + index / (21 * 28), 1 + index / 28 % 21, index % 28)
        }
        vowel @ 0x314F..=0x3163 => (0, vowel - 0x314E, 0),
        _ => match place(LONE_INITIALS) {
            Some(initial) => (initial, 0, 0),
            None => (0, 0, place(LONE_FINALS)?),
        },
    };
    Some(0x8000 | (initial as u16 + 1) << 10 | VOWELS[vowel] << 5 | FINALS[last])
}

/// Reads a symbol or a Chinese character. Each lead byte stands for two rows of KS X 1001, and the
/// rows of Hangul are left out.
#[inline]
fn read_other(lead: u8, trail: u8) -> Option<char> {
    let first_row = match lead {
        0xD9..=0xDE => 0x21 + 2 * (lead - 0xD9),
        0xE0..=0xF9 => 0x4A + 2 * (lead - 0xE0),
        _ => return None,
    };
    let index = match trail {
        0x31..=0x7E => trail - 0x31,
        0x91..=0xFE => trail - 0x43,
        _ => return None,
    };
    let character = KS_X_1001.get([first_row + index / 94, b'!' + index % 94])?;
    (!('ㄱ'..='ㅣ').contains(&character)).then_some(character)
}

/// The inverse of [`read_other`].
fn other_code(character: char) -> Option<u16> {
    let [row, cell] = KS_X_1001.find(character)?;
    let (first_lead, row) = if row < 0x4A { (0xD9, row - 0x21) } else { (0xE0, row - 0x4A) };
    let index = 94 * (row % 2) + cell - b'!';
    Some(u16::from_be_bytes([first_lead + row / 2, index + if index < 0x4E { 0x31 } else { 0x43 }]))
}

pub(crate) struct Johab;

impl Characterwise for Johab {
    #[inline]
    fn read(&self, bytes: &[u8]) -> Code {
        match *bytes {
            [ascii @ 0..=0x7F, ..] => Code::Char(ascii.into(), 1),
            [lead @ ..0xD8, trail, ..] => {
                Code::of(read_hangul(u16::from_be_bytes([lead, trail])), 2)
            }
            [lead, trail, ..] => Code::of(read_other(lead, trail), 2),
            _ => Code::Cut(1),
        }
    }

    fn write(&self, first: char, _: &str, output: &mut Vec<u8>) -> Option<usize> {
        match first.is_ascii() {
            true => output.push(first as u8),
            false => output.extend(hangul_code(first).or_else(|| other_code(first))?.to_be_bytes()),
        }
        Some(first.len_utf8())
    }
}
