//! UTF-7 (RFC 2152) and the form that IMAP has for the names of folders (RFC 3501). Both are ASCII
//! with stretches of UTF-16 in base 64.
//!
//! A digit of base 64 has six bits, so two characters can share a byte. That byte counts as part of
//! the first, and the [`Shift`] after it keeps the two or four bits that belong to the second.

use std::borrow::Cow;

use super::by_character::{self, Code};
use super::codec::{Codec, Footing, Shift, Step};
use crate::kernel;

pub(crate) static UTF_7: Utf7 = Utf7::new(b'+', b'/', false);
pub(crate) static UTF_7_IMAP: Utf7 = Utf7::new(b'&', b',', true);

pub(crate) struct Utf7 {
    /// The byte that starts base 64.
    opener: u8,
    digits: [u8; 64],
    /// The value of each byte that is a digit.
    values: [Option<u8>; 256],
    /// Whether this is IMAP's form, in which only the printable characters stand for themselves,
    /// and base 64 always ends with a `-`.
    is_for_imap: bool,
}

// The values of `Shift::set`. In base 64, `Shift::extra` holds the left-over bits, below a leading
// 1 that shows how many there are.
/// Outside base 64, where ASCII stands for itself.
const DIRECT: u8 = 0;
/// Decoding base 64. The left-over bits have been read, and start the next character if one
/// follows.
const READING: u8 = 1;
/// Encoding base 64. The left-over bits end the last character, and have yet to be written.
const WRITING: u8 = 2;

/// A queue of bits, for converting between 6-bit digits and 16-bit units.
#[derive(Clone, Copy, Default)]
struct Bits {
    value: u32,
    count: u32,
}

impl Bits {
    fn of(shift: Shift) -> Self {
        let count = shift.extra.checked_ilog2().unwrap_or(0);
        Self { value: u32::from(shift.extra) & ((1 << count) - 1), count }
    }

    fn into_shift(self, set: u8) -> Shift {
        Shift { extra: (1 << self.count | self.value) as u8, ..Shift::to(set) }
    }

    #[inline]
    fn push(&mut self, value: u32, count: u32) {
        *self = Self { value: self.value << count | value, count: self.count + count };
    }

    /// Takes the first `count`, if there are so many.
    #[inline]
    fn take(&mut self, count: u32) -> Option<u32> {
        self.count = self.count.checked_sub(count)?;
        let first = self.value >> self.count;
        self.value &= (1 << self.count) - 1;
        Some(first)
    }
}

impl Utf7 {
    const fn new(opener: u8, last_digit: u8, is_for_imap: bool) -> Self {
        let mut digits = *b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+?";
        digits[63] = last_digit;
        let (mut values, mut value) = ([None; 256], 0);
        while value < 64 {
            values[digits[value] as usize] = Some(value as u8);
            value += 1;
        }
        Self { opener, digits, values, is_for_imap }
    }

    #[inline]
    fn value(&self, byte: u8) -> Option<u32> {
        self.values[usize::from(byte)].map(u32::from)
    }

    /// Reads one code outside base 64.
    #[inline]
    fn read_direct(&self, bytes: &[u8]) -> Code {
        match *bytes {
            [first, ..] if first != self.opener => {
                let is_valid =
                    if self.is_for_imap { matches!(first, b' '..=b'~') } else { first.is_ascii() };
                Code::of(is_valid.then_some(first.into()), 1)
            }
            [_, b'-', ..] => Code::Char(self.opener.into(), 2),
            [_, next, ..] if self.value(next).is_some() => {
                Code::Escape(1, Bits::default().into_shift(READING))
            }
            [_] => Code::Cut(1),
            _ => Code::Bad(1),
        }
    }

    /// Adds digits from `input[*read..]` to `bits` until there is a UTF-16 unit, and takes that.
    /// Returns `None` if the digits end first.
    #[inline]
    fn read_unit(&self, bits: &mut Bits, input: &[u8], read: &mut usize) -> Option<u16> {
        while bits.count < 16 {
            bits.push(self.value(*input.get(*read)?)?, 6);
            *read += 1;
        }
        bits.take(16).map(|unit| unit as u16)
    }

