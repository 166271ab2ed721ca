//! The codecs: one file for each family of encodings, behind the trait [`Codec`].

mod big5;
mod code_page;
pub(super) mod code_page_tables;
mod codec;
mod damaged;
mod iso_2022_jp;
mod japanese;
mod multi_byte;
#[cfg(test)]
mod tests;
mod unicode;

pub(super) use big5::{BIG5, BIG5_HKSCS};
pub(super) use code_page::{CodePage, Source};
pub(crate) use codec::{Codec, LONGEST_ESCAPE, Shift, Step};
pub(super) use damaged::StandIn;
pub(super) use iso_2022_jp::Iso2022Jp;
pub(super) use japanese::{EUC_JP, SHIFT_JIS};
pub(super) use multi_byte::{EUC_KR, GB18030, GBK};
pub(crate) use unicode::count_chars;
pub(super) use unicode::{Utf8, Utf16, Utf32};
