//! The only code that touches Lua's C API.
//!
//! Lua raises errors by `longjmp`, which skips destructors, and anything that allocates can run a
//! finalizer that uses the same file. So functions are written in safe code against a [`Call`]:
//!
//! - What takes `&Call` never raises and never runs Lua code. Only that can lend a stream.
//! - What takes `&mut Call` may run Lua code, and does so in a protected call.
//! - Errors are returned, and raised by [`entry`] when no Rust value is left alive.

mod call;
mod cell;
mod entry;
mod push;

pub(crate) use call::{Argument, Call, Place, Slot};
pub(crate) use entry::{Function, Reply, function, new_cell};
