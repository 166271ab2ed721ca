//! The loops that most of the time goes into, as small functions over slices.
//!
//! Each kernel has a portable form, and forms for the vector instructions of some processors. All
//! the forms of a kernel give the same result. What an encoding means comes in as a table.
//!
//! | file or folder | holds |
//! |---|---|
//! | `dispatch` | the kernels as callers see them, each with its contract |
//! | `level` | which form runs |
//! | `portable`, `x86_64`, `aarch64` | the forms. A level with no form of its own names a lower level's |
//! | `generic` | loops that several forms share, around one step that each form supplies |
//! | `registers` | loads and stores for the vector forms |
//! | `tables` | what callers pass in |

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod aarch64;
mod dispatch;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod generic;
mod level;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod registers;
mod tables;
#[cfg(test)]
mod test_levels;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86_64;

pub(crate) use dispatch::*;
#[cfg(test)]
pub(crate) use level::force_level;
pub use level::kernel_level;
pub(crate) use tables::*;
#[cfg(test)]
pub(crate) use test_levels::test_at_each_level;
