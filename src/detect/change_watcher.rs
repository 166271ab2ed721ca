//! Finds an encoding change: the place where a second encoding starts, in a text whose first
//! encoding would read on without error.
//!
//! The rules look only at the current line, so they hold anywhere in a file of any size.

use super::bytes::{ascii_len, first, has_odd_control, is_line_end, is_odd_control, last};
use super::utf8_line::{Presumed, WEIGHED, is_utf8_line};
use super::verdict::InputKind;
use super::{legacy, utf8, wide};
use crate::encoding::{Bom, Encoding, Endian, RawInput, lossy};
use crate::{Damage, Error, Fault, Result};

/// This many Latin characters in a row in UTF-16 show an encoding change, even with no line end
/// among them.
const WIDE_RUN: usize = 16;
/// A line inside UTF-16 is narrow if this many of its pairs of bytes are unlikely characters.
const NARROW_SIGNS: usize = 3;
/// How much of a line is examined.
const LINE: usize = WEIGHED;
/// How far past some bytes a [`ChangeWatcher`] may have to see before it lets them be read.
const LOOKAHEAD: usize = 2 * LINE;
/// A decoder needs a whole character, so it is given at least this many bytes if there are any.
const LONGEST_CHARACTER: usize = 4;
/// In bits, how much likelier some bytes must be as narrow text than as UTF-16.
const NARROW_LEAD: f32 = 16.0;

/// The result of searching some bytes for an encoding change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Scan {
    /// This many bytes can be read.
    clear: usize,
    /// The change that follows those bytes, if one was found.
    change: Option<Change>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Change {
    /// The text goes on in this encoding.
    To(Encoding),
    /// A CR of one byte was put before an LF of UTF-16. The units after it are out of step.
    NarrowCr,
}

impl Change {
    fn fault(self, first: Option<Encoding>) -> Fault {
        let first = first.unwrap_or(Encoding::ascii());
        match self {
            Self::To(second) => Fault::SecondEncoding { first, second, bytes: Vec::new() },
            Self::NarrowCr => {
                let (bytes, cause) = (b"\r".into(), Some(Damage::NarrowCr));
                Fault::BadBytes { bytes, encoding: first, cause }
            }
        }
    }
}

/// Searches a text for an encoding change, just ahead of its reader. Without it, UTF-8 that was
/// appended to a legacy text would be read as garbled letters, with no error.
pub(super) struct ChangeWatcher {
    /// A stream cannot be read ahead, so a change to UTF-16 is found only at its first NUL.
    input_kind: InputKind,
    /// The offsets of the stretch that is known to be all in one encoding.
    start: u64,
    end: u64,
    /// The change at `end`, if one was found there.
    change: Option<Change>,
    /// The two bytes before `end`.
    behind: [u8; 2],
    /// The current line is known not to be UTF-8, so the rest of it needs no test.
    is_legacy_line: bool,
}

impl ChangeWatcher {
    /// A watcher that starts at `offset`. `behind` are the two bytes before that, if they are
    /// known.
    pub(super) fn new(offset: u64, input_kind: InputKind, behind: Option<[u8; 2]>) -> Self {
        let behind = behind.unwrap_or([b' '; 2]);
        Self { input_kind, start: offset, end: offset, change: None, behind, is_legacy_line: false }
    }

    /// Whether `offset` is in or just after the checked stretch, so that this watcher can go on
    /// from there.
    pub(super) fn reaches(&self, offset: u64) -> bool {
        (self.start..=self.end).contains(&offset)
    }

    /// How many bytes of `input` are in `encoding`, or are plain ASCII if there is none. It looks
    /// through about `most` more if it has to. 0 asks for more bytes, and a change is an error.
    pub(super) fn clear_len(
        &mut self,
        encoding: Option<Encoding>,
        input: RawInput<'_>,
        most: usize,
    ) -> Result<usize> {
        let reading = encoding.unwrap_or(Encoding::UTF8);
        let ahead = |end: u64| usize::try_from(end - input.offset).unwrap_or(usize::MAX);
        while self.change.is_none()
            && ahead(self.end) < LONGEST_CHARACTER
            && let Some(unseen) = input.bytes.get(ahead(self.end)..)
        {
            let bytes = first(unseen, most.saturating_add(LOOKAHEAD));
            let clear = self.advance(reading, bytes, input.is_last && bytes.len() == unseen.len());
            let would_wait = self.input_kind == InputKind::Stream && self.end > input.offset;
            if clear == unseen.len() || self.change.is_some() || would_wait {
                break;
            }
            if clear == 0 {
                return Ok(0);
            }
        }
        match (self.change, input.bytes.get(..ahead(self.end))) {
            (Some(change), Some(rest)) if !starts_whole(encoding, rest) => {
                Err(Error::from(change.fault(encoding)).at(input.offset))
            }
            (_, rest) => Ok(rest.unwrap_or(input.bytes).len()),
        }
    }

