//! Judges the start of a text that has no BOM. Before any byte can be read as ASCII, this has to
//! rule out binary data, UTF-16, UTF-32, EBCDIC, UTF-7 and HZ.

use super::bytes::{first, has_odd_control, is_odd_control};
use super::verdict::{Guess, Hints, Verdict};
use super::{binary, change_watcher, guess, legacy, plain, utf8, wide};
use crate::encoding::{Encoding, Endian, lossy};

/// How many bytes from the start of the text are examined.
pub(crate) const HEAD_SAMPLE: usize = 4096;

/// A first line is taken to be narrow after this many ordinary bytes, even if it has not ended.
const CLEARLY_NARROW: usize = 32;

/// What the start of a text shows.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Opening {
    /// The text is narrow, so a decision can wait for the first byte that is not plain ASCII.
    Narrow,
    Decided(Verdict),
}

/// Judges the first [`HEAD_SAMPLE`] bytes, or all of a shorter text.
pub(super) fn opening(head: &[u8], hints: &Hints) -> Opening {
    if binary::has_signature(head) && !hints.is_text {
        return Opening::Decided(Verdict::BINARY);
    }
    if is_plainly_utf8(head) {
        return narrow_unless_disguised(head, hints);
    }
    let narrow_len =
        change_watcher::find_wide(head, false).filter(|&len| wide::is_narrow_start(&head[..len]));
    let head = first(head, narrow_len.unwrap_or(HEAD_SAMPLE));
    let guess = wide::wide(head, hints).or_else(|| guess::ebcdic(head, hints));
    let guess = guess.or_else(|| only_candidate(head, hints).map(Guess::sure));
    let is_binary = || !hints.is_text && (binary::has_header(head) || binary::is_binary(head));
    let verdict = guess.map(Verdict::Guess).or_else(|| is_binary().then_some(Verdict::BINARY));
    verdict.map_or(Opening::Narrow, Opening::Decided)
}

fn narrow_unless_disguised(head: &[u8], hints: &Hints) -> Opening {
    let found = disguised_as_ascii(head, hints).map(Guess::sure);
    found.map_or(Opening::Narrow, |guess| Opening::Decided(Verdict::Guess(guess)))
}

/// The encoding of a text whose start only looks like plain ASCII, as UTF-7 and HZ do.
///
/// UTF-7 has to be declared. To guess it would let markup past a filter that takes it for ASCII.
pub(super) fn disguised_as_ascii(head: &[u8], hints: &Hints) -> Option<Encoding> {
    let head = first(head, HEAD_SAMPLE);
    let declared = || plain::declared_in(head, hints).ok()?;
    let hz = || {
        let start = memchr::memmem::find(head, b"~{")?;
        let rest = &head[start..][..memchr::memmem::rfind(&head[start..], b"~}")?];
        let hz = Encoding::named("hz").filter(|&hz| hints.allows(hz))?;
        // Lisp has `~{` and `~}` in its formats, but they are not valid as HZ, or make no sense.
        let text = lossy(hz, rest);
        let chinese: String = text.matches(|it: char| !it.is_ascii()).collect();
        let is_valid = !text.contains(char::REPLACEMENT_CHARACTER);
        (is_valid && chinese.chars().count() >= 4 && !legacy::is_noise(&chinese)).then_some(hz)
    };
    let found = head.is_ascii().then(|| declared().or_else(hz))?;
    found.filter(|encoding| encoding.codec().has_visible_escapes())
}

/// The user's first candidate, if no candidate is narrow and `head` is not UTF-8. The hints then
/// leave no narrow encoding to choose later.
fn only_candidate(head: &[u8], hints: &Hints) -> Option<Encoding> {
    let first = hints.candidates.first()?;
    let is_utf8 = || utf8::Utf8Tally::of(utf8::without_cut_end(head)).is_mostly_sound();
    (!hints.candidates.iter().any(|one| one.is_ascii_compatible() || guess::is_narrow_legacy(*one))
        && !is_utf8())
    .then_some(*first)
}

