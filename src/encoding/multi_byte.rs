//! The East Asian encodings, through `encoding_rs`.
//!
//! Every call starts a new decoder at a character boundary. A used one holds bytes that it has
//! counted as read, most of all after an error, and those would put positions out.

use encoding_rs::{Decoder, DecoderResult, Encoder, EncoderResult, Encoding};

use super::{Memo, Step, utf8};

pub(super) fn decode(mut decoder: Decoder, input: &[u8], output: &mut [u8]) -> Step {
    let (result, read, written) = decoder.decode_to_utf8_without_replacement(input, output, false);
    if let DecoderResult::Malformed(bad, after) = result {
        let good = read - usize::from(bad + after);
        return Step::text_or(good, written, Step::Malformed(bad.into()));
    }
    // Ending the stream makes the decoder report the bytes that it holds.
    let held = match decoder.decode_to_utf8_without_replacement(&[], &mut [0; 4], true).0 {
        DecoderResult::Malformed(bad, after) => usize::from(bad + after),
        DecoderResult::InputEmpty | DecoderResult::OutputFull => 0,
    };
    Step::text_or(read - held, written, Step::Cut(held))
}

/// Like [`decode`], asking `encoding` only about what `memo` does not know.
pub(super) fn decode_by_memo(
    encoding: &'static Encoding,
    memo: &Memo,
    input: &[u8],
    output: &mut [u8],
) -> Step {
    // Shift_JIS has its half-width katakana, of one byte each, among the leads.
    let singles = if encoding == encoding_rs::SHIFT_JIS { 0x40 } else { 0 };
    let is_lead = |byte: u8| (byte > 0x80) & (byte.wrapping_sub(0xA0) >= singles);
    let ask = |bytes, output: &mut [u8]| {
        decode(encoding.new_decoder_without_bom_handling(), bytes, output)
    };
    let (mut read, mut written) = (0, 0);
    loop {
        let known = memo.decode(is_lead, &input[read..], &mut output[written..]);
        (read, written) = (read + known.0, written + known.1);
        let (rest, room) = (&input[read..], &mut output[written..]);
        let Some(next) =
            rest.first().and_then(|&first| rest.get(..1 + usize::from(is_lead(first))))
        else {
            break;
        };
        let Step::Text { written: len, .. } = ask(next, room) else { break };
        memo.learn_text(next, &room[..len]);
        (read, written) = (read + next.len(), written + len);
    }
    // What is left starts with a longer character, a cut one or an error.
    match ask(&input[read..], &mut output[written..]) {
        Step::Text { read: more, written: len, shift } => {
            Step::Text { read: read + more, written: written + len, shift }
        }
        obstacle => Step::text_or(read, written, obstacle),
    }
}

/// Appends the bytes of `text`, up to the first character that has none. Returns the length of
/// the text that was encoded.
pub(super) fn encode(encoder: &mut Encoder, text: &str, output: &mut Vec<u8>) -> usize {
    let mut read = 0;
    loop {
        // Nearly always enough. The `to_vec` form is avoided: it touches all spare capacity.
        let start = output.len();
        output.resize(start + text.len() - read + 8, 0);
        let (result, just_read, written) = encoder.encode_from_utf8_without_replacement(
            &text[read..],
            &mut output[start..],
            false,
        );
        output.truncate(start + written);
        read += just_read;
        match result {
            EncoderResult::InputEmpty => return read,
            EncoderResult::Unmappable(_) => return text.floor_char_boundary(read - 1),
            EncoderResult::OutputFull => {}
        }
    }
}

/// Like [`encode`] for UTF-16, asking `encoding` only about what `memo` does not know. Returns the
/// count of units that were encoded.
#[inline]
pub(super) fn encode_units(
    encoding: &'static Encoding,
    memo: &Memo,
    units: &[u16],
    output: &mut Vec<u8>,
) -> usize {
    // The memo zeroes room for all that it is given, and may then stop at once.
    const STEP: usize = 128;
    let mut count = 0;
    while count < units.len() {
        let step = &units[count..units.len().min(count + STEP)];
        let known = memo.encode(step, output);
        count += known;
        if known < step.len() {
            let Some(Ok(character)) = char::decode_utf16(units[count..].iter().copied()).next()
            else {
                break;
            };
            let start = output.len();
            if encode(&mut encoding.new_encoder(), character.encode_utf8(&mut [0; 4]), output) == 0
            {
                break;
            }
            memo.learn_bytes(character, &output[start..]);
            count += character.len_utf16();
        }
    }
    count
}

/// Steps over as many characters of `raw`, which is known to be valid, as `text` has.
pub(super) fn raw_len(encoding: &'static Encoding, text: &str, raw: &[u8]) -> usize {
    fn walk(chars: usize, raw: &[u8], width: impl Fn(&[u8]) -> usize) -> usize {
        (0..chars).fold(0, |offset, _| offset + width(&raw[offset..]))
    }
    let chars = utf8::count_chars(text);
    if chars == text.len() {
        chars
    } else if encoding == encoding_rs::SHIFT_JIS {
        walk(chars, raw, |bytes| 1 + usize::from(matches!(bytes[0], 0x81..=0x9F | 0xE0..)))
    } else if encoding == encoding_rs::EUC_JP {
        walk(chars, raw, |bytes| 1 + usize::from(bytes[0] > 0x80) + usize::from(bytes[0] == 0x8F))
    } else {
        // Only in GBK and gb18030 is a digit valid as a second byte.
        walk(chars, raw, |bytes| match bytes {
            [0x81..=0xFE, b'0'..=b'9', ..] => 4,
            _ => 1 + usize::from(bytes[0] > 0x80),
        })
    }
}
