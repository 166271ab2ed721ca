//! Moving slices to and from registers. Each function uses the start of its slice, and panics if
//! that is too short. With these, the forms themselves are safe code.
#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::mem::transmute;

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
    store_512: __m512i => [u8; 64];
    store_8_units: __m128i => [u16; 8];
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

/// Loads up to 64 bytes, with zeros after them. Also returns the mask of the lanes that were loaded.
#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) fn load_some(bytes: &[u8]) -> (__m512i, u64) {
    let lanes = _bzhi_u64(u64::MAX, bytes.len().min(64) as u32);
    // SAFETY: only the lanes in the mask are read, and those are inside `bytes`.
    (unsafe { _mm512_maskz_loadu_epi8(lanes, bytes.as_ptr().cast()) }, lanes)
}
