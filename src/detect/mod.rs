//! Works out an encoding from a sample of bytes that has no BOM.

mod wide;

pub(crate) use wide::{WIDE_SAMPLE, could_be_wide, wide};

use crate::encoding::iso_2022_jp::{self, ESC};
use crate::encoding::{Encoding, Shift};

/// A sample is enough once it has this many bytes that are not ASCII...
const EVIDENCE: usize = 16 * 1024;
/// ...or this many in all.
const MAX_SAMPLE: usize = 1 << 20;

/// How sure a file is of its encoding; see [`File::certainty`](crate::File::certainty).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// `auto` has read nothing but plain ASCII, which is the same in most encodings.
    Undecided,
    /// The encoding was named, marked by a BOM, or is UTF-8 by the structure of its bytes.
    Certain,
    /// A statistical guess, which can be wrong, most of all for a short text.
    Guess,
}

/// Where plain ASCII stops in some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plain {
    pub(crate) len: usize,
    /// What follows calls for a decision. If not, it is nothing, or too little to tell.
    pub(crate) ends: bool,
}

/// Measures the prefix that means the same in every encoding that [`narrow`] can give.
/// `complete` says that no more bytes will come.
pub(crate) fn plain(bytes: &[u8], complete: bool) -> Plain {
    let ascii = encoding_rs::Encoding::ascii_valid_up_to(bytes);
    for len in memchr::memchr_iter(ESC, &bytes[..ascii]) {
        // A return to ASCII is no evidence: terminals use the same sequence to reset colours.
        if iso_2022_jp::escape(&bytes[len..]).is_some_and(|shift| shift != Shift::Initial) {
            return Plain { len, ends: true };
        }
        if !complete && iso_2022_jp::is_cut_escape(&bytes[len..]) {
            return Plain { len, ends: false };
        }
    }
    Plain { len: ascii, ends: ascii < bytes.len() }
}

/// Measures a growing sample, so that its size depends on its bytes and not on how they arrive.
pub(crate) struct SampleSize {
    len: usize,
    evidence: usize,
    /// A first line that is valid UTF-8 is enough, so that a stream is not kept waiting.
    impatient: bool,
}

impl SampleSize {
    pub(crate) fn new(impatient: bool) -> Self {
        Self { len: 0, evidence: 0, impatient }
    }

    /// The length of the sample, once `bytes` holds all of it.
    pub(crate) fn within(&mut self, bytes: &[u8]) -> Option<usize> {
        for &byte in &bytes[self.len..] {
            self.len += 1;
            self.evidence += usize::from(!byte.is_ascii());
            let is_self_evident = byte == b'\n'
                && std::mem::take(&mut self.impatient)
                && str::from_utf8(&bytes[..self.len]).is_ok();
            if is_self_evident || self.evidence == EVIDENCE || self.len == MAX_SAMPLE {
                return Some(self.len);
            }
        }
        None
    }
}

/// The ASCII-compatible encoding of a sample that starts where [`plain`] ended.
pub(crate) fn narrow(sample: &[u8], complete: bool) -> (Encoding, Certainty) {
    let (mut sound, mut stray) = (0, 0);
    for chunk in sample.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    let cut_by_sampling =
        !complete && sample.utf8_chunks().last().is_some_and(|chunk| !chunk.invalid().is_empty());
    stray -= usize::from(cut_by_sampling);
    // Legacy text forms a sound UTF-8 character by chance at most about once in three tries.
    let is_utf8 = sound > 0 && (stray <= 1 || sound >= 2 * stray) || is_cut_character(sample);
    let guess = if is_utf8 {
        None
    } else if sample.first() == Some(&ESC) && stray <= 1 {
        "iso-2022-jp".parse().ok()
    } else {
        guess_legacy(sample, complete)
    };
    guess.map_or((Encoding::UTF8, Certainty::Certain), |encoding| (encoding, Certainty::Guess))
}

/// Whether `sample` is most of one UTF-8 character, as in a file that is still being written.
fn is_cut_character(sample: &[u8]) -> bool {
    let is_cut =
        |error: std::str::Utf8Error| error.valid_up_to() == 0 && error.error_len().is_none();
    sample.len() > 1 && str::from_utf8(sample).is_err_and(is_cut)
}

#[cfg(feature = "detect")]
fn guess_legacy(sample: &[u8], complete: bool) -> Option<Encoding> {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, complete);
    detector.guess(None, Utf8Detection::Deny).name().parse().ok()
}

/// Without a detector the bytes are taken as UTF-8, which reports them as an error.
#[cfg(not(feature = "detect"))]
fn guess_legacy(_sample: &[u8], _complete: bool) -> Option<Encoding> {
    None
}
