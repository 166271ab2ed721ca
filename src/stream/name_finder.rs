//! The names of encodings in a whole text, which passes by in pieces.

use std::ops::Range;

use memchr::{memmem, memrchr2};

use crate::detect::declaration::{self, Declaration, Syntax};
use crate::encoding::Encoding;
use crate::lines::{Breaks, LineCounter};

/// How much is searched at once. A declaration that belongs at the start is in the first part.
const PART: usize = 128 * 1024;
/// The last part is at least this long, for the declarations that belong at the end.
const TAIL: usize = 4096;
/// How many declarations, and how many mentions, are kept of one text.
const MOST_NAMES: usize = 1000;

/// Which names of encodings a [`Surveyor`](crate::Surveyor) looks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameSearch {
    /// None.
    #[default]
    Nothing,
    /// Those by which the text declares its own encoding.
    Declarations,
    /// Also any other that follows a word such as `charset`.
    DeclarationsAndMentions,
}

/// The name of an encoding in a [`Survey`](crate::Survey)'s text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// How it is declared.
    pub syntax: Syntax,
    /// The name as it is written.
    pub written: String,
    /// What it names, or `None` for an encoding that this library lacks.
    pub encoding: Option<Encoding>,
    /// Where it is in the text, counted in bytes of UTF-8.
    pub range: Range<u64>,
    /// The number of its line, from 1.
    pub line: u64,
    /// For a `#pragma code_page`: whether the code up to the next one has more than ASCII.
    pub heads_more_than_ascii: bool,
    /// The line number if lone CRs count as line ends. Whether they do is known only at the end of
    /// the text.
    line_with_crs: u64,
}

/// All that a [`NameFinder`] has found in one text.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub(super) declarations: Vec<Name>,
    /// The names that are only mentioned, and are not declarations.
    pub(super) mentions: Vec<Name>,
    /// Some names were dropped, since there were more than [`MOST_NAMES`].
    pub(super) is_cut_short: bool,
    pub(super) starts_as_xml: bool,
    /// The characters outside ASCII that a backslash follows, each after the number of its line.
    pub(super) backslashes: Vec<(u64, char)>,
}

/// Searches decoded text for the names of encodings. It searches in parts of a fixed size, cut at
/// line ends, so the result does not depend on how the text was pushed.
pub(super) struct NameFinder {
    search: NameSearch,
    /// The text is in a legacy encoding whose characters may end in the byte of a backslash.
    pub(super) has_long_codes: bool,
    /// The text that has not been searched yet.
    pending: Vec<u8>,
    /// Where `pending` starts, and the line ends before it.
    offset: u64,
    line_ends: LineCounter,
    /// The future [`Names::backslashes`]. Each has the line ends before it, since its line number
    /// is known only at the end.
    backslashes: Vec<(LineCounter, char)>,
    names: Names,
}

impl NameFinder {
    pub(super) fn new(search: NameSearch) -> Self {
        let line_ends = LineCounter::new(Encoding::UTF8);
        let (pending, backslashes, names) = Default::default();
        Self { search, has_long_codes: false, pending, offset: 0, line_ends, backslashes, names }
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        if self.search != NameSearch::Nothing {
            self.pending.extend_from_slice(text);
        }
        while self.pending.len() >= PART + TAIL {
            let line_end = memrchr2(b'\n', b'\r', &self.pending[PART / 2..PART]);
            self.search_part(line_end.map_or(PART, |end| PART / 2 + end + 1), false);
        }
    }

    pub(super) fn finish(mut self, breaks: Breaks) -> Names {
        if !self.pending.is_empty() {
            self.search_part(self.pending.len(), true);
        }
        if breaks == Breaks::Any {
            let all = self.names.declarations.iter_mut().chain(&mut self.names.mentions);
            all.for_each(|name| name.line = name.line_with_crs);
        }
        let with_line = |&(before, character): &(LineCounter, _)| (before.line(breaks), character);
        Names { backslashes: self.backslashes.iter().map(with_line).collect(), ..self.names }
    }

