//! Sparing `auto` the search of a large file for its first byte that is not ASCII.
//!
//! Once the head of a file has shown that ASCII is ASCII in it, ASCII needs no decision between
//! code pages. So it can be appended, or read after a move by lines, without one. Only the shift
//! states of ISO-2022-JP could change its meaning, and sound text leaves those before a line ends.

use crate::Result;
use crate::buffer::Buffer;
use crate::detect::{Examiner, HEAD_SAMPLE, Watch, plain_len};
use crate::encoding::{self, Encoding, Errors, RawInput};
use crate::stream::Window;

/// Whether ASCII can be appended to a file while `examiner` is still undecided. A small file is
/// not worth it.
pub(super) fn can_append_ascii(examiner: &mut Examiner, buffer: &mut Buffer<'_>) -> Result<bool> {
    let (start, mut block) = (examiner.plain_until(), [0; HEAD_SAMPLE]);
    let Some(tail) = buffer.len()?.checked_sub(HEAD_SAMPLE as u64).filter(|&tail| tail > start)
    else {
        return Ok(false);
    };
    let head = buffer.read_at(start, &mut block)?;
    if head.len() < HEAD_SAMPLE || !is_ordinary(head) {
        return Ok(false);
    }
    examiner.examine(
        RawInput { offset: start, is_last: false, ..RawInput::whole(head) },
        0,
        Watch::Nothing,
    )?;
    Ok(examiner.encoding().is_none() && is_ordinary(buffer.read_at(tail, &mut block)?))
}

/// Decodes some bytes from the start of `bytes` if they need no decision, and returns their count.
pub(super) fn decode_ascii(bytes: &[u8], window: &mut Window) -> Result<usize> {
    let bytes = &bytes[..bytes.len().min(window.next_stride())];
    let ascii = &bytes[..plain_len(bytes)];
    let len = memchr::memchr(0, ascii).unwrap_or(ascii.len());
    Ok(encoding::decode(Encoding::UTF8, &ascii[..len], Errors::Strict, window)?.0)
}

/// Whether `bytes` have no sign of an encoding with escape sequences, of UTF-16 or of binary data.
fn is_ordinary(bytes: &[u8]) -> bool {
    bytes.split(|byte| !byte.is_ascii()).all(|ascii| plain_len(ascii) == ascii.len())
        && !bytes.contains(&0)
}
