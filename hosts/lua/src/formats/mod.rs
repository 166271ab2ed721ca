//! Numbers, words and fields as text. Nothing here knows of Lua's API or of files.

mod field;
mod number;
mod scan;
#[cfg(test)]
mod tests;

pub(crate) use field::{Field, FieldKind};
pub(crate) use number::{FloatStyle, Number};
pub(crate) use scan::{Item, item, numeral, scanf_numeral, word};
