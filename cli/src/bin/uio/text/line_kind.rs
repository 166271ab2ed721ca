//! Tells a line of UTF-8, whole or damaged, from a line of legacy text.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    Utf8,
    /// Mostly sound UTF-8, with a stray byte or a cut character.
    Damaged,
    Legacy,
}

/// The evidence in one line, which may come in pieces.
#[derive(Default)]
pub(super) struct LineTally {
    /// Characters beyond ASCII, weighted by how unlikely they are to be valid by chance.
    pub(super) sound: u64,
    stray: u64,
    /// The strays that are 0xFE or 0xFF, which are more often damage than text.
    filler: u64,
    /// The start of a character that the bytes so far end in.
    cut: Vec<u8>,
    follows_stray: bool,
    follows_small_letter: bool,
}

impl LineTally {
    pub(super) fn of(line: &[u8]) -> Self {
        let mut tally = Self::default();
        tally.push(line);
        tally
    }

    pub(super) fn push(&mut self, piece: &[u8]) {
        let mut bytes = std::mem::take(&mut self.cut);
        bytes.extend(piece.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')));
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            chunk.valid().chars().for_each(|character| self.add(character));
            match chunk.invalid() {
                [] => {}
                start @ [0xC2..=0xF4, ..] if chunks.peek().is_none() => self.cut = start.into(),
                bad => {
                    self.stray += 1;
                    self.filler += u64::from(bad[0] >= 0xFE);
                    (self.follows_stray, self.follows_small_letter) = (true, false);
                }
            }
        }
    }

    fn add(&mut self, character: char) {
        self.sound += match character {
            ..'\u{80}' => 0,
            // In a code page this would be a capital and a sign inside a word.
            'À'..='ž' if self.follows_small_letter => 2,
            // Double-byte text that is read out of step makes long rows of these.
            ..'\u{800}' if self.follows_stray => 0,
            // Rare scripts and private use are met more often by chance than in text.
            '\u{700}'..'\u{900}'
            | '\u{1800}'..'\u{1D00}'
            | '\u{A000}'..'\u{AC00}'
            | '\u{E000}'..'\u{F900}' => 0,
            _ => 1,
        };
        self.follows_stray &= !character.is_ascii();
        self.follows_small_letter = character.is_ascii_lowercase();
    }

    pub(super) fn kind(&self) -> LineKind {
        let faults = self.stray + u64::from(!self.cut.is_empty());
        match self.sound {
            _ if faults == 0 => LineKind::Utf8,
            sound @ 1.. if self.stray == 0 || sound >= 2 * faults => LineKind::Damaged,
            _ => LineKind::Legacy,
        }
    }

    /// How many of its bytes look like letters of a legacy encoding, and not like damage.
    pub(super) fn legacy_letters(&self) -> u64 {
        let letters = self.stray - self.filler;
        // A lone byte up to 0xC5 at the end of a line is the start of a Latin letter that was cut.
        let last = u64::from(matches!(self.cut[..], [byte] if letters > 0 || byte > 0xC5));
        if self.kind() == LineKind::Legacy { letters + last } else { 0 }
    }
}

impl LineKind {
    pub(super) fn of(line: &[u8]) -> Self {
        if str::from_utf8(line).is_ok() { Self::Utf8 } else { LineTally::of(line).kind() }
    }
}
