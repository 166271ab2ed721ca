//! Where each syntax has its name. Each function looks only where the format's own readers do, so
//! that an example in a comment, a string or a manual is not taken for a declaration.

use std::ops::Range;
use std::sync::LazyLock;

use aho_corasick::packed::{MatchKind, Searcher};
use memchr::{memmem, memrchr2};

use super::Syntax;
use super::cursor::Cursor;

type Names = Vec<Range<usize>>;

const QUOTES: &[u8] = b"\"'";

pub(super) fn xml(text: &[u8]) -> Names {
    let find = || {
        let mut inside =
            Cursor::new(text).spaces().eat("<?xml")?.eat_any(b" \t\r\n")?.until(">")?;
        inside.past("encoding")?.spaces().eat("=")?.spaces().eat_any(QUOTES)?.name_before(QUOTES)
    };
    Vec::from_iter(find())
}

pub(super) fn css(text: &[u8]) -> Names {
    let find = || Cursor::new(text).eat("@charset")?.spaces().eat_any(QUOTES)?.name_before(QUOTES);
    Vec::from_iter(find())
}

/// Comments, and the code of PHP, ASP and templates.
const NOT_MARKUP: [(&str, &str); 6] =
    [("<!--", "-->"), ("<?", "?>"), ("<%", "%>"), ("{%", "%}"), ("{{", "}}"), ("{#", "#}")];
/// Elements whose content is raw text, so that a `<meta` inside one is no tag.
const HOLDS_NO_TAGS: [&str; 5] = ["script", "style", "title", "textarea", "xmp"];
const OF_THE_HEAD: [&str; 9] =
    ["html", "head", "meta", "title", "link", "base", "script", "style", "noscript"];
/// A text that starts with one of these is a page that has no head.
const OF_THE_BODY: [&str; 3] = ["body", "frameset", "center"];

/// Whether a `meta` that follows `before` is in the first 1,024 bytes, where a browser accepts it
/// even in the body. Characters are counted, since the page may have had one byte for each before
/// it was decoded.
fn is_in_prescan(before: &[u8]) -> bool {
    before.iter().filter(|byte| !(0x80..0xC0).contains(*byte)).nth(1023).is_none()
}

pub(super) fn html(text: &[u8]) -> Names {
    let mut names = Vec::new();
    read_head(text, &mut names);
    names
}

/// Adds the name of each `meta` in the head to `names`. The result is always `None`, and only lets
/// `?` end the search.
fn read_head(text: &[u8], names: &mut Names) -> Option<()> {
    let mut cursor = Cursor::new(text);
    // In other XML, such as XSLT, a `meta` is about the page that is made from it.
    let needs_root = cursor.spaces().is_at("<?xml");
    let mut is_page = false;
    loop {
        cursor.spaces();
        if let Some((_, end)) = NOT_MARKUP.iter().find(|(start, _)| cursor.is_at(start)) {
            cursor.past(end)?;
        } else if cursor.is_at("<!") || cursor.is_at("</") {
            cursor.past(">")?;
        } else if cursor.eat("<").is_some() {
            let tag = &text[cursor.take_while(|byte| byte.is_ascii_alphanumeric())];
            let is = |name: &&str| tag.eq_ignore_ascii_case(name.as_bytes());
            let is_in_head = OF_THE_HEAD.iter().any(is) && (is_page || !needs_root || is(&"html"));
            let starts_body = !needs_root && OF_THE_BODY.iter().any(is);
            if !(is_in_head || (is_page || starts_body) && is_in_prescan(&text[..cursor.at])) {
                return None;
            }
            is_page = true;
            names.extend(read_attributes(text, &mut cursor)?.filter(|_| is(&"meta")));
            if let Some(tag) = HOLDS_NO_TAGS.into_iter().find(is) {
                cursor.past(&format!("</{tag}"))?.past(">")?;
            }
        } else if is_page && !cursor.rest().is_empty() {
            cursor.at += 1;
        } else {
            return None;
        }
    }
}

/// Moves past the end of a tag, and gives the name that it would declare if it were a `meta`.
fn read_attributes(text: &[u8], cursor: &mut Cursor<'_>) -> Option<Option<Range<usize>>> {
    let whole_name = |mut value: Cursor<'_>| {
        value.spaces().name().filter(|_| value.spaces().rest().iter().all(|b| b"/;".contains(b)))
    };
    let (mut charset, mut in_content, mut is_content_type) = (None, None, false);
    while cursor.spaces().eat(">").is_none() {
        cursor.rest().first()?;
        let key = &text[cursor.take_while(|byte| !b"=> \t\r\n\x0C".contains(&byte))];
        let Some(cursor) = cursor.spaces().eat("=").map(Cursor::spaces) else { continue };
        let mut value = match ["\"", "'"].into_iter().find(|quote| cursor.is_at(quote)) {
            Some(quote) => cursor.eat(quote)?.until(quote)?,
            None => Cursor::within(text, cursor.take_while(|byte| byte > b' ' && byte != b'>')),
        };
        match &key.to_ascii_lowercase()[..] {
            b"charset" => charset = whole_name(value),
            b"http-equiv" => is_content_type = value.is_at("content-type"),
            b"content" => {
                let after = value.past("charset").and_then(|after| after.spaces().eat("="));
                in_content = after.and_then(|after| whole_name(*after));
            }
            _ => {}
        }
    }
    Some(charset.or(in_content.filter(|_| is_content_type)))
}

