//! Mode strings such as `r`, `w+b` and `wx`.

use crate::{Error, Result};

/// What a mode string such as `r+` or `wx` asks of a [`FileSystem`](crate::module::FileSystem).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    /// The file will be read.
    pub read: bool,
    /// The file will be written.
    pub write: bool,
    /// Every write goes to the end.
    pub append: bool,
    /// The file is to be created if it is missing.
    pub create: bool,
    /// The file is to be emptied.
    pub truncate: bool,
    /// It is an error if the file exists.
    pub exclusive: bool,
    pub(crate) binary: bool,
}

impl Mode {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        Self::from_letters(text.as_bytes()).ok_or_else(|| {
            Error::value(format_args!(
                "invalid mode '{}': expected r, w or a, then any of +, b and (not after r) x",
                text.escape_debug()
            ))
        })
    }

    fn from_letters(letters: &[u8]) -> Option<Self> {
        let (first, modifiers) = letters.split_first()?;
        let mut mode = match first {
            b'r' => Self { read: true, ..Self::default() },
            b'w' => Self { write: true, create: true, truncate: true, ..Self::default() },
            b'a' => Self { write: true, create: true, append: true, ..Self::default() },
            _ => return None,
        };
        for modifier in modifiers {
            let before = mode;
            match modifier {
                b'+' => (mode.read, mode.write) = (true, true),
                b'b' => mode.binary = true,
                b'x' if mode.create => mode.exclusive = true,
                _ => return None,
            }
            if mode == before {
                return None;
            }
        }
        Some(mode)
    }
}
