//! One character at a time, by `encoding_rs` and the standard library alone.

use encoding_rs::{DecoderResult, EncoderResult};
use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850};

/// The characters at the start of `bytes` and the count of bytes that they take, or the count of
/// bad bytes. Only Big5 gives two characters. `escape` is ISO-2022-JP's last escape sequence.
pub(crate) fn decode(name: &str, escape: &[u8], bytes: &[u8]) -> Result<(String, usize), usize> {
    let one = |character: Option<char>, len| Ok((character.ok_or(len)?.to_string(), len));
    let first = bytes[0];
    match name {
        "utf16le" | "utf16be" => {
            let order = if name == "utf16le" { u16::from_le_bytes } else { u16::from_be_bytes };
            let units: Vec<u16> = bytes.as_chunks().0.iter().take(2).map(|&u| order(u)).collect();
            match char::decode_utf16(units.clone()).next() {
                Some(Ok(character)) => one(Some(character), 2 * character.len_utf16()),
                Some(Err(_)) if units.len() == 2 || units[0] >= 0xDC00 => Err(2),
                _ => Err(bytes.len()),
            }
        }
        "utf32le" | "utf32be" => {
            let order = if name == "utf32le" { u32::from_le_bytes } else { u32::from_be_bytes };
            one(char::from_u32(order(*bytes.first_chunk().ok_or(bytes.len())?)), 4)
        }
        "ascii" => one(first.is_ascii().then_some(first.into()), 1),
        "latin1" => one(Some(first.into()), 1),
        "iso-8859-9" | "iso-8859-11" if first < 0xA0 => one(Some(first.into()), 1),
        "cp437" | "cp850" if first.is_ascii() => one(Some(first.into()), 1),
        "cp437" => one(Some(DECODING_TABLE_CP437[usize::from(first - 0x80)]), 1),
        "cp850" => one(Some(DECODING_TABLE_CP850[usize::from(first - 0x80)]), 1),
        _ => decode_standard(name, escape, bytes),
    }
}

fn standard(name: &str) -> &'static encoding_rs::Encoding {
    encoding_rs::Encoding::for_label(name.as_bytes()).expect(name)
}

fn decode_standard(name: &str, escape: &[u8], bytes: &[u8]) -> Result<(String, usize), usize> {
    if name == "iso-2022-jp" && bytes[0] == 0x1B {
        return Err(1);
    }
    let mut decoder = standard(name).new_decoder_without_bom_handling();
    let mut text = String::with_capacity(32);
    let _ = decoder.decode_to_string_without_replacement(escape, &mut text, false);
    for len in 1..=bytes.len() {
        let last = len == bytes.len();
        match decoder.decode_to_string_without_replacement(&bytes[len - 1..len], &mut text, last).0
        {
            // A cut gb18030 character is reported whole; in ISO-2022-JP an ESC cuts one short.
            DecoderResult::Malformed(bad, _) => return Err(bad.into()),
            _ if !text.is_empty() => return Ok((text, len)),
            _ => {}
        }
    }
    unreachable!("the last byte gives text or an error")
}

/// Encodes text that may come in several calls.
pub(crate) struct Encoder {
    name: &'static str,
    stateful: encoding_rs::Encoder,
}

impl Encoder {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, stateful: encoding_rs::ISO_2022_JP.new_encoder() }
    }

    pub(crate) fn encode(&mut self, character: char) -> Option<Vec<u8>> {
        let text = character.to_string();
        match self.name {
            "utf8" => Some(text.into_bytes()),
            "utf16le" => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            "utf16be" => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            "utf32le" => Some(u32::from(character).to_le_bytes().into()),
            "utf32be" => Some(u32::from(character).to_be_bytes().into()),
            "ascii" | "latin1" | "iso-8859-9" | "iso-8859-11" | "cp437" | "cp850" => (0..=255)
                .map(|byte| vec![byte])
                .find(|byte| decode(self.name, &[], byte).is_ok_and(|found| found.0 == text)),
            "iso-2022-jp" => feed(&mut self.stateful, &text, false),
            name => feed(&mut standard(name).new_encoder(), &text, true),
        }
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        feed(&mut self.stateful, "", true).unwrap()
    }
}

fn feed(encoder: &mut encoding_rs::Encoder, text: &str, last: bool) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(32);
    let (result, _) = encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, last);
    (result == EncoderResult::InputEmpty).then_some(bytes)
}

/// All of `text`, without the characters that the encoding lacks.
pub(crate) fn encode_mappable(name: &'static str, text: &str) -> Vec<u8> {
    let mut encoder = Encoder::new(name);
    let mappable = text.chars().filter(|&character| Encoder::new(name).encode(character).is_some());
    let bytes: Vec<u8> =
        mappable.flat_map(|character| encoder.encode(character).unwrap()).collect();
    [bytes, encoder.finish()].concat()
}
