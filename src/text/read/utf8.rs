//! Reading text as UTF-8 bytes, of which a caller may take any number.

use super::reader::Reader;
use super::reading::Reading;
use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::Charset;

/// Decodes until [`next`] has something to give, and says whether it has.
pub(crate) fn fill(mut reading: Reading<'_>) -> Result<bool> {
    reading.is_unbounded = true;
    if reading.rest().is_empty() && !reading.decode_more(1)? {
        if !reading.follows() {
            reading.catch_up_fully();
        }
        return Ok(false);
    }
    Ok(!is_at_cr(reading.reader) || reading.await_lf(1)?)
}

/// Whether [`next`] has something to give without a [`fill`].
#[inline]
pub(crate) fn is_ready(reader: &Reader) -> bool {
    reader.window.rest().len() > usize::from(is_at_cr(reader))
}

/// Whether a part of the next character has been taken.
#[inline]
pub(crate) fn is_inside_char(reader: &Reader) -> bool {
    reader.window.is_inside_char()
}

/// The translated text that comes next.
#[inline]
pub(crate) fn next(reader: &mut Reader) -> &[u8] {
    if is_at_cr(reader) { b"\n" } else { reader.window.next_bytes(reader.reads_cr) }
}

/// Hands out `len` bytes of [`next`].
#[inline]
pub(in crate::text) fn consume(
    reader: &mut Reader,
    len: usize,
    charset: Charset,
    buffer: &mut Buffer<'_>,
) {
    let len = len.min(next(reader).len());
    if len > 0 && is_at_cr(reader) {
        reader.hand_out(1, charset, buffer);
    } else {
        reader.window.advance_bytes(len);
    }
}

#[inline]
fn is_at_cr(reader: &Reader) -> bool {
    reader.reads_cr && reader.window.rest().starts_with('\r')
}
