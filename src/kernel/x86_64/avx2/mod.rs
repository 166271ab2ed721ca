//! The versions for AVX2, which nearly every x86-64 processor since 2015 has.

mod decode;
mod encode;
mod lanes;
mod search;
mod text;
mod utf16;

pub(in crate::kernel) use decode::{double_bytes_to_utf8, single_bytes_to_utf8};
pub(in crate::kernel) use encode::{utf8_to_double_bytes, utf8_to_single_bytes};
pub(in crate::kernel) use search::{count_bytes, count_utf16, find_byte, find_line_ends};
pub(in crate::kernel) use utf16::{
    ascii_to_utf16, copy_ascii, utf8_to_utf16, utf16_to_utf8, utf16_to_utf32, utf32_to_utf16,
};
