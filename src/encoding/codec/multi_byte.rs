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
use crate::kernel::{self, ByteRange, Leads};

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
        let resumes_at = if self.standard == encoding_rs::SHIFT_JIS { 0xE0 } else { 0xA0 };
        let leads = Leads([ByteRange::new(0x81, 0x9F), ByteRange::new(resumes_at, 0xFF)]);
        let table = &self.cache.text;
        let ask = |bytes, output: &mut [u8]| {
            decode(self.standard.new_decoder_without_bom_handling(), bytes, output)
        };
        let (mut read, mut written) = (0, 0);
        loop {
            let known =
                kernel::double_bytes_to_utf8(table, leads, &input[read..], &mut output[written..]);
            (read, written) = (read + known.0, written + known.1);
            let (rest, room) = (&input[read..], &mut output[written..]);
            let Some(next) =
                rest.first().and_then(|&first| rest.get(..1 + usize::from(leads.contains(first))))
            else {
                break;
            };
            let Step::Text { written: len, .. } = ask(next, room) else { break };
            table.insert(
                next.iter().fold(0, |code, &byte| code << 8 | u16::from(byte)),
                &room[..len],
            );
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

    /// Appends the bytes of `text`, up to the first character that has none. Returns the length of
    /// the text that was encoded.
    #[inline]
    pub(super) fn encode(&self, text: &str, output: &mut Vec<u8>) -> usize {
        match kernel::utf8_to_double_bytes(&self.cache.bytes, text, output) {
            all if all == text.len() => all,
            some => some + self.encode_and_learn(&text[some..], output),
        }
    }

    /// [`Self::encode`] for text with characters that are not in the cache.
    #[cold]
    fn encode_and_learn(&self, text: &str, output: &mut Vec<u8>) -> usize {
        let (table, mut read) = (&self.cache.bytes, 0);
        while let Some(character) = text[read..].chars().next() {
            let (unit, start) = (u16::try_from(character).ok(), output.len());
            if unit.is_some_and(|unit| table.contains(unit)) {
                read += kernel::utf8_to_double_bytes(table, &text[read..], output);
                continue;
            }
            if !(self.encode_char)(self.standard, character, output) {
                break;
            }
            if let Some(unit) = unit {
                table.insert(unit, &output[start..]);
            }
            read += character.len_utf8();
        }
        read
    }

    /// How many of the bytes at the start of `raw`, which are known to be valid, decoded to `text`.
    #[inline]
    pub(super) fn raw_len(&self, text: &str, raw: &[u8]) -> usize {
        // These bytes are never part of a longer character, so the nth in `text` is the nth in
        // `raw`. That holds even where the reader has turned a CR into an LF.
        const BREAKS: ByteRange = ByteRange::new(b'\n', b'\r');
        let Some(last) = text.bytes().rposition(|byte| BREAKS.contains(byte)) else {
            return self.walk(text, raw);
        };
        let before = kernel::count_bytes(&text.as_bytes()[..last], BREAKS);
        let lines = 1 + kernel::find_byte(raw, BREAKS, before).expect("`raw` has what `text` has");
        match &text[last + 1..] {
            "" => lines,
            rest => lines + self.walk(rest, &raw[lines..]),
        }
    }

    /// [`Self::raw_len`], by stepping over as many characters of `raw` as `text` has.
    fn walk(&self, text: &str, raw: &[u8]) -> usize {
        fn step(chars: usize, raw: &[u8], width: impl Fn(&[u8]) -> usize) -> usize {
            (0..chars).fold(0, |offset, _| offset + width(&raw[offset..]))
        }
        let chars = utf8::count_chars(text);
        if chars == text.len() {
            chars
        } else if self.standard == encoding_rs::SHIFT_JIS {
            step(chars, raw, |bytes| 1 + usize::from(matches!(bytes[0], 0x81..=0x9F | 0xE0..)))
        } else if self.standard == encoding_rs::EUC_JP {
            step(chars, raw, |bytes| {
                1 + usize::from(bytes[0] > 0x80) + usize::from(bytes[0] == 0x8F)
            })
        } else {
            // Only in GBK and gb18030 is a digit valid as a second byte.
            step(chars, raw, |bytes| match bytes {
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
