//! The text of a file as the parser of `json.decodefile` can take it.
//!
//! That parser stops at any byte over 0x7F, but it understands `\u` escapes. JSON can have such a
//! character only inside a string, where the escape means the same.

use std::io::{self, Read};

use uncil_io::File;

/// The room that the interpreter has for one piece.
pub(crate) const LONGEST_PIECE: usize = 16;

/// The next character in ASCII, or `None` at the end.
pub(crate) fn next_piece(file: &mut File) -> io::Result<Option<String>> {
    Ok(match next_char(file)? {
        None => None,
        // The character after a backslash is not escaped: `\` and `\u00E9` would read as an escaped
        // backslash and `u00E9`, and hide a syntax error. It becomes `?`, which is still an error.
        Some('\\') => Some(format!("\\{}", next_char(file)?.filter(char::is_ascii).unwrap_or('?'))),
        Some(ascii @ ..='\x7F') => Some(ascii.into()),
        Some(other) => {
            let mut units = [0; 2];
            Some(other.encode_utf16(&mut units).iter().map(|it| format!("\\u{it:04X}")).collect())
        }
    })
}

/// A binary file is taken to be UTF-8, which is JSON's own encoding.
fn next_char(file: &mut File) -> io::Result<Option<char>> {
    if !file.getbinary() {
        return Ok(file.readchar()?);
    }
    let Some(first) = file.readbyte()? else { return Ok(None) };
    let mut bytes = vec![first];
    file.raw().take(first.leading_ones().saturating_sub(1).into()).read_to_end(&mut bytes)?;
    let text = str::from_utf8(&bytes)
        .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
    Ok(text.chars().next())
}
