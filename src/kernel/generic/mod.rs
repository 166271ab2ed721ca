//! Loops that the vector versions share. Each takes the step that needs vector instructions as a
//! closure, and is always inlined, so that it is compiled with the instructions of its caller.
//!
//! A *mask* has one bit for each byte of a block, with the first byte in the lowest bit.

#[cfg(target_arch = "x86_64")]
pub(super) mod double_byte;
pub(super) mod search;
pub(super) mod shuffles;
pub(super) mod utf16;
