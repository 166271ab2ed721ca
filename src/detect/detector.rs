//! Detection as a question of its own: what is all of this input?
//!
//! A reader hands out text as it goes, so it has to judge by a sample. A [`Detector`] answers only
//! at the end. It judges the same sample, and also notices binary data that comes after it.

use std::fmt;

use super::binary::ControlKinds;
use super::examiner::Examiner;
use super::verdict::{Certainty, Pace};
use crate::Result;
use crate::encoding::{self, Backlog, Bom, Encoding, Errors, RawInput, Shift, Sniff, StringSink};

/// A large piece is taken this much at a time, so that little of it is ever copied.
const STEP: usize = 64 * 1024;

/// Finds out what `bytes` are, as the encoding `auto` does for a file.
///
/// ```
/// use uncil_io::{Certainty, Encoding, detect};
///
/// let found = detect("déjà vu".as_bytes());
/// assert_eq!((found.encoding(), found.certainty()), (Some(Encoding::UTF8), Certainty::Certain));
/// assert_eq!(detect(b"\x89PNG\r\n\x1A\n").encoding(), None);
/// ```
pub fn detect(bytes: &[u8]) -> Detection {
    let mut detector = Detector::new();
    detector.push(bytes);
    detector.finish()
}

/// What some bytes turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detection {
    encoding: Option<Encoding>,
    certainty: Certainty,
    alternatives: Vec<Encoding>,
    bom: bool,
}

impl Detection {
    /// The encoding, or `None` for binary data. Plain ASCII is `ascii`, and is `Undecided`.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// How sure that is.
    pub fn certainty(&self) -> Certainty {
        self.certainty
    }

    /// The encodings that are nearly as likely as a guess and give other text, the likeliest first.
    pub fn alternatives(&self) -> &[Encoding] {
        &self.alternatives
    }

    /// Whether the text starts with a byte-order mark.
    pub fn bom(&self) -> bool {
        self.bom
    }
}

/// [`detect`] for bytes that come in pieces. It holds a few MiB at most, and its answer does not
/// depend on where the pieces are cut.
pub struct Detector {
    backlog: Backlog,
    evidence: Evidence,
}

struct Evidence {
    examiner: Examiner,
    bom: bool,
    controls: ControlKinds,
    is_binary: bool,
}

impl Detector {
    /// A detector that has seen nothing.
    pub fn new() -> Self {
        let (examiner, controls) = (Examiner::new(0, Pace::File), ControlKinds::default());
        let evidence = Evidence { examiner, bom: false, controls, is_binary: false };
        Self { backlog: Backlog::default(), evidence }
    }

    /// Takes the next piece.
    pub fn push(&mut self, bytes: &[u8]) {
        bytes.chunks(STEP).for_each(|piece| self.offer(piece, false));
    }

    /// Whether the input has shown itself to be binary data, so that the rest need not be pushed.
    pub fn is_binary(&self) -> bool {
        self.evidence.is_binary
    }

    /// The answer, now that no more will come.
    pub fn finish(mut self) -> Detection {
        self.offer(&[], true);
        let Evidence { examiner, bom, is_binary, .. } = self.evidence;
        if is_binary {
            let certainty = Certainty::Certain;
            return Detection { encoding: None, certainty, alternatives: Vec::new(), bom: false };
        }
        Detection {
            encoding: examiner.encoding().or_else(|| "ascii".parse().ok()),
            certainty: examiner.certainty(),
            alternatives: examiner.alternatives().into(),
            bom,
        }
    }

    fn offer(&mut self, piece: &[u8], is_last: bool) {
        let evidence = &mut self.evidence;
        if evidence.is_binary {
            return;
        }
        let result = self.backlog.offer(piece, is_last, |input| {
            let mut taken = 0;
            loop {
                match evidence.take(input.skip(taken)) {
                    Ok(len @ 1..) => taken += len,
                    end => return (taken, end.map(drop)),
                }
            }
        });
        // Without the memory for a sample, nothing vouches for the bytes as text either.
        evidence.is_binary = result.is_err() || evidence.controls.show_binary_data();
    }
}

impl Evidence {
    /// Looks at some of `input`, and returns how much. The error is that it is binary data.
    fn take(&mut self, input: RawInput<'_>) -> Result<usize> {
        if input.offset == 0 {
            let Sniff::Known(bom) = Bom::sniff(input.bytes, input.is_last, false) else {
                return Ok(0);
            };
            bom.inspect(|bom| self.examiner.settle(bom.encoding()));
            self.bom = bom.is_some();
        }
        let bytes = &input.bytes[..self.examiner.examine(input, usize::MAX, false)?];
        let Some(wide) = self.examiner.encoding().filter(|found| !found.is_ascii_compatible())
        else {
            self.controls.add(bytes);
            return Ok(bytes.len());
        };
        let mut text = String::new();
        let mut sink = StringSink::new(&mut text, Shift::Initial);
        let (len, _) = encoding::decode(wide.charset(), bytes, Errors::Skip, &mut sink)?;
        drop(sink);
        self.controls.add(text.as_bytes());
        Ok(len)
    }
}

impl Default for Detector {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Detector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Detector").finish_non_exhaustive()
    }
}
