//! The loops for a codec that only knows how to read and write one character.
//!
//! A few codes of JIS X 0213 stand for a letter and a mark. A read can stop between the two, and
//! that place needs an offset. So the letter is counted as the first byte of its code, and the mark
//! as the second.

use super::codec::{Codec, Footing, Shift, Step};
use super::unicode::count_chars;

/// What a codec finds at the start of some bytes.
#[derive(Clone, Copy)]
pub(super) enum Code {
    /// A character, and how many bytes it has.
    Char(char, usize),
    /// A code of two bytes that stands for this letter and a combining mark.
    #[cfg_attr(not(feature = "rare-cjk"), allow(dead_code))]
    LetterAndMark(char),
    /// An escape sequence of this length, and the state that it leads to.
    Escape(usize, Shift),
    /// The bytes end inside a code. If no more come, this many are malformed.
    Cut(usize),
    /// This many bytes are malformed.
    Bad(usize),
}

impl Code {
    /// A `character` of `len` bytes. If there is none, the first byte is bad.
    #[inline]
    pub(super) fn of(character: Option<char>, len: usize) -> Self {
        character.map_or(Self::Bad(1), |character| Self::Char(character, len))
    }
}

/// Implements [`Codec::decode`] with `read_code`, which reads the [`Code`] at the start of its
/// bytes.
///
/// If the last step ended after the letter of a [`Code::LetterAndMark`], `input` starts with the
/// second byte of that code, and the caller passes the `mark` that it stands for.
#[inline]
pub(super) fn decode(
    shift: Shift,
    mark: Option<char>,
    input: &[u8],
    output: &mut [u8],
    read_code: impl Fn(&[u8]) -> Code,
) -> Step {
    let (mut read, mut written, outside) = (0, 0, shift.outside_code());
    if let Some(mark) = mark {
        return Step::Text { read: 1, written: mark.encode_utf8(output).len(), shift: outside };
    }
    while read < input.len() {
        match read_code(&input[read..]) {
            Code::Char(character, len) => {
                written += character.encode_utf8(&mut output[written..]).len();
                read += len;
            }
            _ if read > 0 => break,
            Code::LetterAndMark(letter) => {
                let shift = Shift { is_inside_code: true, ..shift };
                return Step::Text { read: 1, written: letter.encode_utf8(output).len(), shift };
            }
            Code::Escape(read, shift) => return Step::Text { read, written: 0, shift },
            Code::Cut(len) => return Step::Cut(len),
            Code::Bad(len) => return Step::Malformed(len),
        }
    }
    Step::Text { read, written, shift: outside }
}

/// Implements [`Codec::raw_len`] with the same `read_code` as [`decode`] takes.
pub(super) fn raw_len(text: &str, raw: &[u8], read_code: impl Fn(&[u8]) -> Code) -> usize {
    (0..count_chars(text)).fold(0, |len, _| match read_code(&raw[len..]) {
        Code::Char(_, more) => len + more,
        _ => len,
    })
}

/// An encoding that is defined by how to read and write one character. [`ByCharacter`] makes a
/// [`Codec`] of it.
///
/// The methods get no shift state, so the encoding must have no escape sequences. A byte below `0`
/// (0x30) must never be followed by more of the same code, because decoding restarts after such a
/// byte when a file seeks.
pub(super) trait Characterwise: Sync {
    /// Reads the code at the start of `bytes`, which are not empty.
    fn read(&self, bytes: &[u8]) -> Code;

    /// Appends the code of the character `first`. `rest` is the text after it, in case one code
    /// stands for a letter and a mark. Returns the length of the text that was encoded, or `None`
    /// if the encoding lacks the character.
    fn write(&self, first: char, rest: &str, output: &mut Vec<u8>) -> Option<usize>;

    /// The mark in the [`Code::LetterAndMark`] that ends in this byte.
    fn mark(&self, _byte: u8) -> Option<char> {
        None
    }

    /// Whether `read` can return a [`Code::LetterAndMark`].
    const HAS_MARKS: bool = false;

    /// The value of [`Codec::superset`].
    const SUPERSET: Option<&'static str> = None;
}

/// The [`Codec`] of a [`Characterwise`] encoding.
pub(crate) struct ByCharacter<T>(pub(super) T);

impl<T: Characterwise> Codec for ByCharacter<T> {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let mark = shift.is_inside_code.then(|| self.0.mark(input[0])).flatten();
        decode(shift, mark, input, output, |bytes| self.0.read(bytes))
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let mut read = 0;
        while let Some(first) = text[read..].chars().next()
            && let Some(len) = self.0.write(first, &text[read + first.len_utf8()..], output)
        {
            read += len;
        }
        read
    }

    fn raw_len(&self, _: Shift, text: &str, raw: &[u8]) -> usize {
        raw_len(text, raw, |bytes| self.0.read(bytes))
    }

    fn is_lead(&self, byte: u8) -> bool {
        matches!(self.0.read(&[byte]), Code::Cut(_))
    }

    fn reads_ascii_as_is(&self) -> bool {
        // One byte is enough to test: each of these encodings that changes ASCII changes the
        // backslash.
        matches!(self.0.read(b"\\"), Code::Char('\\', _))
    }

    fn writes_ascii_as_is(&self) -> bool {
        false
    }

    fn superset(&self) -> Option<&'static str> {
        T::SUPERSET
    }

    fn has_shifts(&self) -> bool {
        T::HAS_MARKS
    }

    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Footing::after_last(before, |byte| byte < b'0')
    }
}
