//! Decoding a whole sample at once.

use crate::encoding::{Decoded, Encoding, Shift, Step};

/// The text of `bytes`, with U+FFFD for what is not valid.
pub(super) fn lossy(encoding: Encoding, mut bytes: &[u8]) -> String {
    let (mut text, mut state) = (Decoded::default(), Shift::Initial);
    // With no memory left, the text so far is judged.
    while let Some(Ok(step)) = bytes.first().map(|_| text.decode(encoding.charset(), state, bytes))
    {
        let len = match step {
            Step::Text { read, shift, .. } => {
                state = shift;
                read
            }
            Step::Cut(len) | Step::Malformed(len) => {
                let _ = text.push(char::REPLACEMENT_CHARACTER);
                len
            }
        };
        bytes = &bytes[len..];
    }
    text.take()
}
