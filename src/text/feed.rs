//! The loop that supplies a decoder, or `auto`, with bytes from the buffer.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::RawInput;

/// Offers `step` the buffer's unread bytes, less the first `skip`. As long as `step` takes none,
/// this reads more from the device and offers them again. Returns how many it took, which is 0 only
/// at the end of the file. Nothing is consumed from the buffer.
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
