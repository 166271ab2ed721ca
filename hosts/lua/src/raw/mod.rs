//! The only code that touches Lua's C API.
//!
//! Lua raises errors by `longjmp`, which skips destructors, and anything that allocates can run a
//! finalizer that uses the same file. So functions are written in safe code against a [`Call`]:
//!
//! - What takes `&Call` never raises and never runs Lua code. Only that can lend a stream.
//! - What takes `&mut Call` may run Lua code, and does so in a protected call.
//! - Errors are returned, and raised by [`entry`] when no Rust value is left alive.
//! - No safe function trusts its caller. One that is given a stack index checks it.

mod call;
mod call_error;
mod entry;
mod from_c;
mod offer;
mod push;
mod setup;
mod userdata;
mod value;
mod version;

pub(crate) use call::{Argument, Call, Handle};
pub(crate) use call_error::{CallError, Outcome};
pub(crate) use entry::function;
pub(crate) use from_c::set_up_from_c;
pub(crate) use setup::{Context, package_of};
pub(crate) use userdata::OurFile;
pub(crate) use value::{Function, Reply, Slot, Value, ValueLocation};
pub(crate) use version::Version;
