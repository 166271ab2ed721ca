//! The forms that run anywhere. The other forms also use them for what is rare or left over.

mod double_byte;
mod search;
mod single_byte;
mod utf16;
mod widths;

pub(super) use double_byte::{double_bytes_to_utf8, utf8_to_double_bytes};
pub(super) use search::{count_bytes, count_utf16, find_byte, find_line_ends};
pub(super) use single_byte::{single_bytes_to_utf8, utf8_to_single_bytes};
pub(super) use utf16::{utf8_to_utf16, utf16_to_utf8};
pub(super) use widths::{ascii_to_utf16, utf16_to_utf32, utf32_to_utf16};
