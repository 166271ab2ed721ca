//! Tests on a real interpreter that is linked to the shared library.
//!
//! The interpreter is the one that `UNCIL` named when the tests were built.
//! The scripts keep clear of the interpreter's own faults, which `docs/uncil.md` lists.
#![cfg(unix)]

mod embedding;
mod scripts;
mod support;
