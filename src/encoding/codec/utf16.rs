//! UTF-16, which the encoders of the legacy encodings also use as a step on their way.

use super::endian::Endian;
use super::step::Step;
use super::utf8;

/// How many units past its result [`units_from_str`] may overwrite.
pub(super) const UNIT_SLACK: usize = 16;

/// Room for the UTF-16 of the text that is being encoded. Tables are indexed by its units, which
/// is faster than taking one character at a time from UTF-8.
#[derive(Debug, Default)]
pub(crate) struct Utf16Scratch(Vec<u16>);

impl Utf16Scratch {
    #[inline]
    pub(super) fn units_of(&mut self, text: &str) -> &[u16] {
        let needed = text.len() + UNIT_SLACK;
        if self.0.len() < needed {
            self.0.resize(needed, 0);
        }
        let count = units_from_str(text, &mut self.0);
        &self.0[..count]
    }

    /// Gives the units of `text` to `encode`, which says how many it took. Returns the length of
    /// that much of `text`.
    #[inline]
    pub(super) fn feed(&mut self, text: &str, encode: impl FnOnce(&[u16]) -> usize) -> usize {
        let units = self.units_of(text);
        match encode(units) {
            all if all == units.len() => text.len(),
            some => char::decode_utf16(units[..some].iter().copied())
                .flatten()
                .map(char::len_utf8)
                .sum(),
        }
    }
}

pub(super) fn decode(endian: Endian, input: &[u8], output: &mut [u8]) -> Step {
    let (units, _) = input.as_chunks();
    let (read, written) = to_utf8(endian, units, output);
    let obstacle = match units {
        [] => Step::Cut(input.len()),
        [only] if (0xD800..0xDC00).contains(&endian.unit(*only)) => Step::Cut(input.len()),
        _ => Step::Malformed(2),
    };
    Step::text_or(2 * read, written, obstacle)
}

/// Converts up to the first unpaired surrogate. Returns units read and bytes written.
pub(super) fn to_utf8(endian: Endian, units: &[[u8; 2]], output: &mut [u8]) -> (usize, usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = crate::kernel::x86::Avx2::detect() {
        // Enough to get past the block that stopped the kernel, and a pair across its end.
        const DETOUR: usize = 17;
        let (mut read, mut written) = (0, 0);
        loop {
            let done = avx2.utf16_to_utf8(endian, &units[read..], &mut output[written..]);
            (read, written) = (read + done.0, written + done.1);
            let detour = &units[read..units.len().min(read + DETOUR)];
            let done = to_utf8_portable(endian, detour, &mut output[written..]);
            if done.0 == 0 {
                return (read, written);
            }
            (read, written) = (read + done.0, written + done.1);
        }
    }
    to_utf8_portable(endian, units, output)
}

pub(super) fn to_utf8_portable(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
) -> (usize, usize) {
    let chars = char::decode_utf16(units.iter().map(|&unit| endian.unit(unit)));
    chars.map_while(Result::ok).fold((0, 0), |(read, written), character| {
        let len = character.encode_utf8(&mut output[written..]).len();
        (read + character.len_utf16(), written + len)
    })
}

/// Converts all of `text` and returns the count of units.
/// `units` must hold `text.len()` + [`UNIT_SLACK`].
#[inline]
pub(super) fn units_from_str(text: &str, units: &mut [u16]) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(count) =
        crate::kernel::x86::Avx2::detect().and_then(|avx2| avx2.bmp_to_utf16(text, units))
    {
        return count;
    }
    encoding_rs::mem::convert_str_to_utf16(text, units)
}

pub(super) fn encode(endian: Endian, units: &[u16], output: &mut Vec<u8>) {
    match endian {
        Endian::Little => output.extend(units.iter().flat_map(|unit| unit.to_le_bytes())),
        Endian::Big => output.extend(units.iter().flat_map(|unit| unit.to_be_bytes())),
    }
}

#[inline]
pub(super) fn count_units(text: &str) -> usize {
    // A character that starts with 1111xxxx takes a second unit.
    let starts_pair = |word: u64| word & word << 1 & word << 2 & word << 3;
    utf8::count_chars(text) + utf8::count_marked(text.as_bytes(), starts_pair)
}
