//! ISO 2022, in which escape sequences choose among character sets. Each of its encodings is a list
//! of the sets that it has.
//!
//! A [`Shift`] has the index of the set in that list. Its `extra` has what else the text has
//! announced: which upper half `ESC N` reaches, or that the header of ISO-2022-KR has been written.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::by_character::{self, Code};
use super::codec::{Codec, Footing, Shift, Step};
use super::grid::{self, Cell, Grid, WINDOWS_JIS_X_0208, WINDOWS_JIS_X_0212};
use super::{japanese, multi_byte};

const ESC: u8 = 0x1B;
const SHIFT_OUT: u8 = 0x0E;
const SHIFT_IN: u8 = 0x0F;

pub(crate) struct Iso2022 {
    /// ASCII is the first. A character is written in the first that has it.
    sets: &'static [Set],
    /// Escape sequences that leave the set as it is, each with the `extra` that it leads to. In
    /// ISO-2022-KR, the first of them must come before the first Korean character.
    announcements: &'static [(&'static [u8], u8)],
    /// The escape sequences that show a text to be in this encoding, or in a wider one.
    signatures: &'static [&'static [u8]],
    rules: Rules,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    /// Those of the Encoding Standard. Only ASCII and Roman have control codes, and no other ESC
    /// or shift may pass.
    Web,
    /// The same, but half-width katakana are written as they are.
    Windows,
    /// Those of CPython. Control codes pass in every set, as the escape sequences of terminals do.
    Japanese,
    /// The same, but a line feed returns to ASCII.
    Korean,
}

struct Set {
    /// The escape sequences that choose it. The first is written.
    escapes: &'static [&'static [u8]],
    characters: Characters,
}

#[derive(Clone, Copy)]
enum Characters {
    Ascii,
    Roman,
    Katakana,
    Grid(&'static LazyLock<Grid>),
}

const fn set(escapes: &'static [&'static [u8]], grid: &'static LazyLock<Grid>) -> Set {
    Set { escapes, characters: Characters::Grid(grid) }
}

const ASCII: Set = Set { escapes: &[b"\x1B(B"], characters: Characters::Ascii };
const ROMAN: Set = Set { escapes: &[b"\x1B(J"], characters: Characters::Roman };
const KATAKANA: Set = Set { escapes: &[b"\x1B(I"], characters: Characters::Katakana };
const WINDOWS_KANJI: Set = set(&[b"\x1B$B", b"\x1B$@"], &WINDOWS_JIS_X_0208);

pub(crate) static ISO_2022_JP: Iso2022 = Iso2022 {
    sets: &[ASCII, ROMAN, KATAKANA, WINDOWS_KANJI],
    announcements: &[],
    // A return to ASCII shows nothing: terminals use the same sequence to reset colours.
    signatures: &[b"\x1B(J", b"\x1B(I", b"\x1B$B", b"\x1B$@"],
    rules: Rules::Web,
};

pub(crate) static CP50221: Iso2022 = Iso2022 {
    sets: &[ASCII, ROMAN, KATAKANA, WINDOWS_KANJI, set(&[b"\x1B$(D"], &WINDOWS_JIS_X_0212)],
    announcements: &[],
    signatures: &[],
    rules: Rules::Windows,
};

#[cfg(feature = "rare-cjk")]
pub(crate) mod rare {
    use std::sync::LazyLock;

    use super::super::grid::{GB_2312, Grid, JIS_X_0208, JIS_X_0212, KS_X_1001};
    use super::super::jis_x_0213::{EDITION_2000, EDITION_2004};
    use super::{ASCII, Characters, Iso2022, KATAKANA, ROMAN, Rules, Set, set};

    // In these encodings CPython reads the wide tilde as that of ASCII.
    static PLANE_1_OF_2000: LazyLock<Grid> = LazyLock::new(|| with_tilde(&EDITION_2000[0]));
    static PLANE_1_OF_2004: LazyLock<Grid> = LazyLock::new(|| with_tilde(&EDITION_2004[0]));

    fn with_tilde(plane: &Grid) -> Grid {
        plane.clone().with(*b"\"2", Some('~'))
    }

    const KANJI: Set = set(&[b"\x1B$B", b"\x1B$@", b"\x1B$(B", b"\x1B$(@"], &JIS_X_0208);
    const MORE_KANJI: Set = set(&[b"\x1B$(D"], &JIS_X_0212);

