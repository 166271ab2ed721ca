//! JIS X 0213, which fills the empty cells of JIS X 0208 and adds a second plane, in the forms of
//! Shift_JIS and EUC-JP. Its edition of 2004 has ten more kanji than that of 2000.

use std::sync::LazyLock;

use super::by_character::{ByCharacter, Characterwise, Code};
use super::grid::{self, Cell, Grid, JIS_X_0212};

pub(crate) static SHIFT_JIS_2004: ByCharacter<ShiftJis> = ByCharacter(ShiftJis(&EDITION_2004));
pub(crate) static SHIFT_JISX0213: ByCharacter<ShiftJis> = ByCharacter(ShiftJis(&EDITION_2000));
pub(crate) static EUC_JIS_2004: ByCharacter<Euc> = ByCharacter(Euc(&EDITION_2004));
pub(crate) static EUC_JISX0213: ByCharacter<Euc> = ByCharacter(Euc(&EDITION_2000));

/// One edition of the standard, as its two planes.
pub(super) type Edition = [LazyLock<Grid>; 2];

pub(super) static EDITION_2004: Edition = [LazyLock::new(plane_1), LazyLock::new(plane_2)];
pub(super) static EDITION_2000: Edition = [
    LazyLock::new(|| ADDED_IN_2004.iter().fold(plane_1(), |plane, &&cell| plane.with(cell, None))),
    LazyLock::new(|| plane_2().with(*b"};", Some('\u{9B1D}'))),
];

const ADDED_IN_2004: [&Cell; 10] =
    [b".!", b"/~", b"OT", b"O~", b"t'", b"~z", b"~{", b"~|", b"~}", b"~~"];

/// The cells of the first plane that stand for two characters, mostly a letter and a mark.
#[rustfmt::skip]
const PAIRS: &[(Cell, char, char)] = &[
    ([0x24, 0x77], 'か', '\u{309A}'), ([0x24, 0x78], 'き', '\u{309A}'), ([0x24, 0x79], 'く', '\u{309A}'),
    ([0x24, 0x7A], 'け', '\u{309A}'), ([0x24, 0x7B], 'こ', '\u{309A}'), ([0x25, 0x77], 'カ', '\u{309A}'),
    ([0x25, 0x78], 'キ', '\u{309A}'), ([0x25, 0x79], 'ク', '\u{309A}'), ([0x25, 0x7A], 'ケ', '\u{309A}'),
    ([0x25, 0x7B], 'コ', '\u{309A}'), ([0x25, 0x7C], 'セ', '\u{309A}'), ([0x25, 0x7D], 'ツ', '\u{309A}'),
    ([0x25, 0x7E], 'ト', '\u{309A}'), ([0x26, 0x78], 'ㇷ', '\u{309A}'), ([0x2B, 0x44], 'æ', '\u{300}'),
    ([0x2B, 0x48], 'ɔ', '\u{300}'), ([0x2B, 0x49], 'ɔ', '\u{301}'), ([0x2B, 0x4A], 'ʌ', '\u{300}'),
    ([0x2B, 0x4B], 'ʌ', '\u{301}'), ([0x2B, 0x4C], 'ə', '\u{300}'), ([0x2B, 0x4D], 'ə', '\u{301}'),
    ([0x2B, 0x4E], 'ɚ', '\u{300}'), ([0x2B, 0x4F], 'ɚ', '\u{301}'), ([0x2B, 0x65], '˩', '\u{2E5}'),
    ([0x2B, 0x66], '˥', '\u{2E9}'),
];

fn plane_1() -> Grid {
    let mut plane = Grid::parse(include_str!("character_sets/jis_x_0213_plane_1.txt"));
    plane.pairs = PAIRS;
    plane
}

fn plane_2() -> Grid {
    Grid::parse(include_str!("character_sets/jis_x_0213_plane_2.txt"))
}

/// Finds the cell for `first`, or for `first` and the mark that `rest` starts with. Returns the
/// index of the plane, the cell, and the length of the text that the cell stands for.
fn find(edition: &Edition, first: char, rest: &str) -> Option<(usize, Cell, usize)> {
    let single = |plane: usize| Some((plane, edition[plane].find(first)?, first.len_utf8()));
    let pair = edition[0].find_pair(first, rest).map(|(cell, len)| (0, cell, len));
    pair.or_else(|| single(0)).or_else(|| single(1))
}

