//! UTF-16 to UTF-8 and back. Characters above U+FFFF are left to the portable version.

use crate::kernel::portable;
use crate::kernel::tables::Endian;

/// The loop of `utf16_to_utf8`. `convert` writes the UTF-8 of `N` units and returns its length, or
/// gives up if a unit is a surrogate. After a block that is all ASCII, `copy_ascii` may convert the
/// ASCII that follows, and returns how many units that was.
#[inline(always)]
pub(in crate::kernel) fn to_utf8<const N: usize>(
    endian: Endian,
    units: &[[u8; 2]],
    output: &mut [u8],
    copy_ascii: impl Fn(&[[u8; 2]], &mut [u8]) -> usize,
    convert: impl Fn(&[[u8; 2]; N], &mut [u8; 128]) -> Option<usize>,
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    loop {
        while let Some(block) = units[read..].first_chunk()
            && let Some(len) = convert(block, output[written..].first_chunk_mut().expect("slack"))
        {
            (read, written) = (read + N, written + len);
            if len == N {
                let ascii = copy_ascii(&units[read..], &mut output[written..]);
                (read, written) = (read + ascii, written + ascii);
            }
        }
        // The portable version takes the block that stopped the loop, and one more unit in case a
        // surrogate pair crosses the end of the block.
        let detour = &units[read..units.len().min(read + N + 1)];
        match portable::utf16_to_utf8(endian, detour, &mut output[written..]) {
            (0, _) => return (read, written),
            (count, len) => (read, written) = (read + count, written + len),
        }
    }
}

/// The loop of `utf8_to_utf16`, on registers of 16 bytes. `advance` moves each byte of a register
/// down one lane.
///
/// `convert` gets three registers, which hold the text from offsets 0, 1 and 2, so that each lane
/// sees a whole character. It also gets the mask of the lanes to convert, because the last block
/// overlaps the one before. It returns the count of units, or gives up at a character above U+FFFF.
#[inline(always)]
pub(in crate::kernel) fn from_utf8<Register: Copy>(
    text: &str,
    units: &mut [u16],
    load: impl Fn(&[u8]) -> Register,
    advance: impl Fn(Register) -> Register,
    convert: impl Fn([Register; 3], u32, &mut [u16]) -> Option<usize>,
) -> usize {
    let (mut rest, mut count) = (text.as_bytes(), 0);
    while rest.len() > 16 {
        let second = load(&rest[1..]);
        let third = if rest.len() > 17 { load(&rest[2..]) } else { advance(second) };
        let Some(more) = convert([load(rest), second, third], 0xFFFF, &mut units[count..]) else {
            return portable::utf8_to_utf16(text, units);
        };
        (rest, count) = (&rest[16..], count + more);
    }
    let last = load(&last_16(text.as_bytes()));
    let bytes = [last, advance(last), advance(advance(last))];
    match convert(bytes, 0xFFFF_0000 >> rest.len(), &mut units[count..]) {
        Some(more) => count + more,
        None => portable::utf8_to_utf16(text, units),
    }
}

/// The last 16 of `bytes`, with zeros in front if there are fewer.
#[inline(always)]
fn last_16(bytes: &[u8]) -> [u8; 16] {
    bytes.last_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[16 - bytes.len()..].copy_from_slice(bytes);
        padded
    })
}
