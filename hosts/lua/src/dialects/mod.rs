//! The three io libraries that a state can get.
//!
//! A dialect is data: a [`Definition`] with its [`Rules`] and its lists of functions. The shared
//! functions read the rules and never ask which dialect they are in, so a difference between
//! dialects is written in one place.

mod cc;
mod classic;
mod standard;

use crate::functions::{convert, extensions};
use crate::raw::{Function, Version};
use crate::rules::Rules;

/// Which io library a Lua state gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Lua's own `io`, with encodings. If a feature picks another Lua than 5.4, it is that one's.
    #[default]
    Lua54,
    /// The same, and the globals of Lua 2.1: `readfrom`, `writeto`, `appendto`, `read`, `write` and
    /// `debug()`.
    Classic,
    /// CC:Tweaked's `io`. Paths start at the policy's root or, without one, the working folder.
    Cc,
}

pub(crate) struct Definition {
    pub(crate) rules: &'static Rules,
    /// The lists of functions for the table `io`.
    pub(crate) functions: &'static [&'static [Function]],
    /// The lists of methods for files.
    pub(crate) methods: &'static [&'static [Function]],
    pub(crate) globals: &'static [Function],
    /// Lua source that completes the library. It gets the table `io`.
    pub(crate) script: Option<&'static str>,
    /// Paths start at a root even if the policy has none.
    pub(crate) needs_root: bool,
}

impl Dialect {
    pub(crate) fn definition(self, version: Version) -> Definition {
        let standard = Definition {
            rules: standard::rules_of(version),
            functions: &[standard::COMMON_FUNCTIONS, standard::FUNCTIONS, convert::FUNCTIONS],
            methods: &[standard::COMMON_METHODS, standard::METHODS, extensions::METHODS],
            globals: &[],
            script: None,
            needs_root: false,
        };
        match self {
            Self::Lua54 => standard,
            Self::Classic => Definition {
                globals: classic::GLOBALS,
                script: Some(include_str!("debug_prompt.lua")),
                ..standard
            },
            Self::Cc => Definition {
                rules: &cc::RULES,
                functions: &[standard::COMMON_FUNCTIONS, cc::FUNCTIONS],
                methods: &[standard::COMMON_METHODS, cc::METHODS],
                needs_root: true,
                ..standard
            },
        }
    }
}
