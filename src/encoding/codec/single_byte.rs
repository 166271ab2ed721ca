//! Code pages with one byte to a character, as tables that are built on first use.

use std::fmt;
use std::sync::OnceLock;

use super::step::Step;

/// Few enough bytes that the length of their UTF-8 fits in a byte.
const BLOCK: usize = 64;

/// The room that [`CodePage::decode`] needs past its result.
pub(super) const SLACK: usize = 256 + 4;

/// Where the characters of a code page come from.
#[derive(Debug)]
pub(crate) enum Source {
    Ascii,
    Latin1,
    /// An encoding of the Encoding Standard, as `encoding_rs` defines it.
    Standard(&'static encoding_rs::Encoding),
    /// An ISO 8859 part that the Encoding Standard knows only by this Windows superset, which has
    /// letters where the original has the C1 controls.
    IsoWithin(&'static encoding_rs::Encoding),
    /// The upper half, from `oem_cp`.
    Dos(&'static [char; 128]),
    DosWithGaps(&'static [Option<char>; 128]),
    /// One of [`code_page_tables`](super::code_page_tables).
    Table(&'static [u16]),
}

impl Source {
    fn character(&self, byte: u8) -> Option<char> {
        match (self, byte) {
            (Self::Table(points), _) => match (usize::from(byte) + points.len()).checked_sub(256) {
                Some(index) => char::from_u32(points[index].into()).filter(|&c| c != '\u{FFFF}'),
                None => Some(byte.into()),
            },
            (_, ..0x80) | (Self::Latin1, _) | (Self::IsoWithin(_), ..0xA0) => Some(byte.into()),
            (Self::Ascii, _) => None,
            (Self::Standard(encoding) | Self::IsoWithin(encoding), _) => encoding
                .decode_without_bom_handling_and_without_replacement(&[byte])?
                .chars()
                .next(),
            (Self::Dos(upper_half), _) => Some(upper_half[usize::from(byte - 0x80)]),
            (Self::DosWithGaps(upper_half), _) => upper_half[usize::from(byte - 0x80)],
        }
    }
}

pub(crate) struct CodePage {
    source: Source,
    decoding: OnceLock<Box<DecodeTable>>,
    encoding: OnceLock<EncodeTable>,
}

struct EncodeTable {
    /// The byte of each UTF-16 unit, or 0 if it has none.
    bytes: Box<[u8; 1 << 16]>,
    alphabet: Alphabet,
    /// Each ASCII character is written as its ASCII byte. EBCDIC is the main exception.
    keeps_ascii: bool,
}

/// The longest run of characters from U+0080 to U+07FF that are in the same order as their bytes.
/// In most code pages these are the letters, which then need no table.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(crate) struct Alphabet {
    pub(crate) first: u16,
    /// At most 128.
    pub(crate) len: u8,
    pub(crate) first_byte: u8,
}

/// The UTF-8 of each byte, and its length, which is 0 if the byte has no character.
struct DecodeTable {
    utf8: [[u8; 4]; 256],
    len: [u8; 256],
    has_gaps: bool,
    /// Each ASCII byte is read as its ASCII character.
    keeps_ascii: bool,
}

impl CodePage {
    pub(crate) const fn new(source: Source) -> Self {
        Self { source, decoding: OnceLock::new(), encoding: OnceLock::new() }
    }

    pub(super) fn decode(&self, input: &[u8], output: &mut [u8]) -> Step {
        let table = self.decoding.get_or_init(|| Box::new(DecodeTable::of(&self.source)));
        let is_gap = |byte: &u8| table.len[usize::from(*byte)] == 0;
        let (mut read, mut written) = (0, 0);
        for mut block in input.chunks(BLOCK) {
            let room = output[written..].first_chunk_mut().expect("the output has slack");
            let gap = if table.has_gaps && !(table.keeps_ascii && block.is_ascii()) {
                block.iter().position(is_gap)
            } else {
                None
            };
            block = &block[..gap.unwrap_or(block.len())];
            (read, written) = (read + block.len(), written + table.convert(block, room));
            if gap.is_some() {
                break;
            }
        }
        Step::text_or(read, written, Step::Malformed(1))
    }

    /// Appends all of `text` if it is only ASCII and the page's [`Alphabet`], and otherwise nothing.
    #[inline]
    pub(super) fn try_encode(&self, text: &str, output: &mut Vec<u8>) -> bool {
        let table = self.encoding();
        if !table.keeps_ascii {
            return false;
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = crate::kernel::x86::Avx2::detect() {
            let start = output.len();
            output.resize(start + text.len() + 16, 0);
            let len = avx2.utf8_to_alphabet(table.alphabet, text, &mut output[start..]);
            output.truncate(start + len.unwrap_or(0));
            return len.is_some();
        }
        text.is_ascii().then(|| output.extend_from_slice(text.as_bytes())).is_some()
    }

    /// Appends a byte for each of `units`, up to the first that has none. Returns how many.
    pub(super) fn encode(&self, units: &[u16], output: &mut Vec<u8>) -> usize {
        let (table, start) = (&self.encoding().bytes, output.len());
        output.extend(units.iter().map(|&unit| table[usize::from(unit)]));
        let unmapped = memchr::memchr_iter(0, &output[start..]).find(|&index| units[index] != 0);
        let count = unmapped.unwrap_or(units.len());
        output.truncate(start + count);
        count
    }

    #[inline]
    fn encoding(&self) -> &EncodeTable {
        self.encoding.get_or_init(|| EncodeTable::of(&self.source))
    }
}

impl EncodeTable {
    fn of(source: &Source) -> Self {
        let unit = |byte| source.character(byte).and_then(|found| u16::try_from(found).ok());
        let mut pairs: Vec<(u16, u8)> =
            (0..=u8::MAX).filter_map(|byte| Some((unit(byte)?, byte))).collect();
        let mut bytes = Box::new([0; 1 << 16]);
        // Of two bytes for one character, the later is written, as in Python.
        for &(unit, byte) in &pairs {
            bytes[usize::from(unit)] = byte;
        }
        pairs.retain(|&(unit, byte)| {
            (0x80..0x800).contains(&unit) && bytes[usize::from(unit)] == byte
        });
        let runs = pairs.chunk_by(|one, next| (one.0 + 1, one.1 + 1) == *next);
        let longest = runs.max_by_key(|run| run.len()).unwrap_or_default();
        let (first, first_byte) = longest.first().copied().unwrap_or((0x80, 0));
        let alphabet = Alphabet { first, len: longest.len() as u8, first_byte };
        let keeps_ascii = (0..0x80).all(|ascii| bytes[usize::from(ascii)] == ascii);
        Self { bytes, alphabet, keeps_ascii }
    }
}

impl DecodeTable {
    fn of(source: &Source) -> Self {
        let keeps_ascii = (0..0x80).all(|byte| source.character(byte) == Some(byte.into()));
        let mut table = Self { utf8: [[0; 4]; 256], len: [0; 256], has_gaps: false, keeps_ascii };
        for (byte, (utf8, len)) in (0..=u8::MAX).zip(table.utf8.iter_mut().zip(&mut table.len)) {
            *len = source
                .character(byte)
                .map_or(0, |character| character.encode_utf8(utf8).len() as u8);
        }
        Self { has_gaps: table.len.contains(&0), ..table }
    }

    /// Converts up to a [`BLOCK`]. An index of one byte cannot leave `room`, so none is checked.
    #[inline]
    fn convert(&self, block: &[u8], room: &mut [u8; SLACK]) -> usize {
        if let Ok(whole) = <&[u8; BLOCK]>::try_from(block)
            && self.keeps_ascii
            && whole.is_ascii()
        {
            room[..BLOCK].copy_from_slice(whole);
            return BLOCK;
        }
        let mut end = 0u8;
        for &byte in block {
            room[usize::from(end)..][..4].copy_from_slice(&self.utf8[usize::from(byte)]);
            end = end.wrapping_add(self.len[usize::from(byte)]);
        }
        end.into()
    }
}

impl fmt::Debug for CodePage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.fmt(f)
    }
}
