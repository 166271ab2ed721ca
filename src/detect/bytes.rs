//! Kinds of byte, and sets of bytes.

/// Whether `byte` is a control code that ordinary text lacks. UTF-16 and UTF-32 do have such bytes,
/// as parts of their code units.
pub(super) fn is_odd_control(byte: &u8) -> bool {
    matches!(byte, ..0x07 | 0x0E..0x1A | 0x1C..0x20)
}

pub(super) fn has_odd_control(bytes: &[u8]) -> bool {
    // With no early exit, the compiler tests many bytes at once.
    bytes.iter().fold(false, |found, byte| found | is_odd_control(byte))
}

pub(super) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether `byte` is ASCII that is not part of a multi-byte character, so that a text can be cut
/// there before its encoding is known. That does not hold for the 7-bit forms of ISO 2022, or for
/// Johab, whose symbols and Hanja can end with a byte from 0x3A to 0x3F.
pub(super) fn is_separator(byte: &u8) -> bool {
    *byte < b'@' && !byte.is_ascii_digit()
}

/// The length of the ASCII at the start of `bytes`.
pub(super) fn ascii_len(bytes: &[u8]) -> usize {
    encoding_rs::Encoding::ascii_valid_up_to(bytes)
}

/// Up to `len` bytes from the start.
pub(super) fn first(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[..bytes.len().min(len)]
}

/// Up to `len` bytes from the end.
pub(super) fn last(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[bytes.len().saturating_sub(len)..]
}

#[derive(Clone, Copy, Default)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(super) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub(super) fn len(&self) -> u32 {
        self.0.iter().map(|bits| bits.count_ones()).sum()
    }
}

impl Extend<u8> for ByteSet {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        bytes.into_iter().for_each(|byte| self.0[usize::from(byte / 64)] |= 1 << (byte % 64));
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        set.extend(bytes);
        set
    }
}
