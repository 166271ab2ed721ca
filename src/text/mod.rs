//! Characters and lines over the buffer: newlines, byte-order marks and positions.
//!
//! [`Text`] holds a reader (`read/`), a writer (`write/`) and the `TextState` that they share. It
//! does not own the buffer, but borrows it for each call.
//!
//! The reader decodes ahead in bulk, while the raw bytes stay unconsumed in the buffer. So
//! [`Text::suspend`] can drop the decoded text at any moment and lose nothing, which is all that a
//! switch of mode or encoding takes.

mod auto;
mod file_encoding;
mod first_line_end;
mod format;
mod layer;
mod newline;
pub(crate) mod read;
mod shifts;
mod state;
mod watched;
mod write;

pub(crate) use file_encoding::FileEncoding;
pub use format::Format;
pub(crate) use layer::Text;
pub use newline::Newline;
pub(crate) use state::TextState;
pub(crate) use write::Writer;