pub(super) fn coding_line(text: &[u8]) -> Names {
    let mut lines = Cursor::new(text).lines();
    let Some(mut first) = lines.next() else { return Vec::new() };
    // The second line counts only after a comment, a blank line or a man page's first line.
    let is_preface = first.spaces().rest().is_empty() || first.is_at("#") || first.is_at("'\\\"");
    let lines = [first].into_iter().chain(lines.next().filter(|_| is_preface));
    let names = lines.filter_map(|line| emacs_line(line).or_else(|| comment_line(text, line)));
    names.map(|name| without_line_ends(text, name)).collect()
}

fn emacs_line(mut line: Cursor<'_>) -> Option<Range<usize>> {
    let mut variables = line.past("-*-")?.until("-*-")?;
    variables.past("coding")?.spaces().eat(":")?.spaces().name()
}

fn comment_line(text: &[u8], mut line: Cursor<'_>) -> Option<Range<usize>> {
    line.spaces().eat("#")?;
    loop {
        let before = line.until("coding")?;
        let Some(name) = line.spaces().eat_any(b":=").and_then(|after| after.spaces().name())
        else {
            continue;
        };
        // "# Huffman coding: a first try" names no encoding.
        let is_all = before.rest().trim_ascii().len() <= "en".len() && line.rest().is_empty();
        let word = str::from_utf8(&text[name.clone()]).ok()?;
        return (is_all || Syntax::Coding.meaning(word).is_some()).then_some(name);
    }
}

/// `name` without a suffix such as `-unix`, by which Emacs gives the line ends.
fn without_line_ends(text: &[u8], name: Range<usize>) -> Range<usize> {
    let suffixes = ["-unix", "-dos", "-mac"];
    let suffix = suffixes.iter().find(|suffix| text[name.clone()].ends_with(suffix.as_bytes()));
    name.start..name.end - suffix.map_or(0, |suffix| suffix.len())
}

pub(super) fn local_variables(text: &[u8]) -> Names {
    /// How far from the end Emacs looks.
    const REACH: usize = 3072;
    let find = || {
        let mut tail = Cursor::within(text, text.len().saturating_sub(REACH)..text.len());
        let before = tail.until("Local Variables:")?.rest();
        // Each line of the list has the same prefix as its first line, usually a comment marker.
        let prefix = &before[memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1)..];
        let prefix = str::from_utf8(prefix).ok()?;
        let mut lines = tail.until("End:")?.lines();
        lines.find_map(|mut line| line.eat(prefix)?.spaces().eat("coding:")?.spaces().name())
    };
    Vec::from_iter(find().map(|name| without_line_ends(text, name)))
}

pub(super) fn gettext(text: &[u8]) -> Names {
    let find = || {
        let mut lines = Cursor::new(text).filled_lines().skip_while(|line| line.is_at("#"));
        lines.next()?.eat("msgid")?.spaces().eat("\"\"")?;
        let first = *lines.next()?.eat("msgstr")?;
        let mut header = [first].into_iter().chain(lines.take_while(|line| line.is_at("\"")));
        header.find_map(|mut line| line.past("charset=")?.spaces().name_before(b"\\\"; "))
    };
    Vec::from_iter(find())
}

pub(super) fn code_page(text: &[u8]) -> Names {
    /// A longer line is no directive, and need not be searched for its start.
    const MOST_BEFORE: usize = 80;
    let find = |at: usize| {
        let near = at.saturating_sub(MOST_BEFORE);
        let start = memrchr2(b'\n', b'\r', &text[near..at]).map_or(near, |end| near + end + 1);
        let mut line = Cursor::within(text, start..text.len());
        line.eat("\u{FEFF}");
        line.spaces().eat("#")?.spaces().eat("pragma")?.spaces().eat("code_page")?;
        line.spaces().eat("(")?.spaces().name_before(b") \t")
    };
    memmem::find_iter(text, "code_page").filter_map(find).collect()
}

pub(super) fn inputenc(text: &[u8]) -> Names {
    let code = Cursor::new(text).filled_lines().filter(|line| !line.is_at("%"));
    let mut code = code.map(|mut line| line.until("%").unwrap_or(line)).peekable();
    if !code.peek().is_some_and(|first| first.is_at("\\")) {
        return Vec::new();
    }
    let find = |mut line: Cursor<'_>| loop {
        // This is the end of both \usepackage and \RequirePackage.
        let Some(options) = line.past("package")?.spaces().eat("[") else { continue };
        let mut options = options.until("]")?;
        if line.spaces().is_at("{inputenc}") {
            // Of several options, the last is in force.
            while options.past(",").is_some() {}
            return options.spaces().name();
        }
    };
    let mut names = Vec::new();
    for mut line in code {
        let end_of_preamble = line.until("\\begin{document}");
        names.extend(find(end_of_preamble.unwrap_or(line)));
        if end_of_preamble.is_some() {
            break;
        }
    }
    names
}

