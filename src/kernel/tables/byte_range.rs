//! Sets of bytes that a subtraction and a comparison can test for.

/// The bytes from `first` to `first + span`, wrapping from 0xFF to 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteRange {
    pub(in crate::kernel) first: u8,
    pub(in crate::kernel) span: u8,
}

impl ByteRange {
    /// In UTF-8, every byte but a continuation byte.
    pub(crate) const CHAR_STARTS: Self = Self::new(0xC0, 0x7F);
    /// In UTF-8, the first byte of a character that is not ASCII.
    #[cfg(target_arch = "x86_64")]
    pub(in crate::kernel) const LEADS: Self = Self::new(0xC0, 0xFF);
    /// In UTF-8, the first byte of a character above U+FFFF.
    pub(in crate::kernel) const FOUR_BYTE_STARTS: Self = Self::new(0xF0, 0xFF);

    pub(crate) const fn new(first: u8, last: u8) -> Self {
        Self { first, span: last.wrapping_sub(first) }
    }

    #[inline(always)]
    pub(crate) fn contains(self, byte: u8) -> bool {
        byte.wrapping_sub(self.first) <= self.span
    }
}

/// The bytes that have a second byte when they start a character. None is ASCII.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leads(pub(crate) [ByteRange; 2]);

impl Leads {
    #[inline(always)]
    pub(crate) fn contains(self, byte: u8) -> bool {
        self.0[0].contains(byte) | self.0[1].contains(byte)
    }

    /// The code of the byte or the pair that `bytes` start with, and its length, unless it is cut.
    #[inline(always)]
    pub(crate) fn first_code(self, bytes: &[u8]) -> Option<(u16, usize)> {
        match *bytes {
            [first, second, ..] => {
                // Mixed text would make a branch here hard to predict.
                let is_pair = usize::from(self.contains(first));
                Some((u16::from_be_bytes([first, second]) >> (8 - 8 * is_pair), 1 + is_pair))
            }
            [last] if !self.contains(last) => Some((last.into(), 1)),
            _ => None,
        }
    }
}
