//! Code pages with one byte to a character, as tables that are built on first use.

use std::fmt;
use std::sync::OnceLock;

use super::{Endian, Step, utf16};

/// Stands for a byte that has no character. UTF-16 conversion stops at it, as it is a lone surrogate.
const UNASSIGNED: u16 = 0xDC00;

/// Where the upper half of a code page comes from. The lower half is always ASCII.
#[derive(Debug)]
pub(super) enum Source {
    Ascii,
    Latin1,
    /// An encoding of the Encoding Standard, as `encoding_rs` defines it.
    Standard(&'static encoding_rs::Encoding),
    /// An ISO 8859 part that the Encoding Standard knows only by this Windows superset, which has
    /// letters where the original has the C1 controls.
    IsoWithin(&'static encoding_rs::Encoding),
    Dos(&'static [char; 128]),
}

impl Source {
    fn character(&self, byte: u8) -> Option<char> {
        match (self, byte) {
            (_, ..0x80) | (Self::Latin1, _) | (Self::IsoWithin(_), ..0xA0) => Some(byte.into()),
            (Self::Ascii, _) => None,
            (Self::Standard(encoding) | Self::IsoWithin(encoding), _) => encoding
                .decode_without_bom_handling_and_without_replacement(&[byte])?
                .chars()
                .next(),
            (Self::Dos(upper_half), _) => Some(upper_half[usize::from(byte - 0x80)]),
        }
    }

    fn unit(&self, byte: u8) -> Option<u16> {
        u16::try_from(self.character(byte)?).ok()
    }
}

pub(crate) struct CodePage {
    source: Source,
    /// The little-endian UTF-16 unit of each byte.
    units: OnceLock<Box<[[u8; 2]; 256]>>,
    /// The byte of each UTF-16 unit, or 0 if it has none.
    bytes: OnceLock<Box<[u8; 1 << 16]>>,
}

impl CodePage {
    pub(super) const fn new(source: Source) -> Self {
        Self { source, units: OnceLock::new(), bytes: OnceLock::new() }
    }

    pub(super) fn decode(&self, input: &[u8], output: &mut [u8]) -> Step {
        let table = self.units.get_or_init(|| {
            let unit = |byte| self.source.unit(byte as u8).unwrap_or(UNASSIGNED).to_le_bytes();
            Box::new(std::array::from_fn(unit))
        });
        let mut units = [[0; 2]; 512];
        let (mut read, mut written) = (0, 0);
        for block in input.chunks(units.len()) {
            let done = if block.is_ascii() {
                output[written..][..block.len()].copy_from_slice(block);
                (block.len(), block.len())
            } else {
                for (unit, &byte) in units.iter_mut().zip(block) {
                    *unit = table[usize::from(byte)];
                }
                utf16::to_utf8(Endian::Little, &units[..block.len()], &mut output[written..])
            };
            (read, written) = (read + done.0, written + done.1);
            if done.0 < block.len() {
                break;
            }
        }
        Step::text_or(read, written, Step::Malformed(1))
    }

    /// Appends a byte for each of `units`, up to the first that has none. Returns how many.
    pub(super) fn encode(&self, units: &[u16], output: &mut Vec<u8>) -> usize {
        let table = self.bytes.get_or_init(|| {
            let mut table = Box::new([0; 1 << 16]);
            for byte in 0..=u8::MAX {
                if let Some(unit) = self.source.unit(byte) {
                    table[usize::from(unit)] = byte;
                }
            }
            table
        });
        let start = output.len();
        output.extend(units.iter().map(|&unit| table[usize::from(unit)]));
        let bytes = &output[start..];
        let unmapped = memchr::memchr_iter(0, bytes).find(|&index| units[index] != 0);
        let count = unmapped.unwrap_or(units.len());
        output.truncate(start + count);
        count
    }
}

impl fmt::Debug for CodePage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.fmt(f)
    }
}
