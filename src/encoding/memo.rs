//! Remembers what `encoding_rs` has said about each character of a multi-byte encoding.
//!
//! A look-up has no branch on the script of the character, which makes mixed text several times
//! faster. The table starts as zeros, so it costs no time and no memory until it is used.

use std::fmt;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// For each UTF-16 unit, its one or two bytes with the first in the low half; 0 if unknown.
pub(crate) struct Memo([AtomicU16; 1 << 16]);

impl Memo {
    pub(super) const fn new() -> Self {
        Self([const { AtomicU16::new(0) }; 1 << 16])
    }

    /// Appends the bytes of `units`, up to the first that is unknown. Returns how many that is.
    #[inline]
    pub(super) fn encode(&self, units: &[u16], output: &mut Vec<u8>) -> usize {
        let (mut end, mut count) = (output.len(), 0);
        output.resize(end + 2 * units.len(), 0);
        let bytes = output.as_mut_slice();
        for code in units.iter().map(|&unit| self.0[usize::from(unit)].load(Relaxed)) {
            if code == 0 {
                break;
            }
            bytes[end..end + 2].copy_from_slice(&code.to_le_bytes());
            end += 1 + usize::from(code > 0xFF);
            count += 1;
        }
        output.truncate(end);
        count
    }

    /// Notes that `character` has these `bytes`, if the table can say so.
    pub(super) fn learn(&self, character: char, bytes: &[u8]) {
        let code = match *bytes {
            [only] => only.into(),
            [first, second] => u16::from_le_bytes([first, second]),
            _ => return,
        };
        if let Some(entry) = self.0.get(character as usize) {
            entry.store(code, Relaxed);
        }
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memo")
    }
}
