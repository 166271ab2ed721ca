//! Plain ASCII, which can be read before an encoding is chosen, and the [`Context`] that is
//! remembered from it for that choice.

use std::sync::LazyLock;

use super::bytes::{ascii_len, first, last};
use super::claim::{self, Claim};
use super::declaration;
use super::digest::Digest;
use super::verdict::Hints;
use crate::Fault;
use crate::encoding::Encoding;

pub(super) const ESC: u8 = 0x1B;

/// The escape sequences that identify an ISO 2022 encoding.
static SIGNATURES: LazyLock<Vec<&[u8]>> =
    LazyLock::new(|| Encoding::all().flat_map(|one| one.codec().signatures()).copied().collect());

/// A text names its encoding, if at all, in this many bytes from its start.
const OPENING: usize = 4096;
/// This many bytes before a sample are kept, since their words help to tell its language.
const RECENT: usize = 128;

/// Where plain ASCII stops in some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Plain {
    pub(super) len: usize,
    /// The next byte is known not to be plain. If false, the bytes have run out, possibly inside an
    /// escape sequence.
    pub(super) ends: bool,
}

/// Measures the prefix that means the same in every encoding that a sample can lead to.
/// `complete` says that no more bytes will come.
pub(super) fn plain(bytes: &[u8], complete: bool) -> Plain {
    // A sample is offered again each time that it grows. One in ISO-2022-JP is all ASCII, so the
    // search below would go over all of it each time.
    if is_signature(bytes) {
        return Plain { len: 0, ends: true };
    }
    let ascii = ascii_len(bytes);
    for len in memchr::memchr_iter(ESC, &bytes[..ascii]) {
        if is_signature(&bytes[len..]) {
            return Plain { len, ends: true };
        }
        if !complete && SIGNATURES.iter().any(|signature| signature.starts_with(&bytes[len..])) {
            return Plain { len, ends: false };
        }
    }
    Plain { len: ascii, ends: ascii < bytes.len() }
}

/// How many bytes at the start of `bytes` are plain ASCII, whatever comes after them.
pub(crate) fn plain_len(bytes: &[u8]) -> usize {
    plain(bytes, false).len
}

/// Whether `bytes` start with an escape sequence that shows a text to be in a form of ISO 2022.
pub(super) fn is_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(&[ESC]) && SIGNATURES.iter().any(|signature| bytes.starts_with(signature))
}

/// The legacy encoding that `text` declares, which is all there is to go by in a file of ASCII.
pub(crate) fn declared_in(text: &[u8], hints: &Hints) -> Result<Option<Encoding>, Fault> {
    claim::declared(&declaration::in_opening(first(text, OPENING)), hints)
}

/// What is known of a text before a sample.
pub(super) struct Context {
    pub(super) hints: Hints,
    /// The first [`OPENING`] bytes of the text, where a declaration would be.
    opening: Vec<u8>,
    /// The last [`RECENT`] bytes before the sample.
    recent: Vec<u8>,
}

impl Context {
    pub(super) fn new(hints: Hints) -> Self {
        Self { hints, opening: Vec::new(), recent: Vec::new() }
    }

    /// Takes note of the next bytes of the text.
    pub(super) fn remember(&mut self, bytes: &[u8]) {
        self.opening.extend(first(bytes, OPENING - self.opening.len()));
        self.recent.extend(last(bytes, RECENT));
        self.recent.drain(..self.recent.len().saturating_sub(RECENT));
    }

    /// The last two bytes of the text so far. If it has only one, a space stands before that.
    pub(super) fn last_pair(&self) -> Option<[u8; 2]> {
        match *self.recent {
            [] => None,
            [only] => Some([b' ', only]),
            [.., one, other] => Some([one, other]),
        }
    }

    /// The start of the text, which `sample` continues.
    pub(super) fn opening(&self, sample: &[u8]) -> Vec<u8> {
        [&self.opening, first(sample, OPENING - self.opening.len())].concat()
    }

    /// What the text says of its own encoding.
    pub(super) fn claim(&self, sample: &[u8]) -> Option<Claim> {
        let opening = self.opening(sample);
        Claim::of(&opening, &declaration::in_opening(&opening), &self.hints)
    }

    /// The legacy encoding that the text declares.
    pub(super) fn declared(&self, sample: &[u8]) -> Option<Encoding> {
        declared_in(&self.opening(sample), &self.hints).ok()?
    }

    /// A new digest that already holds the words before the sample.
    pub(super) fn digest(&self) -> Digest {
        let mut digest = Digest::default();
        digest.add(&self.recent);
        digest
    }

    /// `sample`, with the words that lead up to it.
    pub(super) fn around(&self, sample: &[u8]) -> Vec<u8> {
        [&self.recent, sample].concat()
    }
}
