//! What callers tell the kernels about an encoding, laid out for fast look-up.
//!
//! UTF-16 and UTF-32 need only an [`Endian`]. An encoding with one or two bytes to a character has
//! [`Leads`] and a [`CodeTable`] for each direction. A code page, which has one byte to a character
//! and none above U+FFFF, has a [`ByteDecoding`] and a [`ByteEncoding`]. These two hold the same
//! mapping in several layouts, because each instruction set looks bytes up in its own way.
#![cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "some fields serve only x86"))]

use std::array;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The order of the bytes in a UTF-16 or UTF-32 unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

impl Endian {
    #[inline]
    pub(crate) fn unit(self, bytes: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(bytes),
            Self::Big => u16::from_be_bytes(bytes),
        }
    }

    /// The character of a UTF-32 unit, if it is valid.
    #[inline]
    pub(crate) fn scalar(self, bytes: [u8; 4]) -> Option<char> {
        char::from_u32(match self {
            Self::Little => u32::from_le_bytes(bytes),
            Self::Big => u32::from_be_bytes(bytes),
        })
    }
}

/// The bytes from `first` to `first + span`, wrapping from 0xFF to 0. One subtraction and one
/// comparison test whether a byte is in the range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteRange {
    pub(super) first: u8,
    pub(super) span: u8,
}

impl ByteRange {
    /// In UTF-8, every byte but a continuation byte.
    pub(crate) const CHAR_STARTS: Self = Self::new(0xC0, 0x7F);
    /// In UTF-8, the first byte of a character that is not ASCII.
    #[cfg(target_arch = "x86_64")]
    pub(super) const LEADS: Self = Self::new(0xC0, 0xFF);
    /// In UTF-8, the first byte of a character above U+FFFF.
    pub(super) const FOUR_BYTE_STARTS: Self = Self::new(0xF0, 0xFF);

    pub(crate) const fn new(first: u8, last: u8) -> Self {
        Self { first, span: last.wrapping_sub(first) }
    }

    #[inline(always)]
    pub(crate) fn contains(self, byte: u8) -> bool {
        byte.wrapping_sub(self.first) <= self.span
    }
}

/// The lead bytes of an encoding: those that start a character of more than one byte. None is
/// ASCII.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leads(pub(crate) [ByteRange; 2]);

impl Leads {
    #[inline(always)]
    pub(crate) fn contains(self, byte: u8) -> bool {
        self.0[0].contains(byte) | self.0[1].contains(byte)
    }

    /// The [`CodeTable`] code of the byte or pair at the start of `bytes`, and its length. Returns
    /// `None` if `bytes` are empty or only a lead.
    #[inline(always)]
    pub(crate) fn first_code(self, bytes: &[u8]) -> Option<(u16, usize)> {
        match *bytes {
            [first, second, ..] => {
                // Mixed text would make a branch here hard to predict.
                let is_pair = usize::from(self.contains(first));
                Some((u16::from_be_bytes([first, second]) >> (8 - 8 * is_pair), 1 + is_pair))
            }
            [last] if !self.contains(last) => Some((last.into(), 1)),
            _ => None,
        }
    }
}

/// A table from 16-bit codes to a few bytes each, which is filled in as codes are met.
///
/// For decoding, a code is one byte or a big-endian pair, and its entry is UTF-8. For encoding, a
/// code is a UTF-16 unit. An ASCII code must stand for itself: a kernel may copy it without
/// looking.
///
/// An entry has up to three bytes, with their count in its top two bits. An unknown code has 0, so
/// a static table costs no time and no memory until it is used.
pub(crate) struct CodeTable([AtomicU32; 1 << 16]);

impl CodeTable {
    pub(crate) const fn new() -> Self {
        Self([const { AtomicU32::new(0) }; 1 << 16])
    }

    /// Stores the bytes of `code`. More than three do not fit, and the code then stays unknown.
    pub(crate) fn insert(&self, code: u16, bytes: &[u8]) {
        if let len @ 1..=3 = bytes.len() {
            let mut entry = [0, 0, 0, (len as u8) << 6];
            entry[..len].copy_from_slice(bytes);
            self.0[usize::from(code)].store(u32::from_le_bytes(entry), Relaxed);
        }
    }

