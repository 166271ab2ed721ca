//! Big5, in which four byte pairs each stand for a letter and a combining mark.
//!
//! A read can stop between the two characters, and that place needs an offset. So the letter is
//! counted as the first byte of the pair, and the mark as the second.

use super::{Shift, Step, multi_byte};

const PAIR_LEAD: u8 = 0x88;

fn pair(trail: u8) -> Option<(char, char)> {
    match trail {
        0x62 => Some(('Ê', '\u{304}')),
        0x64 => Some(('Ê', '\u{30C}')),
        0xA3 => Some(('ê', '\u{304}')),
        0xA5 => Some(('ê', '\u{30C}')),
        _ => None,
    }
}

pub(super) fn decode(shift: Shift, input: &[u8], output: &mut [u8]) -> Step {
    let mut half = |character: char, shift| Step::Text {
        read: 1,
        written: character.encode_utf8(output).len(),
        shift,
    };
    if let (Shift::InsidePair, Some((_, mark))) = (shift, pair(input[0])) {
        return half(mark, Shift::Initial);
    }
    let first_pair = memchr::memchr_iter(PAIR_LEAD, input)
        .find_map(|lead| Some((lead, pair(*input.get(lead + 1)?)?)));
    let input = match first_pair {
        Some((0, (letter, _))) => return half(letter, Shift::InsidePair),
        // The lead stays in, since it may be the bad second byte of the character before.
        Some((lead, _)) => &input[..=lead],
        None => input,
    };
    multi_byte::decode(encoding_rs::BIG5.new_decoder_without_bom_handling(), input, output)
}

pub(super) fn shift_after(before: &[u8]) -> Shift {
    // Bytes in this range pair off from the start of their run, so an odd one out is a lead.
    let run = before.iter().rev().take_while(|byte| (0x81..=0xFE).contains(*byte)).count();
    // If the run fills the block, trust the text to be valid: 0x88 is never a valid second byte.
    let is_lead = run % 2 == 1 || run == before.len();
    if is_lead && before.last() == Some(&PAIR_LEAD) { Shift::InsidePair } else { Shift::Initial }
}
