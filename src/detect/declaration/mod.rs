//! The encoding that a text names for itself, as XML, HTML and source files do.
//!
//! The detector reads declarations by this table, and `uio convert` edits them by it. The functions
//! take bytes in which ASCII is ASCII, so decode UTF-16 first.
//!
//! ```
//! use uncil_io::{Encoding, declaration};
//!
//! let mut text = String::from("<?xml version='1.0' encoding='KOI8-R'?><a/>");
//! let found = &declaration::in_opening(text.as_bytes())[0];
//! assert_eq!((found.name(), found.encoding()), ("KOI8-R", Some("koi8-r".parse()?)));
//!
//! let (range, spelling) = (found.range(), found.syntax().spelling(Encoding::UTF8).unwrap());
//! text.replace_range(range, &spelling);
//! assert_eq!(text, "<?xml version='1.0' encoding='UTF-8'?><a/>");
//! # Ok::<(), uncil_io::Error>(())
//! ```

mod cursor;
mod names;
mod places;

use std::fmt;
use std::ops::Range;

use crate::encoding::Encoding;

/// A way to name an encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// `<?xml version="1.0" encoding="…"?>`, at the start.
    Xml,
    /// `<meta charset="…">` or its `http-equiv` form, in the head of a page.
    Html,
    /// `@charset "…";`, at the start.
    Css,
    /// The `coding: …` of Python, Ruby and Emacs in the first two lines, or among Emacs's local
    /// variables at the end.
    Coding,
    /// `charset=…` in the header of a gettext catalogue.
    Gettext,
    /// `#pragma code_page(…)`, on any line of a Windows resource script.
    CodePage,
    /// `\usepackage[…]{inputenc}`, in the preamble of a LaTeX document.
    Inputenc,
    /// `1 CHAR …`, in the header of a GEDCOM file.
    Gedcom,
    /// A name after a word such as `charset`, which may be about the text or about anything else.
    Mention,
}

/// The name of an encoding in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration<'a> {
    syntax: Syntax,
    start: usize,
    name: &'a str,
    encoding: Option<Encoding>,
}

impl<'a> Declaration<'a> {
    /// How it is declared.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// Where the name is.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.name.len()
    }

    /// The name as it is written.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// What it names, or `None` for an encoding that this library lacks.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }
}

/// Finds the names at the places where one syntax has them.
type Finder = fn(&[u8]) -> Vec<Range<usize>>;

const AT_THE_START: [(Syntax, Finder); 7] = [
    (Syntax::Xml, places::xml),
    (Syntax::Html, places::html),
    (Syntax::Css, places::css),
    (Syntax::Coding, places::coding_line),
    (Syntax::Gettext, places::gettext),
    (Syntax::Inputenc, places::inputenc),
    (Syntax::Gedcom, places::gedcom),
];
const ON_ANY_LINE: (Syntax, Finder) = (Syntax::CodePage, places::code_page);
const AT_THE_END: (Syntax, Finder) = (Syntax::Coding, places::local_variables);

/// The declarations in the first bytes of a text, in order. A placeholder, such as `CHARSET` or a
/// variable of a template, is none.
pub fn in_opening(opening: &[u8]) -> Vec<Declaration<'_>> {
    in_part(opening, true, false)
}

/// The declarations in some whole lines, which may be the first and the last of their text.
pub fn in_part(lines: &[u8], is_first: bool, is_last: bool) -> Vec<Declaration<'_>> {
    let at_the_start = AT_THE_START.into_iter().filter(|_| is_first);
    find(lines, at_the_start.chain([ON_ANY_LINE]).chain(is_last.then_some(AT_THE_END)))
}

/// Each known encoding that is named after a word such as `charset`, anywhere in `text`, in order.
/// Most declarations are among them.
pub fn mentions(text: &[u8]) -> Vec<Declaration<'_>> {
    let mut found = find(text, [(Syntax::Mention, places::mentions as Finder)]);
    found.retain(|mention| mention.encoding.is_some());
    found
}

fn find(text: &[u8], finders: impl IntoIterator<Item = (Syntax, Finder)>) -> Vec<Declaration<'_>> {
    let read = |syntax: Syntax, range: Range<usize>| {
        let start = range.start;
        let name = str::from_utf8(&text[range]).ok()?;
        let encoding = syntax.meaning(name);
        (encoding.is_some() || !names::is_placeholder(name)).then_some(Declaration {
            syntax,
            start,
            name,
            encoding,
        })
    };
    let mut found = Vec::new();
    for (syntax, finder) in finders {
        found.extend(finder(text).into_iter().filter_map(|range| read(syntax, range)));
    }
    found.sort_by_key(|one| one.start);
    found.dedup_by_key(|one| one.start);
    found
}

/// What a message would call it, such as `XML declaration`.
impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Xml => "XML declaration",
            Self::Html => "meta element",
            Self::Css => "@charset rule",
            Self::Coding => "coding line",
            Self::Gettext => "gettext header",
            Self::CodePage => "#pragma code_page",
            Self::Inputenc => "inputenc option",
            Self::Gedcom => "GEDCOM header",
            Self::Mention => "mention",
        })
    }
}

#[cfg(test)]
mod tests;
