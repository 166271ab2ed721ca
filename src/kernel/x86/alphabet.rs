//! UTF-8 to a single-byte code page, for text that needs only ASCII and the page's alphabet.

use std::arch::x86_64::*;

use super::{load_128, load_last, to_bytes};
use crate::encoding::Alphabet;

/// For eight bytes, the shuffle that keeps those whose bit is set in the index.
static PACK: [u64; 256] = {
    let mut table = [0; 256];
    let mut index = 0;
    while index < 256 {
        let mut from = 8;
        while from > 0 {
            from -= 1;
            if index >> from & 1 == 1 {
                table[index] = table[index] << 8 | from;
            }
        }
        index += 1;
    }
    table
};

/// Converts valid UTF-8 and returns the count of bytes, or gives up. `output` must hold
/// `text.len()` + 16.
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn encode(alphabet: Alphabet, text: &[u8], output: &mut [u8]) -> Option<usize> {
    let (mut rest, mut len, mut strays) = (text, 0, 0);
    while rest.len() > 16 {
        len += sixteen(
            alphabet,
            [load_128(rest), load_128(&rest[1..])],
            0xFFFF,
            &mut strays,
            &mut output[len..],
        );
        rest = &rest[16..];
    }
    let last = load_last(text);
    len += sixteen(
        alphabet,
        [last, _mm_bsrli_si128(last, 1)],
        0xFFFF_0000 >> rest.len(),
        &mut strays,
        &mut output[len..],
    );
    (strays == 0).then_some(len)
}

/// Converts the characters that start in the lanes whose bit is set in `wanted`, each of which comes
/// with the byte that follows it. Marks in `strays` any that cannot be converted.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn sixteen(
    alphabet: Alphabet,
    [first, second]: [__m128i; 2],
    wanted: u32,
    strays: &mut u32,
    output: &mut [u8],
) -> usize {
    let all = |value: u16| _mm_set1_epi8(value as i8);
    let is_below =
        |lanes, bound: u16| _mm_cmpgt_epi8(all(bound ^ 0x80), _mm_xor_si128(lanes, all(0x80)));
    let bits = |lanes| _mm_movemask_epi8(lanes) as u32;

    // Three leads cover any alphabet, and fewer than 256 characters, so a low byte is enough.
    let low_byte = _mm_or_si128(
        _mm_and_si128(_mm_slli_epi16(first, 6), all(0xC0)),
        _mm_and_si128(second, all(0x3F)),
    );
    let letter = _mm_sub_epi8(low_byte, all(alphabet.first));
    let lead = _mm_sub_epi8(first, all(0xC0 | alphabet.first >> 6));
    let is_letter = _mm_and_si128(
        _mm_and_si128(is_below(lead, 3), is_below(first, 0xE0)),
        is_below(letter, alphabet.len.into()),
    );
    let bytes =
        _mm_blendv_epi8(first, _mm_add_epi8(letter, all(alphabet.first_byte.into())), first);

    // As signed numbers, continuation bytes are the lowest: -128 to -65.
    let starts = bits(_mm_cmpgt_epi8(first, _mm_set1_epi8(-65))) & wanted;
    *strays |= starts & bits(_mm_andnot_si128(is_letter, first));
    let (output, mut len) = (&mut output[..16], 0);
    for (half, index) in [(bytes, starts as u8), (_mm_bsrli_si128(bytes, 8), (starts >> 8) as u8)] {
        let packed = _mm_shuffle_epi8(half, _mm_cvtsi64_si128(PACK[usize::from(index)] as i64));
        output[len..len + 8].copy_from_slice(&to_bytes(packed)[..8]);
        len += index.count_ones() as usize;
    }
    len
}
