//! `uncil-io` as the io module of the Uncil interpreter.
//!
//! The interpreter finds its io module by symbol, so linking it to this library is all that it
//! takes. `docs/uncil.md` says how.
#![cfg(unix)]

mod arguments;
mod calls;
mod embedding;
mod exports;
mod ffi;
mod json;
mod object;
mod runtime;
mod vm;
