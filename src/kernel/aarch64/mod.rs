//! The versions for NEON, on little-endian ARM processors.

mod search;
mod utf16;

pub(super) use search::{find_byte, find_line_ends};
pub(super) use utf16::{utf8_to_utf16, utf16_to_utf8};

pub(super) use super::portable::{
    ascii_to_utf16, count_bytes, count_utf16, double_bytes_to_utf8, single_bytes_to_utf8,
    utf8_to_double_bytes, utf8_to_single_bytes, utf16_to_utf32, utf32_to_utf16,
};
