//! The tables of a code page: an encoding with one byte to a character, none above U+FFFF.
#![cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "some fields serve only x86"))]

use std::array;
use std::cmp::Reverse;

use super::ByteRange;

/// The character of each byte, if it has one.
type Characters = [Option<char>; 256];

/// From bytes to UTF-8.
pub(crate) struct ByteDecoding {
    pub(in crate::kernel) utf8: [[u8; 4]; 256],
    /// 0 for a byte that has no character.
    pub(in crate::kernel) len: [u8; 256],
    /// The first, second and third bytes of `utf8`, each as a table of its own.
    pub(in crate::kernel) planes: [[u8; 256]; 3],
    /// The first two of `planes` again, for the bytes above ASCII.
    pub(in crate::kernel) upper_planes: [UpperHalf; 2],
    /// Each ASCII byte is read as its ASCII character. EBCDIC is the main exception.
    pub(crate) keeps_ascii: bool,
    pub(in crate::kernel) has_gaps: bool,
    /// Whether the letters take only two bytes of UTF-8, which those of Thai do not.
    pub(in crate::kernel) has_short_letters: bool,
    pub(in crate::kernel) alphabet: Option<Alphabet>,
}

impl ByteDecoding {
    /// The first byte in `utf8` for a byte that has no character.
    pub(in crate::kernel) const GAP: u8 = 0xFF;

    pub(crate) fn new(characters: &Characters) -> Self {
        let len = characters.map(|found| found.map_or(0, |found| found.len_utf8() as u8));
        let utf8 = characters.map(|found| {
            let mut bytes = [Self::GAP, 0, 0, 0];
            if let Some(character) = found {
                character.encode_utf8(&mut bytes[..3]);
            }
            bytes
        });
        let planes: [_; 3] = array::from_fn(|plane| utf8.map(|bytes| bytes[plane]));
        Self {
            utf8,
            len,
            planes,
            upper_planes: array::from_fn(|plane| UpperHalf::new(&planes[plane][128..])),
            keeps_ascii: (0..0x80)
                .all(|byte: u8| characters[usize::from(byte)] == Some(byte.into())),
            has_gaps: len.contains(&0),
            has_short_letters: len.iter().filter(|&&len| len == 3).count() < 64,
            alphabet: Alphabet::new(characters),
        }
    }

    /// Whether `byte` has a character.
    #[inline]
    pub(crate) fn has(&self, byte: u8) -> bool {
        self.len[usize::from(byte)] != 0
    }
}

/// From characters to bytes.
pub(crate) struct ByteEncoding {
    /// The byte of each character, or 0 if it has none.
    pub(in crate::kernel) bytes: Box<[u8; 1 << 16]>,
    /// The character whose byte really is 0.
    pub(in crate::kernel) zero: Option<char>,
    /// Each ASCII character is written as its ASCII byte.
    pub(crate) keeps_ascii: bool,
    pub(in crate::kernel) rows: Rows,
}

impl ByteEncoding {
    /// A character that several bytes stand for gets the last of them, as in Python.
    pub(crate) fn new(characters: &Characters) -> Self {
        let mut bytes: Box<[u8; 1 << 16]> = vec![0; 1 << 16].try_into().expect("the same length");
        for (byte, character) in (0..=u8::MAX).zip(characters) {
            if let &Some(character) = character {
                bytes[character as usize] = byte;
            }
        }
        let keeps_ascii =
            (0..0x80).eq(bytes[..0x80].iter().copied()) && characters[0] == Some('\0');
        Self { rows: Rows::new(&bytes), bytes, zero: characters[0], keeps_ascii }
    }
}

/// The longest run of characters from U+0080 to U+07FF that are in the same order as their bytes.
/// In most code pages these are the letters, which then need no table.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Alphabet {
    pub(in crate::kernel) first: u16,
    pub(in crate::kernel) first_byte: u8,
    /// One less than the count of its characters, of which there are at most 128.
    span: u8,
}

impl Alphabet {
    fn new(characters: &Characters) -> Option<Self> {
        let pair = |byte: u8| Some((characters[usize::from(byte)]? as u16, byte));
        let pairs = (0x80..=0xFF).filter_map(pair).filter(|(unit, _)| (0x80..0x800).contains(unit));
        let pairs: Vec<_> = pairs.collect();
        let runs = pairs.chunk_by(|one, next| (one.0 + 1, one.1.wrapping_add(1)) == *next);
        let longest = runs.max_by_key(|run| run.len())?;
        let (first, first_byte) = longest[0];
        Some(Self { first, first_byte, span: (longest.len() - 1) as u8 })
    }

    #[inline(always)]
    pub(in crate::kernel) fn bytes(self) -> ByteRange {
        ByteRange { first: self.first_byte, span: self.span }
    }
}

/// The entries of the bytes from 0x80 on, for an instruction that can look up only 16.
///
/// That instruction gives 0 for an index with its top bit set. A byte is looked up in each sixteen,
/// and is lowered by 16 each time, so it gets 0 from those after its own. Each sixteen is stored
/// XORed with the one before, so the XOR of all that the byte gets is its own entry.
pub(in crate::kernel) struct UpperHalf(pub(in crate::kernel) [[u8; 16]; 8]);

impl UpperHalf {
    fn new(entries: &[u8]) -> Self {
        let stored = |index: usize| {
            entries[index] ^ index.checked_sub(16).map_or(0, |before| entries[before])
        };
        Self(array::from_fn(|sixteen| array::from_fn(|lane| stored(16 * sixteen + lane))))
    }
}

/// A row is the 64 characters whose two bytes of UTF-8 start alike. These are the four rows in
/// which the code page has the most characters, with letters counting most.
pub(in crate::kernel) struct Rows {
    /// By the low six bits of a first byte, where its row starts in `bytes`, or [`Self::ABSENT`].
    pub(in crate::kernel) starts: [u8; 64],
    /// 0 for a character that has none.
    pub(in crate::kernel) bytes: [u8; 256],
    /// The first byte of each of the first two rows.
    pub(in crate::kernel) leads: [u8; 2],
    /// Their `bytes` again. The second byte of a character is its index, plus 0x40 in the second
    /// row.
    pub(in crate::kernel) first_two: UpperHalf,
}

impl Rows {
    pub(in crate::kernel) const ABSENT: u8 = 1;

    fn new(bytes: &[u8; 1 << 16]) -> Self {
        let mut ranked: Vec<_> =
            bytes[..0x800].as_chunks::<64>().0.iter().enumerate().skip(2).collect();
        ranked.sort_by_cached_key(|&(number, row)| {
            let characters = (64 * number as u32..).zip(row).filter(|&(_, &byte)| byte != 0);
            let weight =
                |unit| 1 + 4 * usize::from(char::from_u32(unit).is_some_and(char::is_alphabetic));
            Reverse(characters.map(|(unit, _)| weight(unit)).sum::<usize>())
        });
        let leads = [0, 1].map(|rank| 0xC0 | ranked[rank].0 as u8);
        let (mut starts, mut bytes) = ([Self::ABSENT; 64], [0; 256]);
        for (start, (number, row)) in (0..256).step_by(64).zip(ranked) {
            starts[number] = start as u8;
            bytes[start..start + 64].copy_from_slice(row);
        }
        Self { starts, bytes, leads, first_two: UpperHalf::new(&bytes[..128]) }
    }
}
