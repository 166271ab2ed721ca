//! HZ (RFC 1843), which is ASCII with stretches of GB 2312 between `~{` and `~}`.

use std::borrow::Cow;

use super::by_character::{self, Code};
use super::codec::{Codec, Footing, Shift, Step};
use super::grid::GB_2312;

const ASCII: Shift = Shift::INITIAL;
const CHINESE: Shift = Shift::to(1);

pub(crate) struct Hz;

#[inline]
fn read_code(shift: Shift, bytes: &[u8]) -> Code {
    match (shift, bytes) {
        (ASCII, [b'~', b'~', ..]) => Code::Char('~', 2),
        (ASCII, [b'~', b'{', ..]) => Code::Escape(2, CHINESE),
        // A long line is continued like this.
        (ASCII, [b'~', b'\n', ..]) | (CHINESE, [b'~', b'}', ..]) => Code::Escape(2, ASCII),
        (ASCII, [b'~', b'\r', b'\n', ..]) => Code::Escape(3, ASCII),
        (ASCII, [b'~'] | [b'~', b'\r']) | (CHINESE, [b'!'..=b'~']) => Code::Cut(1),
        (ASCII, [b'~' | 0x80..=0xFF, ..]) => Code::Bad(1),
        (ASCII, _) => Code::Char(bytes[0].into(), 1),
        (_, &[row, cell, ..]) => Code::of(GB_2312.get([row, cell]), 2),
        _ => Code::Bad(1),
    }
}

impl Codec for Hz {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        by_character::decode(shift, None, input, output, |bytes| read_code(shift, bytes))
    }

    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        for (index, character) in text.char_indices() {
            let (needed, code, len) = match character {
                '~' => (ASCII, *b"~~", 2),
                ..='\x7F' => (ASCII, [character as u8, 0], 1),
                _ => match GB_2312.find(character) {
                    Some(cell) => (CHINESE, cell, 2),
                    None => return index,
                },
            };
            output.extend_from_slice(&self.escape(*shift, needed));
            output.extend_from_slice(&code[..len]);
            *shift = needed;
        }
        text.len()
    }

    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        by_character::raw_len(text, raw, |bytes| read_code(shift, bytes))
    }

    fn has_escapes(&self) -> bool {
        true
    }

    fn has_visible_escapes(&self) -> bool {
        true
    }

    fn escape(&self, from: Shift, to: Shift) -> Cow<'static, [u8]> {
        Cow::Borrowed(match to {
            _ if from == to => b"",
            ASCII => b"~}",
            _ => b"~{",
        })
    }

    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Footing::after_last(before, |byte| byte == b'\n')
    }

    /// Each line starts in ASCII, even if the one before has forgotten its `~}`.
    fn shift_after(&self, shift: Shift, bytes: &[u8]) -> Shift {
        if bytes.ends_with(b"\n") { ASCII } else { shift }
    }
}
