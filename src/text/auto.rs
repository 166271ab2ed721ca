//! Gathers the samples from which `auto` decides.
//!
//! A sample is chosen by its content alone, so the decision does not depend on how the bytes
//! arrive. Nothing is decided before a call needs a byte that is not plain ASCII.

use crate::Result;
use crate::buffer::Buffer;
use crate::detect::{self, Certainty, SampleSize, WIDE_SAMPLE};
use crate::encoding::Encoding;

pub(super) struct Detector {
    /// The text is plain ASCII from its start up to this offset.
    plain_until: u64,
    is_known_narrow: bool,
}

pub(super) enum Finding {
    /// This many bytes are plain ASCII; none at the end of the file.
    Plain(usize),
    Decided(Encoding, Certainty),
}

impl Detector {
    pub(super) fn new(start: u64) -> Self {
        Self { plain_until: start, is_known_narrow: false }
    }

    /// Examines the unread bytes after the first `skip`, and reports on about `most` of them.
    pub(super) fn examine(
        &mut self,
        buffer: &mut Buffer,
        skip: usize,
        most: usize,
    ) -> Result<Finding> {
        if !self.is_known_narrow {
            if let Some(encoding) = sample_wide(buffer)? {
                return Ok(Finding::Decided(encoding, Certainty::Guess));
            }
            // An empty file may yet grow into anything.
            self.is_known_narrow = !buffer.unread().is_empty();
        }
        loop {
            let bytes = &buffer.unread()[skip..];
            let complete = buffer.met_end() && bytes.len() <= most;
            let plain = detect::plain(&bytes[..bytes.len().min(most)], complete);
            if plain.len == 0 && plain.ends {
                return sample_narrow(buffer, skip);
            }
            if plain.len > 0 || complete {
                let end = buffer.read_offset() + (skip + plain.len) as u64;
                self.plain_until = self.plain_until.max(end);
                return Ok(Finding::Plain(plain.len));
            }
            buffer.fill(1)?;
        }
    }

    /// Decides as a reader would have on its way to `offset` of a seekable file, so that a seek
    /// leads to the same characters.
    pub(super) fn catch_up(
        &mut self,
        buffer: &mut Buffer,
        offset: u64,
    ) -> Result<Option<(Encoding, Certainty)>> {
        if offset <= self.plain_until {
            return Ok(None);
        }
        buffer.begin_read()?;
        let position = buffer.read_offset();
        buffer.jump(self.plain_until);
        let decision = self.skip_plain(buffer, offset);
        buffer.jump(position);
        decision
    }

    fn skip_plain(
        &mut self,
        buffer: &mut Buffer,
        end: u64,
    ) -> Result<Option<(Encoding, Certainty)>> {
        while buffer.read_offset() < end {
            match self.examine(buffer, 0, usize::MAX)? {
                Finding::Decided(encoding, certainty) => return Ok(Some((encoding, certainty))),
                Finding::Plain(0) => break,
                Finding::Plain(len) => buffer.consume(len),
            };
        }
        Ok(None)
    }
}

fn sample_wide(buffer: &mut Buffer) -> Result<Option<Encoding>> {
    while !buffer.is_seekable() {
        match detect::could_be_wide(buffer.unread()) {
            Some(false) => return Ok(None),
            None if buffer.fill(1)? => {}
            Some(true) | None => break,
        }
    }
    let len = buffer.gather(WIDE_SAMPLE)?;
    Ok(detect::wide(&buffer.unread()[..len]))
}

fn sample_narrow(buffer: &mut Buffer, skip: usize) -> Result<Finding> {
    let mut size = SampleSize::new(!buffer.is_seekable());
    let (len, complete) = loop {
        if let Some(len) = size.within(&buffer.unread()[skip..]) {
            break (len, false);
        }
        if !buffer.fill(1)? {
            break (buffer.unread().len() - skip, true);
        }
    };
    let (encoding, certainty) = detect::narrow(&buffer.unread()[skip..skip + len], complete);
    Ok(Finding::Decided(encoding, certainty))
}
