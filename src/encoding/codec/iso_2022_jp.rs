//! ISO-2022-JP, in which escape sequences shift between character sets.
//!
//! The escapes are handled here and the text between them by `encoding_rs`, whose state can be
//! neither read nor copied. This also accepts two escapes in a row, which `encoding_rs` rejects
//! although appending to a finished file produces them.
//!
//! Its codec is slow to start, and each escape would start it again. So sound text in the two usual
//! sets goes a shorter way: ASCII is copied, and JIS X 0208 is read as EUC-JP.

use super::codec::{Codec, Shift, Step};
use super::unicode::count_chars;
use super::{japanese, multi_byte};

const ESC: u8 = 0x1B;

const ASCII: Shift = Shift::INITIAL;
const ROMAN: Shift = Shift::to(1);
const KATAKANA: Shift = Shift::to(2);
const JIS_X_0208: Shift = Shift::to(3);

const TO_ASCII: &[u8] = b"\x1B(B";

/// The escape sequences, and the set that each selects.
const ESCAPES: [&[u8]; 5] = [TO_ASCII, b"\x1B(J", b"\x1B(I", b"\x1B$B", b"\x1B$@"];
const SETS: [Shift; 5] = [ASCII, ROMAN, KATAKANA, JIS_X_0208, JIS_X_0208];

pub(crate) struct Iso2022Jp;

impl Codec for Iso2022Jp {
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
        if input[0] == ESC {
            return match escape(input) {
                Some(shift) => Step::Text { read: TO_ASCII.len(), written: 0, shift },
                None if matches!(input, [_] | [_, b'(' | b'$']) => Step::Cut(1),
                None => Step::Malformed(1),
            };
        }
        if shift == ASCII {
            let len = ascii_len(input);
            output[..len].copy_from_slice(&input[..len]);
            return Step::text_or(len, len, Step::Malformed(1));
        }
        if shift == JIS_X_0208
            && let (read @ 1.., written) = decode_pairs(input, output)
        {
            return Step::Text { read, written, shift };
        }
        let len = memchr::memchr(ESC, input).unwrap_or(input.len());
        let mut decoder = encoding_rs::ISO_2022_JP.new_decoder_without_bom_handling();
        if let Some(index) = SETS.iter().position(|&set| set == shift) {
            let _ = decoder.decode_to_utf8_without_replacement(ESCAPES[index], output, false);
        }
        match multi_byte::decode(decoder, &input[..len], output) {
            Step::Text { read, written, .. } => Step::Text { read, written, shift },
            Step::Cut(cut) if len < input.len() => Step::Malformed(cut),
            obstacle => obstacle,
        }
    }

    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        let mut read = if *shift == ASCII { ascii_len(text.as_bytes()) } else { 0 };
        output.extend_from_slice(&text.as_bytes()[..read]);
        while read < text.len() {
            read += encode_standard(shift, &text[read..], output);
            let Some(next) = text[read..].chars().next() else { return read };
            let Some(twin) = japanese::microsoft_twin(next) else { return read };
            encode_standard(shift, twin.encode_utf8(&mut [0; 4]), output);
            read += next.len_utf8();
        }
        read
    }

    fn raw_len(&self, shift: Shift, text: &str, _: &[u8]) -> usize {
        count_chars(text) * if shift == JIS_X_0208 { 2 } else { 1 }
    }

    fn has_escapes(&self) -> bool {
        true
    }

    fn signatures(&self) -> &'static [&'static [u8]] {
        // A return to ASCII shows nothing: terminals use the same sequence to reset colours.
        &ESCAPES[1..]
    }

    fn escape(&self, from: Shift, to: Shift) -> &'static [u8] {
        let index = SETS.iter().position(|&set| set == to && from != to);
        index.map_or(&[], |index| ESCAPES[index])
    }

    fn has_line_ends(&self, shift: Shift) -> bool {
        matches!(shift, ASCII | ROMAN)
    }

    fn shift_after(&self, before: &[u8]) -> Option<Shift> {
        // No character contains an ESC, so the last one decides.
        memchr::memrchr_iter(ESC, before).find_map(|start| escape(&before[start..]))
    }
}

/// The set that the escape sequence at the start of `bytes` selects.
fn escape(bytes: &[u8]) -> Option<Shift> {
    ESCAPES.iter().position(|escape| bytes.starts_with(escape)).map(|index| SETS[index])
}

/// How many of the first `bytes` are ASCII that stands for itself. SO and SI, by which other forms
/// of ISO 2022 shift, are errors.
fn ascii_len(bytes: &[u8]) -> usize {
    let is_other = |&byte: &u8| (byte >= 0x80) | (byte == ESC) | (byte == 0x0E) | (byte == 0x0F);
    // With no early exit, a block is tested by a few vector instructions.
    let is_plain = |block: &&[u8; 16]| !block.iter().fold(false, |any, byte| any | is_other(byte));
    let len = 16 * bytes.as_chunks().0.iter().take_while(is_plain).count();
    len + bytes[len..].iter().take_while(|byte| !is_other(byte)).count()
}

/// Decodes sound pairs, which EUC-JP has too, with the top bit of each byte set. Returns bytes read
/// and written.
fn decode_pairs(input: &[u8], output: &mut [u8]) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    while let [lead @ b'!'..=b'~', trail @ b'!'..=b'~', ..] = input[read..] {
        let (pair, room) = ([lead | 0x80, trail | 0x80], &mut output[written..]);
        if let Some((_, utf8, len @ 1..)) = japanese::EUC_JP.recall(&pair) {
            room[..4].copy_from_slice(&utf8);
            written += len;
        } else if let Step::Text { written: len, .. } = japanese::EUC_JP.decode(ASCII, &pair, room)
        {
            written += len;
        } else {
            break;
        }
        read += 2;
    }
    (read, written)
}

/// Like [`Codec::encode`], for the characters that `encoding_rs` writes.
fn encode_standard(shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
    // The only way to put an encoder in a state is to have it encode a character of that set.
    let primer = match *shift {
        ROMAN => "¥",
        JIS_X_0208 => "あ",
        KATAKANA => {
            // No encoder can be in this state, which is found only in text that others wrote.
            output.extend_from_slice(TO_ASCII);
            *shift = ASCII;
            ""
        }
        _ => "",
    };
    let (start, mut encoder) = (output.len(), encoding_rs::ISO_2022_JP.new_encoder());
    let _ = encoder.encode_from_utf8_without_replacement(primer, &mut [0; 16], false);
    let read = multi_byte::encode(&mut encoder, text, output);
    // It returns to ASCII before a character that it lacks, but what stands in may not be ASCII.
    if output[start..].ends_with(TO_ASCII) {
        output.truncate(output.len() - TO_ASCII.len());
    }
    *shift = Iso2022Jp.shift_after(&output[start..]).unwrap_or(*shift);
    read
}
