//! `uio convert`.

mod arguments;
mod batch;
mod draft;
mod plan;
mod report;

pub(crate) use arguments::Arguments;
pub(super) use batch::run;
