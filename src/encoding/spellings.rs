//! Other ways to spell text that an encoding cannot write as it stands, best first.

use std::borrow::Cow;
use std::iter::once;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// No encoding has a use for a partly composed form of a letter with more marks than this.
const MAX_MARKS_TO_REARRANGE: usize = 3;

/// The spellings that Unicode defines to be the same text as `cluster`: composed, composed but for
/// one mark, and decomposed. The second is how windows-1258 writes `ế`: as `ê` and a tone mark.
pub(super) fn equivalents(cluster: &str) -> impl Iterator<Item = String> {
    let has_others = cluster.chars().nth(1).is_some() || !cluster.nfd().eq(cluster.chars());
    let spellings = has_others.then(|| {
        let parts: Vec<char> = cluster.nfd().collect();
        let decomposed = String::from_iter(&parts);
        let marks = if parts.len() <= 1 + MAX_MARKS_TO_REARRANGE { 1..parts.len() } else { 0..0 };
        let with_one_mark_apart = marks.rev().filter_map(move |mark| {
            let spelling: String = composed_without(&parts, mark).chain([parts[mark]]).collect();
            // Two marks above a letter cannot change places.
            spelling.nfd().eq(parts.iter().copied()).then_some(spelling)
        });
        once(cluster.nfc().collect()).chain(with_one_mark_apart).chain([decomposed])
    });
    spellings.into_iter().flatten()
}

/// Spellings that only resemble `character`: its plain form (`ﬁ` as `fi`), a letter without its
/// marks (`ᾶ` as `α`), and last one in ASCII (`€` as `EUR`).
pub(super) fn approximations(character: char) -> impl Iterator<Item = Cow<'static, str>> {
    let plain: String = character.nfkc().collect();
    let own_script = once(plain).chain(with_fewer_marks(character)).map(Cow::Owned);
    own_script.chain(negation(character)).chain(in_ascii(character).map(Cow::Borrowed))
}

/// A struck-out sign such as `≠`, as `!=`. `deunicode` drops the stroke, which says the opposite.
fn negation(character: char) -> Option<Cow<'static, str>> {
    let parts: Vec<char> = character.nfd().collect();
    let [sign, '\u{338}'] = parts[..] else { return None };
    Some(in_ascii(sign).map_or("?".into(), |sign| format!("!{sign}").into()))
}

/// A letter without one of its marks, and then without all of them. A Latin letter goes straight
/// to ASCII, as in iconv: `ệ` is not spelt better as `ê` than as `e`.
fn with_fewer_marks(letter: char) -> Vec<String> {
    let parts: Vec<char> = letter.nfd().collect();
    let (base, marks) = (parts[0], &parts[1..]);
    if !letter.is_alphabetic() || !marks.first().is_some_and(|&mark| is_combining_mark(mark)) {
        return Vec::new();
    }
    let droppable = if base.is_ascii() { 0..0 } else { 1..parts.len() };
    droppable.map(|mark| composed_without(&parts, mark).collect()).chain([base.into()]).collect()
}

fn composed_without(parts: &[char], index: usize) -> impl Iterator<Item = char> {
    parts[..index].iter().chain(&parts[index + 1..]).copied().nfc()
}

#[cfg(feature = "translit")]
fn in_ascii(character: char) -> Option<&'static str> {
    let spelling = deunicode::deunicode_char(character)?;
    // The crate puts a space after a word, such as `Bei ` for 北. It also spells U+2028 as a line
    // end, which must not appear here: the text's own line ends have already been translated.
    Some(match spelling.trim_end() {
        "" if !spelling.is_empty() => " ",
        trimmed => trimmed,
    })
}

#[cfg(not(feature = "translit"))]
fn in_ascii(_: char) -> Option<&'static str> {
    None
}
