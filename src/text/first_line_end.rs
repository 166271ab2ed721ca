//! How the first line of a file ends, for [`Newline::Same`] and [`Format`](super::Format).

use super::newline::Newline;
use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::{Charset, Decoded, Shift, Step};

const BLOCK: usize = 4096;

/// A search through text that is shown to it in pieces, from the start.
#[derive(Clone, Copy, Default)]
pub(super) enum FirstLineEnd {
    #[default]
    NotSeen,
    /// The text so far ends with its first CR, which an LF may follow.
    AtCr,
    Found(Newline),
}

impl FirstLineEnd {
    /// Looks at the next piece of text.
    #[inline]
    pub(super) fn observe(&mut self, text: &[u8]) {
        *self = match (*self, text) {
            (Self::Found(_), _) | (_, []) => return,
            (Self::AtCr, [b'\n', ..]) => Self::Found(Newline::CrLf),
            (Self::AtCr, _) => Self::Found(Newline::Cr),
            (Self::NotSeen, _) => match memchr::memchr2(b'\r', b'\n', text).map(|at| &text[at..]) {
                None => Self::NotSeen,
                Some([b'\r']) => Self::AtCr,
                Some([b'\r', b'\n', ..]) => Self::Found(Newline::CrLf),
                Some([b'\r', ..]) => Self::Found(Newline::Cr),
                Some(_) => Self::Found(Newline::Lf),
            },
        };
    }

    /// Prepares for the last piece to be shown again, because it is decoded again.
    pub(super) fn expect_repeat(&mut self) {
        if matches!(self, Self::AtCr) {
            *self = Self::NotSeen;
        }
    }

    /// Whether more text cannot change the answer.
    pub(super) fn is_found(self) -> bool {
        matches!(self, Self::Found(_))
    }

    /// The line end, if no more text comes.
    pub(super) fn so_far(self) -> Option<Newline> {
        match self {
            Self::NotSeen => None,
            Self::AtCr => Some(Newline::Cr),
            Self::Found(newline) => Some(newline),
        }
    }

    /// Searches a seekable file from offset 0, leaving its position alone.
    pub(super) fn of_file(charset: Charset, buffer: &mut Buffer<'_>) -> Result<Self> {
        let (mut search, mut text) = (Self::NotSeen, Decoded::default());
        let (mut offset, mut shift, mut block) = (0, Shift::Initial, [0; BLOCK]);
        loop {
            let mut raw = buffer.read_at(offset, &mut block)?;
            let is_last = raw.len() < BLOCK;
            while !raw.is_empty() && !search.is_found() {
                let len = match text.decode(charset, shift, raw)? {
                    Step::Text { read, shift: next, .. } => {
                        shift = next;
                        read
                    }
                    Step::Malformed(len) => {
                        text.push(char::REPLACEMENT_CHARACTER)?;
                        shift = shift.outside_pair();
                        len
                    }
                    // The next block starts with this character.
                    Step::Cut(_) => break,
                };
                search.observe(text.as_str().as_bytes());
                text.remove_before(text.len());
                (raw, offset) = (&raw[len..], offset + len as u64);
            }
            if is_last || search.is_found() {
                return Ok(search);
            }
        }
    }
}
