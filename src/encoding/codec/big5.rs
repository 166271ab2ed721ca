//! Big5, in which four byte pairs each stand for a letter and a combining mark.
//!
//! A read can stop between the two characters, and that place needs an offset. So the letter is
//! counted as the first byte of the pair, and the mark as the second.

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::Encoding;

use super::codec::{Codec, Footing, Shift, Step};
use super::damaged::StandIn;
use super::multi_byte::{self, CharCache, Layout, MultiByte, encode_char, new_char_cache};

/// Big5 or Big5-HKSCS. Both read the Hong Kong characters (HKSCS), and they differ in how many of
/// those they write.
pub(crate) struct Big5 {
    /// The codes that stand for one character.
    singles: MultiByte,
    /// Whether a letter and a mark in [`PAIRS`] are written as their one code.
    writes_pairs: bool,
}

pub(crate) static BIG5: Big5 = Big5 {
    singles: MultiByte {
        standard: encoding_rs::BIG5,
        layout: Layout::PAIRS,
        cache: new_char_cache!(),
        encode_char,
        superset: Some("big5-hkscs"),
    },
    writes_pairs: false,
};

pub(crate) static BIG5_HKSCS: Big5 = Big5 {
    singles: MultiByte {
        cache: new_char_cache!(),
        encode_char: encode_hkscs,
        superset: None,
        ..BIG5.singles
    },
    writes_pairs: true,
};

/// The state after the letter of a pair has been read, and before its mark.
const INSIDE_PAIR: Shift = Shift { is_inside_code: true, ..Shift::INITIAL };

/// The Hong Kong characters before Big5's own, which `encoding_rs` reads but does not write.
static HKSCS: LazyLock<HashMap<char, [u8; 2]>> = LazyLock::new(|| {
    multi_byte::codes_by_character(encoding_rs::BIG5, (0x8740..0xA100).map(u16::to_be_bytes))
});

/// The code to write for some characters that have two. Without this table the other code would be
/// chosen. iconv and Python write the one here, and in most cases cannot read the other.
#[rustfmt::skip]
const HKSCS_CHOICES: [(char, u16); 17] = [
    ('隶', 0x90C4), ('瀞', 0x96EE), ('猪', 0x9975), ('靝', 0x9CE4), ('嘅', 0x9DEF), ('廐', 0x9DFB),
    ('鍮', 0xA05F), ('覩', 0xA0D4), ('悤', 0xA0DC), ('仝', 0xC969), ('╭', 0xF9FA), ('╮', 0xF9FB),
    ('╰', 0xF9FC), ('╯', 0xF9FD), ('廴', 0xFBFD), ('无', 0xFCD3), ('癶', 0xFEC1),
];

const PAIR_LEAD: u8 = 0x88;

/// The second byte of each pair, its letter and its mark.
const PAIRS: [(u8, char, char); 4] = [
    (0x62, 'Ê', '\u{304}'),
    (0x64, 'Ê', '\u{30C}'),
    (0xA3, 'ê', '\u{304}'),
    (0xA5, 'ê', '\u{30C}'),
];

/// The letter and the mark that [`PAIR_LEAD`] and `trail` stand for, if they are in [`PAIRS`].
fn pair(trail: u8) -> Option<(char, char)> {
    PAIRS.iter().find(|pair| pair.0 == trail).map(|&(_, letter, mark)| (letter, mark))
}

impl Codec for Big5 {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let mut half = |character: char, shift| Step::Text {
            read: 1,
            written: character.encode_utf8(output).len(),
            shift,
        };
        if let (INSIDE_PAIR, Some((_, mark))) = (shift, pair(input[0])) {
            return half(mark, Shift::INITIAL);
        }
        let first_pair = memchr::memchr_iter(PAIR_LEAD, input)
            .find_map(|lead| Some((lead, pair(*input.get(lead + 1)?)?)));
        let input = match first_pair {
            Some((0, (letter, _))) => return half(letter, INSIDE_PAIR),
            // The lead stays in, since it may be the bad second byte of the character before.
            Some((lead, _)) => &input[..=lead],
            None => input,
        };
        self.singles.decode(shift, input, output)
    }

    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let mut read = 0;
        loop {
            read += self.singles.encode(shift, &text[read..], output);
            let is_split_here = |&&(_, letter, mark): &&(u8, char, char)| {
                self.writes_pairs
                    && text[read..].starts_with(mark)
                    && text[..read].ends_with(letter)
            };
            let Some(&(trail, _, mark)) = PAIRS.iter().find(is_split_here) else { return read };
            // The letter has just been written alone, and the pair takes its place.
            output.truncate(output.len() - 2);
            output.extend([PAIR_LEAD, trail]);
            read += mark.len_utf8();
        }
    }

    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize {
        self.singles.raw_len(shift, text, raw)
    }

    fn is_lead(&self, byte: u8) -> bool {
        self.singles.is_lead(byte)
    }

    fn superset(&self) -> Option<&'static str> {
        self.singles.superset
    }

    fn has_shifts(&self) -> bool {
        true
    }

    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Footing::after_last(before, |byte| byte.is_ascii())
    }

    fn decode_damaged(&self, stand_in: StandIn, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        self.singles.decode_damaged(stand_in, input, output)
    }

    fn measure_damaged(&self, raw: &[u8]) -> (usize, usize) {
        self.singles.measure_damaged(raw)
    }
}

fn encode_hkscs(standard: &'static Encoding, character: char, output: &mut Vec<u8>) -> bool {
    if let Some((_, code)) = HKSCS_CHOICES.iter().find(|choice| choice.0 == character) {
        output.extend(code.to_be_bytes());
        return true;
    }
    encode_char(standard, character, output)
        || HKSCS.get(&character).map(|code| output.extend(code)).is_some()
}
