//! How bytes are passed to the decoders and other state machines that do no I/O themselves.
//!
//! Such a type takes as many of the bytes as it can make sense of, and says how many that was. If
//! it is none, the caller offers them again with more after them. A file keeps the bytes in its
//! buffer meanwhile. For a caller who pushes pieces, a [`Backlog`] keeps them.

use crate::{Result, storage};

/// Some bytes of an input, with where they are in it and whether more will follow.
#[derive(Clone, Copy)]
pub(crate) struct RawInput<'a> {
    /// Where `bytes` start in the whole input.
    pub(crate) offset: u64,
    pub(crate) bytes: &'a [u8],
    /// These bytes reach the present end of the input.
    pub(crate) is_last: bool,
    /// The input may get longer after its present end, as a log does that is being followed.
    pub(crate) may_grow: bool,
}

impl<'a> RawInput<'a> {
    /// All of an input.
    pub(crate) fn whole(bytes: &'a [u8]) -> Self {
        Self { offset: 0, bytes, is_last: true, may_grow: false }
    }

    /// What is left after the first `len` bytes.
    pub(crate) fn skip(self, len: usize) -> Self {
        Self { offset: self.offset + len as u64, bytes: &self.bytes[len..], ..self }
    }

    /// Whether the input ends here for good, so that a cut character will never be completed.
    pub(crate) fn is_final(self) -> bool {
        self.is_last && !self.may_grow
    }
}

/// The bytes that have been pushed and not yet taken.
#[derive(Default)]
pub(crate) struct Backlog {
    offset: u64,
    bytes: Vec<u8>,
}

impl Backlog {
    /// Offers the backlog and `piece` to `take`, which returns how many bytes it took, with or
    /// without an error. The rest are kept.
    pub(crate) fn offer(
        &mut self,
        piece: &[u8],
        is_last: bool,
        take: impl FnOnce(RawInput<'_>) -> (usize, Result<()>),
    ) -> Result<()> {
        // Usually nothing is waiting, and the piece need not be copied.
        let was_empty = self.bytes.is_empty();
        if !was_empty {
            storage::append(&mut self.bytes, piece)?;
        }
        let bytes = if was_empty { piece } else { &self.bytes };
        let (len, result) =
            take(RawInput { offset: self.offset, is_last, ..RawInput::whole(bytes) });
        self.offset += len as u64;
        if was_empty {
            storage::append(&mut self.bytes, &piece[len..])?;
        } else {
            self.bytes.drain(..len);
        }
        result
    }

    /// Like [`Self::offer`], for a `take` that goes a step at a time. It is called until it takes
    /// nothing.
    pub(crate) fn offer_in_steps(
        &mut self,
        piece: &[u8],
        is_last: bool,
        mut take: impl FnMut(RawInput<'_>) -> Result<usize>,
    ) -> Result<()> {
        self.offer(piece, is_last, |input| {
            let mut taken = 0;
            loop {
                match take(input.skip(taken)) {
                    Ok(len @ 1..) => taken += len,
                    end => return (taken, end.map(drop)),
                }
            }
        })
    }
}