    pub(crate) static JP_1: Iso2022 = Iso2022 {
        sets: &[ASCII, KANJI, MORE_KANJI, ROMAN],
        // This says that the next escape sequence is for the edition of 1990.
        announcements: &[(b"\x1B&@", 0)],
        signatures: &[b"\x1B$(D"],
        rules: Rules::Japanese,
    };
    pub(crate) static JP_EXT: Iso2022 =
        Iso2022 { sets: &[ASCII, KANJI, MORE_KANJI, ROMAN, KATAKANA], ..JP_1 };
    pub(crate) static JP_2: Iso2022 = Iso2022 {
        sets: &[
            ASCII,
            KANJI,
            MORE_KANJI,
            set(&[b"\x1B$(C"], &KS_X_1001),
            set(&[b"\x1B$(A", b"\x1B$A"], &GB_2312),
            ROMAN,
        ],
        announcements: &[(b"\x1B.A", super::LATIN), (b"\x1B.F", super::GREEK)],
        signatures: &[b"\x1B$(C", b"\x1B$(A", b"\x1B$A", b"\x1B.A", b"\x1B.F"],
        rules: Rules::Japanese,
    };
    pub(crate) static JP_3: Iso2022 = Iso2022 {
        sets: &[
            ASCII,
            KANJI,
            set(&[b"\x1B$(O"], &PLANE_1_OF_2000),
            set(&[b"\x1B$(P"], &EDITION_2000[1]),
        ],
        signatures: &[b"\x1B$(O"],
        ..JP_1
    };
    pub(crate) static JP_2004: Iso2022 = Iso2022 {
        sets: &[
            ASCII,
            KANJI,
            // Other programs name the older edition wherever that has the character.
            set(&[b"\x1B$(Q", b"\x1B$(O"], &PLANE_1_OF_2004),
            set(&[b"\x1B$(P"], &EDITION_2004[1]),
        ],
        signatures: &[b"\x1B$(Q", b"\x1B$(P"],
        ..JP_1
    };
    pub(crate) static KR: Iso2022 = Iso2022 {
        sets: &[
            Set { escapes: &[b"\x0F", b"\x1B(B"], characters: Characters::Ascii },
            set(&[b"\x0E"], &KS_X_1001),
        ],
        announcements: &[(b"\x1B$)C", super::HAS_HEADER)],
        signatures: &[b"\x1B$)C"],
        rules: Rules::Korean,
    };
}

// The values of `extra`.
const LATIN: u8 = 0;
const GREEK: u8 = 1;
const HAS_HEADER: u8 = 2;

impl Iso2022 {
    fn characters(&self, shift: Shift) -> Characters {
        self.sets.get(usize::from(shift.set)).map_or(Characters::Ascii, |set| set.characters)
    }

    fn is_strict(&self) -> bool {
        matches!(self.rules, Rules::Web | Rules::Windows)
    }

    fn with_set(&self, shift: Shift, index: usize) -> Shift {
        let needs_header = self.rules == Rules::Korean && index > 0;
        Shift {
            extra: if needs_header { HAS_HEADER } else { shift.extra },
            ..Shift::to(index as u8)
        }
    }

    /// Each escape sequence, with the state that it leads to from `shift`.
    fn escapes(&self, shift: Shift) -> impl Iterator<Item = (&'static [u8], Shift)> {
        let sets = self.sets.iter().enumerate().flat_map(move |(index, set)| {
            set.escapes.iter().map(move |&bytes| (bytes, self.with_set(shift, index)))
        });
        let announced = move |&(bytes, extra)| (bytes, Shift { extra, ..shift.outside_code() });
        sets.chain(self.announcements.iter().map(announced))
    }

    /// What `bytes` are, which start with an ESC or a shift.
    fn read_escape(&self, shift: Shift, bytes: &[u8]) -> Code {
        // Text has an escape sequence after every few words, and it is nearly always a usual one.
        let is_usual = |set: &Set| match (set.escapes[0], bytes) {
            ([_, one, two], [ESC, next, last, ..]) => one == next && two == last,
            _ => false,
        };
        if let Some(index) = self.sets.iter().position(is_usual) {
            return Code::Escape(3, self.with_set(shift, index));
        }
        let starts_with = |escape: &[u8]| bytes.iter().zip(escape).all(|(one, other)| one == other);
        if let Some((escape, shift)) = self.escapes(shift).find(|(escape, _)| starts_with(escape)) {
            let is_whole = bytes.len() >= escape.len();
            return if is_whole { Code::Escape(escape.len(), shift) } else { Code::Cut(1) };
        }
        let has_upper_halves = self.announcements.iter().any(|&(_, extra)| extra == GREEK);
        match *bytes {
            _ if self.is_strict() => Code::Bad(1),
            [ESC, b'N'] if has_upper_halves => Code::Cut(1),
            [ESC, b'N', byte, ..] if has_upper_halves => Code::of(upper_half(shift.extra, byte), 3),
            [ESC, next, ..] if starts_escape(next) => Code::Bad(1),
            _ => Code::Char(bytes[0].into(), 1),
        }
    }

