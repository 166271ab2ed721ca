//! The encodings by name: which there are, what else they are called, and which codec each uses.

mod encoding;
mod legacy;
mod lookup;

pub use encoding::Encoding;
pub(crate) use encoding::Meaning;
