//! Shift_JIS and EUC-JP. The Encoding Standard reads more of them than it writes, and this file
//! writes the rest.

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::Encoding;

use super::multi_byte::{self, CharCache, Layout, MultiByte, encode_char, new_char_cache};
use crate::kernel::{ByteRange, Leads};

pub(crate) static SHIFT_JIS: MultiByte = MultiByte {
    standard: encoding_rs::SHIFT_JIS,
    // Between the two ranges are the half-width katakana, of one byte each.
    layout: Layout {
        leads: Leads([ByteRange::new(0x81, 0x9F), ByteRange::new(0xE0, 0xFF)]),
        ..Layout::PAIRS
    },
    cache: new_char_cache!(),
    encode_char: encode_shift_jis,
    superset: None,
};

pub(crate) static EUC_JP: MultiByte = MultiByte {
    standard: encoding_rs::EUC_JP,
    layout: Layout { lead_of_three: Some(0x8F), ..Layout::PAIRS },
    cache: new_char_cache!(),
    encode_char: encode_euc_jp,
    superset: None,
};

/// The characters of JIS X 0212, which EUC-JP has after the byte 0x8F.
static JIS_X_0212: LazyLock<HashMap<char, [u8; 3]>> = LazyLock::new(|| {
    let row = |row| (0xA1..=0xFE).map(move |cell| [0x8F, row, cell]);
    multi_byte::codes_by_character(encoding_rs::EUC_JP, (0xA1..=0xFE).flat_map(row))
});

/// JIS and Microsoft chose different code points for six characters. Decoding gives Microsoft's,
/// but text from anywhere else has those of JIS, which this turns into Microsoft's.
pub(super) fn microsoft_twin(character: char) -> Option<char> {
    Some(match character {
        '\u{301C}' => '\u{FF5E}', // wave dash
        '\u{2016}' => '\u{2225}', // double vertical line
        '\u{2014}' => '\u{2015}', // em dash
        '¢' => '\u{FFE0}',
        '£' => '\u{FFE1}',
        '¬' => '\u{FFE2}',
        _ => return None,
    })
}

/// The user-defined characters fill ten rows from the lead byte 0xF0. A row skips 0x7F.
fn user_defined(character: char) -> Option<[u8; 2]> {
    const ROW: u32 = 188;
    let index = u32::from(character).checked_sub(0xE000).filter(|&index| index < 10 * ROW)?;
    let (row, cell) = ((index / ROW) as u8, (index % ROW) as u8);
    Some([0xF0 + row, 0x40 + cell + u8::from(cell >= 0x3F)])
}

fn encode_shift_jis(standard: &'static Encoding, character: char, output: &mut Vec<u8>) -> bool {
    encode_char(standard, microsoft_twin(character).unwrap_or(character), output)
        || user_defined(character).map(|code| output.extend(code)).is_some()
}

fn encode_euc_jp(standard: &'static Encoding, character: char, output: &mut Vec<u8>) -> bool {
    encode_char(standard, microsoft_twin(character).unwrap_or(character), output)
        || JIS_X_0212.get(&character).map(|code| output.extend(code)).is_some()
}