    /// Lengthens the stretch by as many of `bytes` as it can, and returns their count. `complete`
    /// says that no more will come.
    fn advance(&mut self, encoding: Encoding, bytes: &[u8], complete: bool) -> usize {
        let follows_bom = encoding.unit_len() == 2 && self.end == 2;
        let false_bom = follows_bom.then(|| look_after_bom(encoding, bytes, complete)).flatten();
        let Scan { clear, change } = false_bom.unwrap_or_else(|| match encoding.bom() {
            Some(Bom::Utf8) => self.look_for_wide(bytes, complete),
            Some(Bom::Utf16Le) => self.look_for_narrow(bytes, complete),
            Some(Bom::Utf16Be) => self.look_for_narrow_cr(bytes),
            None if !encoding.codec().has_escapes() => {
                self.look_for_utf8(encoding, bytes, complete, self.look_for_wide(bytes, complete))
            }
            _ => Scan { clear: bytes.len(), change: None },
        });
        self.behind = self.two_before(bytes, clear);
        (self.end, self.change) = (self.end + clear as u64, change);
        clear
    }

    /// The two bytes before `index` of `bytes`, which follow the checked stretch.
    fn two_before(&self, bytes: &[u8], index: usize) -> [u8; 2] {
        match bytes[..index] {
            [] => self.behind,
            [last] => [self.behind[1], last],
            [.., one, last] => [one, last],
        }
    }

    /// Whether a unit of UTF-16 starts at `index` of the bytes after the stretch.
    fn starts_unit(&self, index: usize) -> bool {
        (self.end - self.start + index as u64).is_multiple_of(2)
    }

    /// Searches UTF-16LE for a line of narrow text, or for a one-byte CR before an LF.
    fn look_for_narrow(&self, bytes: &[u8], complete: bool) -> Scan {
        // A line starts after each `\n\0`, which may have begun in the bytes before these.
        let near_line_ends = memchr::memchr_iter(b'\n', bytes).flat_map(|index| [index, index + 2]);
        for clear in [0, 1].into_iter().chain(near_line_ends).filter(|&at| at < bytes.len()) {
            match (self.two_before(bytes, clear), self.starts_unit(clear)) {
                // A CR in the second half of a unit, followed by a whole LF, was put in as a single
                // byte. The other way to read `0D 0A` is U+0A0D, which is no character.
                ([_, b'\r'], false) => match bytes[clear..] {
                    [b'\n', 0, ..] => return Scan { clear, change: Some(Change::NarrowCr) },
                    [b'\n'] if !complete => return Scan { clear, change: None },
                    _ => {}
                },
                ([b'\n', 0], true) => match is_narrow_line(&bytes[clear..], complete) {
                    Some(false) => {}
                    Some(true) => return Scan { clear, change: Some(Change::To(Encoding::UTF8)) },
                    None => return Scan { clear, change: None },
                },
                _ => {}
            }
        }
        Scan { clear: bytes.len(), change: None }
    }

    /// Searches UTF-16BE for a one-byte CR that was put inside an LF.
    fn look_for_narrow_cr(&self, bytes: &[u8]) -> Scan {
        let follows_cr = |&index: &usize| self.two_before(bytes, index) == *b"\0\r";
        match memchr::memchr_iter(b'\n', bytes).find(follows_cr) {
            Some(clear) => Scan { clear, change: Some(Change::NarrowCr) },
            None => Scan { clear: bytes.len(), change: None },
        }
    }

    /// Searches narrow text for the start of UTF-16LE.
    fn look_for_wide(&self, bytes: &[u8], complete: bool) -> Scan {
        let change = |clear| Scan { clear, change: Some(Change::To(Bom::Utf16Le.encoding())) };
        if self.input_kind == InputKind::File {
            let clear = bytes.len().saturating_sub(if complete { 0 } else { LOOKAHEAD });
            let starts_line = self.behind[1] == b'\n';
            return find_wide(bytes, starts_line).map_or(Scan { clear, change: None }, change);
        }
        for nul in memchr::memchr_iter(0, bytes) {
            if let [b'\n' | 0, low] = self.two_before(bytes, nul) {
                match is_wide_run(low, &bytes[nul..]) {
                    Some(true) => return change(nul),
                    None if !complete => return Scan { clear: nul, change: None },
                    _ => {}
                }
            }
        }
        Scan { clear: bytes.len(), change: None }
    }

    /// Searches the legacy text that `scan` has cleared for a line of UTF-8, and cuts `scan`
    /// short there.
    fn look_for_utf8(
        &mut self,
        encoding: Encoding,
        bytes: &[u8],
        complete: bool,
        scan: Scan,
    ) -> Scan {
        let mut clear = 0;
        loop {
            let rest = &bytes[clear..scan.clear];
            clear += match self.is_legacy_line {
                true => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                false => ascii_len(rest),
            };
            if clear == scan.clear {
                return scan;
            }
            if !self.is_legacy_line {
                match starts_utf8(
                    encoding,
                    self.two_before(bytes, clear),
                    &bytes[clear..],
                    complete,
                ) {
                    Some(false) => {}
                    Some(true) => return Scan { clear, change: Some(Change::To(Encoding::UTF8)) },
                    None => return Scan { clear, change: None },
                }
            }
            self.is_legacy_line = !self.is_legacy_line;
        }
    }
}

