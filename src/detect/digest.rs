//! The parts of a narrow text that tell its encoding, in bounded memory.

use std::ops::Range;

use super::bytes::{ByteSet, ascii_len, first, is_line_end, is_separator, last};

/// ASCII words tell the language if they are this close to other bytes. Those further off are often
/// markup.
pub(super) const NEARBY: usize = 80;
/// Until the digest has this many bytes, every non-ASCII stretch is kept. After that, a stretch is
/// kept only if it has a rare byte, which bounds the digest's size.
const FULL: usize = 48 * 1024;
/// A byte is rare until it has been kept this many times.
const RARE: u8 = 8;
/// No more than this is kept of one stretch.
const LONGEST: usize = 1024;

/// The stretches of a text that are not ASCII, with the words around them.
#[derive(Clone)]
pub(super) struct Digest {
    bytes: Vec<u8>,
    /// How many times each byte has been kept.
    counts: [u8; 256],
}

impl Default for Digest {
    fn default() -> Self {
        Self { bytes: Vec::new(), counts: [0; 256] }
    }
}

impl Digest {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The non-ASCII bytes that have not occurred in the text so far.
    pub(super) fn missing_bytes(&self) -> ByteSet {
        (0x80..=u8::MAX).filter(|&byte| self.counts[usize::from(byte)] == 0).collect()
    }

    /// Takes in the next part of the text, which starts and ends between two characters.
    pub(super) fn add(&mut self, text: &[u8]) {
        let mut done = 0;
        while let Some(found) = self.find_worth_keeping(&text[done..]) {
            let stretch = stretch_around(text, done + found);
            self.keep_nearby(&text[done..stretch.start]);
            done = stretch.end;
            self.keep(&text[stretch]);
        }
        self.keep_nearby(&text[done..]);
    }

    /// Makes a break, so that what comes next does not join the last word.
    pub(super) fn start_line(&mut self) {
        if self.bytes.last().is_some_and(|last| !is_line_end(last)) {
            self.bytes.push(b'\n');
        }
    }

    /// The index of the first byte that is worth keeping: any non-ASCII byte or, once the digest is
    /// full, a rare one.
    fn find_worth_keeping(&self, text: &[u8]) -> Option<usize> {
        const BLOCK: usize = 64;
        let start = ascii_len(text);
        if self.bytes.len() < FULL {
            return (start < text.len()).then_some(start);
        }
        let mut is_rare = [false; 256];
        (0x80..256).for_each(|byte| is_rare[byte] = self.counts[byte] < RARE);
        let is_rare = |byte: &u8| is_rare[usize::from(*byte)];
        // With no early exit inside a block, several bytes are tested at once.
        let is_worth_keeping = |block: &[u8]| {
            !block.is_ascii() && block.iter().fold(false, |found, byte| found | is_rare(byte))
        };
        let start = start + BLOCK * text[start..].chunks(BLOCK).position(is_worth_keeping)?;
        Some(start + text[start..].iter().position(is_rare)?)
    }

    /// Keeps the start and the end of the text `between` two stretches, since the words next to a
    /// stretch help to tell its language.
    fn keep_nearby(&mut self, between: &[u8]) {
        if self.bytes.len() >= FULL {
            return self.start_line();
        }
        let (start, rest) = between.split_at(between.len().min(NEARBY));
        if !last(&self.bytes, NEARBY + 1).is_ascii() || rest.len() <= NEARBY {
            self.bytes.extend(start);
        }
        if rest.len() > NEARBY {
            self.start_line();
        }
        self.bytes.extend(last(rest, NEARBY));
    }

    fn keep(&mut self, stretch: &[u8]) {
        for &byte in stretch {
            let count = &mut self.counts[usize::from(byte)];
            *count = count.saturating_add(1);
        }
        self.bytes.extend(first(stretch, LONGEST));
    }
}

/// The range around `index` that reaches to a separator on each side. It starts at most [`NEARBY`]
/// bytes before its first non-ASCII byte.
fn stretch_around(text: &[u8], index: usize) -> Range<usize> {
    let start = text[..index].iter().rposition(is_separator).map_or(0, |before| before + 1);
    let start = start + ascii_len(&text[start..]).saturating_sub(NEARBY);
    start..index + text[index..].iter().take_while(|byte| !is_separator(byte)).count()
}
