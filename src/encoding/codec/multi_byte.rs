//! The East Asian encodings, through `encoding_rs`.
//!
//! Every call starts a new decoder at a character boundary. A decoder that is reused may hold bytes
//! that it has already reported as read, especially after an error, and the file's offsets would
//! then be wrong.

use std::collections::HashMap;
use std::hint::select_unpredictable;

use encoding_rs::{Decoder, DecoderResult, Encoder, EncoderResult, Encoding};

use super::codec::{Codec, Shift, Step};
use super::damaged::StandIn;
use super::unicode::count_chars;
use crate::char_boundary;
use crate::kernel::{self, ByteRange, CodeTable, Leads};

/// A reference to a new, empty [`CharCache`]. Each is a static of its own, since only a static
/// that is all zeros takes no room in the program's file.
macro_rules! new_char_cache {
    () => {{
        static CACHE: CharCache = CharCache::new();
        &CACHE
    }};
}
pub(super) use new_char_cache;

pub(crate) static EUC_KR: MultiByte = MultiByte {
    standard: encoding_rs::EUC_KR,
    layout: Layout::PAIRS,
    cache: new_char_cache!(),
    encode_char,
    superset: None,
};

pub(crate) static GB18030: MultiByte = MultiByte {
    standard: encoding_rs::GB18030,
    layout: Layout { has_four_byte_codes: true, ..Layout::PAIRS },
    cache: new_char_cache!(),
    encode_char,
    superset: None,
};

pub(crate) static GBK: MultiByte = MultiByte {
    standard: encoding_rs::GBK,
    cache: new_char_cache!(),
    superset: Some("gb18030"),
    ..GB18030
};

/// The codec of one East Asian encoding. It looks each character up in a cache, and asks
/// `encoding_rs` only about those that it has not met before.
pub(crate) struct MultiByte {
    pub(super) standard: &'static Encoding,
    pub(super) layout: Layout,
    pub(super) cache: &'static CharCache,
    /// [`encode_char`], unless the codec writes more than `encoding_rs` does.
    pub(super) encode_char: fn(&'static Encoding, char, &mut Vec<u8>) -> bool,
    pub(super) superset: Option<&'static str>,
}

/// How the first bytes of a character tell its length.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The bytes that start a character of more than one.
    pub(super) leads: Leads,
    /// The lead byte that starts a character of three bytes, as 0x8F does in EUC-JP.
    pub(super) lead_of_three: Option<u8>,
    /// Whether a lead byte and a digit start a character of four bytes, as in GB18030.
    pub(super) has_four_byte_codes: bool,
}

impl Layout {
    /// Every byte above 0x80 starts a pair.
    pub(super) const PAIRS: Self = Self {
        leads: Leads([ByteRange::new(0x81, 0xFF); 2]),
        lead_of_three: None,
        has_four_byte_codes: false,
    };

    /// The length of the valid character at the start of `bytes`.
    #[inline]
    fn char_len(self, bytes: &[u8]) -> usize {
        match *bytes {
            [lead, b'0'..=b'9', ..] if self.has_four_byte_codes && self.leads.contains(lead) => 4,
            _ => {
                let is_triple = self.lead_of_three == Some(bytes[0]);
                1 + usize::from(self.leads.contains(bytes[0])) + usize::from(is_triple)
            }
        }
    }
}

/// What `encoding_rs` has said about each character so far. A look-up here has no branch on the
/// script of the character, which makes mixed text several times faster.
pub(super) struct CharCache {
    /// The UTF-8 of each byte or pair.
    text: CodeTable,
    /// For each byte or pair that is not a character, the bytes of it that count as malformed.
    faults: CodeTable,
    /// The bytes of each UTF-16 unit.
    bytes: CodeTable,
}

impl CharCache {
    pub(super) const fn new() -> Self {
        Self { text: CodeTable::new(), faults: CodeTable::new(), bytes: CodeTable::new() }
    }
}

