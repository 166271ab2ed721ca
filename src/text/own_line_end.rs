//! Finding a file's own line end, for [`Newline::Same`] and [`Format`](super::Format).
//!
//! [`LineCounter`] has the rule. But to count a whole log before each append would be slow, and a
//! stream may never end. So the count stops as soon as lone CRs do not outnumber LFs: on a stream
//! at the first such LF, and in a seekable file once [`SAMPLE`] bytes have been counted. The answer
//! is CR only if lone CRs stay in the lead to the very end.

use crate::Result;
use crate::buffer::Buffer;
use crate::encoding::Encoding;
use crate::lines::{LineCounter, Newline};

/// At least this many bytes of a seekable file are counted. It is also how far a stream that has
/// shown only CRs is read ahead, in case an LF comes.
const SAMPLE: u64 = 64 * 1024;

const BLOCK: usize = 4096;

/// What is known of a file's own line end.
#[derive(Default)]
pub(super) enum OwnLineEnd {
    #[default]
    Unknown,
    /// A stream has been counted up to this offset.
    Counting(Box<LineCounter>, u64),
    Settled(Newline),
}

impl OwnLineEnd {
    /// The line end as judged from the text so far, or `None` if that text has had none.
    pub(super) fn so_far(&self) -> Option<Newline> {
        match self {
            Self::Unknown => None,
            Self::Counting(counter, _) => counter.newline(),
            Self::Settled(newline) => Some(*newline),
        }
    }

    /// Whether it is worth reading a stream further ahead.
    pub(super) fn wants_more(&self) -> bool {
        match self {
            Self::Unknown => true,
            Self::Counting(counter, end) => counter.newline().is_none() || *end < SAMPLE,
            Self::Settled(_) => false,
        }
    }

    /// Counts the line ends in `bytes`, which have been decoded at `offset` of a stream. Bytes that
    /// are decoded a second time are not counted again.
    pub(super) fn observe(&mut self, encoding: Encoding, offset: u64, bytes: &[u8]) {
        if matches!(self, Self::Unknown) && !bytes.is_empty() {
            *self = Self::Counting(Box::new(LineCounter::new(encoding)), offset);
        }
        if let Self::Counting(counter, end) = self
            && let Some(fresh) = bytes.get(end.saturating_sub(offset) as usize..)
        {
            *end = offset + bytes.len() as u64;
            if let (true, Some(newline)) = (counter.push_until_lfs_lead(fresh), counter.newline()) {
                *self = Self::Settled(newline);
            }
        }
    }

    /// Ends a count, since the bytes to come are in another encoding.
    pub(super) fn stop_counting(&mut self) {
        *self = self.so_far().map_or(Self::Unknown, Self::Settled);
    }
}

/// The line ends of a seekable file, counted from offset 0 to `end`. The count is kept between
/// calls, since making it can mean reading the whole file.
pub(super) struct FileCount {
    encoding: Encoding,
    counter: LineCounter,
    end: u64,
}

impl FileCount {
    /// Continues the count in `kept` to the end of the file, or until `is_enough` returns true. It
    /// starts afresh if the encoding or the counted bytes have changed. The position does not move.
    pub(super) fn update(
        kept: &mut Option<Box<Self>>,
        encoding: Encoding,
        is_enough: fn(&Self) -> bool,
        buffer: &mut Buffer<'_>,
    ) -> Result<LineCounter> {
        let earlier = kept.take().filter(|count| count.encoding == encoding);
        let holds = buffer.is_unchanged(earlier.as_ref().map_or(0, |count| count.end))?;
        let afresh = || Box::new(Self { encoding, counter: LineCounter::new(encoding), end: 0 });
        let count = kept.insert(earlier.filter(|_| holds).unwrap_or_else(afresh));
        let mut block = [0; BLOCK];
        while !is_enough(count) {
            let room = &mut block[(count.end % BLOCK as u64) as usize..];
            let (wanted, bytes) = (room.len(), buffer.read_at(count.end, room)?);
            count.counter.push(bytes);
            count.end += bytes.len() as u64;
            if bytes.len() < wanted {
                break;
            }
        }
        Ok(count.counter)
    }

    /// Whether enough has been counted to settle on LF or CRLF. This is true only at the end of a
    /// whole block, so the answer does not depend on where an earlier count happened to stop.
    pub(super) fn shows_own_line_end(&self) -> bool {
        let lfs_lead = matches!(self.counter.newline(), Some(Newline::Lf | Newline::CrLf));
        lfs_lead && self.end >= SAMPLE && self.end.is_multiple_of(BLOCK as u64)
    }
}
