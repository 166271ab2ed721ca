//! ISO-2022-JP, in which escape sequences shift between character sets.
//!
//! The escapes are handled here and the text between them by `encoding_rs`, whose state can be
//! neither read nor copied. This also accepts two escapes in a row, which `encoding_rs` rejects
//! although appending to a finished file produces them.
//!
//! Its codec is slow to start, and each escape would start it again. So sound text in the two usual
//! sets goes a shorter way: ASCII is copied, and JIS X 0208 is read as EUC-JP.

use super::step::{Shift, Step};
use super::{japanese, multi_byte};

/// An escape sequence has three bytes, so blocks that share two cannot split one.
pub(crate) const SHIFT_OVERLAP: usize = 2;

pub(crate) const ESC: u8 = 0x1B;
pub(super) const TO_ASCII: &[u8] = b"\x1B(B";

const ESCAPES: [(&[u8], Shift); 5] = [
    (TO_ASCII, Shift::Initial),
    (b"\x1B(J", Shift::Roman),
    (b"\x1B(I", Shift::Katakana),
    (b"\x1B$B", Shift::Jis0208),
    (b"\x1B$@", Shift::Jis0208),
];

/// The shift that the escape sequence at the start of `bytes` selects.
pub(crate) fn escape(bytes: &[u8]) -> Option<Shift> {
    ESCAPES.iter().find(|(escape, _)| bytes.starts_with(escape)).map(|&(_, shift)| shift)
}

/// Whether more bytes could make `bytes` an escape sequence.
pub(crate) fn is_cut_escape(bytes: &[u8]) -> bool {
    matches!(bytes, [ESC] | [ESC, b'(' | b'$'])
}

pub(super) fn shift_after(before: &[u8]) -> Option<Shift> {
    // No character contains an ESC, so the last one decides.
    memchr::memrchr_iter(ESC, before).find_map(|start| escape(&before[start..]))
}

pub(super) fn decode(shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
    if input[0] == ESC {
        return match escape(input) {
            Some(shift) => Step::Text { read: TO_ASCII.len(), written: 0, shift },
            None if is_cut_escape(input) => Step::Cut(1),
            None => Step::Malformed(1),
        };
    }
    if shift == Shift::Initial {
        let len = ascii_len(input);
        output[..len].copy_from_slice(&input[..len]);
        return Step::text_or(len, len, Step::Malformed(1));
    }
    if shift == Shift::Jis0208
        && let (read @ 1.., written) = decode_pairs(input, output)
    {
        return Step::Text { read, written, shift };
    }
    let len = memchr::memchr(ESC, input).unwrap_or(input.len());
    let mut decoder = encoding_rs::ISO_2022_JP.new_decoder_without_bom_handling();
    if let Some((escape, _)) = ESCAPES.iter().find(|(_, selects)| *selects == shift) {
        let _ = decoder.decode_to_utf8_without_replacement(escape, output, false);
    }
    match multi_byte::decode(decoder, &input[..len], output) {
        Step::Text { read, written, .. } => Step::Text { read, written, shift },
        Step::Cut(cut) if len < input.len() => Step::Malformed(cut),
        obstacle => obstacle,
    }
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
        } else if let Step::Text { written: len, .. } = japanese::EUC_JP.decode(&pair, room) {
            written += len;
        } else {
            break;
        }
        read += 2;
    }
    (read, written)
}

/// Appends the bytes of `text`, up to the first character that has none, and updates `shift`.
/// Returns the length of the text that was encoded.
pub(super) fn encode(shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
    let mut read = if *shift == Shift::Initial { ascii_len(text.as_bytes()) } else { 0 };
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

/// Like [`encode`], for the characters that `encoding_rs` writes.
fn encode_standard(shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
    // The only way to put an encoder in a state is to have it encode a character of that set.
    let primer = match shift {
        Shift::Roman => "¥",
        Shift::Jis0208 => "あ",
        Shift::Katakana => {
            // No encoder can be in this state, which is found only in text that others wrote.
            output.extend_from_slice(TO_ASCII);
            *shift = Shift::Initial;
            ""
        }
        Shift::Initial | Shift::InsidePair => "",
    };
    let (start, mut encoder) = (output.len(), encoding_rs::ISO_2022_JP.new_encoder());
    let _ = encoder.encode_from_utf8_without_replacement(primer, &mut [0; 16], false);
    let read = multi_byte::encode(&mut encoder, text, output);
    // It returns to ASCII before a character that it lacks, but what stands in may not be ASCII.
    if output[start..].ends_with(TO_ASCII) {
        output.truncate(output.len() - TO_ASCII.len());
    }
    *shift = shift_after(&output[start..]).unwrap_or(*shift);
    read
}