pub(crate) struct Euc(&'static Edition);

impl Characterwise for Euc {
    const HAS_MARKS: bool = true;

    #[inline]
    fn read(&self, bytes: &[u8]) -> Code {
        match *bytes {
            [ascii @ 0..=0x7F, ..] => Code::Char(ascii.into(), 1),
            [0x8E | 0x8F | 0xA1..=0xFE] | [0x8F, 0xA1..=0xFE] => Code::Cut(bytes.len()),
            [0x8E, kana, ..] => Code::of(grid::katakana(kana), 2),
            // The second plane has only the rows that JIS X 0212 leaves empty.
            [0x8F, row, cell, ..] => {
                let cell = [row ^ 0x80, cell ^ 0x80];
                Code::of(self.0[1].get(cell).or_else(|| JIS_X_0212.get(cell)), 3)
            }
            [row, cell, ..] => self.0[0].read([row ^ 0x80, cell ^ 0x80], 2).unwrap_or(Code::Bad(1)),
            _ => Code::Bad(1),
        }
    }

    fn write(&self, first: char, rest: &str, output: &mut Vec<u8>) -> Option<usize> {
        if first.is_ascii() {
            output.push(first as u8);
        } else if let Some(kana) = grid::katakana_byte(first) {
            output.extend([0x8E, kana]);
        } else {
            let older = || Some((1, JIS_X_0212.find(first)?, first.len_utf8()));
            let (plane, cell, len) = find(self.0, first, rest).or_else(older)?;
            output.extend((plane == 1).then_some(0x8F));
            output.extend(cell.map(|byte| byte | 0x80));
            return Some(len);
        }
        Some(first.len_utf8())
    }

    fn mark(&self, byte: u8) -> Option<char> {
        self.0[0].mark(byte ^ 0x80)
    }
}

pub(crate) struct ShiftJis(&'static Edition);

/// Each first byte stands for two rows. These are the rows of the second plane, from the byte 0xF0.
const PLANE_2_ROWS: [u8; 26] = [
    1, 8, 3, 4, 5, 12, 13, 14, 15, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93,
    94,
];

/// In Shift_JIS the single bytes are JIS X 0201, which lacks `\` and `~`. So these two take the
/// cells of their full-width forms. Each pair is the ASCII character and its full-width form.
const NARROWED: [(char, char); 2] = [('\\', '＼'), ('~', '～')];

/// Which of its two rows a second byte is in, and the cell.
#[inline]
fn place_of_trail(trail: u8) -> Option<(u8, u8)> {
    match trail {
        0x40..=0x7E => Some((0, trail - 0x1F)),
        0x80..=0x9E => Some((0, trail - 0x20)),
        0x9F..=0xFC => Some((1, trail - 0x7E)),
        _ => None,
    }
}

impl ShiftJis {
    #[inline]
    fn read_pair(&self, lead: u8, trail: u8) -> Option<Code> {
        let (half, cell) = place_of_trail(trail)?;
        let (plane, row) = match lead {
            ..=0x9F => (0, 2 * (lead - 0x81) + half + 1),
            0xA0..=0xEF => (0, 2 * (lead - 0xC1) + half + 1),
            0xF0.. => (1, PLANE_2_ROWS[usize::from(2 * (lead - 0xF0) + half)]),
        };
        Some(match self.0[plane].read([b' ' + row, cell], 2)? {
            Code::Char(wide, len) => {
                Code::Char(NARROWED.iter().find(|it| it.1 == wide).map_or(wide, |it| it.0), len)
            }
            pair => pair,
        })
    }
}

impl Characterwise for ShiftJis {
    const HAS_MARKS: bool = true;

    #[inline]
    fn read(&self, bytes: &[u8]) -> Code {
        match *bytes {
            [ascii @ 0..=0x7F, ..] => Code::Char(grid::roman(ascii), 1),
            [0x81..=0x9F | 0xE0..=0xFC] => Code::Cut(1),
            [lead @ (0x81..=0x9F | 0xE0..=0xFC), trail, ..] => {
                self.read_pair(lead, trail).unwrap_or(Code::Bad(1))
            }
            _ => Code::of(grid::katakana(bytes[0]), 1),
        }
    }

    fn write(&self, first: char, rest: &str, output: &mut Vec<u8>) -> Option<usize> {
        if let Some(byte) = grid::roman_byte(first).or(grid::katakana_byte(first)) {
            output.push(byte);
            return Some(first.len_utf8());
        }
        let (plane, [row, cell], len) =
            match NARROWED.iter().find(|it| first == it.0 || first == it.1) {
                Some(&(narrow, wide)) => (0, self.0[0].find(wide).filter(|_| first == narrow)?, 1),
                None => find(self.0, first, rest)?,
            };
        // The rows of both planes are counted in one sequence.
        let index = match plane {
            0 => row - b'!',
            _ => 94 + PLANE_2_ROWS.iter().position(|&it| b' ' + it == row)? as u8,
        };
        let lead = index / 2 + if index < 62 { 0x81 } else { 0xC1 };
        let trail = cell + if index % 2 == 1 { 0x7E } else { 0x1F + u8::from(cell >= 0x60) };
        output.extend([lead, trail]);
        Some(len)
    }

    fn mark(&self, byte: u8) -> Option<char> {
        self.0[0].mark(place_of_trail(byte)?.1)
    }
}
