//! The encodings by name: which there are, what else they are called, and which codec each uses.

mod code_pages;
mod east_asian;
mod entry;
mod lookup;
mod unicode;

pub use entry::Encoding;
pub(crate) use entry::Meaning;
