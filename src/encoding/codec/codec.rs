//! What every encoding has to do, and nothing that only one of them does.

use std::borrow::Cow;

use super::damaged::StandIn;

/// The most bytes in an escape sequence of any codec.
pub(crate) const LONGEST_ESCAPE: usize = 4;

/// Converts between the bytes of one encoding and UTF-8.
///
/// A codec keeps nothing between calls and never holds bytes back. So after an error the caller
/// still has every byte, and can go on in another encoding. All that an encoding has to remember
/// is a [`Shift`], which the caller stores beside an offset and passes to the next call.
///
/// The first three methods are enough for an encoding that extends ASCII and has no shift states.
/// To add an encoding, implement them in one file and give it a row in the catalogue. If speed
/// matters little, `by_character` makes them of a way to read and to write one character.
pub(crate) trait Codec: Sync {
    /// Decodes some bytes from the start of `input`, which is not empty.
    ///
    /// `output` has three bytes for each byte of the input, and [`SLACK`](crate::kernel::SLACK)
    /// more. Only whole, valid characters may count as written, since nothing checks them again.
    /// An escape sequence is a step of its own.
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step;

    /// Appends the bytes of `text`, up to the first character that has none, and updates `shift`.
    /// Returns the length of the text that was encoded.
    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize;

    /// How many bytes at the start of `raw` gave `text`, which is the start of what one [`Step`]
    /// wrote from the state `shift`. This is how a file finds its position. A reader may have
    /// turned a CR into an LF.
    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize;

    /// The bytes in the smallest piece of text: 2 in UTF-16, 4 in UTF-32, and otherwise 1.
    fn unit_len(&self) -> usize {
        1
    }

    /// Whether each byte is one character.
    fn is_single_byte(&self) -> bool {
        false
    }

    /// Whether `byte` starts a character of several bytes in an East Asian encoding.
    fn is_lead(&self, _byte: u8) -> bool {
        false
    }

    /// Whether bytes that are all ASCII are always read as that text.
    fn reads_ascii_as_is(&self) -> bool {
        self.unit_len() == 1 && !self.has_escapes()
    }

    /// The reverse. The two differ where a code page has an ASCII character twice.
    fn writes_ascii_as_is(&self) -> bool {
        self.reads_ascii_as_is()
    }

    /// The name of an encoding that reads ordinary text alike, and can write all of it and more.
    fn superset(&self) -> Option<&'static str> {
        None
    }

    /// Whether it writes escape sequences, so that the bytes of a character depend on the text
    /// before it. Such a text starts in ASCII.
    fn has_escapes(&self) -> bool {
        false
    }

    /// Whether its escape sequences are made of printable ASCII, as `+` is in UTF-7. Then ordinary
    /// ASCII may not be itself, and only decoding tells where the lines end.
    fn has_visible_escapes(&self) -> bool {
        false
    }

    /// Whether one byte can have bits of two characters. Its bytes can then be cut and joined only
    /// in the initial state.
    fn shares_bytes(&self) -> bool {
        false
    }

    /// The escape sequences that show a text to be in this encoding. Each starts with ESC.
    fn signatures(&self) -> &'static [&'static [u8]] {
        &[]
    }

    /// The bytes that lead from one state to another. A text must end in the initial one.
    fn escape(&self, _from: Shift, _to: Shift) -> Cow<'static, [u8]> {
        Cow::Borrowed(&[])
    }

    /// Whether the byte of a CR or an LF is a line end in the state `shift`.
    fn has_line_ends(&self, _shift: Shift) -> bool {
        true
    }

    /// Whether any [`Shift`] but the initial one can be in force at an offset.
    fn has_shifts(&self) -> bool {
        self.has_escapes()
    }

    /// The last footing in the bytes `before` some offset, if there is one. To find the state after
    /// a seek, a reader asks about one block after another, backwards, and then decodes from the
    /// footing to the offset. The blocks overlap, so that no escape sequence is missed.
    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Some(Footing { index: before.len(), shift: Shift::INITIAL })
    }

    /// The state after `bytes` that are not a whole [`Step::Text`]: those of its first few
    /// characters, or one fault.
    fn shift_after(&self, shift: Shift, _bytes: &[u8]) -> Shift {
        shift.outside_code()
    }

    /// A faster way through text that is full of bad bytes. It decodes a stretch at the start of
    /// `input`, with `stand_in` for each fault, and returns the bytes read and written. If it reads
    /// none, the faults are passed one by one.
    fn decode_damaged(&self, _: StandIn, _input: &[u8], _output: &mut [u8]) -> (usize, usize) {
        (0, 0)
    }

    /// For what starts `raw` in a stretch that [`Self::decode_damaged`] has read: its length, and
    /// that of its UTF-8, which is 0 for a fault.
    fn measure_damaged(&self, raw: &[u8]) -> (usize, usize) {
        (1, raw[0].is_ascii().into())
    }
}

/// What a codec must know about the bytes before its position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shift {
    /// Which character set is in force. Only the codec knows what its numbers mean.
    pub(super) set: u8,
    /// Anything else that the codec has to remember.
    pub(super) extra: u8,
    /// The position is between two characters that share one code, as in four codes of Big5.
    pub(crate) is_inside_code: bool,
}

impl Shift {
    /// The state at the start of a text.
    pub(crate) const INITIAL: Self = Self::to(0);

    pub(super) const fn to(set: u8) -> Self {
        Self { set, extra: 0, is_inside_code: false }
    }

    /// The state once a code has been broken off, by bad bytes or by a write.
    pub(crate) fn outside_code(self) -> Self {
        Self { is_inside_code: false, ..self }
    }
}

/// A place in some bytes from which they can be decoded with no knowledge of those before.
pub(crate) struct Footing {
    pub(crate) index: usize,
    pub(crate) shift: Shift,
}

impl Footing {
    /// The place after the last of `bytes` that `ends_any_code`, in the initial state.
    pub(super) fn after_last(bytes: &[u8], ends_any_code: impl Fn(u8) -> bool) -> Option<Self> {
        let last = bytes.iter().rposition(|&byte| ends_any_code(byte))?;
        Some(Self { index: last + 1, shift: Shift::INITIAL })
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
        if read == 0 { obstacle } else { Self::Text { read, written, shift: Shift::INITIAL } }
    }
}
