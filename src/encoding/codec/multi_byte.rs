//! The East Asian encodings, through `encoding_rs`.
//!
//! Every call starts a new decoder at a character boundary. A used one holds bytes that it has
//! counted as read, most of all after an error, and those would put positions out.

use std::collections::HashMap;
use std::fmt;

use encoding_rs::{Decoder, DecoderResult, Encoder, EncoderResult, Encoding};

use super::char_cache::{CharCache, new_char_cache};
use super::step::Step;
use super::utf8;

pub(crate) static EUC_KR: MultiByte =
    MultiByte::new(encoding_rs::EUC_KR, new_char_cache!(), encode_char);
pub(crate) static GBK: MultiByte = MultiByte::new(encoding_rs::GBK, new_char_cache!(), encode_char);
pub(crate) static GB18030: MultiByte =
    MultiByte::new(encoding_rs::GB18030, new_char_cache!(), encode_char);

/// Appends the bytes of one character, or returns false if it has none.
type EncodeChar = fn(&'static Encoding, char, &mut Vec<u8>) -> bool;

/// A codec that looks each character up in a cache, and asks `encoding_rs` about a new one.
pub(crate) struct MultiByte {
    standard: &'static Encoding,
    cache: &'static CharCache,
    /// [`encode_char`], unless the codec writes more than `encoding_rs` does.
    encode_char: EncodeChar,
}

impl MultiByte {
    pub(super) const fn new(
        standard: &'static Encoding,
        cache: &'static CharCache,
        encode_char: EncodeChar,
    ) -> Self {
        Self { standard, cache, encode_char }
    }

    pub(super) fn decode(&self, input: &[u8], output: &mut [u8]) -> Step {
        // Shift_JIS has its half-width katakana, of one byte each, among the leads.
        let singles = if self.standard == encoding_rs::SHIFT_JIS { 0x40 } else { 0 };
        let is_lead = |byte: u8| (byte > 0x80) & (byte.wrapping_sub(0xA0) >= singles);
        let ask = |bytes, output: &mut [u8]| {
            decode(self.standard.new_decoder_without_bom_handling(), bytes, output)
        };
        let (mut read, mut written) = (0, 0);
        loop {
            let known = self.cache.decode(is_lead, &input[read..], &mut output[written..]);
            (read, written) = (read + known.0, written + known.1);
            let (rest, room) = (&input[read..], &mut output[written..]);
            let Some(next) =
                rest.first().and_then(|&first| rest.get(..1 + usize::from(is_lead(first))))
            else {
                break;
            };
            let Step::Text { written: len, .. } = ask(next, room) else { break };
            self.cache.learn_text(next, &room[..len]);
            (read, written) = (read + next.len(), written + len);
        }
        // What is left starts with a longer character, a cut one or an error.
        match ask(&input[read..], &mut output[written..]) {
            Step::Text { read: more, written: len, shift } => {
                Step::Text { read: read + more, written: written + len, shift }
            }
            obstacle => Step::text_or(read, written, obstacle),
        }
    }

    /// Appends the bytes of `units`, up to the first character that has none. Returns the count of
    /// units that were encoded.
    #[inline]
    pub(super) fn encode(&self, units: &[u16], output: &mut Vec<u8>) -> usize {
        // The cache zeroes room for all that it is given, and may then stop at once.
        const STEP: usize = 128;
        let mut count = 0;
        while count < units.len() {
            let step = &units[count..units.len().min(count + STEP)];
            let known = self.cache.encode(step, output);
            count += known;
            if known < step.len() {
                match char::decode_utf16(units[count..].iter().copied()).next() {
                    Some(Ok(new)) if self.encode_new(new, output) => count += new.len_utf16(),
                    _ => break,
                }
            }
        }
        count
    }

    /// Appends the bytes of a character that is not in the cache, or returns false.
    fn encode_new(&self, character: char, output: &mut Vec<u8>) -> bool {
        let start = output.len();
        let is_known = (self.encode_char)(self.standard, character, output);
        self.cache.learn_bytes(character, &output[start..]);
        is_known
    }

    /// Steps over as many characters of `raw`, which is known to be valid, as `text` has.
    pub(super) fn raw_len(&self, text: &str, raw: &[u8]) -> usize {
        fn walk(chars: usize, raw: &[u8], width: impl Fn(&[u8]) -> usize) -> usize {
            (0..chars).fold(0, |offset, _| offset + width(&raw[offset..]))
        }
        let chars = utf8::count_chars(text);
        if chars == text.len() {
            chars
        } else if self.standard == encoding_rs::SHIFT_JIS {
            walk(chars, raw, |bytes| 1 + usize::from(matches!(bytes[0], 0x81..=0x9F | 0xE0..)))
        } else if self.standard == encoding_rs::EUC_JP {
            walk(chars, raw, |bytes| {
                1 + usize::from(bytes[0] > 0x80) + usize::from(bytes[0] == 0x8F)
            })
        } else {
            // Only in GBK and gb18030 is a digit valid as a second byte.
            walk(chars, raw, |bytes| match bytes {
                [0x81..=0xFE, b'0'..=b'9', ..] => 4,
                _ => 1 + usize::from(bytes[0] > 0x80),
            })
        }
    }
}

impl fmt::Debug for MultiByte {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.standard.fmt(f)
    }
}

