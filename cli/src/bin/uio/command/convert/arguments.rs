//! The command line of `uio convert`, which is also that of `uio check`.

use std::path::PathBuf;

use clap::Args;
use uncil_io::replace::Backups;
use uncil_io::{Encoding, Inquiry, Newline, Result};

use crate::command::flags::{self, ErrorFlags, Policies, Target};
use crate::hints::TreeHints;
use crate::tree::Filters;

#[derive(Args)]
pub(crate) struct Arguments {
    /// The encoding that the files are to be in; without it, every byte that is not a line end stays
    #[arg(short, long, alias = "to-code", value_name = "ENC", value_parser = Target::parse)]
    to: Option<Target>,
    /// How their lines are to end
    #[arg(long, value_parser = flags::newline())]
    pub(crate) newline: Option<Newline>,
    /// Take each file's encoding and line ends from .editorconfig, where that gives them
    #[arg(long)]
    pub(super) editorconfig: bool,
    /// The encoding of the files that are not clearly in another one; see `uio encodings`
    #[arg(short, long, alias = "from-code", value_name = "ENC", default_value = "auto", value_parser = flags::source_encoding)]
    pub(crate) from: Encoding,
    /// Read each line as UTF-8 if it is that, and otherwise in ENC
    #[arg(long, value_name = "ENC", value_parser = flags::fallback)]
    pub(crate) fallback: Option<Encoding>,
    #[command(flatten)]
    pub(crate) hints: TreeHints,
    /// Go by the likeliest encoding even if others are nearly as likely
    #[arg(long)]
    pub(super) accept_guess: bool,
    /// Take the files that are named for text, even if they look binary
    #[arg(long)]
    pub(crate) text: bool,
    #[command(flatten)]
    errors: ErrorFlags,
    /// Do not edit the encoding that a file declares, as XML, HTML and Python files do
    #[arg(long)]
    pub(super) keep_declarations: bool,
    /// Leave the encoding of a file that has a BOM alone
    #[arg(long)]
    pub(super) keep_bom: bool,
    /// Keep each file's time of modification
    #[arg(long)]
    pub(super) keep_date: bool,
    /// Keep each old file under its name with SUFFIX added
    #[arg(long, value_name = "SUFFIX")]
    pub(super) backup: Option<Backups>,
    /// Say what would be done, and change nothing
    #[arg(short = 'n', long)]
    pub(super) dry_run: bool,
    /// The files and folders
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) filters: Filters,
}

impl Arguments {
    /// The encoding that `--to` names, or `None` if each file keeps its own.
    pub(super) fn to(&self) -> Option<Encoding> {
        self.to.and_then(|target| target.encoding)
    }

    /// Whether the arguments say which encoding the files should be in, by `--to` or
    /// `--editorconfig`.
    pub(crate) fn has_target(&self) -> bool {
        self.to.is_some() || self.editorconfig
    }

    /// The settings for examining one file. `is_named` tells whether it was named on the command
    /// line, and `likely` is one more encoding to prefer for it.
    pub(crate) fn inquiry(&self, is_named: bool, likely: Option<Encoding>) -> Result<Inquiry> {
        let mut hints = self.hints.for_one_file();
        hints.is_text = self.text && is_named;
        hints.prefer.extend(likely);
        let inquiry = Inquiry::new(&hints.options(self.from).errors(self.policies().input))?;
        Ok(inquiry.fallback(self.fallback).for_folder(!is_named))
    }

    /// Whether the result depends on detection: there is a target encoding, and neither `--from`
    /// nor `--fallback` says what the files are in.
    pub(super) fn detects(&self) -> bool {
        self.has_target() && self.from == Encoding::AUTO && self.fallback.is_none()
    }

    pub(super) fn policies(&self) -> Policies {
        self.errors.policies(self.to)
    }
}
