//! How much a file buffers, and when it flushes.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

pub(super) const DEFAULT_CAPACITY: usize = 64 * 1024;

/// A larger buffer gains nothing. The cap keeps a huge size from exhausting memory.
const MAX_CAPACITY: usize = 1 << 20;

/// When written bytes go to the device, and how far reads run ahead.
///
/// It is shown as, and parses from, `default`, `line` or the size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Buffering {
    /// 64 KiB, or by line on a terminal.
    #[default]
    Default,
    /// Up to this many bytes, and at most 1 MiB. With 0, each write goes out at once and reads
    /// take no more from the device than they need.
    Size(usize),
    /// Like the default, but a write that has a newline flushes.
    Line,
}

/// Which writes flush.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flushing {
    Never,
    Lines,
    Always,
}

impl Buffering {
    /// The capacity and the flushing that this stands for.
    pub(super) fn resolve(self, is_terminal: impl FnOnce() -> bool) -> (usize, Flushing) {
        match self {
            Self::Size(0) => (0, Flushing::Always),
            Self::Size(size) => (size.min(MAX_CAPACITY), Flushing::Never),
            Self::Default if !is_terminal() => (DEFAULT_CAPACITY, Flushing::Never),
            Self::Default | Self::Line => (DEFAULT_CAPACITY, Flushing::Lines),
        }
    }
}

impl fmt::Display for Buffering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Default => f.pad("default"),
            Self::Line => f.pad("line"),
            Self::Size(size) => size.fmt(f),
        }
    }
}

impl FromStr for Buffering {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "default" => Ok(Self::Default),
            "line" => Ok(Self::Line),
            _ => name.parse().map(Self::Size).map_err(|_| {
                let name = name.escape_debug();
                Error::value(format_args!(
                    "invalid buffering '{name}': expected default, line or a size"
                ))
            }),
        }
    }
}
