//! Where the text layer asks the buffer for more bytes.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::RawInput;

/// Offers the unread bytes after the first `skip` to `step`, and reads on until that takes some.
/// Returns their count, which is 0 at the end of the file. Nothing is consumed.
///
/// The caller is sure to use `wanted` bytes, so a file that may not read ahead reads that many.
#[inline]
pub(super) fn feed(
    buffer: &mut Buffer<'_>,
    skip: usize,
    wanted: usize,
    may_grow: bool,
    mut step: impl FnMut(RawInput<'_>) -> Result<usize>,
) -> Result<usize> {
    loop {
        let (offset, is_last) = (buffer.read_offset(), buffer.met_end());
        let input = RawInput { offset, is_last, may_grow, ..RawInput::whole(buffer.unread()) };
        let input = input.skip(skip);
        let taken = step(input)?;
        if taken > 0 || is_last {
            return Ok(taken);
        }
        buffer.fill(wanted.saturating_sub(input.bytes.len()))?;
    }
}