/// Whether `head` is valid UTF-8 with no odd control code. Most files are, and they skip the slower
/// tests for wide text and EBCDIC.
fn is_plainly_utf8(head: &[u8]) -> bool {
    !has_odd_control(head) && simdutf8::basic::from_utf8(utf8::without_cut_end(head)).is_ok()
}

/// Judges the start of a stream by the shortest prefix that can tell, so as not to keep it waiting.
#[derive(Default)]
pub(super) struct StreamHead {
    /// How many bytes have been examined.
    len: usize,
    has_controls: bool,
    /// How many line ends have led to a test for UTF-16, UTF-32 or EBCDIC.
    tries: usize,
}

impl StreamHead {
    const MOST_TRIES: usize = 32;

    /// The judgement, once `bytes` hold enough. `complete` says that no more will come.
    pub(super) fn judge(&mut self, bytes: &[u8], complete: bool, hints: &Hints) -> Option<Opening> {
        let bytes = first(bytes, HEAD_SAMPLE);
        while let Some(byte) = bytes.get(self.len) {
            self.len += 1;
            self.has_controls |= is_odd_control(byte);
            let prefix = &bytes[..self.len];
            if binary::has_signature(prefix) && !hints.is_text {
                return Some(Opening::Decided(Verdict::BINARY));
            }
            if self.is_narrow(prefix, hints) {
                return Some(narrow_unless_disguised(prefix, hints));
            }
            if let Some(verdict) = self.try_line(prefix, hints) {
                return Some(Opening::Decided(verdict));
            }
        }
        (complete || self.len == HEAD_SAMPLE).then(|| opening(bytes, hints))
    }

    /// Whether `prefix` is already enough to show that the stream is narrow.
    fn is_narrow(&self, prefix: &[u8], hints: &Hints) -> bool {
        let has_ended = matches!(prefix, [.., b'\n'] | [.., b'\n', _]);
        // An XML declaration may name UTF-7, and is longer than `CLEARLY_NARROW`, so the decision
        // waits for its end.
        if b"<?xml ".starts_with(first(prefix, 6)) && !self.has_controls {
            return has_ended || prefix.ends_with(b">");
        }
        if prefix.len() > CLEARLY_NARROW && !has_ended {
            return false;
        }
        if self.has_controls {
            // Control codes suggest UTF-16, but a log or a list may use them as separators.
            let is_long = prefix.len() >= CLEARLY_NARROW && prefix.ends_with(b"\n");
            return is_long
                && wide::signs_of_narrow(prefix, Endian::Little) >= 2
                && opening(prefix, hints) == Opening::Narrow;
        }
        if str::from_utf8(utf8::without_cut_end(prefix)).is_err() {
            return has_ended && wide::by_its_words(prefix).is_none();
        }
        let [little, big] =
            [Endian::Little, Endian::Big].map(|order| wide::signs_of_narrow(prefix, order));
        let has_ended = match prefix {
            // This LF may be the first byte of an LF in UTF-16LE.
            [.., b'\n'] => prefix.len().is_multiple_of(2) || little > 0 || !prefix.is_ascii(),
            _ => has_ended,
        };
        has_ended || little.min(big) >= 2 || prefix.len() == CLEARLY_NARROW
    }

    /// The verdict on `prefix`, if it is whole lines of an encoding that is not narrow.
    fn try_line(&mut self, prefix: &[u8], hints: &Hints) -> Option<Verdict> {
        let is_wide_line = matches!(prefix, [_, _, .., b'\n', 0] | [_, _, .., 0, b'\n'])
            && prefix.len().is_multiple_of(2);
        let is_ebcdic_line = prefix.last().is_some_and(|&byte| legacy::ends_ebcdic_line(byte));
        if self.tries == Self::MOST_TRIES || !is_wide_line && !is_ebcdic_line {
            return None;
        }
        self.tries += 1;
        if is_wide_line {
            return wide::wide(prefix, hints).filter(|guess| guess.is_clear).map(Verdict::Guess);
        }
        guess::ebcdic(prefix, hints).map(Verdict::Guess)
    }
}
