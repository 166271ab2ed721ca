//! The processor's instructions or, in a build for testing, a model of them.

#[cfg(not(avx512_model))]
pub(super) use std::arch::x86_64::*;

#[cfg(avx512_model)]
pub(super) use crate::kernel::x86_64::model::*;
