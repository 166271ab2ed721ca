//! CESU-8, which Oracle calls UTF8, and Java's modified UTF-8. Both write each unit of UTF-16 as
//! UTF-8 would write a character, so that one above U+FFFF has six bytes. Java's also writes NUL as
//! two bytes.

use super::by_character::{ByCharacter, Characterwise, Code};

pub(crate) static CESU_8: ByCharacter<Cesu8> = ByCharacter(Cesu8 { has_long_nul: false });
pub(crate) static MODIFIED_UTF_8: ByCharacter<Cesu8> = ByCharacter(Cesu8 { has_long_nul: true });

pub(crate) struct Cesu8 {
    /// Whether NUL is written as `C0 80`, as Java does.
    has_long_nul: bool,
}

impl Cesu8 {
    /// The unit of UTF-16 that `bytes` start with, and its length.
    #[inline]
    fn read_unit(&self, bytes: &[u8]) -> Result<(u16, usize), Code> {
        let bits = |byte: u8| u16::from(byte & 0x3F);
        match *bytes {
            [ascii @ 0..=0x7F, ..] => Ok((ascii.into(), 1)),
            [0xC0, 0x80, ..] if self.has_long_nul => Ok((0, 2)),
            [first @ 0xC2..=0xDF, last @ 0x80..=0xBF, ..] => Ok((bits(first) << 6 | bits(last), 2)),
            [0xE0, 0x80..=0x9F, ..] => Err(Code::Bad(1)),
            [first @ 0xE0..=0xEF, second @ 0x80..=0xBF, last @ 0x80..=0xBF, ..] => {
                Ok((u16::from(first) << 12 | bits(second) << 6 | bits(last), 3))
            }
            [] | [0xC0 | 0xC2..=0xEF] | [0xE0..=0xEF, 0x80..=0xBF] => Err(Code::Cut(bytes.len())),
            [0xE0..=0xEF, 0x80..=0xBF, ..] => Err(Code::Bad(2)),
            _ => Err(Code::Bad(1)),
        }
    }
}

impl Characterwise for Cesu8 {
    const SUPERSET: Option<&'static str> = Some("utf8");

    #[inline]
    fn read(&self, bytes: &[u8]) -> Code {
        let (unit, len) = match self.read_unit(bytes) {
            Ok(found) => found,
            Err(fault) => return fault,
        };
        if let Some(character) = char::from_u32(unit.into()) {
            return Code::Char(character, len);
        }
        match self.read_unit(&bytes[len..]) {
            Ok((second, _)) => match char::decode_utf16([unit, second]).next() {
                Some(Ok(character)) => Code::Char(character, 2 * len),
                _ => Code::Bad(len),
            },
            Err(Code::Cut(_)) if unit < 0xDC00 => Code::Cut(len),
            Err(_) => Code::Bad(len),
        }
    }

    fn write(&self, first: char, _: &str, output: &mut Vec<u8>) -> Option<usize> {
        let six_bits = |bits: u16| 0x80 | bits as u8 & 0x3F;
        match first {
            '\0' if self.has_long_nul => output.extend([0xC0, 0x80]),
            ..='\u{FFFF}' => output.extend(first.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => {
                for &mut unit in first.encode_utf16(&mut [0; 2]) {
                    output.extend([0xED, six_bits(unit >> 6), six_bits(unit)]);
                }
            }
        }
        Some(first.len_utf8())
    }
}
