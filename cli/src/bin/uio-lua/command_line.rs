//! The options of `lua`, and those for dialects and confinement.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum};

/// Run Lua 5.4 with an io library that knows encodings
#[derive(Parser)]
#[command(name = "uio-lua", version, args_override_self = true)]
pub(crate) struct CommandLine {
    /// Run a string
    #[arg(short = 'e', value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<OsString>,
    /// Require a module into the global of its name, or into another with GLOBAL=MODULE
    #[arg(short = 'l', value_name = "MODULE")]
    modules: Vec<String>,
    /// Give a prompt after running the script
    #[arg(short = 'i')]
    pub(crate) interactive: bool,
    /// Show the version of Lua
    #[arg(short = 'v')]
    pub(crate) show_version: bool,
    /// Ignore the environment variables LUA_INIT, LUA_PATH and LUA_CPATH
    #[arg(short = 'E')]
    pub(crate) ignore_environment: bool,
    /// Turn warnings on
    #[arg(short = 'W')]
    pub(crate) warnings: bool,
    /// Which io library scripts get
    #[arg(long, value_enum, default_value = "lua54")]
    pub(crate) dialect: Dialect,
    /// Confine scripts to this folder, at which their paths start
    #[arg(long, value_name = "DIR")]
    pub(crate) root: Option<PathBuf>,
    /// Let scripts change no file
    #[arg(long)]
    pub(crate) read_only: bool,
    /// Let scripts have at most this many files and pipe ends open at a time
    #[arg(long, value_name = "COUNT")]
    pub(crate) max_open: Option<usize>,
    /// Let scripts add at most this many bytes to files
    #[arg(long, value_name = "BYTES")]
    pub(crate) max_written: Option<u64>,
    /// Let scripts create at most this many files and folders
    #[arg(long, value_name = "COUNT")]
    pub(crate) max_created: Option<u64>,
    /// The script, or - for standard input, and its arguments
    #[arg(value_name = "SCRIPT", trailing_var_arg = true)]
    pub(crate) script: Vec<OsString>,
    /// Each -e and -l, in the order given.
    #[arg(skip)]
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Dialect {
    /// Lua 5.4's io
    Lua54,
    /// The same, and Lua 2.1's readfrom, writeto, appendto, read, write and debug()
    Classic,
    /// CC:Tweaked's io, rooted at the working folder unless --root is given
    Cc,
}

pub(crate) enum Step {
    Run(OsString),
    Require(String),
}

impl CommandLine {
    pub(crate) fn read() -> Result<Self, clap::Error> {
        let matches = Self::command().try_get_matches()?;
        let mut parsed = Self::from_arg_matches(&matches)?;
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let code = places("code").zip(parsed.code.drain(..).map(Step::Run));
        let modules = places("modules").zip(parsed.modules.drain(..).map(Step::Require));
        let mut steps: Vec<_> = code.chain(modules).collect();
        steps.sort_by_key(|&(place, _)| place);
        parsed.steps = steps.into_iter().map(|(_, step)| step).collect();
        Ok(parsed)
    }
}

impl From<Dialect> for uncil_io_lua::Dialect {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Lua54 => Self::Lua54,
            Dialect::Classic => Self::Classic,
            Dialect::Cc => Self::Cc,
        }
    }
}
