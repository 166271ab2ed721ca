//! The policy for what an encoding cannot express.

use crate::names::named_choices;

/// What to do with bytes that cannot be decoded and characters that cannot be encoded.
///
/// It is shown as, and parses from, its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Errors {
    /// Fail, and consume or write nothing.
    #[default]
    Strict,
    /// Read U+FFFD, and write `?`.
    Replace,
    /// Drop them.
    Skip,
    /// Read U+FFFD, and write the nearest spelling that the encoding has, or else `?`.
    Translit,
}

named_choices!(Errors as "errors":
    Strict = "strict", Replace = "replace", Skip = "skip", Translit = "translit");
