//! Vector kernels for x86-64, chosen at run time. Each has a portable twin beside its caller, and
//! the tests hold the two equal.
//!
//! The kernels themselves are safe code. All that is unsafe is here: entering them, and moving
//! arrays to and from registers.
#![allow(unsafe_code)]

mod alphabet;
mod line_ends;
mod utf16;

use std::arch::x86_64::{__m128i, __m256i, __m512i};
use std::mem::transmute;

use crate::encoding::{Alphabet, Endian};

/// Proof that the processor has every feature that the AVX2 kernels enable.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub(crate) fn line_ends(self, block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
        // SAFETY: `self` proves the features.
        unsafe {
            if universal {
                line_ends::find::<true>(block, ends)
            } else {
                line_ends::find::<false>(block, ends)
            }
        }
    }

    pub(crate) fn utf16_to_utf8(
        self,
        endian: Endian,
        units: &[[u8; 2]],
        output: &mut [u8],
    ) -> (usize, usize) {
        // SAFETY: `self` proves the features.
        unsafe { utf16::to_utf8(endian, units, output) }
    }

    pub(crate) fn utf8_to_alphabet(
        self,
        alphabet: Alphabet,
        text: &str,
        output: &mut [u8],
    ) -> Option<usize> {
        // SAFETY: `self` proves the features.
        unsafe { alphabet::encode(alphabet, text.as_bytes(), output) }
    }

    pub(crate) fn bmp_to_utf16(self, text: &str, units: &mut [u16]) -> Option<usize> {
        // SAFETY: `self` proves the features.
        unsafe { utf16::from_bmp(text.as_bytes(), units) }
    }
}

/// Proof of the same for the AVX-512 kernel.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(crate) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub(crate) fn line_ends(self, block: &[u8], universal: bool, ends: &mut [u16]) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { line_ends::find_wide(block, universal, ends) }
    }
}

/// Loads the first 16 bytes.
#[inline(always)]
fn load_128(bytes: &[u8]) -> __m128i {
    let bytes: [u8; 16] = *bytes.first_chunk().expect("a whole register");
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    unsafe { transmute(bytes) }
}

/// Loads the last 16 bytes, with zeros in front if there are fewer.
#[inline(always)]
fn load_last(bytes: &[u8]) -> __m128i {
    if let Some(last) = bytes.last_chunk::<16>() {
        return load_128(last);
    }
    let mut padded = [0; 16];
    padded[16 - bytes.len()..].copy_from_slice(bytes);
    load_128(&padded)
}

/// Loads the first 32 bytes.
#[inline(always)]
fn load_256(bytes: &[u8]) -> __m256i {
    let bytes: [u8; 32] = *bytes.first_chunk().expect("a whole register");
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    unsafe { transmute(bytes) }
}

#[inline(always)]
fn load_512(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the sizes are equal, and any bits are a valid vector.
    unsafe { transmute(*bytes) }
}

#[inline(always)]
fn to_32_units(vector: __m512i) -> [u16; 32] {
    // SAFETY: the sizes are equal, and any bits are valid integers.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn to_bytes(vector: __m128i) -> [u8; 16] {
    // SAFETY: the sizes are equal, and any bits are valid integers.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn to_units(vector: __m128i) -> [u16; 8] {
    // SAFETY: the sizes are equal, and any bits are valid integers.
    unsafe { transmute(vector) }
}