    fn decode_base_64(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (mut bits, mut read, mut written) = (Bits::of(shift), 0, 0);
        let obstacle = loop {
            let (mut next_bits, mut end) = (bits, read);
            let Some(unit) = self.read_unit(&mut next_bits, input, &mut end) else { break None };
            let (first_end, mut character) = (end, char::from_u32(unit.into()));
            if (0xD800..0xDC00).contains(&unit) {
                let Some(second) = self.read_unit(&mut next_bits, input, &mut end) else {
                    break None;
                };
                character = char::decode_utf16([unit, second]).next().and_then(Result::ok);
            }
            let Some(character) = character else { break Some(Step::Malformed(first_end)) };
            written += character.encode_utf8(&mut output[written..]).len();
            (bits, read) = (next_bits, end);
        };
        match read {
            0 => obstacle.unwrap_or_else(|| self.end_base_64(bits, input, output)),
            _ => Step::Text { read, written, shift: bits.into_shift(READING) },
        }
    }

    /// Handles `input` that has too few digits for a character: it is cut, it ends base 64, or it
    /// is malformed. At a proper end, the left-over `bits` are zeros.
    fn end_base_64(&self, bits: Bits, input: &[u8], output: &mut [u8]) -> Step {
        let digits = input.iter().take_while(|&&byte| self.value(byte).is_some()).count();
        let Some(&end) = input.get(digits) else { return Step::Cut(digits) };
        let is_line_end = matches!(end, b'\n' | b'\r') && !self.is_for_imap;
        let is_whole = digits == 0 && (bits.value == 0 || is_line_end);
        if is_whole && end == b'-' {
            Step::Text { read: 1, written: 0, shift: Shift::INITIAL }
        } else if is_whole && end.is_ascii() && !self.is_for_imap {
            output[0] = end;
            Step::Text { read: 1, written: 1, shift: Shift::INITIAL }
        } else {
            Step::Malformed(digits + usize::from(!is_line_end))
        }
    }

    fn is_written_directly(&self, character: char) -> bool {
        match character {
            '\\' | '~' => self.is_for_imap,
            '\t' | '\n' | '\r' => !self.is_for_imap,
            _ => matches!(character, ' '..='~'),
        }
    }

    /// Ends base 64. The `-` is left out where the `next` byte makes it needless, as Python does.
    fn close(&self, shift: &mut Shift, next: u8, output: &mut Vec<u8>) {
        let bits = Bits::of(*shift);
        if shift.set == WRITING && bits.count > 0 {
            output.push(self.digits[(bits.value << (6 - bits.count)) as usize]);
        }
        if shift.set != DIRECT && (self.is_for_imap || next == b'-' || self.value(next).is_some()) {
            output.push(b'-');
        }
        *shift = Shift::INITIAL;
    }
}

impl Codec for Utf7 {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        match shift.set {
            DIRECT => by_character::decode(shift, None, input, output, |it| self.read_direct(it)),
            _ => self.decode_base_64(shift, input, output),
        }
    }

    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        for character in text.chars() {
            let is_opener = character == self.opener.into();
            let stays_in_base_64 = is_opener && shift.set == WRITING && !self.is_for_imap;
            if self.is_written_directly(character) && !stays_in_base_64 {
                self.close(shift, character as u8, output);
                output.push(character as u8);
                output.extend(is_opener.then_some(b'-'));
                continue;
            }
            if shift.set != WRITING {
                self.close(shift, b'-', output);
                output.push(self.opener);
            }
            let mut bits = Bits::of(*shift);
            for &mut unit in character.encode_utf16(&mut [0; 2]) {
                bits.push(unit.into(), 16);
                while let Some(value) = bits.take(6) {
                    output.push(self.digits[value as usize]);
                }
            }
            *shift = bits.into_shift(WRITING);
        }
        text.len()
    }

    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        match shift.set {
            DIRECT => by_character::raw_len(text, raw, |bytes| self.read_direct(bytes)),
            _ => (16 * kernel::count_utf16(text) - Bits::of(shift).count as usize).div_ceil(6),
        }
    }

    fn has_escapes(&self) -> bool {
        true
    }

    fn has_visible_escapes(&self) -> bool {
        true
    }

    fn shares_bytes(&self) -> bool {
        true
    }

    fn escape(&self, mut from: Shift, to: Shift) -> Cow<'static, [u8]> {
        let mut bytes = Vec::new();
        if from != to {
            self.close(&mut from, b'-', &mut bytes);
        }
        bytes.into()
    }

    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Footing::after_last(before, |byte| byte != self.opener && self.value(byte).is_none())
    }

    fn shift_after(&self, shift: Shift, bytes: &[u8]) -> Shift {
        let count = (Bits::of(shift).count + 6 * (bytes.len() % 8) as u32) % 16;
        match bytes.last().map(|&last| self.value(last)) {
            None => shift,
            Some(Some(last)) if shift.set != DIRECT && count < 6 => {
                Bits { value: last & ((1 << count) - 1), count }.into_shift(READING)
            }
            Some(_) => Shift::INITIAL,
        }
    }
}
