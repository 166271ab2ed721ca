//! `uio convert`, and the plans by which `uio check -t` tells what that would do.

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
