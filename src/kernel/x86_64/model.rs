//! The AVX-512 instructions that the kernels use, as plain loops after Intel's definitions.
//!
//! With `--cfg avx512_model` these take the place of the real ones, so that any processor with AVX2
//! can test those kernels. No emulator in common use has the instructions.
#![allow(unsafe_code)]

pub(in crate::kernel) use std::arch::x86_64::{__m256i, __m512i, _pdep_u64};
use std::array;

/// Declares how to see a register as an array of lanes, and how to make one from a function of the
/// lane's index.
macro_rules! views {
    ($($split:ident, $join:ident: $register:ty => $lanes:literal * $lane:ty;)*) => {$(
        fn $split(register: $register) -> [$lane; $lanes] {
            // SAFETY: the sizes are equal, and any bits are valid integers.
            unsafe { std::mem::transmute(register) }
        }

        fn $join(lane: impl FnMut(usize) -> $lane) -> $register {
            // SAFETY: the sizes are equal, and any bits are a valid vector.
            unsafe { std::mem::transmute::<[$lane; $lanes], _>(array::from_fn(lane)) }
        }
    )*};
}

views! {
    bytes, of_bytes: __m512i => 64 * u8;
    words, of_words: __m512i => 32 * u16;
    doubles, of_doubles: __m512i => 16 * u32;
    quads, of_quads: __m512i => 8 * u64;
    half_bytes, of_half_bytes: __m256i => 32 * u8;
}

fn has(mask: u64, lane: usize) -> bool {
    mask >> lane & 1 == 1
}

/// The mask of the lanes in which `test` holds.
fn compare<T: Copy, const N: usize>(a: [T; N], b: [T; N], test: impl Fn(T, T) -> bool) -> u64 {
    (0..N).map(|lane| u64::from(test(a[lane], b[lane])) << lane).sum()
}

/// Declares instructions that make each lane from the same lane of two registers.
macro_rules! lane_by_lane {
    ($($name:ident: $split:ident, $join:ident, |$a:ident, $b:ident| $lane:expr;)*) => {$(
        pub(in crate::kernel) fn $name(a: __m512i, b: __m512i) -> __m512i {
            let (a, b) = ($split(a), $split(b));
            $join(|lane| {
                let ($a, $b) = (a[lane], b[lane]);
                $lane
            })
        }
    )*};
}

lane_by_lane! {
    _mm512_add_epi16: words, of_words, |a, b| a.wrapping_add(b);
    _mm512_sub_epi8: bytes, of_bytes, |a, b| a.wrapping_sub(b);
    _mm512_and_si512: quads, of_quads, |a, b| a & b;
    _mm512_andnot_si512: quads, of_quads, |a, b| !a & b;
    _mm512_or_si512: quads, of_quads, |a, b| a | b;
    // Each byte of `starts` names the bit of `source` at which its own eight bits start.
    _mm512_multishift_epi64_epi8: quads, of_quads, |starts, source| u64::from_le_bytes(
        starts.to_le_bytes().map(|start| source.rotate_right(u32::from(start % 64)) as u8)
    );
}

/// Declares instructions that give a bit for each lane of two registers.
macro_rules! comparisons {
    ($($name:ident: $split:ident => $mask:ty, $test:expr;)*) => {$(
        pub(in crate::kernel) fn $name(a: __m512i, b: __m512i) -> $mask {
            compare($split(a), $split(b), $test) as $mask
        }
    )*};
}

comparisons! {
    _mm512_cmpeq_epi8_mask: bytes => u64, |a, b| a == b;
    _mm512_cmpneq_epi8_mask: bytes => u64, |a, b| a != b;
    _mm512_cmpge_epu8_mask: bytes => u64, |a, b| a >= b;
    _mm512_cmple_epu8_mask: bytes => u64, |a, b| a <= b;
    _mm512_test_epi8_mask: bytes => u64, |a, b| a & b != 0;
    _mm512_cmpeq_epi16_mask: words => u32, |a, b| a == b;
    _mm512_test_epi16_mask: words => u32, |a, b| a & b != 0;
    _mm512_cmpgt_epi32_mask: doubles => u16, |a, b| a.cast_signed() > b.cast_signed();
}

/// Declares the instructions that have no shape in common.
macro_rules! instructions {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        pub(in crate::kernel) fn $name($($argument: $type),*) -> $result $body
    )*};
}

