//! The three io libraries, as tables of functions.

pub(crate) mod cc;
pub(crate) mod classic;
pub(crate) mod lua54;

use crate::failure::Failure;
use crate::raw::Call;

/// Which io library a Lua state gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Lua 5.4's `io`, with encodings.
    #[default]
    Lua54,
    /// The same, and the globals of Lua 2.1: `readfrom`, `writeto`, `appendto`, `read`, `write` and
    /// `debug()`.
    Classic,
    /// CC:Tweaked's `io`. Paths start at the policy's root or, without one, the working folder.
    Cc,
}

impl Dialect {
    pub(crate) fn from_number(number: i64) -> Self {
        [Self::Classic, Self::Cc]
            .into_iter()
            .find(|&dialect| dialect as i64 == number)
            .unwrap_or_default()
    }

    /// Puts an error in the words of this dialect.
    pub(crate) fn restate(self, failure: Failure, call: &Call) -> Failure {
        if self == Self::Cc { cc::restate(failure, call) } else { failure }
    }
}
