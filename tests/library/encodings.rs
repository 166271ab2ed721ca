//! What each encoding is called, reads and writes.

mod code_pages;
mod damaged;
mod lossy;
mod names;
mod rare;
mod round_trips;
mod spellings;
mod standard;
mod support;
