//! Sparing `auto` the search of a large file for its first byte that is not ASCII.
//!
//! Once the head of a file has shown that ASCII is ASCII in it, ASCII needs no decision between
//! code pages. So it can be appended, or read after a move by lines, without one. Only the shift
//! states of ISO-2022-JP could change its meaning, and sound text leaves those before a line ends.

use super::window::Window;
use crate::Result;
use crate::buffer::Buffer;
use crate::detect::{Examiner, HEAD_SAMPLE};
use crate::encoding::iso_2022_jp::{self, ESC};
use crate::encoding::{self, Charset, Errors, RawInput, Shift};

/// Whether ASCII can be appended to a file while `examiner` is still undecided. A small file is
/// not worth it.
pub(super) fn can_append_ascii(examiner: &mut Examiner, buffer: &mut Buffer<'_>) -> Result<bool> {
    let (start, mut block) = (examiner.plain_until(), [0; HEAD_SAMPLE]);
    let Some(tail) = buffer.len()?.checked_sub(HEAD_SAMPLE as u64).filter(|&tail| tail > start)
    else {
        return Ok(false);
    };
    let head = buffer.read_at(start, &mut block)?;
    if head.len() < HEAD_SAMPLE || first_sign(head).is_some() {
        return Ok(false);
    }
    examiner.examine(
        RawInput { offset: start, is_last: false, ..RawInput::whole(head) },
        0,
        false,
    )?;
    Ok(examiner.encoding().is_none() && first_sign(buffer.read_at(tail, &mut block)?).is_none())
}

/// Decodes some bytes from the start of `bytes` if they need no decision, and returns their count.
pub(super) fn decode_ascii(bytes: &[u8], window: &mut Window) -> Result<usize> {
    let bytes = &bytes[..bytes.len().min(window.next_stride())];
    let ascii = if bytes.is_ascii() {
        bytes
    } else {
        &bytes[..bytes.iter().take_while(|byte| byte.is_ascii()).count()]
    };
    let len = first_sign(ascii).unwrap_or(ascii.len());
    Ok(encoding::decode(Charset::Utf8, &ascii[..len], Errors::Strict, window)?.0)
}

/// The first sign of ISO-2022-JP, of UTF-16 or of binary data. A terminal's escapes are none.
fn first_sign(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2_iter(0, ESC, bytes).find(|&at| {
        let shifts = iso_2022_jp::escape(&bytes[at..]).is_some_and(|to| to != Shift::Initial);
        bytes[at] == 0 || shifts || iso_2022_jp::is_cut_escape(&bytes[at..])
    })
}
