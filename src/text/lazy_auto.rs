//! Sparing `auto` the search of a large file for its first byte that is not ASCII.
//!
//! To choose an encoding, `auto` needs the first byte that is not ASCII, which may be far into the
//! file. But once the start of the file has proved to be plain ASCII, every encoding that `auto`
//! may still choose agrees about ASCII. So ASCII can be appended, or read after a move to the start
//! of a line, with no choice made. Only a shift state of ISO-2022-JP could change its meaning, and
//! valid text returns to ASCII before each line end.

use crate::Result;
use crate::buffer::Buffer;
use crate::detect::{Examiner, HEAD_SAMPLE, Watch, plain_len};
use crate::encoding::{self, Encoding, Errors, RawInput};
use crate::stream::Window;

/// Whether ASCII can be appended to a file while `examiner` is still undecided. This looks only at
/// the next block that `examiner` has not seen, and at the last block of the file. It returns false
/// for a small file, which is cheap to examine in full.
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

/// Decodes some of the plain ASCII that `bytes` start with, and returns how many bytes that was. It
/// stops at a NUL, which may be a sign of UTF-16 or of binary data.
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
