//! The trait that every encoding implements, with the state and the results that it passes.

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
/// matters little, implement `Characterwise` instead, which reads and writes one character.
pub(crate) trait Codec: Sync {
    /// Decodes some bytes from the start of `input`, which is not empty.
    ///
    /// `output` has three bytes for each byte of the input, and [`SLACK`](crate::kernel::SLACK)
    /// more. (`Utf8` only copies, and gets only as many bytes as the input has.) An escape sequence
    /// is a step of its own.
    ///
    /// The bytes reported as written must be whole, valid UTF-8. `TextBuffer` takes them as a `str`
    /// without checking, so anything else is undefined behaviour.
    fn decode(&self, shift: Shift, input: &[u8], output: &mut [u8]) -> Step;

    /// Appends the bytes of `text`, up to the first character that has none, and updates `shift`.
    /// Returns the length of the text that was encoded.
    fn encode(&self, shift: &mut Shift, text: &str, output: &mut Vec<u8>) -> usize;

    /// How many bytes at the start of `raw` were decoded to give `text`. A file uses this to turn a
    /// place in its decoded text into an offset.
    ///
    /// `text` is a prefix of what one [`Step`] wrote, starting in the state `shift`. The reader may
    /// since have turned a CR in it into an LF.
    fn raw_len(&self, shift: Shift, text: &str, raw: &[u8]) -> usize;

    /// The size of a code unit in bytes: 2 in UTF-16, 4 in UTF-32, and otherwise 1.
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

    /// Whether ASCII text is always written as the same bytes. This differs from
    /// [`Self::reads_ascii_as_is`] where a code page has two bytes for one ASCII character.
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

    /// Whether its escape sequences are made of printable ASCII, as `+` is in UTF-7. If so, ASCII
    /// bytes may stand for other text, and only decoding tells where the lines end.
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

    /// Finds the last point in `before` at which decoding can start without the earlier bytes.
    ///
    /// To recover the shift state after a seek, a reader passes one block after another, going
    /// backwards from its offset, until this finds such a point. It then decodes from there to the
    /// offset. The blocks overlap, so that no escape sequence is missed.
    fn footing(&self, before: &[u8]) -> Option<Footing> {
        Some(Footing { index: before.len(), shift: Shift::INITIAL })
    }

    /// The state that `bytes` lead to from `shift`, where no [`Step::Text`] reports it. `bytes` are
    /// either the first few characters of a step, or one malformed sequence.
    fn shift_after(&self, shift: Shift, _bytes: &[u8]) -> Shift {
        shift.outside_code()
    }

    /// An optional fast path for input that is full of bad bytes. It decodes a stretch at the start
    /// of `input`, writes the [`StandIn`] for each malformed sequence, and returns the bytes read
    /// and written. If it reads none, the caller handles the malformed sequences one by one.
    fn decode_damaged(&self, _: StandIn, _input: &[u8], _output: &mut [u8]) -> (usize, usize) {
        (0, 0)
    }

    /// Measures the character or malformed sequence at the start of `raw`, which is in a stretch
    /// that [`Self::decode_damaged`] has read. Returns its length in `raw` and its length in UTF-8.
    /// The second is 0 for a malformed sequence.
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

/// A synchronisation point: decoding can start at `index`, in the state `shift`, with no knowledge
/// of the bytes before it.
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
