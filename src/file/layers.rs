//! The buffer and the text layer of a file, and every fast path through them.
//!
//! A call as small as `readbyte` or a short `write` would spend most of its time checking that the
//! file is open, in the right mode, not in the middle of other text, and so on. So after one such
//! call has gone the long way, the outcome of all those checks is kept in [`FastPaths`], as a
//! number for the next call to compare with.
//!
//! Those numbers hold only until something else changes the file. So the layers are private to this
//! module, and each way to change them from outside, such as [`Layers::close_fast_paths`], resets
//! the numbers. A new method of `File` therefore cannot forget to reset them.

use std::ops::Range;

use crate::buffer::{Buffer, BufferOver};
use crate::device::{Io, Mode};
use crate::text::{TextLayer, TextWriter};

pub(super) struct Layers<D> {
    fast: FastPaths,
    /// Once the file is closed, this allows neither reads nor writes.
    mode: Mode,
    text: TextLayer,
    buffer: BufferOver<D>,
    /// After a log rotation, the new file at this one's path. It waits here until this one has been
    /// read to its end.
    pub(super) successor: Option<Box<Successor<D>>>,
}

pub(super) struct Successor<D> {
    pub(super) buffer: BufferOver<D>,
    /// The `follow` option, to be restored for the new file. It is turned off for the last reads of
    /// the old file, so that an unfinished last line is handed out.
    pub(super) follow: bool,
}

/// One number for each fast path, which is zero while the path is closed. For a write, the number
/// is a length of the buffer's output: while the output stays shorter than that, the write need
/// only append to it.
#[derive(Default)]
struct FastPaths {
    /// All ones if `readbyte` may take the unread bytes.
    read_byte: usize,
    /// Bytes through the `raw` view, which works in both modes.
    write_raw: usize,
    /// Bytes in binary mode.
    write_blob: usize,
    /// Text that is copied as it is.
    copy_text: usize,
    /// Text that goes through the encoder.
    encode_text: usize,
}

impl<D: Io> Layers<D> {
    pub(super) fn new(mode: Mode, text: TextLayer, buffer: BufferOver<D>) -> Self {
        Self { fast: FastPaths::default(), mode, text, buffer, successor: None }
    }

    #[inline]
    pub(super) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn set_mode(&mut self, mode: Mode) {
        (self.fast, self.mode) = (FastPaths::default(), mode);
    }

    #[inline]
    pub(super) fn text(&self) -> &TextLayer {
        &self.text
    }

    #[inline]
    pub(super) fn buffer(&self) -> &BufferOver<D> {
        &self.buffer
    }

    /// Gives free access to both layers, which is safe once no fast path is open.
    #[inline]
    pub(super) fn close_fast_paths(&mut self) -> (&mut TextLayer, &mut Buffer<'_>) {
        self.fast = FastPaths::default();
        (&mut self.text, &mut self.buffer)
    }

    /// The buffer with its concrete type of device, for the methods that compare it with another
    /// buffer or replace it. This closes the fast paths too.
    pub(super) fn sized_buffer(&mut self) -> &mut BufferOver<D> {
        self.close_fast_paths();
        &mut self.buffer
    }

    /// Opens the fast path of `readbyte`. The file must be in binary mode, and have just been read.
    #[inline]
    pub(super) fn open_byte_reads(&mut self) {
        self.fast.read_byte = usize::MAX;
    }

    /// Opens each fast path for writes that the file's state allows. The file must have just been
    /// written.
    #[inline]
    pub(super) fn open_writes(&mut self) {
        let binary = self.mode.binary;
        let bound_if = |is_open| if is_open { self.buffer.append_bound() } else { 0 };
        let (takes_bytes, writer) = (self.text.is_suspended(), &self.text.writer);
        self.fast = FastPaths {
            read_byte: 0,
            write_raw: bound_if(takes_bytes),
            write_blob: bound_if(takes_bytes && binary),
            copy_text: bound_if(!binary && writer.only_copies()),
            encode_text: bound_if(!binary && writer.only_encodes()),
        };
    }
}

/// The fast paths that write. One that returns false or `None` has written nothing.
impl<D: Io> Layers<D> {
    #[inline(always)]
    pub(super) fn try_write_raw(&mut self, bytes: &[u8]) -> bool {
        self.buffer.try_push(bytes, false, self.fast.write_raw)
    }

    #[inline(always)]
    pub(super) fn try_write_blob(&mut self, bytes: &[u8], newline: bool) -> bool {
        self.buffer.try_push(bytes, newline, self.fast.write_blob)
    }

    #[inline(always)]
    pub(super) fn try_copy_text(&mut self, text: &str, newline: bool) -> bool {
        self.buffer.try_push(text.as_bytes(), newline, self.fast.copy_text)
    }

    /// Returns how many bytes the text came to.
    #[inline]
    pub(super) fn try_encode_text(&mut self, text: &str, newline: bool) -> Option<usize> {
        let encode = |output: &mut _| self.text.writer.try_encode(text, newline, output);
        self.buffer.try_produce(TextWriter::most_bytes(text), self.fast.encode_text, encode)
    }
}

/// The fast paths that read. They move a cursor over what has been read or decoded already.
///
/// Only `ready_byte` needs a number in [`FastPaths`]. Those that read text need none, because the
/// window is empty unless text is being read. Nor need they close the other paths, since every
/// number is zero while text is being read.
impl<D: Io> Layers<D> {
    #[inline(always)]
    pub(super) fn ready_byte(&mut self) -> Option<u8> {
        self.buffer.next_byte(self.fast.read_byte)
    }

    /// The bytes at the position, as far as they have been read.
    #[inline]
    pub(super) fn ready_bytes(&self) -> &[u8] {
        if self.text.is_suspended() { self.buffer.unread() } else { &[] }
    }

    /// Takes up to `len` of [`Self::ready_bytes`].
    #[inline]
    pub(super) fn consume_bytes(&mut self, len: usize) -> &[u8] {
        self.buffer.consume(len.min(self.ready_bytes().len()))
    }

    /// Takes the next line, if an earlier call has found its end. Ends are never looked for in
    /// binary mode.
    #[inline(always)]
    pub(super) fn ready_line(&mut self) -> Option<Range<usize>> {
        self.text.reader.ready_line()
    }

    #[inline(always)]
    pub(super) fn ready_char(&mut self) -> Option<char> {
        self.text.reader.ready_char()
    }

    /// The UTF-8 at the position, as far as it has been decoded and needs no more translation.
    #[inline]
    pub(super) fn ready_utf8(&mut self) -> &[u8] {
        self.text.reader.next_utf8()
    }

    /// Takes up to `len` of [`Self::ready_utf8`].
    #[inline]
    pub(super) fn consume_utf8(&mut self, len: usize) {
        self.text.reader.consume_utf8(len, &mut self.buffer);
    }

    /// The position in a UTF-8 file that is being read, where text is as long as its bytes.
    #[inline(always)]
    pub(super) fn ready_offset(&self) -> Option<u64> {
        let len = self.text.reader.unreleased_len();
        let len = len.filter(|_| self.buffer.is_own_file())?;
        Some(self.buffer.read_offset() + len as u64)
    }
}
