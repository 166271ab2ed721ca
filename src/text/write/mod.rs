//! Writing text. It is encoded straight into the buffer's output, and taken back if that fails.

mod split_char;
mod writer;

pub(crate) use writer::{Writer, Writing};
