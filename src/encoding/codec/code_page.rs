//! Code pages with one byte to a character, as tables that are built on first use.

use std::array;
use std::sync::OnceLock;

use super::codec::{Codec, Shift, Step};
use super::damaged::{StandIn, ascii_end};
use super::unicode::count_chars;
use crate::kernel::{self, ByteDecoding, ByteEncoding};

/// Where the characters of a code page come from.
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
    /// The upper half from `oem_cp`, for a page in which some bytes have no character.
    DosWithGaps(&'static [Option<char>; 128]),
    /// One of [`code_page_tables`](super::code_page_tables).
    Table(&'static [u16]),
    /// An EBCDIC table from the same module, with LF and NEL exchanged, as on z/OS UNIX.
    SwappedLfNl(&'static [u16]),
}

impl Source {
    fn character(&self, byte: u8) -> Option<char> {
        match (self, byte) {
            (Self::SwappedLfNl(_), 0x15) => Some('\n'),
            (Self::SwappedLfNl(_), 0x25) => Some('\u{85}'),
            (Self::SwappedLfNl(points), _) => Self::Table(points).character(byte),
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

/// The codec of a code page. The table for each direction is built when it is first used.
pub(crate) struct CodePage {
    source: Source,
    decoding: OnceLock<Box<ByteDecoding>>,
    encoding: OnceLock<Box<ByteEncoding>>,
}

impl CodePage {
    pub(crate) const fn new(source: Source) -> Self {
        Self { source, decoding: OnceLock::new(), encoding: OnceLock::new() }
    }

    #[inline]
    fn decoding(&self) -> &ByteDecoding {
        self.decoding.get_or_init(|| Box::new(ByteDecoding::new(&self.characters())))
    }

    #[inline]
    fn encoding(&self) -> &ByteEncoding {
        self.encoding.get_or_init(|| Box::new(ByteEncoding::new(&self.characters())))
    }

    fn characters(&self) -> [Option<char>; 256] {
        array::from_fn(|byte| self.source.character(byte as u8))
    }
}

impl Codec for CodePage {
    fn decode(&self, _: Shift, input: &[u8], output: &mut [u8]) -> Step {
        let (read, written) = kernel::single_bytes_to_utf8(self.decoding(), input, output);
        Step::text_or(read, written, Step::Malformed(1))
    }

    fn encode(&self, _: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize {
        kernel::utf8_to_single_bytes(self.encoding(), text, output)
    }

    fn raw_len(&self, _: Shift, text: &str, _: &[u8]) -> usize {
        count_chars(text)
    }

    fn is_single_byte(&self) -> bool {
        true
    }

    fn reads_ascii_as_is(&self) -> bool {
        self.decoding().keeps_ascii
    }

    fn writes_ascii_as_is(&self) -> bool {
        self.encoding().keeps_ascii
    }

    fn superset(&self) -> Option<&'static str> {
        match self.source {
            Source::Latin1 => Some("windows-1252"),
            Source::IsoWithin(windows) => Some(windows.name()),
            // The two differ only in the order in which a browser shows the letters.
            Source::Standard(page) if page == encoding_rs::ISO_8859_8_I => Some("iso-8859-8"),
            _ => None,
        }
    }

    /// The stretch ends at the first character above ASCII.
    fn decode_damaged(&self, stand_in: StandIn, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let table = self.decoding();
        if !table.keeps_ascii {
            return (0, 0);
        }
        let is_letter = |byte: u8, _| !byte.is_ascii() & table.has(byte);
        let (read, written) = stand_in.single_bytes(input, output, is_letter);
        (stand_in.end(read, || ascii_end(&input[..read])), written)
    }
}
