//! `uio convert`, and the plans by which `uio check -t` tells what that would do.
//!
//! Each file goes through these steps:
//!
//! - `plan` finds out what the file is in, and what it is to be in.
//! - `job` refuses a file that is damaged or in doubt, and otherwise converts it. `declarations`
//!   and `formats` keep it readable by the program that it is meant for.
//! - `draft` writes the new bytes to a temporary file beside it, if they differ from the old.
//! - `batch` syncs many such files at once, and commits each.
//! - `report` prints the `outcome`.
//!
//! The old file is untouched until its commit, so a refusal or Ctrl-C leaves no file half
//! converted. A file that is refused is said to be *left*. `uio check` and `--dry-run` run the same
//! steps without writing, so that they agree with a real run.

mod arguments;
mod batch;
mod declarations;
mod draft;
mod formats;
mod job;
mod outcome;
mod plan;
mod report;

pub(crate) use arguments::Arguments;
pub(super) use batch::{report_broken_links, run};
pub(super) use outcome::Outcome;
pub(super) use plan::Planner;
pub(super) use report::{HiddenFiles, binary_notice};
