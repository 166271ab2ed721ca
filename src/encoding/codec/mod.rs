//! The codecs, one file for each family. [`Charset`] chooses among them.
//!
//! A codec keeps nothing between calls. The little that an encoding must remember is a [`Shift`],
//! which the caller can copy, store beside an offset and roll back.

mod big5;
mod charset;
mod code_page;
pub(super) mod code_page_tables;
pub(crate) mod iso_2022_jp;
mod japanese;
mod mending;
mod multi_byte;
mod step;
#[cfg(test)]
mod tests;
mod text_buffer;
mod unicode;

pub(crate) use charset::Charset;
pub(super) use code_page::{CodePage, Source};
pub(crate) use iso_2022_jp::SHIFT_OVERLAP;
pub(super) use japanese::{EUC_JP, SHIFT_JIS};
pub(super) use mending::Mending;
pub(super) use multi_byte::{EUC_KR, GB18030, GBK};
pub(crate) use step::{Shift, Step};
pub(crate) use text_buffer::{TextBuffer, str_from_ascii, string_from_utf8};
pub(super) use unicode::Utf16Scratch;
