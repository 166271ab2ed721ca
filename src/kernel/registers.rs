//! Moving slices to and from registers. Each function uses the start of its slice, and panics if
//! that is too short. The `unsafe` loads and stores are all here, so the kernels are safe code.
#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::mem::transmute;

#[cfg(avx512_model)]
use super::x86_64::model::_mm512_maskz_loadu_epi8;

macro_rules! loads {
    ($($name:ident: [$lane:ty; $len:literal] => $vector:ty;)*) => {$(
        #[inline(always)]
        pub(super) fn $name(lanes: &[$lane]) -> $vector {
            let lanes = *lanes.first_chunk().expect("a whole register");
            // SAFETY: the sizes are equal, and any bits are a valid vector.
            unsafe { transmute::<[$lane; $len], $vector>(lanes) }
        }
    )*};
}

macro_rules! stores {
    ($($name:ident: $vector:ty => [$lane:ty; $len:literal];)*) => {$(
        #[inline(always)]
        pub(super) fn $name(vector: $vector, output: &mut [$lane]) {
            // SAFETY: the sizes are equal, and any bits are valid integers.
            output[..$len].copy_from_slice(&unsafe { transmute::<$vector, [$lane; $len]>(vector) });
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
loads! {
    load_128: [u8; 16] => __m128i;
    load_256: [u8; 32] => __m256i;
    load_512: [u8; 64] => __m512i;
    load_16_words: [u32; 16] => __m512i;
}

#[cfg(target_arch = "x86_64")]
stores! {
    store_128: __m128i => [u8; 16];
    store_256: __m256i => [u8; 32];
    store_512: __m512i => [u8; 64];
    store_8_units: __m128i => [u16; 8];
    store_16_units: __m256i => [u16; 16];
    store_32_units: __m512i => [u16; 32];
}

#[cfg(target_arch = "aarch64")]
loads! {
    load_128: [u8; 16] => uint8x16_t;
}

#[cfg(target_arch = "aarch64")]
stores! {
    store_128: uint8x16_t => [u8; 16];
    store_8_units: uint8x16_t => [u16; 8];
}

/// Loads up to 64 bytes, with zeros after them. Also returns the mask of the lanes that were
/// loaded.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "bmi2")]
#[cfg_attr(not(avx512_model), target_feature(enable = "avx512bw"))]
pub(super) fn load_some(bytes: &[u8]) -> (__m512i, u64) {
    let lanes = _bzhi_u64(u64::MAX, bytes.len().min(64) as u32);
    // SAFETY: only the lanes in the mask are read, and those are inside `bytes`.
    (unsafe { _mm512_maskz_loadu_epi8(lanes, bytes.as_ptr().cast()) }, lanes)
}

/// Loads as many of `bytes` as fit, with zeros after them, and with no branch on their count.
/// Panics if there are none.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn load_some_256<const N: usize>(bytes: &[u8]) -> [__m256i; N] {
    // A masked load takes whole words of four bytes. Up to three bytes are left over.
    let len = bytes.len().min(32 * N);
    assert!(len > 0);
    let back = |distance: usize| u32::from(bytes[len.saturating_sub(distance)]);
    let left_over = (back(3) | back(2) << 8 | back(1) << 16) >> (24 - 8 * (len % 4));
    let (words, left_over) =
        (_mm256_set1_epi32(len as i32 / 4), _mm256_set1_epi32(left_over as i32));
    let mut registers = [_mm256_setzero_si256(); N];
    for (index, register) in registers.iter_mut().enumerate() {
        let numbers = _mm256_add_epi32(
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
            _mm256_set1_epi32(8 * index as i32),
        );
        let start = bytes.as_ptr().wrapping_add(32 * index);
        let mask = _mm256_cmpgt_epi32(words, numbers);
        // The load for floats is used, since AMD's Zen 1 and 2 run the integer one in microcode.
        // SAFETY: only the words in the mask are read, and those are inside `bytes`.
        let whole = _mm256_castps_si256(unsafe { _mm256_maskload_ps(start.cast(), mask) });
        *register =
            _mm256_or_si256(whole, _mm256_and_si256(left_over, _mm256_cmpeq_epi32(words, numbers)));
    }
    registers
}
