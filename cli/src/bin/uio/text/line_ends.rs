//! Changes the line ends in a stream of bytes, and nothing else.

use std::io::{self, Write};

use clap::ValueEnum;

use super::spelling::Spelling;

/// A run of CRs is written in pieces of this many.
const PIECE: u64 = 64 * 1024;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum LineEnd {
    Lf,
    Crlf,
}

impl LineEnd {
    pub(crate) fn name(self) -> &'static str {
        if self == Self::Lf { "lf" } else { "crlf" }
    }
}

/// What a CR is that no LF follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LoneCr {
    EndsLine,
    /// Then all the CRs before an LF are part of one line end.
    IsText,
}

/// It is `Copy`, so that a caller can go back to before a write that was refused.
#[derive(Clone, Copy)]
pub(crate) struct Rewriter {
    spelling: &'static Spelling,
    wanted: LineEnd,
    lone_cr: LoneCr,
    /// The CRs just before this point. If they may be text, they have not been written yet.
    crs: u64,
}

impl Rewriter {
    pub(crate) fn new(spelling: &'static Spelling, wanted: LineEnd, lone_cr: LoneCr) -> Self {
        Self { spelling, wanted, lone_cr, crs: 0 }
    }

    /// Rewrites `bytes`, which are whole code units, with one write unless CRs have piled up.
    pub(crate) fn rewrite(&mut self, bytes: &[u8], sink: &mut impl Write) -> io::Result<()> {
        let Spelling { cr, lf, .. } = self.spelling;
        let (width, mut start) = (lf.len(), 0);
        let mut output = Vec::with_capacity(bytes.len() + bytes.len() / 8);
        // In UTF-16 and UTF-32, all other bytes of a line end are zero.
        let telling = |unit: &[u8]| unit.iter().fold(0, |all, byte| all | byte);
        for found in memchr::memchr2_iter(telling(cr), telling(lf), bytes) {
            let at = found & !(width - 1);
            let unit = &bytes[at..bytes.len().min(at + width)];
            let is_cr = unit.iter().eq(cr);
            if is_cr || unit.iter().eq(lf) {
                self.add_text(&bytes[start..at], &mut output, sink)?;
                self.add_end(is_cr, &mut output);
                start = at + width;
            }
        }
        self.add_text(&bytes[start..], &mut output, sink)?;
        sink.write_all(&output)
    }

    /// Writes the CRs that have turned out to be text.
    pub(crate) fn finish(&mut self, sink: &mut impl Write) -> io::Result<()> {
        let mut output = Vec::new();
        self.release_crs(&mut output, sink)?;
        sink.write_all(&output)
    }

    fn add_text(
        &mut self,
        text: &[u8],
        output: &mut Vec<u8>,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        if !text.is_empty() {
            self.release_crs(output, sink)?;
            output.extend_from_slice(text);
        }
        Ok(())
    }

    fn add_end(&mut self, is_cr: bool, output: &mut Vec<u8>) {
        let ends_line = match self.lone_cr {
            LoneCr::EndsLine => is_cr || self.crs == 0,
            LoneCr::IsText => !is_cr,
        };
        self.crs = if is_cr { self.crs + 1 } else { 0 };
        if ends_line {
            if self.wanted == LineEnd::Crlf {
                output.extend_from_slice(&self.spelling.cr);
            }
            output.extend_from_slice(&self.spelling.lf);
        }
    }

    fn release_crs(&mut self, output: &mut Vec<u8>, sink: &mut impl Write) -> io::Result<()> {
        let crs = std::mem::take(&mut self.crs);
        let unwritten = if self.lone_cr == LoneCr::IsText { crs } else { 0 };
        for count in 1..=unwritten {
            output.extend_from_slice(&self.spelling.cr);
            if count.is_multiple_of(PIECE) {
                sink.write_all(output)?;
                output.clear();
            }
        }
        Ok(())
    }
}
