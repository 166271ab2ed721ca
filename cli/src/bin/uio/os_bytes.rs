//! Paths as bytes, whether or not they are Unicode.

pub(crate) use uncil_io::replace::path_bytes::{NUL, decode, encode};

/// Gives each byte outside ASCII a letter of its own, so that patterns and names compare as text.
pub(crate) fn spell(bytes: &[u8]) -> String {
    let letter = |byte: u8| char::from_u32(0x100 + u32::from(byte)).filter(|_| !byte.is_ascii());
    bytes.iter().map(|&byte| letter(byte).unwrap_or(byte.into())).collect()
}
