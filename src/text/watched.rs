//! Keeps a search for a second encoding just ahead of the reader, under `auto`.

use crate::buffer::Buffer;
use crate::detect::{self, Outlook, Watch};
use crate::encoding::Encoding;
use crate::{Error, Result};

/// A decoder needs a whole character.
const LONGEST_CHARACTER: usize = 4;

/// A stretch of the file that is all in one encoding.
pub(super) struct Watched {
    /// `None` is plain ASCII.
    encoding: Option<Encoding>,
    watch: Watch,
    start: u64,
    end: u64,
    /// The other encoding that starts at `end`.
    seam: Option<Encoding>,
}

impl Watched {
    pub(super) fn new(
        encoding: Option<Encoding>,
        offset: u64,
        buffer: &mut Buffer<'_>,
    ) -> Result<Self> {
        let is_stream = !buffer.is_seekable();
        // After a seek, only these bytes show that a line starts here.
        let behind = if is_stream { None } else { buffer.pair_before(offset)? };
        let watch = Watch::new(encoding.unwrap_or(Encoding::UTF8), is_stream, behind);
        Ok(Self { encoding, watch, start: offset, end: offset, seam: None })
    }

    pub(super) fn reaches(&self, offset: u64) -> bool {
        (self.start..=self.end).contains(&offset)
    }

    /// How many of the unread bytes after the first `skip` are in the stretch, which grows by about
    /// `most` if it has to. It is an error if another encoding starts there.
    pub(super) fn clear_len(
        &mut self,
        buffer: &mut Buffer<'_>,
        skip: usize,
        most: usize,
    ) -> Result<usize> {
        let offset = buffer.read_offset() + skip as u64;
        let ahead = |end: u64| usize::try_from(end - offset).unwrap_or(usize::MAX);
        while self.seam.is_none()
            && ahead(self.end) < LONGEST_CHARACTER
            && let Some(unread) = buffer.unread().get(skip + ahead(self.end)..)
        {
            let bytes = &unread[..unread.len().min(most.saturating_add(detect::LOOKAHEAD))];
            let complete = buffer.met_end() && bytes.len() == unread.len();
            let Outlook { clear, seam } = self.watch.advance(bytes, complete);
            (self.end, self.seam) = (self.end + clear as u64, seam);
            let would_wait = !buffer.is_seekable() && self.end > offset;
            if clear == unread.len() || seam.is_some() || would_wait {
                break;
            }
            if clear == 0 {
                buffer.fill(1)?;
            }
        }
        let unread = &buffer.unread()[skip..];
        let rest = unread.get(..ahead(self.end));
        match (self.seam, rest) {
            (Some(second), Some(rest)) if !self.watch.starts_whole(rest) => {
                Err(self.two_encodings(second).at(offset))
            }
            _ => Ok(rest.unwrap_or(unread).len()),
        }
    }

    fn two_encodings(&self, second: Encoding) -> Error {
        let first = self.encoding.map_or("ascii", Encoding::name);
        Error::encoding(format_args!(
            "this line looks like {second}, not {first}, so the file may be in two encodings"
        ))
    }
}