/// Decodes as much of `input` as `decoder` can without holding any of it back.
pub(super) fn decode(mut decoder: Decoder, input: &[u8], output: &mut [u8]) -> Step {
    let (result, read, written) = decoder.decode_to_utf8_without_replacement(input, output, false);
    if let DecoderResult::Malformed(bad, after) = result {
        let good = read - usize::from(bad + after);
        return Step::text_or(good, written, Step::Malformed(bad.into()));
    }
    // Ending the stream makes the decoder report the bytes that it holds.
    let held = match decoder.decode_to_utf8_without_replacement(&[], &mut [0; 4], true).0 {
        DecoderResult::Malformed(bad, after) => usize::from(bad + after),
        DecoderResult::InputEmpty | DecoderResult::OutputFull => 0,
    };
    Step::text_or(read - held, written, Step::Cut(held))
}

/// Appends the bytes of `text`, up to the first character that has none. Returns the length of
/// the text that was encoded.
pub(super) fn encode(encoder: &mut Encoder, text: &str, output: &mut Vec<u8>) -> usize {
    let mut read = 0;
    loop {
        // Nearly always enough. The `to_vec` form is avoided: it touches all spare capacity.
        let start = output.len();
        output.resize(start + text.len() - read + 8, 0);
        let (result, just_read, written) = encoder.encode_from_utf8_without_replacement(
            &text[read..],
            &mut output[start..],
            false,
        );
        output.truncate(start + written);
        read += just_read;
        match result {
            EncoderResult::InputEmpty => return read,
            EncoderResult::Unmappable(_) => return text.floor_char_boundary(read - 1),
            EncoderResult::OutputFull => {}
        }
    }
}

/// Appends the bytes that the Encoding Standard gives to `character`, or returns false.
pub(super) fn encode_char(
    standard: &'static Encoding,
    character: char,
    output: &mut Vec<u8>,
) -> bool {
    encode(&mut standard.new_encoder(), character.encode_utf8(&mut [0; 4]), output) > 0
}

/// Turns a decoder into a table for encoding: each character that one of `codes` stands for, with
/// the first such code.
pub(super) fn codes_by_character<const LEN: usize>(
    standard: &'static Encoding,
    codes: impl Iterator<Item = [u8; LEN]>,
) -> HashMap<char, [u8; LEN]> {
    let mut table = HashMap::new();
    for code in codes {
        let text = standard.decode_without_bom_handling_and_without_replacement(&code);
        if let Some(character) = text.and_then(|text| text.parse().ok()) {
            table.entry(character).or_insert(code);
        }
    }
    table
}
