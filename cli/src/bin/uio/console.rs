//! Printing for a person. Names and words from files are escaped, so they cannot steer a terminal.

use std::fmt::{self, Display, Write};
use std::path::Path;

/// A path, with its control characters and any bytes that are not UTF-8 escaped.
pub(crate) struct Shown<'a>(pub(crate) &'a Path);

/// Text, with its control characters escaped.
pub(crate) struct Escaped<'a>(pub(crate) &'a str);

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_os_str().as_encoded_bytes().utf8_chunks().try_for_each(|chunk| {
            write!(f, "{}{}", Escaped(chunk.valid()), chunk.invalid().escape_ascii())
        })
    }
}

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            _ if !steers_terminal(character) => f.write_char(character),
            '\0'..='\x7F' => (character as u8).escape_ascii().fmt(f),
            _ => character.escape_unicode().fmt(f),
        })
    }
}

/// Control codes, line separators, and the marks that reorder the text after them.
pub(crate) fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn print_line(line: &str) -> uncil_io::Result<()> {
    uncil_io::stdout().lock().writeline(line).map(drop)
}

/// Writes to standard error. If that fails, there is nobody left to tell.
pub(crate) fn notify(message: &str) {
    let lines: Vec<_> = message.split('\n').map(|line| Escaped(line).to_string()).collect();
    let _ = uncil_io::stderr().lock().writeline(&format!("uio: {}", lines.join("\n")));
}
