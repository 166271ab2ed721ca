//! The versions for x86-64.

pub(super) mod avx2;
pub(super) mod avx512;
#[cfg(avx512_model)]
pub(super) mod model;
