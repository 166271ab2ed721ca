//! The command line of `uio convert`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use uncil_io::{Encoding, Newline};

use crate::command::flags::{self, ErrorFlags, Policies, Target};
use crate::replace::Backups;
use crate::tree::Filters;

#[derive(Args)]
#[command(group = ArgGroup::new("change").args(["to", "newline"]).required(true).multiple(true))]
#[command(after_help = "Examples:
  uio convert -t utf8 --dry-run docs            what would change, and what is in doubt
  uio convert -t utf8 --backup .orig docs       convert, and keep the old files
  uio convert -f cp1250 -t utf8 docs/a.txt      settle a doubt
  uio convert --newline lf -g '*.csv' .         only the line ends, of some files")]
pub(crate) struct Arguments {
    /// The encoding of the files that are not clearly in another one; see `uio encodings`
    #[arg(short, long, value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    pub(super) from: Encoding,
    /// The new encoding; without it, every byte that is not a line end stays
    #[arg(short, long, value_name = "ENC", value_parser = Target::parse)]
    to: Option<Target>,
    /// The new line ends
    #[arg(long, value_parser = flags::newline())]
    pub(super) newline: Option<Newline>,
    #[command(flatten)]
    errors: ErrorFlags,
    /// Say what would be done, and change nothing
    #[arg(short = 'n', long)]
    pub(super) dry_run: bool,
    /// Keep each old file under its name with SUFFIX added
    #[arg(long, value_name = "SUFFIX")]
    pub(super) backup: Option<Backups>,
    /// Convert by the likeliest encoding even if others are nearly as likely
    #[arg(long)]
    pub(super) accept_guess: bool,
    /// The files and folders
    #[arg(required = true, value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) filters: Filters,
}

impl Arguments {
    /// `None` if each file keeps its own.
    pub(super) fn to(&self) -> Option<Encoding> {
        self.to.and_then(|target| target.encoding)
    }

    pub(super) fn policies(&self) -> Policies {
        self.errors.policies(self.to)
    }
}
