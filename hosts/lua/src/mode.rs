//! Mode strings, and opening a file by a name that comes from Lua.

use std::ffi::OsString;

use uncil_io::module::Policy;
use uncil_io::{File, Newline, Options};

use crate::refusal::Refusal;

/// No system takes a name or a command this long. Refusing it at once saves copying it.
const LONGEST_NAME: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    /// The mode as `uncil_io` spells it, such as `r+`, without `b`.
    pub(crate) access: &'static str,
    pub(crate) has_b: bool,
}

impl Mode {
    pub(crate) const READ: Self = Self::plain("r");
    pub(crate) const WRITE: Self = Self::plain("w");

    pub(crate) const fn plain(access: &'static str) -> Self {
        Self { access, has_b: false }
    }

    pub(crate) const fn binary(access: &'static str) -> Self {
        Self { access, has_b: true }
    }

    /// Parses a mode that is one of `accesses`, perhaps followed by a `b`.
    pub(crate) fn among(text: &[u8], accesses: &[&'static str]) -> Option<Self> {
        let bare = text.strip_suffix(b"b").unwrap_or(text);
        let access = accesses.iter().find(|access| access.as_bytes() == bare)?;
        Some(Self { access, has_b: bare != text })
    }

    /// The modes of Lua's manual.
    pub(crate) fn strict(text: &[u8]) -> Option<Self> {
        Self::among(text, &["r", "w", "a", "r+", "w+", "a+"])
    }

    /// The modes of Lua's manual, but with any number of `b` at the end.
    pub(crate) fn strict_but_for_b(text: &[u8]) -> Option<Self> {
        let first_b = text.iter().rposition(|&letter| letter != b'b')? + 1;
        Self::strict(text.get(..=first_b).unwrap_or(text))
    }

    /// What C's `fopen` takes: letters after the first come in any order, and others are ignored.
    pub(crate) fn like_fopen(text: &[u8]) -> Option<Self> {
        let (first, rest) = text.split_first()?;
        let [plain, updating] = match (first, rest.contains(&b'x')) {
            (b'r', _) => ["r", "r+"],
            (b'w', false) => ["w", "w+"],
            (b'w', true) => ["wx", "w+x"],
            (b'a', false) => ["a", "a+"],
            (b'a', true) => ["ax", "a+x"],
            _ => return None,
        };
        let access = if rest.contains(&b'+') { updating } else { plain };
        Some(Self { access, has_b: rest.contains(&b'b') })
    }

    /// The modes of `io.popen`.
    pub(crate) fn of_pipe(text: &[u8]) -> Option<Self> {
        match text {
            [_] => Self::among(text, &["r", "w"]),
            [_, b'b'] if cfg!(windows) => Self::among(text, &["r", "w"]),
            &[access, b't'] if cfg!(windows) => Self::of_pipe(&[access]),
            _ => None,
        }
    }
}

/// How a script wants a file opened.
pub(crate) struct Opening {
    pub(crate) mode: Mode,
    /// Every option except the mode, which [`to_options`](Self::to_options) adds.
    pub(crate) options: Options,
    /// Whether the script has given an encoding or another option for text. If not, the file is
    /// plain bytes.
    pub(crate) is_text: bool,
}

impl Opening {
    pub(crate) fn new(mode: Mode) -> Self {
        // On Windows `b` keeps CRs out of a file that has an encoding, too.
        let newline = if mode.has_b { Newline::Lf } else { Newline::Native };
        Self { mode, options: Options::new().seek_in_append(true).newline(newline), is_text: false }
    }

    pub(crate) fn to_options(&self) -> Options {
        let suffix = if self.is_text { "" } else { "b" };
        self.options.clone().mode(&format!("{}{suffix}", self.mode.access))
    }
}

/// Opens `name` as the system understands it.
pub(crate) fn open(policy: &Policy, name: &[u8], opening: &Opening) -> Result<File, Refusal> {
    Ok(policy.open(&opening.to_options(), os_string(name)?)?)
}

pub(crate) fn check_length(name: &[u8]) -> Result<(), Refusal> {
    if name.len() > LONGEST_NAME { Err(Refusal::like_c(libc::ENAMETOOLONG)) } else { Ok(()) }
}

#[cfg(unix)]
pub(crate) fn os_string(name: &[u8]) -> Result<OsString, Refusal> {
    check_length(name).map(|()| std::os::unix::ffi::OsStringExt::from_vec(name.to_vec()))
}

/// A name that is not UTF-8 is in the system's code page, as Lua's own functions give and take it.
#[cfg(not(unix))]
pub(crate) fn os_string(name: &[u8]) -> Result<OsString, Refusal> {
    check_length(name)?;
    if let Ok(name) = str::from_utf8(name) {
        return Ok(name.into());
    }
    Ok(Options::new().encoding("ansi").decode(name)?.into_owned().into())
}