    /// Notes the backslashes in the next `len` bytes, apart from those of `\n`, `\r` and `\t`.
    fn find_backslashes(&mut self, len: usize) {
        let (text, mut before, mut passed) = (&self.pending, self.line_ends, 0);
        for at in backslashes_after_high_bytes(&text[..len]) {
            let last = text[at.saturating_sub(4)..at].utf8_chunks().last();
            let last = last.and_then(|chunk| chunk.valid().chars().next_back());
            if let Some(character) = last
                && !matches!(text.get(at + 1), Some(b'n' | b'r' | b't'))
                && self.backslashes.len() < MOST_NAMES
            {
                before.push(&text[std::mem::replace(&mut passed, at)..at]);
                self.backslashes.push((before, character));
            }
        }
    }

    /// Searches the first `len` bytes of `pending`, and drops them.
    fn search_part(&mut self, len: usize, is_last: bool) {
        if self.search == NameSearch::DeclarationsAndMentions && self.has_long_codes {
            self.find_backslashes(len);
        }
        let (part, is_first) = (&self.pending[..len], self.offset == 0);
        self.names.starts_as_xml |= is_first && part.starts_with(b"<?xml ");
        let mut found = declaration::in_part(part, is_first, is_last);
        if self.search == NameSearch::DeclarationsAndMentions {
            found.extend(declaration::mentions(part));
            // The sort is stable, so a name that is both a declaration and a mention is kept as a
            // declaration.
            found.sort_by_key(|one| one.range().start);
            found.dedup_by_key(|one| one.range().start);
        }
        let mut passed = 0;
        let mut pass = |names: &mut Names, end: usize| {
            let text = &part[std::mem::replace(&mut passed, end)..end];
            if let Some(last @ Name { syntax: Syntax::CodePage, .. }) =
                names.declarations.last_mut()
            {
                last.heads_more_than_ascii |= !is_ascii_but_for_comments(text);
            }
            self.line_ends.push(text);
            self.line_ends
        };
        for one in found {
            let before = pass(&mut self.names, one.range().start);
            self.names.add(&one, self.offset, before);
        }
        if !is_last || self.names.declarations.len() > 1 {
            pass(&mut self.names, len);
        }
        self.pending.drain(..len);
        self.offset += len as u64;
    }
}

fn backslashes_after_high_bytes(text: &[u8]) -> impl Iterator<Item = usize> {
    const BLOCK: usize = 256;
    let is_one = |(before, byte): (&u8, &u8)| (*before >= 0x80) & (*byte == b'\\');
    let blocks =
        text.chunks(BLOCK).zip(text.get(1..).unwrap_or_default().chunks(BLOCK)).enumerate();
    // With no early exit, a block is tested by a few vector instructions.
    let blocks =
        blocks.filter(move |(_, (a, b))| a.iter().zip(*b).fold(false, |any, it| any | is_one(it)));
    blocks.flat_map(move |(number, (a, b))| {
        let places = a.iter().zip(b).zip(number * BLOCK + 1..);
        places.filter(move |&(pair, _)| is_one(pair)).map(|(_, at)| at)
    })
}

fn is_ascii_but_for_comments(code: &[u8]) -> bool {
    let mut lines = code.split(|&byte| byte == b'\n');
    lines.all(|line| line[..memmem::find(line, b"//").unwrap_or(line.len())].is_ascii())
}

impl Names {
    fn add(&mut self, found: &Declaration<'_>, offset: u64, before: LineCounter) {
        let (syntax, Range { start, end }) = (found.syntax(), found.range());
        let list = match syntax {
            Syntax::Mention => &mut self.mentions,
            _ => &mut self.declarations,
        };
        self.is_cut_short |= list.len() == MOST_NAMES;
        if list.len() < MOST_NAMES {
            list.push(Name {
                syntax,
                written: found.name().into(),
                encoding: found.encoding(),
                range: offset + start as u64..offset + end as u64,
                line: before.line(Breaks::CrsLf),
                line_with_crs: before.line(Breaks::Any),
                heads_more_than_ascii: false,
            });
        }
    }
}
