//! The `FILE *` that a C module finds in one of our handles.
//!
//! C modules expect each Lua file to hold a `FILE *`, but our files do not use C's stdio. So each
//! gets a [`CFile`] from one of two backends, which have the same functions. With glibc, the `FILE`
//! calls back into our file, so both see one position. Elsewhere it is opened on a duplicate of the
//! descriptor. If neither can be made, C gets a placeholder on which reads and writes fail, since C
//! code may not check for null.

#[cfg_attr(all(target_os = "linux", target_env = "gnu"), path = "glibc.rs")]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), path = "duplicate.rs")]
mod backend;
mod ownership;

pub(crate) use backend::is_used;
pub(crate) use ownership::CFile;
