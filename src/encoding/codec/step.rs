//! What one call of a decoder reports, and the state that it passes to the next.

/// What a decoder or encoder must know about the bytes before its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shift {
    /// Nothing. For ISO-2022-JP, this is ASCII.
    #[default]
    Initial,
    /// ISO-2022-JP, after `ESC ( J`.
    Roman,
    /// ISO-2022-JP, after `ESC ( I`.
    Katakana,
    /// ISO-2022-JP, after `ESC $ B` or `ESC $ @`.
    Jis0208,
    /// Big5, between the two bytes of a pair that stands for two characters.
    InsidePair,
}

impl Shift {
    /// The shift once a Big5 pair has been broken off, by an error or a write.
    pub(crate) fn outside_pair(self) -> Self {
        if self == Self::InsidePair { Self::Initial } else { self }
    }
}

/// What a decoder found at the start of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// It took `read` bytes and gave `written` bytes of UTF-8; an escape sequence gives none.
    Text { read: usize, written: usize, shift: Shift },
    /// The input stops inside a character. If no more comes, this many bytes are malformed.
    Cut(usize),
    /// This many bytes are malformed.
    Malformed(usize),
}

impl Step {
    /// The text that was decoded or, if there is none, the obstacle that prevented it.
    pub(super) fn text_or(read: usize, written: usize, obstacle: Self) -> Self {
        if read == 0 { obstacle } else { Self::Text { read, written, shift: Shift::Initial } }
    }
}
