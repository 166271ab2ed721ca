//! Encodings as users name them.

use std::fmt;
use std::str::FromStr;

use super::table::{self, Entry};
use super::{Bom, Charset};
use crate::{Error, Result};

/// A supported encoding, or `auto`.
///
/// Files take encodings by name. This type is for checking a name early and for listing them.
///
/// ```
/// use uncil_io::Encoding;
///
/// assert_eq!("CP-932".parse::<Encoding>()?.name(), "shift_jis");
/// assert!(Encoding::all().any(|encoding| encoding.name() == "cp437"));
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Encoding(pub(super) &'static Entry);

/// How a name leads to a [`Charset`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// A charset to which a BOM is ordinary bytes.
    Legacy(Charset),
    /// A charset that skips this BOM and writes none.
    Unicode(Charset, Bom),
    /// Whichever of these BOMs the file has, or else the first. It is written at offset 0.
    Marked(&'static [Bom]),
    /// Whatever the bytes turn out to be.
    Auto,
}

impl Encoding {
    pub(crate) const AUTO: Self = Self(&table::AUTO);
    pub(crate) const UTF8: Self = Self(&table::UTF8);

    /// Every encoding, `auto` first.
    pub fn all() -> impl Iterator<Item = Self> {
        table::ALL.iter().copied().map(Self)
    }

    /// The name that [`File::getencoding`](crate::File::getencoding) gives.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Its other names. In every name, case, `-` and `_` are ignored.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.0.aliases.split_ascii_whitespace()
    }

    pub(crate) fn meaning(self) -> Meaning {
        self.0.meaning
    }

    /// The charset of a file that has no BOM. `auto` reads as UTF-8 while it is undecided.
    pub(crate) fn charset(self) -> Charset {
        match self.meaning() {
            Meaning::Legacy(charset) | Meaning::Unicode(charset, _) => charset,
            Meaning::Marked(boms) => boms[0].encoding().charset(),
            Meaning::Auto => Charset::Utf8,
        }
    }
}

fn is_same_name(one: &str, other: &str) -> bool {
    fn significant(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !b"-_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    significant(one).eq(significant(other))
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let matches = |known| is_same_name(known, name.trim_ascii());
        Self::all()
            .find(|encoding| matches(encoding.name()))
            .or_else(|| Self::all().find(|encoding| encoding.aliases().any(matches)))
            .ok_or_else(|| {
                let refused = table::REFUSED.split(' ').any(matches);
                let fault = if refused { "unsupported" } else { "unknown" };
                Error::value(format_args!("{fault} encoding '{}'", name.escape_debug()))
            })
    }
}

impl PartialEq for Encoding {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Encoding {}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