/// Whether `bytes`, the last before an encoding change, start with a whole character. If no
/// `encoding` is decided yet, any byte passes, and the sample will be judged later.
fn starts_whole(encoding: Option<Encoding>, bytes: &[u8]) -> bool {
    let is_cut = |encoding| lossy(encoding, bytes).starts_with(char::REPLACEMENT_CHARACTER);
    !bytes.is_empty() && (bytes.len() >= LONGEST_CHARACTER || !encoding.is_some_and(is_cut))
}

/// Where little-endian UTF-16, which is what Windows appends, starts in `bytes`.
pub(super) fn find_wide(bytes: &[u8], starts_line: bool) -> Option<usize> {
    let starts_run =
        |&nul: &usize| nul > 0 && is_wide_run(bytes[nul - 1], &bytes[nul..]) == Some(true);
    let run = memchr::memchr_iter(0, bytes).find(starts_run)? - 1;
    // The UTF-16 may have started earlier in the line, with a BOM or with letters that are not
    // Latin.
    let line = last(&bytes[..run], LINE);
    let line = match memchr::memrchr(b'\n', line) {
        Some(line_end) => &line[line_end + 1..],
        None if starts_line && run < LINE => line,
        None => return Some(run),
    };
    let is_narrow = !line.iter().any(is_odd_control) && str::from_utf8(line).is_ok();
    Some(if is_narrow || line.len() % 2 == 1 { run } else { run - line.len() })
}

/// Whether `low` and then `rest` are Latin text in UTF-16, or `None` if it is too soon to say.
fn is_wide_run(mut low: u8, mut rest: &[u8]) -> Option<bool> {
    for count in 1..=WIDE_RUN {
        if is_odd_control(&low) || *rest.first()? != 0 {
            return Some(false);
        }
        if low == b'\n' && count > 1 {
            break;
        }
        (low, rest) = (*rest.get(1)?, &rest[2..]);
    }
    Some(true)
}

/// Whether the line that `bytes` start, in UTF-16, is narrow, or `None` if it is too soon to say.
fn is_narrow_line(bytes: &[u8], complete: bool) -> Option<bool> {
    let bytes = first(bytes, LINE);
    let Some(end) = bytes.iter().position(|byte| *byte == b'\n' || is_odd_control(byte)) else {
        return (complete || bytes.len() == LINE).then_some(false);
    };
    let (line, after) = bytes.split_at(end + 1);
    if !line.ends_with(b"\n") || after.starts_with(&[0]) || str::from_utf8(line).is_err() {
        return Some(false);
    }
    if after.is_empty() && bytes.len() < LINE && !complete {
        return None;
    }
    Some(
        line.ends_with(b"\r\n")
            || wide::signs_of_narrow(line, Endian::Little) >= NARROW_SIGNS
                && wide::by_its_words(line).is_none(),
    )
}

/// Checks the `bytes` after a UTF-16 BOM for narrow text. It returns `None` if they are UTF-16, and
/// clears no bytes if they are narrow or if it is too soon to say.
fn look_after_bom(wide: Encoding, bytes: &[u8], complete: bool) -> Option<Scan> {
    let bytes = first(bytes, LINE);
    // True UTF-16 has a NUL in its first space or line end, if not before.
    if bytes.is_empty() || has_odd_control(bytes) {
        return None;
    }
    if bytes.len() < LINE && !complete {
        return Some(Scan { clear: 0, change: None });
    }
    let is_utf8 = str::from_utf8(utf8::without_cut_end(bytes)).is_ok();
    let best = || legacy::rank(bytes, &[], None, true).costs.first().map(|&(_, best)| best);
    let narrow = if is_utf8 { Encoding::UTF8 } else { best()? };
    let has_signs = wide::signs_of_narrow(bytes, Endian::Little) >= NARROW_SIGNS;
    let lead = legacy::lead(&lossy(narrow, bytes), &lossy(wide, bytes));
    let is_narrow =
        is_utf8 && has_signs && lead >= 0.0 || lead > NARROW_LEAD && bytes.contains(&b'\n');
    is_narrow.then_some(Scan { clear: 0, change: Some(Change::To(narrow)) })
}

/// Whether the line that `bytes` continue after `behind` is sound UTF-8 and no text in `legacy`, or
/// `None` if it is too soon to say.
#[inline]
fn starts_utf8(legacy: Encoding, behind: [u8; 2], bytes: &[u8], complete: bool) -> Option<bool> {
    if !matches!(bytes, [0xC2..=0xF4] | [0xC2..=0xF4, 0x80..=0xBF, ..]) {
        return Some(false);
    }
    let bytes = first(bytes, LINE);
    let line_end = bytes.iter().position(is_line_end);
    let line = line_end.map_or_else(|| utf8::without_cut_end(bytes), |end| &bytes[..=end]);
    if str::from_utf8(line).is_err() {
        return Some(false);
    }
    let is_whole = line_end.is_some() || bytes.len() == LINE || complete;
    let behind = behind.map(|byte| if byte.is_ascii() { byte } else { b' ' });
    is_whole.then(|| is_utf8_line(&[&behind, line].concat(), legacy, Presumed::Legacy))
}
