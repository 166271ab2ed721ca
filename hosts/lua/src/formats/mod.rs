//! Numbers, words and fields as text. Nothing here knows of Lua's API or of files.
//!
//! Scripts must get the same text as from Lua's own io, which uses `printf` and `scanf`. These
//! functions follow C's rules, but work on plain bytes and any `BufRead`, so they serve every
//! encoding and can be tested without a Lua state.

mod field;
mod number;
mod scan;
#[cfg(test)]
mod tests;

pub(crate) use field::{Field, FieldKind};
pub(crate) use number::{FloatStyle, Number};
pub(crate) use scan::{Item, item, numeral, scanf_numeral, word};
