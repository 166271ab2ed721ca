//! Remembers what `encoding_rs` has said about each character of a multi-byte encoding.
//!
//! A look-up has no branch on the script of the character, which makes mixed text several times
//! faster.

use crate::kernel::CodeTable;

pub(super) struct CharCache {
    /// The UTF-8 of each byte or pair.
    pub(super) text: CodeTable,
    /// The bytes of each UTF-16 unit.
    pub(super) bytes: CodeTable,
}

/// A reference to a new, empty [`CharCache`]. Each is a static of its own, since only a static
/// that is all zeros takes no room in the program's file.
macro_rules! new_char_cache {
    () => {{
        use $crate::encoding::codec::char_cache::CharCache;
        use $crate::kernel::CodeTable;
        static CACHE: CharCache = CharCache { text: CodeTable::new(), bytes: CodeTable::new() };
        &CACHE
    }};
}
pub(super) use new_char_cache;