    #[inline]
    fn read_code(&self, shift: Shift, characters: Characters, bytes: &[u8]) -> Code {
        match (characters, bytes) {
            (_, [ESC | SHIFT_OUT | SHIFT_IN, ..]) => self.read_escape(shift, bytes),
            (_, [0x80..=0xFF, ..]) => Code::Bad(1),
            (Characters::Ascii, _) => Code::Char(bytes[0].into(), 1),
            (Characters::Roman, _) => Code::Char(grid::roman(bytes[0]), 1),
            // This ends the step, since it is one of its own.
            (_, [b'\n', ..]) if self.rules == Rules::Korean => Code::Bad(1),
            (_, [0..=0x1F, ..]) if !self.is_strict() => Code::Char(bytes[0].into(), 1),
            (Characters::Katakana, _) => Code::of(grid::katakana(bytes[0] | 0x80), 1),
            (Characters::Grid(_), [b'!'..=b'~']) => Code::Cut(1),
            (Characters::Grid(grid), &[row @ b'!'..=b'~', cell, ..]) => {
                let is_cut_short = cell == ESC || cell < b' ' && !self.is_strict();
                grid.read([row, cell], 2).unwrap_or(Code::Bad(if is_cut_short { 1 } else { 2 }))
            }
            _ => Code::Bad(1),
        }
    }

    /// The index of the set to write `first` in, its bytes, and the length of the text that these
    /// stand for. A set of single bytes has the second as 0.
    fn find(&self, shift: Shift, first: char, rest: &str) -> Option<(usize, Cell, usize)> {
        let is_refused = match u8::try_from(first) {
            Ok(ESC) => self.is_strict() || rest.bytes().next().is_some_and(starts_escape),
            Ok(SHIFT_OUT | SHIFT_IN) => self.rules != Rules::Japanese,
            _ => false,
        };
        if first.is_ascii() && !is_refused && !matches!(self.characters(shift), Characters::Roman) {
            return Some((0, [first as u8, 0], 1));
        }
        let all = || self.sets.iter().map(|set| set.characters).enumerate();
        let pair = |(index, characters)| match characters {
            Characters::Grid(grid) if !first.is_ascii() && !self.is_strict() => {
                grid.find_pair(first, rest).map(|(cell, len)| (index, cell, len))
            }
            _ => None,
        };
        let single =
            |(index, characters)| Some((index, self.cell(characters, first)?, first.len_utf8()));
        // The Encoding Standard stays in Roman for as long as it can.
        let current = (shift.set.into(), self.characters(shift));
        let stays = self.rules == Rules::Web && matches!(current.1, Characters::Roman);
        let mut sets = stays.then_some(current).into_iter().chain(all());
        all().find_map(pair).or_else(|| sets.find_map(single)).filter(|_| !is_refused)
    }

    fn cell(&self, characters: Characters, character: char) -> Option<Cell> {
        match characters {
            Characters::Ascii => character.is_ascii().then_some([character as u8, 0]),
            Characters::Roman => Some([grid::roman_byte(character)?, 0]),
            Characters::Katakana if self.rules == Rules::Web => None,
            Characters::Katakana => Some([grid::katakana_byte(character)? & 0x7F, 0]),
            Characters::Grid(grid) if self.is_strict() => {
                grid.find(character).or_else(|| grid.find(nearest_in_windows(character)?))
            }
            Characters::Grid(grid) => grid.find(character),
        }
    }
}

/// Whether an ESC and `byte` are ISO 2022's own, and not for a terminal.
fn starts_escape(byte: u8) -> bool {
    b"$&().N".contains(&byte)
}

fn upper_half(which: u8, byte: u8) -> Option<char> {
    let code = [byte.checked_add(0x80)?];
    match which {
        LATIN => Some(code[0].into()),
        _ => encoding_rs::ISO_8859_7
            .decode_without_bom_handling_and_without_replacement(&code)?
            .parse()
            .ok(),
    }
}

/// What ISO-2022-JP has in place of a sign of JIS, or of a half-width katakana.
fn nearest_in_windows(character: char) -> Option<char> {
    japanese::microsoft_twin(character).or_else(|| {
        let mut bytes = Vec::new();
        multi_byte::encode_char(encoding_rs::ISO_2022_JP, character, &mut bytes);
        let [ESC, b'$', b'B', row, cell] = bytes[..] else { return None };
        WINDOWS_JIS_X_0208.get([row, cell])
    })
}

