//! Text over the buffer. The rules are all in `stream`, `encoding` and `lines`, which do no I/O.
//! This layer gives them the file's bytes, and keeps the position while they work.
//!
//! | type | lasts for | is |
//! |---|---|---|
//! | [`TextLayer`] | the file | the three below. It borrows the buffer for each call |
//! | [`TextState`] | the file | the settings, and what has been learnt of the file |
//! | `TextReader` | the file | a `Window` of text that has been decoded ahead |
//! | [`TextWriter`] | the file | the encoder |
//! | [`ReadCall`], `WriteCall` | one call | the reader or the writer, with the state and the buffer |
//! | `LineFinder`, [`BackwardReader`] | one call, or one iterator | what finds and reads lines away from the position |
//!
//! The raw bytes of the window stay unconsumed in the buffer. So [`TextLayer::suspend`] can drop
//! the decoded text at any moment and lose nothing, which is all that a switch of mode or encoding
//! takes.

mod backward_reader;
mod characters;
mod feed;
mod format;
mod lazy_auto;
mod line_finder;
mod own_line_end;
mod read_call;
mod records;
mod shifts;
mod skipping;
mod split_char;
mod text_layer;
mod text_reader;
mod text_state;
mod text_writer;

pub(crate) use backward_reader::BackwardReader;
pub use format::Format;
pub(crate) use read_call::ReadCall;
pub(crate) use text_layer::TextLayer;
pub(crate) use text_state::TextState;
pub(crate) use text_writer::TextWriter;