pub(super) fn gedcom(text: &[u8]) -> Names {
    let find = || {
        let mut lines = Cursor::new(text).filled_lines();
        lines.next()?.eat("0 HEAD")?;
        let mut header = lines.take_while(|line| !line.is_at("0 "));
        let value = header.find_map(|mut line| Some(*line.eat("1 CHAR ")?.spaces()))?;
        let end = value.at + value.rest().trim_ascii_end().len();
        // A name that reaches the end of `text` may have been cut short, so it does not count.
        (value.at < end && end < text.len()).then_some(value.at..end)
    };
    Vec::from_iter(find())
}

/// The words that a mention follows, in lower case. `coding` also matches the end of `encoding`.
#[rustfmt::skip]
const KEYWORDS: [&str; 14] = [
    "charset", "coding", "codepage", "code_page", "iconv", "fenc", "chcp", "chcp.com",
    "character set", "character-set", "character_set", "set names", "collate", "collation",
];

/// Where the [`KEYWORDS`] are in `lower`. One search for all of them is several times as fast as
/// one for each, but not every processor has the instructions for it.
fn keywords_in(lower: &[u8]) -> Names {
    static SEARCHER: LazyLock<Option<Searcher>> = LazyLock::new(|| {
        Searcher::config().match_kind(MatchKind::LeftmostLongest).builder().extend(KEYWORDS).build()
    });
    let each = |word: &'static str| memmem::find_iter(lower, word).map(|at| at..at + word.len());
    match &*SEARCHER {
        Some(searcher) => searcher.find_iter(lower).map(|found| found.range()).collect(),
        None => KEYWORDS.into_iter().flat_map(each).collect(),
    }
}

/// A mention must have a digit or one of these in it. Other names of encodings, such as `us` and
/// `greek`, are ordinary words too.
const SIGNS_OF_A_NAME: [&str; 7] = ["ansinew", "ascii", "euc", "gbk", "jis", "mac", "uhc"];

/// The word after each keyword, and the words in quotes that soon follow it, as the arguments of
/// `convert_encoding($text, "cp1251")` do.
pub(super) fn mentions(text: &[u8]) -> Names {
    const REACH: usize = 100;
    let lower = text.to_ascii_lowercase();
    let mut names = Vec::new();
    for keyword in keywords_in(&lower) {
        let end = keyword.end;
        let near = Cursor::within(text, end..text.len().min(end + REACH));
        let Some(mut line) = near.lines().next() else { continue };
        names.extend(next_name(line));
        // A setting's name may go on, as in `character_set_server = ` and Eclipse's
        // `encoding/a.c=`.
        if line.is_at_any(b"-_/") {
            let mut value = line;
            value.take_while(|byte| !b" \t=".contains(&byte));
            names.extend(next_name(value).filter(|_| value.spaces().is_at("=")));
        }
        while !line.rest().is_empty() {
            line.take_while(|byte| !QUOTES.contains(&byte));
            names.extend(line.eat_any(QUOTES).and_then(|inside| inside.name_before(b"\"'/")));
        }
    }
    names.extend(memmem::find_iter(&lower, "inputen").flat_map(|at| package_options(text, at)));
    // MySQL's collations start with the name of their encoding, as `latin1_swedish_ci` does.
    for name in &mut names {
        let word = &lower[name.clone()];
        if word.ends_with(b"_ci") || word.ends_with(b"_cs") || word.ends_with(b"_bin") {
            name.end = name.start + word.iter().take_while(|&&byte| byte != b'_').count();
        }
    }
    names.retain(|name| {
        let word = String::from_utf8_lossy(&lower[name.clone()]);
        word.contains(|it: char| it.is_ascii_digit())
            || SIGNS_OF_A_NAME.iter().any(|sign| word.contains(sign))
    });
    names
}

/// The word after the signs and spaces that `line` starts with, if there are any.
fn next_name(mut line: Cursor<'_>) -> Option<Range<usize>> {
    let gap = line.take_while(|byte| b" \t=:>({,\\\"'".contains(&byte));
    line.name().filter(|_| !gap.is_empty())
}

/// The words in the brackets or braces before the name of a LaTeX package, which starts at `at`.
fn package_options(text: &[u8], at: usize) -> Names {
    const REACH: usize = 200;
    let near = at.saturating_sub(REACH);
    let find = || {
        let before = text[near..at].strip_suffix(b"lua").unwrap_or(&text[near..at]);
        let before = before.strip_suffix(b"{")?;
        let end = before.iter().rposition(|byte| *byte != b'%' && !byte.is_ascii_whitespace())?;
        let start =
            memrchr2(b'[', b'{', &before[..end]).filter(|_| b"]}".contains(&before[end]))?;
        Some(Cursor::within(text, near + start..near + end))
    };
    let Some(mut options) = find() else { return Vec::new() };
    let words = std::iter::from_fn(|| {
        options.take_while(|byte| !byte.is_ascii_alphanumeric());
        options.name()
    });
    words.collect()
}
