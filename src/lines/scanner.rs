//! Finds the CRs and LFs in the bytes of any encoding, without decoding them.
//!
//! That is possible because no encoding has the bytes of a line end inside another character, once
//! UTF-16 and UTF-32 are taken a whole unit at a time. UTF-7 can also have line ends in base 64,
//! which are not found.

use super::newline::Newline;
use crate::encoding::{Encoding, Errors};

/// Room for one unit of any encoding.
type Unit = [u8; 4];

#[derive(Clone, Copy)]
pub(super) enum Token<'a> {
    /// Some bytes that are no line end.
    Text(&'a [u8]),
    Cr,
    Lf,
}

/// Splits bytes into [`Token`]s. The bytes may come in pieces that are cut inside a code unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scanner {
    unit_len: usize,
    cr: Unit,
    lf: Unit,
    /// The first `cut_len` bytes of a code unit that the end of the last piece cut in two.
    cut: Unit,
    cut_len: usize,
}

impl Scanner {
    pub(crate) fn new(encoding: Encoding) -> Self {
        let unit_len = encoding.unit_len();
        let unit = |character: &str| {
            let mut unit = [character.as_bytes()[0], 0, 0, 0];
            if !(encoding.is_ascii_compatible() || encoding.codec().has_escapes())
                && let Ok(bytes) = encoding.encode(character, Errors::Strict)
            {
                // A BOM may come first.
                unit[..unit_len].copy_from_slice(&bytes[bytes.len() - unit_len..]);
            }
            unit
        };
        Self { unit_len, cr: unit("\r"), lf: unit("\n"), cut: [0; 4], cut_len: 0 }
    }

    pub(crate) fn cr(&self) -> &[u8] {
        &self.cr[..self.unit_len]
    }

    pub(super) fn lf(&self) -> &[u8] {
        &self.lf[..self.unit_len]
    }

    /// Takes the bytes after the last whole unit.
    pub(super) fn take_cut(&mut self) -> &[u8] {
        &self.cut[..std::mem::take(&mut self.cut_len)]
    }

    /// Gives `visit` each token of the next piece, until it fails.
    #[inline]
    pub(super) fn scan<E>(
        &mut self,
        mut bytes: &[u8],
        mut visit: impl FnMut(Token<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.cut_len > 0 {
            let (end, rest) = bytes.split_at(bytes.len().min(self.unit_len - self.cut_len));
            self.cut[self.cut_len..][..end.len()].copy_from_slice(end);
            (self.cut_len, bytes) = (self.cut_len + end.len(), rest);
            if self.cut_len < self.unit_len {
                return Ok(());
            }
            self.scan_units(&self.cut[..self.unit_len], &mut visit)?;
        }
        let (units, cut) = bytes.split_at(bytes.len() - bytes.len() % self.unit_len);
        self.cut[..cut.len()].copy_from_slice(cut);
        self.cut_len = cut.len();
        self.scan_units(units, &mut visit)
    }

    #[inline]
    fn scan_units<E>(
        &self,
        bytes: &[u8],
        visit: &mut impl FnMut(Token<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut start = 0;
        for (at, token) in self.tokens(bytes) {
            if at > start {
                visit(Token::Text(&bytes[start..at]))?;
            }
            visit(token)?;
            start = at + self.unit_len;
        }
        if start < bytes.len() { visit(Token::Text(&bytes[start..])) } else { Ok(()) }
    }

    /// The index of each LF in `units` and, if it ends a line under `newline`, of each CR.
    pub(crate) fn line_ends(
        &self,
        units: &[u8],
        newline: Newline,
    ) -> impl DoubleEndedIterator<Item = usize> {
        self.tokens(units)
            .filter(move |(_, token)| newline.reads_cr() || matches!(token, Token::Lf))
            .map(|(at, _)| at)
    }

    /// Each CR and LF in `units`, with its index.
    #[inline]
    fn tokens(&self, units: &[u8]) -> impl DoubleEndedIterator<Item = (usize, Token<'static>)> {
        // In UTF-16 and UTF-32, only one byte of a CR or an LF is not zero. Search for that byte,
        // and then compare the whole code unit around it.
        let telling = |unit: Unit| unit.into_iter().fold(0, |all, byte| all | byte);
        memchr::memchr2_iter(telling(self.cr), telling(self.lf), units).filter_map(|found| {
            let at = found & !(self.unit_len - 1);
            match &units[at..at + self.unit_len] {
                unit if unit.iter().eq(self.lf()) => Some((at, Token::Lf)),
                unit if unit.iter().eq(self.cr()) => Some((at, Token::Cr)),
                _ => None,
            }
        })
    }
}
