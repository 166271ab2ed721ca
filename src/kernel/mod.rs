//! The hot loops of the library, as small functions over slices.
//!
//! Each kernel has a portable version, and versions for the vector instructions of some processors.
//! All versions must give the same result, since the choice depends on the machine. Kernels know no
//! encoding by name: the mapping comes in as a table.
//!
//! Words used in this folder:
//!
//! - A *level* is an instruction set, such as AVX2.
//! - A *lane* is one element of a vector register.
//! - A *mask* has one bit for each byte or lane, with the first in the lowest bit.
//! - A *unit* is a UTF-16 code unit, and a *lead* is the first byte of a multi-byte character.
//! - *Slack* is spare room after the output, so that a kernel can store whole registers.
//! - To *squeeze* a register is to pack the wanted bytes at its start (also called compressing).
//! - A step that *gives up* returns `None` or false, and a slower version takes over.
//!
//! | file or folder | holds |
//! |---|---|
//! | `dispatch` | the kernels as callers see them, each with its contract |
//! | `level` | which version runs |
//! | `portable`, `x86_64`, `aarch64` | the versions. A level may reuse those of a lower one |
//! | `generic` | loops that several versions share, around one step that each version supplies |
//! | `registers` | loads and stores for the vector versions |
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
