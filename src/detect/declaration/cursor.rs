//! A place in a text, which moves forward as it matches.

use std::ops::Range;

use memchr::{memchr2, memchr2_iter};

/// Every match ignores ASCII case. One that fails leaves the cursor where it was.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    /// At the start of `text`, after any BOM.
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut cursor = Self { text, at: 0 };
        cursor.eat("\u{FEFF}");
        cursor
    }

    /// At the start of `range`, and unable to see past its end.
    pub(super) fn within(text: &'a [u8], range: Range<usize>) -> Self {
        Self { text: &text[..range.end], at: range.start }
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub(super) fn is_at(&self, word: &str) -> bool {
        self.rest().get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word.as_bytes()))
    }

    pub(super) fn is_at_any(&self, bytes: &[u8]) -> bool {
        self.rest().first().is_some_and(|next| bytes.contains(next))
    }

    pub(super) fn eat(&mut self, word: &str) -> Option<&mut Self> {
        self.is_at(word).then(|| {
            self.at += word.len();
            self
        })
    }

    pub(super) fn eat_any(&mut self, bytes: &[u8]) -> Option<&mut Self> {
        self.is_at_any(bytes).then(|| {
            self.at += 1;
            self
        })
    }

    pub(super) fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> Range<usize> {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| accepts(byte)).count();
        start..self.at
    }

    pub(super) fn spaces(&mut self) -> &mut Self {
        self.take_while(|byte| byte.is_ascii_whitespace());
        self
    }

    /// Takes what could be the name of an encoding.
    pub(super) fn name(&mut self) -> Option<Range<usize>> {
        self.rest().first().filter(|first| first.is_ascii_alphanumeric())?;
        Some(self.take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte)))
    }

    /// Takes a name only if one of `ends` follows, so that it is not the start of an expression.
    pub(super) fn name_before(&mut self, ends: &[u8]) -> Option<Range<usize>> {
        let mut after = *self;
        let name = after.name().filter(|_| after.is_at_any(ends))?;
        *self = after;
        Some(name)
    }

    /// Moves past the next `word`, and gives what came before it.
    pub(super) fn until(&mut self, word: &str) -> Option<Self> {
        let first = word.as_bytes()[0];
        let starts =
            memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), self.rest());
        let end =
            starts.map(|index| self.at + index).find(|&at| Self { at, ..*self }.is_at(word))?;
        let before = Self::within(self.text, self.at..end);
        self.at = end + word.len();
        Some(before)
    }

    pub(super) fn past(&mut self, word: &str) -> Option<&mut Self> {
        self.until(word).map(|_| self)
    }

    /// The rest of this line and each later one, without their line ends.
    pub(super) fn lines(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            self.rest().first()?;
            let start = self.at;
            self.at += memchr2(b'\n', b'\r', self.rest()).unwrap_or(self.rest().len());
            let line = Self::within(self.text, start..self.at);
            self.eat("\r");
            self.eat("\n");
            Some(line)
        })
    }

    /// The lines that are not blank, each after its indentation.
    pub(super) fn filled_lines(self) -> impl Iterator<Item = Self> {
        self.lines().map(|mut line| *line.spaces()).filter(|line| !line.rest().is_empty())
    }
}
