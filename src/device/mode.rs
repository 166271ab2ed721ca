//! Mode strings such as `r`, `w+b` and `wx`.

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub(crate) read: bool,
    pub(crate) write: bool,
    pub(crate) append: bool,
    pub(crate) truncate: bool,
    pub(crate) exclusive: bool,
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
            b'w' => Self { write: true, truncate: true, ..Self::default() },
            b'a' => Self { write: true, append: true, ..Self::default() },
            _ => return None,
        };
        for modifier in modifiers {
            let before = mode;
            match modifier {
                b'+' => (mode.read, mode.write) = (true, true),
                b'b' => mode.binary = true,
                b'x' if mode.creates() => mode.exclusive = true,
                _ => return None,
            }
            if mode == before {
                return None;
            }
        }
        Some(mode)
    }

    pub(crate) fn creates(self) -> bool {
        self.truncate || self.append
    }
}
