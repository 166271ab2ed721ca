//! Recognises UTF-16 and UTF-32 that have no BOM, which `chardetng` does not.

use crate::encoding::{Bom, Encoding, Endian};

/// How many bytes from the start of the text are examined.
pub(crate) const WIDE_SAMPLE: usize = 4096;

/// A first line is taken to be narrow after this many ordinary bytes, even if it has not ended.
const CLEARLY_NARROW: usize = 32;

/// A control code that text does not have, unless it is half of a wider unit.
fn is_odd_control(byte: u8) -> bool {
    byte < 0x20 && !b"\x07\x08\t\n\x0B\x0C\r\x1A\x1B".contains(&byte)
}

/// Whether a stream that starts with `head` should be read further before it is judged, or `None`
/// until its first line has come.
pub(crate) fn could_be_wide(head: &[u8]) -> Option<bool> {
    let head = &head[..head.len().min(CLEARLY_NARROW)];
    // An LF at the very start may be half of a little-endian unit.
    let line = match head.iter().skip(1).position(|&byte| byte == b'\n') {
        Some(end) => &head[..end + 2],
        None if head.len() == CLEARLY_NARROW => head,
        None => return None,
    };
    Some(!is_utf8_so_far(line) || line.iter().copied().any(is_odd_control))
}

fn is_utf8_so_far(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}

/// The wide encoding of a text that starts with `sample`, if it has one.
pub(crate) fn wide(sample: &[u8]) -> Option<Encoding> {
    if !sample.iter().copied().any(is_odd_control) {
        return None;
    }
    // Any two ASCII letters pass for a CJK unit, so valid UTF-8 needs far stronger evidence.
    let is_utf8 = is_utf8_so_far(sample);
    let telling_share = if is_utf8 { 3 } else { 50 };
    let utf32 =
        |endian: Endian| Tally::of(sample.as_chunks().0.iter().map(|&unit| endian.scalar(unit)));
    let utf16 = |endian: Endian| {
        let units = sample.as_chunks().0.iter().map(|&unit| endian.unit(unit));
        let is_two_letters = |found: &char| {
            matches!(u32::from(*found).to_be_bytes(), [0, 0, b'a'..=b'z', b'a'..=b'z'])
        };
        let characters = char::decode_utf16(units).map(Result::ok);
        Tally::of(characters.map(|found| found.filter(|found| !(is_utf8 && is_two_letters(found)))))
    };
    let readings = [
        (Bom::Utf16Be, utf16(Endian::Big)),
        (Bom::Utf16Le, utf16(Endian::Little)),
        (Bom::Utf32Be, utf32(Endian::Big)),
        (Bom::Utf32Le, utf32(Endian::Little)),
    ];
    readings
        .into_iter()
        .filter(|(_, tally)| tally.telling > 0 && tally.telling * telling_share >= tally.all)
        .filter(|(_, tally)| tally.odd * 10 <= tally.all)
        .max_by_key(|(_, tally)| (tally.weight + tally.all - 10 * tally.odd) * 1000 / tally.all)
        .map(|(bom, _)| bom.encoding())
}

/// How much one reading of a sample looks like text.
#[derive(Default)]
struct Tally {
    all: usize,
    /// Characters that a wrong reading seldom yields.
    telling: usize,
    /// The same, weighted by how seldom.
    weight: usize,
    /// Characters that text seldom has.
    odd: usize,
}

impl Tally {
    fn of(characters: impl Iterator<Item = Option<char>>) -> Self {
        let mut tally = Self::default();
        for character in characters {
            let weight = match character.map(u32::from) {
                Some(0x09 | 0x0A | 0x0D | 0x20) => Some(6),
                Some(0x21..=0x7E) => Some(3),
                // Alphabets, dashes and quotes, kana and CJK punctuation, full-width forms.
                Some(0xA0..=0x1FFF | 0x2010..=0x201F | 0x3000..=0x30FF | 0xFF01..=0xFF9F) => {
                    Some(2)
                }
                Some(0x2020..=0xD7A3 | 0xFB00..=0xFEFF | 0x1_0000..=0x3_FFFF) => Some(0),
                _ => None,
            };
            tally.all += 1;
            tally.telling += usize::from(weight > Some(0));
            tally.weight += weight.unwrap_or(0);
            tally.odd += usize::from(weight.is_none());
        }
        tally
    }
}
