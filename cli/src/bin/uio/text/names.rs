//! The names of encodings in a whole text, which passes by in pieces.

use std::ops::Range;

use memchr::{memmem, memrchr2};
use uncil_io::Encoding;
use uncil_io::declaration::{self, Declaration, Syntax};
use uncil_io::lines::LineCounter;

/// How much is searched at once. A declaration that belongs at the start is in the first part.
const PART: usize = 128 * 1024;
/// The last part is at least this long, for the declarations that belong at the end.
const TAIL: usize = 4096;
/// How many declarations, and how many mentions, are kept of one text.
pub(crate) const MOST_NAMES: usize = 1000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Search {
    #[default]
    Nothing,
    Declarations,
    DeclarationsAndMentions,
}

pub(crate) struct Name {
    pub(crate) syntax: Syntax,
    pub(crate) written: String,
    pub(crate) encoding: Option<Encoding>,
    /// In the text as UTF-8.
    pub(crate) range: Range<u64>,
    /// The line ends before it.
    pub(super) before: LineCounter,
    /// For a code page: whether the code up to the next one has more than ASCII.
    pub(crate) heads_more_than_ascii: bool,
}

#[derive(Default)]
pub(crate) struct Names {
    pub(crate) declarations: Vec<Name>,
    /// Those that are not declarations.
    pub(crate) mentions: Vec<Name>,
    pub(crate) starts_as_xml: bool,
}

pub(super) struct NameFinder {
    search: Search,
    pending: Vec<u8>,
    /// Where `pending` starts, and the line ends before it.
    offset: u64,
    line_ends: LineCounter,
    names: Names,
}

impl NameFinder {
    pub(super) fn new(search: Search) -> Self {
        let line_ends = LineCounter::new(Encoding::UTF8);
        Self { search, pending: Vec::new(), offset: 0, line_ends, names: Names::default() }
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        if self.search != Search::Nothing {
            self.pending.extend_from_slice(text);
        }
        while self.pending.len() >= PART + TAIL {
            let line_end = memrchr2(b'\n', b'\r', &self.pending[PART / 2..PART]);
            self.search_part(line_end.map_or(PART, |end| PART / 2 + end + 1), false);
        }
    }

    pub(super) fn finish(mut self) -> Names {
        if !self.pending.is_empty() {
            self.search_part(self.pending.len(), true);
        }
        self.names
    }

    fn search_part(&mut self, len: usize, is_last: bool) {
        let (part, is_first) = (&self.pending[..len], self.offset == 0);
        self.names.starts_as_xml |= is_first && part.starts_with(b"<?xml ");
        let mut found = declaration::in_part(part, is_first, is_last);
        if self.search == Search::DeclarationsAndMentions {
            found.extend(declaration::mentions(part));
            // The sort is stable, so a declaration stays where it is a mention too.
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
        if list.len() < MOST_NAMES {
            list.push(Name {
                syntax,
                written: found.name().into(),
                encoding: found.encoding(),
                range: offset + start as u64..offset + end as u64,
                before,
                heads_more_than_ascii: false,
            });
        }
    }
}