impl Codec for MultiByte {
    fn decode(&self, _: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (leads, table) = (self.layout.leads, &self.cache.text);
        let ask = |bytes, output: &mut [u8]| {
            decode(self.standard.new_decoder_without_bom_handling(), bytes, output)
        };
        let (mut read, mut written) = (0, 0);
        loop {
            let known =
                kernel::double_bytes_to_utf8(table, leads, &input[read..], &mut output[written..]);
            (read, written) = (read + known.0, written + known.1);
            let (rest, room) = (&input[read..], &mut output[written..]);
            if rest.is_empty() {
                return Step::Text { read, written, shift: Shift::INITIAL };
            }
            let Some((code, width)) = leads.first_code(rest) else { break };
            match ask(&rest[..width], room) {
                Step::Text { written: len, .. } => {
                    table.insert(code, &room[..len]);
                    (read, written) = (read + width, written + len);
                }
                Step::Cut(_) => break,
                Step::Malformed(len) => {
                    self.cache.faults.insert(code, &rest[..len]);
                    return Step::text_or(read, written, Step::Malformed(len));
                }
            }
        }
        // What is left starts with a longer character or a cut one.
        match ask(&input[read..], &mut output[written..]) {
            Step::Text { read: more, written: len, shift } => {
                Step::Text { read: read + more, written: written + len, shift }
            }
            obstacle => Step::text_or(read, written, obstacle),
        }
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        match kernel::utf8_to_double_bytes(&self.cache.bytes, text, output) {
            all if all == text.len() => all,
            some => some + self.encode_and_learn(&text[some..], output),
        }
    }

    fn raw_len(&self, _: Shift, text: &str, raw: &[u8]) -> usize {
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

    fn is_lead(&self, byte: u8) -> bool {
        self.layout.leads.contains(byte)
    }

    fn superset(&self) -> Option<&'static str> {
        self.superset
    }

    /// The stretch ends at the first byte or pair that is not in the cache.
    fn decode_damaged(&self, stand_in: StandIn, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        /// The stretch also ends after this many bytes without a fault. The limit is high because
        /// in the wrong encoding most pairs are still valid.
        const HEALTHY: usize = 96;
        let (mut read, mut written, mut good_end, mut fault_end) = (0, 0, 0, 0);
        while read < fault_end + HEALTHY
            && let Some((len, utf8, utf8_len)) = self.recall(&input[read..])
        {
            written += stand_in.put(utf8, utf8_len, &mut output[written..]);
            read += len;
            good_end = select_unpredictable(utf8_len > 0, read, good_end);
            fault_end = select_unpredictable(utf8_len > 0, fault_end, read);
        }
        (stand_in.end(read, || good_end), written)
    }

    fn measure_damaged(&self, raw: &[u8]) -> (usize, usize) {
        let (len, _, utf8_len) = self.recall(raw).expect("the cache forgets nothing");
        (len, utf8_len)
    }
}

impl MultiByte {
    /// Looks up the character or fault at the start of `bytes` in the cache. Returns its length in
    /// `bytes`, its UTF-8, and the length of the UTF-8, which is 0 for a fault. Returns `None` if
    /// [`Self::decode`] has not met it yet.
    #[inline(always)]
    pub(super) fn recall(&self, bytes: &[u8]) -> Option<(usize, [u8; 4], usize)> {
        let (code, width) = self.layout.leads.first_code(bytes)?;
        let (utf8, utf8_len) = self.cache.text.get(code);
        let len = select_unpredictable(utf8_len > 0, width, self.cache.faults.get(code).1);
        (len > 0).then_some((len, utf8, utf8_len))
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

    /// [`Self::raw_len`], by stepping over as many characters of `raw` as `text` has.
    fn walk(&self, text: &str, raw: &[u8]) -> usize {
        match count_chars(text) {
            ascii if ascii == text.len() => ascii,
            chars => (0..chars).fold(0, |len, _| len + self.layout.char_len(&raw[len..])),
        }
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
            EncoderResult::Unmappable(_) => return char_boundary::floor(text, read - 1),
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
