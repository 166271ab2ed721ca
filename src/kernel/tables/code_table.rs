//! A table from 16-bit codes to a few bytes each, which is filled in as codes are met.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// To decode, a code is one byte or a big-endian pair, and its bytes are UTF-8. To encode, a code
/// is a UTF-16 unit. An ASCII code must stand for itself: a kernel may copy it without looking.
///
/// An entry has up to three bytes, with their count in its top two bits. An unknown code has 0, so
/// a static table costs no time and no memory until it is used.
pub(crate) struct CodeTable([AtomicU32; 1 << 16]);

impl CodeTable {
    pub(crate) const fn new() -> Self {
        Self([const { AtomicU32::new(0) }; 1 << 16])
    }

    /// Notes the bytes of `code`, unless there are too many.
    pub(crate) fn insert(&self, code: u16, bytes: &[u8]) {
        if let len @ 1..=3 = bytes.len() {
            let mut entry = [0, 0, 0, (len as u8) << 6];
            entry[..len].copy_from_slice(bytes);
            self.0[usize::from(code)].store(u32::from_le_bytes(entry), Relaxed);
        }
    }

    pub(crate) fn contains(&self, code: u16) -> bool {
        self.entry(code) != 0
    }

    /// The bytes of `code` with some more after them, and their count, which is 0 if it is unknown.
    #[inline(always)]
    pub(crate) fn get(&self, code: u16) -> ([u8; 4], usize) {
        let entry = self.entry(code);
        (entry.to_le_bytes(), Self::len_of(entry))
    }

    #[inline(always)]
    pub(in crate::kernel) fn entry(&self, code: u16) -> u32 {
        self.0[usize::from(code)].load(Relaxed)
    }

    #[inline(always)]
    pub(in crate::kernel) fn len_of(entry: u32) -> usize {
        (entry >> 30) as usize
    }

    /// Writes the bytes of `code` and perhaps some more. Returns their count, which is 0 if the
    /// code is unknown.
    #[inline(always)]
    pub(in crate::kernel) fn write(&self, code: u16, output: &mut [u8]) -> usize {
        let (bytes, len) = self.get(code);
        output[..4].copy_from_slice(&bytes);
        len
    }
}