/// How many of the first `bytes` are ASCII that stands for itself.
fn ascii_len(bytes: &[u8]) -> usize {
    let is_other =
        |&byte: &u8| (byte >= 0x80) | (byte == ESC) | (byte == SHIFT_OUT) | (byte == SHIFT_IN);
    // With no early exit, a block is tested by a few vector instructions.
    let is_plain = |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | is_other(byte));
    let len = 16 * bytes.as_chunks().0.iter().take_while(is_plain).count();
    len + bytes[len..].iter().take_while(|byte| !is_other(byte)).count()
}

impl Codec for Iso2022 {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (characters, mut mark) = (self.characters(shift), None);
        match characters {
            _ if input[0] == ESC => {
                if let Code::Escape(read, shift) = self.read_escape(shift, input) {
                    return Step::Text { read, written: 0, shift };
                }
            }
            Characters::Ascii => {
                if let len @ 1.. = ascii_len(input) {
                    output[..len].copy_from_slice(&input[..len]);
                    return Step::Text { read: len, written: len, shift };
                }
            }
            Characters::Grid(_) if self.rules == Rules::Korean && input[0] == b'\n' => {
                output[0] = b'\n';
                return Step::Text { read: 1, written: 1, shift: self.with_set(shift, 0) };
            }
            Characters::Grid(grid) if shift.is_inside_code => mark = grid.mark(input[0]),
            Characters::Grid(grid) => {
                if let (read @ 1.., written) = grid.decode_run(input, output) {
                    return Step::Text { read, written, shift };
                }
            }
            _ => {}
        }
        by_character::decode(shift, mark, input, output, |bytes| {
            self.read_code(shift, characters, bytes)
        })
    }

    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let mut read = 0;
        loop {
            if shift.set == 0 {
                let ascii = &text.as_bytes()[read..][..ascii_len(&text.as_bytes()[read..])];
                output.extend_from_slice(ascii);
                read += ascii.len();
            } else if self.rules == Rules::Web
                && let Characters::Grid(grid) = self.characters(*shift)
            {
                // ISO-2022-JP has one grid, and no other set has any of its characters.
                read += grid.encode_run(&text[read..], output);
            }
            let Some(first) = text[read..].chars().next() else { return read };
            let rest = &text[read + first.len_utf8()..];
            let Some((index, cell, len)) = self.find(*shift, first, rest) else { return read };
            let needed = self.with_set(*shift, index);
            output.extend_from_slice(&self.escape(*shift, needed));
            output.push(cell[0]);
            output.extend((cell[1] != 0).then_some(cell[1]));
            (*shift, read) = (needed, read + len);
        }
    }

    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        match self.characters(shift) {
            Characters::Ascii if text.is_ascii() => text.len(),
            characters => {
                by_character::raw_len(text, raw, |it| self.read_code(shift, characters, it))
            }
        }
    }

    fn has_escapes(&self) -> bool {
        true
    }

    fn signatures(&self) -> &'static [&'static [u8]] {
        self.signatures
    }

    fn escape(&self, from: Shift, to: Shift) -> Cow<'static, [u8]> {
        let set = self.sets.get(usize::from(to.set)).filter(|_| from.set != to.set);
        let escape = set.map_or(&[][..], |set| set.escapes[0]);
        // A text need not end with any particular announcement in force.
        let is_new = |&&(_, extra): &&(_, u8)| {
            extra == to.extra && extra != from.extra && to != Shift::INITIAL
        };
        match self.announcements.iter().find(is_new) {
            Some((announcement, _)) => [announcement, escape].concat().into(),
            None => escape.into(),
        }
    }

    fn has_line_ends(&self, shift: Shift) -> bool {
        !self.is_strict() || matches!(self.characters(shift), Characters::Ascii | Characters::Roman)
    }

    /// No character has an ESC or a shift inside it, so the last one that chooses a set decides.
    fn footing(&self, before: &[u8]) -> Option<Footing> {
        let last = |is_wanted: &dyn Fn(&[u8]) -> bool| {
            memchr::memrchr3_iter(ESC, SHIFT_OUT, SHIFT_IN, before).find_map(|start| {
                let mut escapes = self.escapes(Shift::INITIAL).filter(|(it, _)| is_wanted(it));
                let (escape, shift) = escapes.find(|(it, _)| before[start..].starts_with(it))?;
                Some(Footing { index: start + escape.len(), shift })
            })
        };
        let is_announcement = |bytes: &[u8]| self.announcements.iter().any(|it| it.0 == bytes);
        let mut footing = last(&|escape| !is_announcement(escape))?;
        footing.shift.extra = match self.rules {
            Rules::Korean => HAS_HEADER,
            // The standard has each line announce its own upper half, so this need not look far.
            Rules::Japanese => last(&is_announcement).map_or(LATIN, |found| found.shift.extra),
            _ => 0,
        };
        Some(footing)
    }
}
