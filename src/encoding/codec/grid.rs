//! The national character sets of East Asia, which are grids of 94 rows and 94 cells.
//!
//! Each encoding has its own way to make bytes of a row and a cell. Here a place in a grid is
//! written as ISO 2022 writes it: as two bytes from `!` to `~`.

use std::sync::{LazyLock, OnceLock};

use super::by_character::Code;

pub(super) type Cell = [u8; 2];

const SIDE: usize = 94;

/// What `encoding_rs` has in EUC-JP: JIS X 0208 with the additions of NEC and IBM.
pub(super) static WINDOWS_JIS_X_0208: LazyLock<Grid> =
    LazyLock::new(|| Grid::of_euc(encoding_rs::EUC_JP, &[]));
pub(super) static WINDOWS_JIS_X_0212: LazyLock<Grid> =
    LazyLock::new(|| Grid::of_euc(encoding_rs::EUC_JP, &[0x8F]));

#[derive(Clone)]
pub(super) struct Grid {
    characters: Vec<Option<char>>,
    /// The cells that stand for a letter and a mark.
    pub(super) pairs: &'static [(Cell, char, char)],
    /// The cell of each code point, or zeros. It is made at the first write.
    cells: OnceLock<Vec<Cell>>,
}

fn all_cells() -> impl Iterator<Item = Cell> {
    (b'!'..=b'~').flat_map(|row| (b'!'..=b'~').map(move |cell| [row, cell]))
}

#[inline]
fn index(cell: Cell) -> Option<usize> {
    let [row, cell] = cell.map(|byte| usize::from(byte.wrapping_sub(b'!')));
    (row < SIDE && cell < SIDE).then_some(row * SIDE + cell)
}

impl Grid {
    fn new(characters: impl Iterator<Item = Option<char>>) -> Self {
        Self { characters: characters.collect(), pairs: &[], cells: OnceLock::new() }
    }

    /// The set that `encoding` has after `prefix`, with the top bit of each byte set.
    pub(super) fn of_euc(encoding: &'static encoding_rs::Encoding, prefix: &[u8]) -> Self {
        Self::new(all_cells().map(|cell| {
            let code = [prefix, &cell.map(|byte| byte | 0x80)].concat();
            encoding.decode_without_bom_handling_and_without_replacement(&code)?.parse().ok()
        }))
    }

    #[inline]
    pub(super) fn get(&self, cell: Cell) -> Option<char> {
        self.characters[index(cell)?]
    }

    /// Converts the cells that `input` starts with, up to the first that is not one character.
    /// Returns bytes read and written.
    pub(super) fn decode_run(&self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let characters = input.as_chunks().0.iter().map_while(|&cell| self.get(cell));
        characters.fold((0, 0), |(read, written), character| {
            (read + 2, written + character.encode_utf8(&mut output[written..]).len())
        })
    }

    /// What `cell` stands for, if it is written in `len` bytes.
    #[inline]
    pub(super) fn read(&self, cell: Cell, len: usize) -> Option<Code> {
        let pair = || self.pairs.iter().find(|pair| pair.0 == cell);
        let single = self.get(cell).map(|character| Code::Char(character, len));
        single.or_else(|| Some(Code::LetterAndMark(pair()?.1)))
    }

    /// The first cell that has `character`.
    #[inline]
    pub(super) fn find(&self, character: char) -> Option<Cell> {
        let cells = self.cells.get_or_init(|| self.cells_by_code_point());
        cells.get(character as usize).copied().filter(|&cell| cell != [0; 2])
    }

    fn cells_by_code_point(&self) -> Vec<Cell> {
        let last = self.characters.iter().flatten().max().map_or(0, |&last| last as usize);
        let mut cells = vec![[0; 2]; last + 1];
        for cell in all_cells() {
            if let Some(character) = self.get(cell)
                && cells[character as usize] == [0; 2]
            {
                cells[character as usize] = cell;
            }
        }
        cells
    }

    /// Appends the cells of the characters that `text` starts with, as far as the grid has them.
    /// Returns the length of that text.
    pub(super) fn encode_run(&self, text: &str, output: &mut Vec<u8>) -> usize {
        for (index, character) in text.char_indices() {
            let Some(cell) = self.find(character) else { return index };
            output.extend_from_slice(&cell);
        }
        text.len()
    }

    /// The cell for `letter` and the mark that `rest` starts with, and the length of the two.
    pub(super) fn find_pair(&self, letter: char, rest: &str) -> Option<(Cell, usize)> {
        let &(cell, _, mark) =
            self.pairs.iter().find(|pair| pair.1 == letter && rest.starts_with(pair.2))?;
        Some((cell, letter.len_utf8() + mark.len_utf8()))
    }

    /// The mark of the pair whose cell ends in `byte`. All such pairs have the same one.
    pub(super) fn mark(&self, byte: u8) -> Option<char> {
        self.pairs.iter().find(|pair| pair.0[1] == byte).map(|pair| pair.2)
    }
}

#[cfg(feature = "rare-cjk")]
impl Grid {
    /// From a file that `tools/character_sets.py` has written.
    pub(super) fn parse(text: &str) -> Self {
        let row = |line| str::chars(line).chain(std::iter::repeat(' ')).take(SIDE);
        Self::new(text.lines().flat_map(row).map(|it| (it != ' ').then_some(it)))
    }

    /// With another character in `cell`, or none.
    pub(super) fn with(mut self, cell: Cell, character: Option<char>) -> Self {
        self.characters[index(cell).expect("a cell of the grid")] = character;
        Self { cells: OnceLock::new(), ..self }
    }
}

#[cfg(feature = "rare-cjk")]
pub(super) static JIS_X_0208: LazyLock<Grid> =
    LazyLock::new(|| Grid::parse(include_str!("character_sets/jis_x_0208.txt")));
#[cfg(feature = "rare-cjk")]
pub(super) static JIS_X_0212: LazyLock<Grid> =
    LazyLock::new(|| Grid::of_euc(encoding_rs::EUC_JP, &[0x8F]).with(*b"\"7", Some('~')));
#[cfg(feature = "rare-cjk")]
pub(super) static GB_2312: LazyLock<Grid> =
    LazyLock::new(|| Grid::parse(include_str!("character_sets/gb_2312.txt")));
#[cfg(feature = "rare-cjk")]
pub(super) static KS_X_1001: LazyLock<Grid> =
    LazyLock::new(|| Grid::of_euc(encoding_rs::EUC_KR, &[]));

/// Half-width katakana, by its byte with the top bit set.
#[inline]
pub(super) fn katakana(byte: u8) -> Option<char> {
    char::from_u32(0xFEC0 + u32::from(byte)).filter(|_| (0xA1..=0xDF).contains(&byte))
}

pub(super) fn katakana_byte(character: char) -> Option<u8> {
    ('｡'..='ﾟ').contains(&character).then(|| (u32::from(character) - 0xFEC0) as u8)
}

/// JIS X 0201, which is ASCII with two other signs.
#[inline]
pub(super) fn roman(byte: u8) -> char {
    match byte {
        b'\\' => '¥',
        b'~' => '‾',
        _ => byte.into(),
    }
}

pub(super) fn roman_byte(character: char) -> Option<u8> {
    match character {
        '¥' => Some(b'\\'),
        '‾' => Some(b'~'),
        '\\' | '~' => None,
        _ => character.is_ascii().then_some(character as u8),
    }
}
