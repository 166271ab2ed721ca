//! The codecs: one file for each family of encodings, behind the trait [`Codec`].
//!
//! Start with `codec`, which has the contract. `by_character` has the loops for codecs that handle
//! one character at a time, and `damaged` has the fast path for input that is full of bad bytes.

mod big5;
mod by_character;
mod cesu_8;
mod code_page;
pub(super) mod code_page_tables;
mod codec;
mod damaged;
mod grid;
#[cfg(feature = "rare-cjk")]
pub(super) mod hz;
pub(super) mod iso_2022;
mod japanese;
#[cfg(feature = "rare-cjk")]
pub(super) mod jis_x_0213;
#[cfg(feature = "rare-cjk")]
pub(super) mod johab;
mod multi_byte;
#[cfg(test)]
mod tests;
mod unicode;
mod utf_7;

pub(super) use big5::{BIG5, BIG5_HKSCS};
pub(super) use cesu_8::{CESU_8, MODIFIED_UTF_8};
pub(super) use code_page::{CodePage, Source};
pub(crate) use codec::{Codec, LONGEST_ESCAPE, Shift, Step};
pub(super) use damaged::StandIn;
pub(super) use japanese::{EUC_JP, SHIFT_JIS};
pub(super) use multi_byte::{EUC_KR, GB18030, GBK};
pub(crate) use unicode::count_chars;
pub(super) use unicode::{Utf8, Utf16, Utf32};
pub(super) use utf_7::{UTF_7, UTF_7_IMAP};
