//! Text over the buffer. The rules are all in `stream`, `encoding` and `lines`, which do no I/O.
//! This layer gives them the file's bytes, and keeps the position while they work.
//!
//! | type | lasts for | is |
//! |---|---|---|
//! | [`TextLayer`] | the file | the three below. It borrows the buffer for each call |
//! | [`TextState`] | the file | the settings, and what has been learnt of the file |
//! | `TextReader` | the file | a `Window` of text that has been decoded ahead |
//! | [`TextWriter`] | the file | the encoder |
//! | [`ReadCall`], `WriteCall` | one call | the reader or writer, the state and the buffer |
//! | `LineFinder`, [`BackwardReader`] | a call or iterator | a search for lines from any offset |
//!
//! The raw bytes of the window stay unconsumed in the buffer. So [`TextLayer::suspend`] can drop
//! the decoded text at any moment and lose nothing, which is all that a switch of mode or encoding
//! takes.
//!
//! # Contract
//!
//! - At most one of the reader and the writer is *active*. When neither is, the layer is
//!   *suspended*: the buffer is at the file's position, and can serve binary calls.
//! - A read that fails consumes nothing, so the caller can repeat it, or change the encoding and
//!   read the same bytes again.
//! - A position is a plain byte offset. Whatever else decoding needs there, such as the BOM or a
//!   shift state, is recovered from the file, so a seek leads to the same text as reading would.
//!
//! # Terms
//!
//! - The *window* holds text that has been decoded ahead. To *hand out* text is to give it to the
//!   caller, and the *rest* is the part of the window that has not been handed out.
//! - The buffer *catches up* when it consumes the raw bytes of the text that has been handed out.
//! - A *record* is the text up to and including a separator. A line is one kind of record.
//! - A *follower* reads a file that is still growing, as `tail -f` does. It *holds back* an
//!   unfinished character or record at the end of the file, as if that had not arrived yet.
//! - A *stream* is a file that cannot seek, such as a pipe.
//! - A *unit* is a code unit: two bytes in UTF-16, four in UTF-32 and otherwise one.
//! - A file's *own line end* is the one of LF, CRLF and CR that `LineCounter` finds it to use.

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
