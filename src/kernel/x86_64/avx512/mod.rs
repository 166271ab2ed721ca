//! The versions for AVX-512 with VBMI2: Intel's servers from Ice Lake on, and AMD from Zen 4 on.

mod double_byte;
mod instructions;
mod lanes;
mod search;
mod single_byte;
mod text;
mod utf16;

pub(in crate::kernel) use double_byte::{double_bytes_to_utf8, utf8_to_double_bytes};
pub(in crate::kernel) use search::{count_bytes, count_utf16, find_byte, find_line_ends};
pub(in crate::kernel) use single_byte::{single_bytes_to_utf8, utf8_to_single_bytes};
pub(in crate::kernel) use utf16::{utf8_to_utf16, utf16_to_utf8};

pub(in crate::kernel) use super::avx2::{ascii_to_utf16, utf16_to_utf32, utf32_to_utf16};
