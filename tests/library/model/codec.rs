//! One character at a time, by `encoding_rs`, tables that Python made and the standard library.

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::{DecoderResult, EncoderResult};

/// A code page as Python or iconv has it.
pub(crate) struct Page {
    pub(crate) characters: Vec<Option<char>>,
    pub(crate) bytes: HashMap<char, u8>,
}

/// The code pages that are not in the Encoding Standard, by name.
pub(crate) static PAGES: LazyLock<HashMap<&str, Page>> = LazyLock::new(|| {
    let parse = |cell: &str| char::from_u32(u32::from_str_radix(cell, 16).ok()?);
    let rows = include_str!("../../../fixtures/python/code_pages.txt").lines();
    rows.map(|row| {
        let (name, cells) = row.split_once(' ').unwrap();
        let characters = cells.split(' ').map(|cell| parse(cell.trim_end_matches('*'))).collect();
        let bytes = cells.split(' ').zip(0..=255).filter_map(|(cell, b)| Some((parse(cell)?, b)));
        (name, Page { characters, bytes: bytes.collect() })
    })
    .collect()
});

/// The cells of JIS X 0208 in which iconv has characters that the Encoding Standard does not write.
pub(crate) const JIS_SPELLINGS: [(char, [u8; 2]); 6] = [
    ('〜', [0x21, 0x41]),
    ('‖', [0x21, 0x42]),
    ('—', [0x21, 0x3D]),
    ('¢', [0x21, 0x71]),
    ('£', [0x21, 0x72]),
    ('¬', [0x22, 0x4C]),
];

/// For the encodings that write all that they read, the first code that reads as each character.
static READ_CODES: LazyLock<HashMap<(&str, String), Vec<u8>>> = LazyLock::new(|| {
    let mut codes = HashMap::new();
    for (name, prefix) in [("shift_jis", &b""[..]), ("euc-jp", b"\x8F"), ("big5-hkscs", b"")] {
        for pair in (0x8000..=u16::MAX).map(u16::to_be_bytes) {
            let code = [prefix, &pair].concat();
            if let Ok((text, len)) = decode(name, &[], &code)
                && len == code.len()
            {
                codes.entry((name, text)).or_insert(code);
            }
        }
    }
    codes
});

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
        _ => match PAGES.get(name) {
            Some(page) => one(page.characters[usize::from(first)], 1),
            None => decode_standard(name, escape, bytes),
        },
    }
}

/// Whether `bytes`, which [`decode`] refuses, are only the start of a character.
pub(crate) fn is_cut(name: &str, escape: &[u8], bytes: &[u8]) -> bool {
    match name {
        "utf16le" | "utf16be" => {
            let high = bytes.get(usize::from(name == "utf16le"));
            bytes.len() < 2 || bytes.len() < 4 && matches!(high, Some(0xD8..=0xDB))
        }
        "utf32le" | "utf32be" => bytes.len() < 4,
        _ if PAGES.contains_key(name) => false,
        "iso-2022-jp" if bytes[0] == 0x1B => matches!(bytes[1..], [] | [b'(' | b'$']),
        _ => {
            let mut decoder = standard(name).new_decoder_without_bom_handling();
            let mut text = String::with_capacity(32);
            let _ = decoder.decode_to_string_without_replacement(escape, &mut text, false);
            let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, false);
            result == DecoderResult::InputEmpty
        }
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
        let (text, respelt) = (character.to_string(), self.respell(character));
        match self.name {
            "utf8" => Some(text.into_bytes()),
            "utf16le" => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            "utf16be" => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            "utf32le" => Some(u32::from(character).to_le_bytes().into()),
            "utf32be" => Some(u32::from(character).to_be_bytes().into()),
            "iso-2022-jp" => feed(&mut self.stateful, &respelt, false),
            name => match PAGES.get(name) {
                Some(page) => page.bytes.get(&character).map(|&byte| vec![byte]),
                None => feed(&mut standard(name).new_encoder(), &respelt, true)
                    .or_else(|| READ_CODES.get(&(name, text)).cloned()),
            },
        }
    }

    /// For one of the [`JIS_SPELLINGS`], what the Encoding Standard reads from its cell.
    fn respell(&self, character: char) -> String {
        let is_japanese = matches!(self.name, "shift_jis" | "euc-jp" | "iso-2022-jp");
        match JIS_SPELLINGS.iter().find(|(spelling, _)| is_japanese && *spelling == character) {
            Some((_, cell)) => decode("iso-2022-jp", b"\x1B$B", cell).unwrap().0,
            None => character.into(),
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
