//! The `FILE *` that a C module finds in one of our handles.

#[cfg_attr(all(target_os = "linux", target_env = "gnu"), path = "glibc.rs")]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), path = "duplicate.rs")]
mod backend;
mod ownership;

pub(crate) use backend::is_used;
pub(crate) use ownership::CFile;
