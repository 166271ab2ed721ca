//! The encoding that a text names for itself, as HTML, XML, mail and source files do.

use memchr::memmem;

use crate::encoding::Encoding;

/// Encodings that are no candidates, each with the candidate that reads the same text.
const STAND_INS: [(&str, &str); 6] = [
    ("latin1", "windows-1252"),
    ("iso-8859-8-i", "iso-8859-8"),
    ("iso-8859-9", "windows-1254"),
    ("iso-8859-11", "windows-874"),
    ("gb18030", "gbk"),
    ("big5-hkscs", "big5"),
];

/// A declaration is often wrong, so it is only evidence.
pub(super) fn encoding(opening: &[u8]) -> Option<Encoding> {
    let opening = opening.to_ascii_lowercase();
    let after = |key: &'static str| memmem::find_iter(&opening, key).map(|at| at + key.len());
    let named = after("charset").chain(after("coding")).find_map(|at| value(&opening[at..]))?;
    let stand_in = STAND_INS.iter().find(|(name, _)| *name == named.name());
    stand_in.map_or(Some(named), |(_, candidate)| candidate.parse().ok())
}

/// The encoding in something like `="name"` or `: name`.
fn value(bytes: &[u8]) -> Option<Encoding> {
    let [b'=' | b':', rest @ ..] = bytes.trim_ascii_start() else { return None };
    let start = rest.iter().position(|byte| !b" \"'".contains(byte))?;
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    let name = rest[start..].split(|byte| !is_in_name(byte)).next()?;
    str::from_utf8(name).ok()?.parse().ok()
}
