//! The policy for what an encoding cannot express.

use std::str::FromStr;

use crate::{Error, Result};

/// What to do with bytes that cannot be decoded and characters that cannot be encoded.
///
/// It parses from its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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

impl FromStr for Errors {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let choices = [
            ("strict", Self::Strict),
            ("replace", Self::Replace),
            ("skip", Self::Skip),
            ("translit", Self::Translit),
        ];
        Error::choose("errors", name, &choices)
    }
}