instructions! {
    fn _mm512_setzero_si512() -> __m512i { of_quads(|_| 0) }
    fn _mm512_set1_epi8(all: i8) -> __m512i { of_bytes(|_| all.cast_unsigned()) }
    fn _mm512_set1_epi16(all: i16) -> __m512i { of_words(|_| all.cast_unsigned()) }
    fn _mm512_set1_epi32(all: i32) -> __m512i { of_doubles(|_| all.cast_unsigned()) }
    fn _mm512_set1_epi64(all: i64) -> __m512i { of_quads(|_| all.cast_unsigned()) }

    fn _mm512_slli_epi16(a: __m512i, count: u32) -> __m512i {
        of_words(|lane| words(a)[lane].unbounded_shl(count))
    }
    fn _mm512_srli_epi16(a: __m512i, count: u32) -> __m512i {
        of_words(|lane| words(a)[lane].unbounded_shr(count))
    }
    fn _mm512_srli_epi32(a: __m512i, count: u32) -> __m512i {
        of_doubles(|lane| doubles(a)[lane].unbounded_shr(count))
    }
    fn _mm512_shldi_epi16(high: __m512i, low: __m512i, count: u32) -> __m512i {
        let (high, low, count) = (words(high), words(low), count % 16);
        of_words(|lane| high[lane] << count | low[lane].unbounded_shr(16 - count))
    }

    fn _mm512_castsi512_si256(a: __m512i) -> __m256i { _mm512_extracti64x4_epi64(a, 0) }
    fn _mm512_extracti64x4_epi64(a: __m512i, half: usize) -> __m256i {
        of_half_bytes(|lane| bytes(a)[32 * half + lane])
    }
    fn _mm512_zextsi256_si512(a: __m256i) -> __m512i {
        of_bytes(|lane| half_bytes(a).get(lane).copied().unwrap_or(0))
    }
    fn _mm512_cvtepi16_epi8(a: __m512i) -> __m256i { of_half_bytes(|lane| words(a)[lane] as u8) }
    fn _mm512_cvtepu8_epi16(a: __m256i) -> __m512i { of_words(|lane| half_bytes(a)[lane].into()) }
    fn _mm512_cvtepu16_epi32(a: __m256i) -> __m512i {
        let a = words(_mm512_zextsi256_si512(a));
        of_doubles(|lane| a[lane].into())
    }

    fn _mm512_movepi8_mask(a: __m512i) -> u64 { compare(bytes(a), [0x80; 64], |a, top| a >= top) }
    fn _mm512_mask_blend_epi8(mask: u64, zeros: __m512i, ones: __m512i) -> __m512i {
        let (zeros, ones) = (bytes(zeros), bytes(ones));
        of_bytes(|lane| if has(mask, lane) { ones[lane] } else { zeros[lane] })
    }
    fn _mm512_mask_mov_epi8(others: __m512i, mask: u64, a: __m512i) -> __m512i {
        _mm512_mask_blend_epi8(mask, others, a)
    }
    fn _mm512_maskz_mov_epi8(mask: u64, a: __m512i) -> __m512i {
        _mm512_mask_blend_epi8(mask, _mm512_setzero_si512(), a)
    }
    fn _mm512_mask_mov_epi32(others: __m512i, mask: u16, a: __m512i) -> __m512i {
        let (others, a) = (doubles(others), doubles(a));
        of_doubles(|lane| if has(mask.into(), lane) { a[lane] } else { others[lane] })
    }

    fn _mm512_maskz_compress_epi8(mask: u64, a: __m512i) -> __m512i {
        let (a, mut kept) = (bytes(a), (0..64).filter(|&lane| has(mask, lane)));
        of_bytes(|_| kept.next().map_or(0, |lane| a[lane]))
    }
    fn _mm512_mask_expand_epi8(others: __m512i, mask: u64, a: __m512i) -> __m512i {
        let (others, a) = (bytes(others), bytes(a));
        let before = |lane: usize| (mask & !(u64::MAX << lane)).count_ones() as usize;
        of_bytes(|lane| if has(mask, lane) { a[before(lane)] } else { others[lane] })
    }
    fn _mm512_permutexvar_epi8(indexes: __m512i, table: __m512i) -> __m512i {
        _mm512_permutex2var_epi8(table, indexes, table)
    }
    fn _mm512_permutex2var_epi8(front: __m512i, indexes: __m512i, back: __m512i) -> __m512i {
        let (table, indexes) = ([bytes(front), bytes(back)], bytes(indexes));
        of_bytes(|lane| table.as_flattened()[usize::from(indexes[lane] % 128)])
    }
}

/// # Safety
///
/// The bytes after `start` that are in `mask` must be readable.
pub(in crate::kernel) unsafe fn _mm512_maskz_loadu_epi8(mask: u64, start: *const i8) -> __m512i {
    // SAFETY: the caller's promise.
    of_bytes(|lane| if has(mask, lane) { unsafe { *start.add(lane) }.cast_unsigned() } else { 0 })
}
