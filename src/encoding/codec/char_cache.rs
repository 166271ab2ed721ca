//! Remembers what `encoding_rs` has said about each character of a multi-byte encoding.
//!
//! A look-up has no branch on the script of the character, which makes mixed text several times
//! faster. The tables start as zeros, so they cost no time and no memory until they are used.

use std::sync::atomic::{AtomicU16, AtomicU32, Ordering::Relaxed};

/// In both tables, 0 stands for unknown.
pub(super) struct CharCache {
    /// For each UTF-16 unit, its one or two bytes, with the first in the low half.
    bytes: [AtomicU16; 1 << 16],
    /// For each such code, up to three bytes of UTF-8 and then their count.
    text: [AtomicU32; 1 << 16],
}

/// A reference to a new, empty [`CharCache`]. Each is a static of its own, since only a static
/// that is all zeros takes no room in the program's file.
macro_rules! new_char_cache {
    () => {{
        use $crate::encoding::codec::char_cache::CharCache;
        static CACHE: CharCache = CharCache::new();
        &CACHE
    }};
}
pub(super) use new_char_cache;

impl CharCache {
    pub(super) const fn new() -> Self {
        Self {
            bytes: [const { AtomicU16::new(0) }; 1 << 16],
            text: [const { AtomicU32::new(0) }; 1 << 16],
        }
    }

    /// Decodes up to the first character that is unknown, or the last byte. `is_lead` says which
    /// bytes have a second. Returns bytes read and written; a few more may be overwritten.
    #[inline]
    pub(super) fn decode(
        &self,
        is_lead: impl Fn(u8) -> bool,
        input: &[u8],
        output: &mut [u8],
    ) -> (usize, usize) {
        const BLOCK: usize = 16;
        let (mut read, mut written) = (0, 0);
        loop {
            while let Some(block) =
                input[read..].first_chunk::<BLOCK>().filter(|block| block.is_ascii())
            {
                output[written..written + BLOCK].copy_from_slice(block);
                (read, written) = (read + BLOCK, written + BLOCK);
            }
            for _ in 0..BLOCK {
                let Some(&[first, second]) = input.get(read..read + 2) else {
                    return (read, written);
                };
                let has_second = u8::from(is_lead(first));
                let code = u16::from_le_bytes([first, second & has_second.wrapping_neg()]);
                let text = self.text[usize::from(code)].load(Relaxed).to_le_bytes();
                if text[3] == 0 {
                    return (read, written);
                }
                output[written..written + 4].copy_from_slice(&text);
                (read, written) =
                    (read + 1 + usize::from(has_second), written + usize::from(text[3]));
            }
        }
    }

    /// Notes that `bytes` decode to the UTF-8 `text`, if the table can say so.
    pub(super) fn learn_text(&self, bytes: &[u8], text: &[u8]) {
        if let (Some(code), 1..=3) = (code_of(bytes), text.len()) {
            let mut entry = [0, 0, 0, text.len() as u8];
            entry[..text.len()].copy_from_slice(text);
            self.text[usize::from(code)].store(u32::from_le_bytes(entry), Relaxed);
        }
    }

    /// Appends the bytes of `units`, up to the first that is unknown. Returns how many that is.
    #[inline]
    pub(super) fn encode(&self, units: &[u16], output: &mut Vec<u8>) -> usize {
        let (mut end, mut count) = (output.len(), 0);
        output.resize(end + 2 * units.len(), 0);
        let bytes = output.as_mut_slice();
        for code in units.iter().map(|&unit| self.bytes[usize::from(unit)].load(Relaxed)) {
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
    pub(super) fn learn_bytes(&self, character: char, bytes: &[u8]) {
        if let (Some(code), Some(entry)) = (code_of(bytes), self.bytes.get(character as usize)) {
            entry.store(code, Relaxed);
        }
    }
}

fn code_of(bytes: &[u8]) -> Option<u16> {
    match *bytes {
        [only] => Some(only.into()),
        [first, second] => Some(u16::from_le_bytes([first, second])),
        _ => None,
    }
}
