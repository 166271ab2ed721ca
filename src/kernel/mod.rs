//! Loops over slices: a portable form of each, and vector forms that are chosen at run time.

pub(crate) mod line_ends;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;