    pub(crate) fn contains(&self, code: u16) -> bool {
        self.entry(code) != 0
    }

    /// The bytes of `code`, padded to four, and their real count, which is 0 if the code is
    /// unknown.
    #[inline(always)]
    pub(crate) fn get(&self, code: u16) -> ([u8; 4], usize) {
        let entry = self.entry(code);
        (entry.to_le_bytes(), Self::len_of(entry))
    }

    #[inline(always)]
    pub(super) fn entry(&self, code: u16) -> u32 {
        self.0[usize::from(code)].load(Relaxed)
    }

    #[inline(always)]
    pub(super) fn len_of(entry: u32) -> usize {
        (entry >> 30) as usize
    }

    /// Writes the bytes of `code`, padded to four. Returns their real count, which is 0 if the code
    /// is unknown.
    #[inline(always)]
    pub(super) fn write(&self, code: u16, output: &mut [u8]) -> usize {
        let (bytes, len) = self.get(code);
        output[..4].copy_from_slice(&bytes);
        len
    }
}

/// The character of each byte, if it has one.
type Characters = [Option<char>; 256];

/// The tables for decoding a code page to UTF-8.
pub(crate) struct ByteDecoding {
    /// The UTF-8 of each byte, padded with zeros.
    pub(super) utf8: [[u8; 4]; 256],
    /// The length of each entry of `utf8`, or 0 for a byte that has no character.
    pub(super) len: [u8; 256],
    /// The first, second and third bytes of `utf8`, each as a table of its own.
    pub(super) planes: [[u8; 256]; 3],
    /// The first two of `planes` again, for the bytes above ASCII.
    pub(super) upper_planes: [UpperHalf; 2],
    /// Each ASCII byte is read as its ASCII character. EBCDIC is the main exception.
    pub(crate) keeps_ascii: bool,
    /// Whether any byte has no character.
    pub(super) has_gaps: bool,
    /// Whether the letters take only two bytes of UTF-8, which those of Thai do not.
    pub(super) has_short_letters: bool,
    pub(super) alphabet: Option<Alphabet>,
}

impl ByteDecoding {
    /// The first byte in `utf8` for a byte that has no character.
    pub(super) const GAP: u8 = 0xFF;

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

/// The tables for encoding text in a code page.
pub(crate) struct ByteEncoding {
    /// The byte of each character, or 0 if it has none.
    pub(super) bytes: Box<[u8; 1 << 16]>,
    /// The character whose byte really is 0.
    pub(super) zero: Option<char>,
    /// Each ASCII character is written as its ASCII byte.
    pub(crate) keeps_ascii: bool,
    pub(super) rows: Rows,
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
pub(super) struct Alphabet {
    pub(super) first: u16,
    pub(super) first_byte: u8,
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
    pub(super) fn bytes(self) -> ByteRange {
        ByteRange { first: self.first_byte, span: self.span }
    }
}

/// A table for the 128 bytes from 0x80 on, laid out for AVX2's byte shuffle, which can look up only
/// 16 entries at a time.
///
/// The table is split into eight groups of 16, and a byte is looked up in all of them, with its
/// index lowered by 16 each time. The shuffle gives 0 for a negative index, so the byte gets 0 from
/// the groups after its own. Each group is stored XORed with the one before, so the XOR of all
/// eight results is the byte's own entry.
pub(super) struct UpperHalf(pub(super) [[u8; 16]; 8]);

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
pub(super) struct Rows {
    /// By the low six bits of a first byte, where its row starts in `bytes`, or [`Self::ABSENT`].
    pub(super) starts: [u8; 64],
    /// The byte of each character in the four rows, or 0 if the code page lacks the character.
    pub(super) bytes: [u8; 256],
    /// The first byte of each of the first two rows.
    pub(super) leads: [u8; 2],
    /// The first two rows of `bytes` again, for AVX2. The index of a character is its second byte
    /// of UTF-8, plus 0x40 in the second row.
    pub(super) first_two: UpperHalf,
}

impl Rows {
    /// In `starts`, marks a row that is not one of the four. Real starts are multiples of 64.
    pub(super) const ABSENT: u8 = 1;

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
