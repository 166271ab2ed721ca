//! The bytes that were written for each character, kept for the next time that it comes.
//!
//! Finding a spelling takes Unicode's tables and several tries. But text in the wrong script for its
//! encoding has only a few characters, over and over, and most are spelt alike wherever they stand.

use std::collections::TryReserveError;

use super::cluster;
use super::errors::Errors;
use super::translit::Previous;
use crate::{kernel, storage};

/// The most bytes in a spelling that is kept.
const LONGEST: usize = 8;

/// Caching starts after this many spellings, so that a short value does not pay for the tables.
const WORTH_KEEPING: u8 = 16;

#[derive(Clone, Copy, Debug)]
struct Spelling {
    bytes: [u8; LONGEST],
    len: u8,
    /// The length of its character in UTF-8.
    text_len: u8,
    /// The encoder's [`Previous`] after this spelling. It is ignored if the spelling is empty.
    previous: Previous,
}

/// The cached spellings for one encoding, which must have no escape sequences. Combining marks are
/// not cached, since they may join the letter before them. Neither are characters above U+FFFF.
#[derive(Debug, Default)]
pub(super) struct SpellingCache {
    /// The policy that chose the spellings.
    errors: Errors,
    /// How many spellings have gone uncached, up to [`WORTH_KEEPING`].
    passed_over: u8,
    /// By UTF-16 unit, an index into `spellings`, or [`Self::UNKNOWN`]. It grows as needed.
    indexes: Vec<u16>,
    spellings: Vec<Spelling>,
    /// Room for the units of the text that is being written.
    units: Vec<u16>,
}

impl SpellingCache {
    const UNKNOWN: u16 = u16::MAX;

    /// Forgets the spellings if another policy chose them.
    pub(super) fn keep_only(&mut self, errors: Errors) {
        if self.errors != errors {
            *self = Self { errors, ..Self::default() };
        }
    }

    /// Notes that `cluster` is always written as `bytes`, after which the encoder has `previous`.
    pub(super) fn insert(&mut self, cluster: &str, bytes: &[u8], previous: Previous) {
        if self.passed_over < WORTH_KEEPING {
            self.passed_over += 1;
            return;
        }
        let character = cluster.parse().ok().filter(|&only| !cluster::is_mark(only));
        let unit = character.and_then(|only| u16::try_from(only).ok()).map(usize::from);
        let (Some(unit), ..=LONGEST) = (unit, bytes.len()) else { return };
        self.indexes.resize(self.indexes.len().max(unit + 1), Self::UNKNOWN);
        if self.indexes[unit] == Self::UNKNOWN {
            let (len, text_len) = (bytes.len() as u8, cluster.len() as u8);
            let mut spelling = Spelling { bytes: [0; LONGEST], len, text_len, previous };
            spelling.bytes[..bytes.len()].copy_from_slice(bytes);
            self.indexes[unit] = self.spellings.len() as u16;
            self.spellings.push(spelling);
        }
    }

    /// Appends the bytes of `text`, up to the first cluster that is not one known character, and
    /// updates `previous`. Returns the length of that text.
    pub(super) fn write(
        &mut self,
        text: &str,
        previous: &mut Previous,
        output: &mut Vec<u8>,
    ) -> Result<usize, TryReserveError> {
        // After a stand-in such as `1/2`, a digit needs a space before it, which the cache does not
        // have.
        if self.spellings.is_empty() || previous.ends_number() {
            return Ok(0);
        }
        // A loop over units has no branch on the script of each character, as one over UTF-8 has.
        self.units.resize(self.units.len().max(text.len() + kernel::SLACK), 0);
        let count = kernel::utf8_to_utf16(text, &mut self.units);
        let (indexes, spellings, units) = (&*self.indexes, &*self.spellings, &self.units[..count]);
        let find = |&unit: &u16| spellings.get(usize::from(*indexes.get(usize::from(unit))?));

        let (mut known, mut read, mut end) = (0, 0, output.len());
        storage::grow(output, end + LONGEST * count)?;
        let room = output.as_mut_slice();
        for spelling in units.iter().map_while(find) {
            room[end..][..LONGEST].copy_from_slice(&spelling.bytes);
            known += 1;
            (read, end) = (read + usize::from(spelling.text_len), end + usize::from(spelling.len));
        }
        let mut written = units[..known].iter().rev().filter_map(find);
        if text[read..].starts_with(cluster::is_mark)
            && let Some(letter) = written.next()
        {
            (read, end) = (read - usize::from(letter.text_len), end - usize::from(letter.len));
        }
        if let Some(last) = written.find(|spelling| spelling.len > 0) {
            *previous = last.previous;
        }
        output.truncate(end);
        Ok(read)
    }
}
