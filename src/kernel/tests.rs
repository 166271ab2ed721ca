//! Every kernel at every level, against its plain definition. The tables here are made up; the
//! codecs' own tests use the real ones.
//!
//! Each output has no more room than the contract gives, so a version that needs more fails.

use std::array;
use std::collections::HashMap;

use fastrand::Rng;

use super::*;

test_at_each_level! {
    line_ends_are_those_of_a_plain_scan,
    bytes_are_counted_and_found_as_by_a_plain_scan,
    utf16_decodes_as_in_the_standard_library,
    text_converts_and_counts_as_in_the_standard_library,
    units_change_width_as_in_the_standard_library,
    single_bytes_decode_as_their_table_says,
    single_bytes_encode_as_their_table_says,
    double_bytes_decode_as_their_table_says,
    double_bytes_encode_as_their_table_says,
}

fn on_random_cases(mut check: impl FnMut(&mut Rng)) {
    let mut rng = Rng::with_seed(1);
    (0..3000).for_each(|_| check(&mut rng));
}

/// Runs of items from one pool after another. Both short and long runs are likely.
fn runs<T>(rng: &mut Rng, pools: usize, mut item: impl FnMut(&mut Rng, usize) -> T) -> Vec<T> {
    let (mut pool, mean_run) = (rng.usize(..pools), 1 << rng.usize(..9));
    let longest = if rng.bool() { 40 } else { 700 };
    let mut items = Vec::new();
    for _ in 0..rng.usize(..longest) {
        if rng.usize(..mean_run) == 0 {
            pool = rng.usize(..pools);
        }
        items.push(item(rng, pool));
    }
    items
}

fn random_text(rng: &mut Rng) -> String {
    let ranges = ['\0'..='\x7F', '\u{80}'..='\u{7FF}', '\u{800}'..='\u{FFFF}', '\0'..=char::MAX];
    let pools = rng.usize(1..=4);
    runs(rng, pools, |rng, pool| rng.char(ranges[pool].clone())).into_iter().collect()
}

/// Text of ASCII and `known` characters, half the time with one that may be anything.
fn text_of(rng: &mut Rng, known: &[char]) -> String {
    let mut chars = runs(rng, 2, |rng, pool| match pool {
        0 => rng.char(..'\u{80}'),
        _ => known[rng.usize(..known.len())],
    });
    if rng.bool() {
        let stray = rng.char(..=['\u{7FF}', '\u{FFFF}', char::MAX][chars.len() % 3]);
        chars.insert(rng.usize(..=chars.len()), stray);
    }
    chars.into_iter().collect()
}

#[track_caller]
fn assert_decodes(read: usize, text: &str, decode: impl Fn(&mut [u8]) -> (usize, usize)) {
    let mut output = vec![0xFF; text.len() + SLACK];
    assert_eq!(decode(&mut output), (read, text.len()));
    assert_eq!(&output[..text.len()], text.as_bytes());
}

#[track_caller]
fn assert_encodes(
    text: &str,
    bytes_of: impl Fn(char) -> Option<Vec<u8>>,
    encode: impl Fn(&mut Vec<u8>) -> usize,
) {
    let end = text.find(|character| bytes_of(character).is_none()).unwrap_or(text.len());
    let expected =
        [b"before".to_vec(), text[..end].chars().flat_map(&bytes_of).flatten().collect()];
    let mut output = Vec::with_capacity(expected.concat().len() + SLACK);
    let capacity = output.capacity();
    output.extend(b"before");
    assert_eq!(encode(&mut output), end);
    assert_eq!(output, expected.concat());
    assert_eq!(output.capacity(), capacity);
}

fn line_ends_are_those_of_a_plain_scan() {
    on_random_cases(|rng| {
        let block = runs(rng, 3, |rng, pool| if pool < 2 { b"\n\r"[pool] } else { rng.u8(..) });
        let universal = rng.bool();
        let is_end = |&at: &usize| match block[at] {
            b'\r' => universal,
            b'\n' => !(universal && at > 0 && block[at - 1] == b'\r'),
            _ => false,
        };
        let expected: Vec<u16> = (0..block.len()).filter(is_end).map(|at| at as u16).collect();
        let mut ends = vec![0; expected.len() + SLACK];
        let count = find_line_ends(&block, universal, &mut ends);
        assert_eq!(ends[..count], expected);
    });
}

fn bytes_are_counted_and_found_as_by_a_plain_scan() {
    on_random_cases(|rng| {
        let (bytes, first, last) = (runs(rng, 1, |rng, _| rng.u8(..)), rng.u8(..), rng.u8(..));
        let is_in = |&at: &usize| match first <= last {
            true => (first..=last).contains(&bytes[at]),
            false => bytes[at] >= first || bytes[at] <= last,
        };
        let found: Vec<usize> = (0..bytes.len()).filter(is_in).collect();
        let (range, skipped) = (ByteRange::new(first, last), rng.usize(..=found.len()));
        assert_eq!(count_bytes(&bytes, range), found.len());
        assert_eq!(find_byte(&bytes, range, skipped), found.get(skipped).copied());
    });
}

fn utf16_decodes_as_in_the_standard_library() {
    on_random_cases(|rng| {
        let mut units: Vec<u16> = random_text(rng).encode_utf16().collect();
        if rng.bool() {
            units.insert(rng.usize(..=units.len()), rng.u16(0xD800..0xE000));
        }
        let text: String = char::decode_utf16(units.clone()).map_while(Result::ok).collect();
        let endian = if rng.bool() { Endian::Little } else { Endian::Big };
        let order = if endian == Endian::Big { u16::to_be_bytes } else { u16::to_le_bytes };
        let units: Vec<[u8; 2]> = units.into_iter().map(order).collect();
        assert_decodes(text.encode_utf16().count(), &text, |room| {
            utf16_to_utf8(endian, &units, room)
        });
    });
}

fn text_converts_and_counts_as_in_the_standard_library() {
    on_random_cases(|rng| {
        let text = random_text(rng);
        let expected: Vec<u16> = text.encode_utf16().collect();
        let mut units = vec![0; text.len() + SLACK];
        let count = utf8_to_utf16(&text, &mut units);
        assert_eq!(units[..count], expected);
        assert_eq!(count_utf16(&text), expected.len());
        assert_eq!(count_bytes(text.as_bytes(), ByteRange::CHAR_STARTS), text.chars().count());
    });
}

fn units_change_width_as_in_the_standard_library() {
    on_random_cases(|rng| {
        let text = "a".repeat(rng.usize(..200)) + &random_text(rng);
        let (endian, is_big) =
            if rng.bool() { (Endian::Big, true) } else { (Endian::Little, false) };
        let units: Vec<u16> = text.encode_utf16().collect();
        let is_short = units.len() == text.chars().count();

        let mut bytes = Vec::new();
        let len = ascii_to_utf16(endian, text.as_bytes(), &mut bytes);
        let order = if is_big { u16::to_be_bytes } else { u16::to_le_bytes };
        assert!(bytes.into_iter().eq(units[..len].iter().copied().flat_map(order)));
        assert!(text.bytes().take_while(u8::is_ascii).count() - len < 64);

        let order = if is_big { u32::to_be_bytes } else { u32::to_le_bytes };
        let scalars: Vec<_> = text.chars().map(u32::from).map(order).collect();
        let (mut wide, mut narrow) = (Vec::new(), vec![[0; 2]; scalars.len()]);
        assert_eq!(utf16_to_utf32(endian, &units, &mut wide), is_short);
        assert_eq!(wide, if is_short { scalars.as_flattened() } else { &[] });
        assert_eq!(utf32_to_utf16(endian, &scalars, &mut narrow), is_short);
        assert!(!is_short || narrow.into_iter().map(u16::from_le_bytes).eq(units));
        assert!(!utf32_to_utf16(endian, &[0xD83D, 0xDE00].map(order), &mut [[0; 2]; 2]));
    });
}

/// An alphabet, with any share of other characters and of gaps. Its lower half may not be ASCII.
fn random_code_page(rng: &mut Rng) -> [Option<char>; 256] {
    let (alphabet, rarity) = (rng.u32(0x80..0x880), 1 << rng.usize(..9));
    let mut page = array::from_fn(|byte| match byte as u32 {
        ascii @ ..0x80 => char::from_u32(ascii),
        _ if rng.usize(..rarity * 16) == 0 => None,
        _ if rng.usize(..rarity) == 0 => Some(rng.char(..=['\u{7FF}', '\u{FFFF}'][byte % 2])),
        upper => char::from_u32(alphabet + upper - 0x80),
    });
    if rng.u8(..4) == 0 {
        rng.shuffle(&mut page);
    }
    page
}

fn single_bytes_decode_as_their_table_says() {
    on_random_cases(|rng| {
        let page = random_code_page(rng);
        let input = runs(rng, 2, |rng, pool| rng.u8(..0x80) | [0, 0x80][pool]);
        let text: String = input.iter().map_while(|&byte| page[usize::from(byte)]).collect();
        let table = ByteDecoding::new(&page);
        assert_decodes(text.chars().count(), &text, |room| {
            single_bytes_to_utf8(&table, &input, room)
        });
    });
}

fn single_bytes_encode_as_their_table_says() {
    on_random_cases(|rng| {
        let page = random_code_page(rng);
        let (table, known) = (ByteEncoding::new(&page), Vec::from_iter(page.into_iter().flatten()));
        let byte_of = |wanted| Some(vec![page.iter().rposition(|&has| has == Some(wanted))? as u8]);
        let text = text_of(rng, &known);
        assert_encodes(&text, byte_of, |output| utf8_to_single_bytes(&table, &text, output));
    });
}

fn double_bytes_decode_as_their_table_says() {
    static TABLE: CodeTable = CodeTable::new();
    let leads = Leads([ByteRange::new(0x81, 0x9F), ByteRange::new(0xE0, 0xFF)]);
    let is_lead = |byte| matches!(byte, 0x81..=0x9F | 0xE0..);
    // Any second byte will do, but now and then a code is unknown.
    let character = |code: u16| match code {
        ..0x80 => char::from_u32(code.into()),
        _ if code.is_multiple_of(256 * 8) || code.is_multiple_of(499) => None,
        _ => char::from_u32(code.wrapping_mul(31).into()),
    };
    for code in 0..=u16::MAX {
        TABLE.insert(code, String::from_iter(character(code)).as_bytes());
    }
    on_random_cases(|rng| {
        let input =
            runs(rng, 3, |rng, pool| rng.u8([0..=0x7F, 0x81..=0x9F, 0..=0xFF][pool].clone()));
        let (mut read, mut text) = (0, String::new());
        loop {
            let (code, width) = match input[read..] {
                [first, second, ..] if is_lead(first) => (u16::from_be_bytes([first, second]), 2),
                [only, ..] if !is_lead(only) => (only.into(), 1),
                _ => break,
            };
            let Some(found) = character(code) else { break };
            text.push(found);
            read += width;
        }
        assert_decodes(read, &text, |room| double_bytes_to_utf8(&TABLE, leads, &input, room));
    });
}

fn double_bytes_encode_as_their_table_says() {
    static TABLE: CodeTable = CodeTable::new();
    let mut rng = Rng::with_seed(2);
    let mut codes: HashMap<char, Vec<u8>> =
        (0..0x80).map(|byte| (char::from(byte), vec![byte])).collect();
    // Characters of two and of three bytes of UTF-8, with codes of each length.
    let kinds = [('\u{4E00}', 2), ('\u{400}', 2), ('\u{FF00}', 1), ('\u{100}', 3)];
    let mut known = Vec::new();
    for (first, len) in kinds {
        for character in (first..).take(100) {
            codes.insert(character, (0..len).map(|_| rng.u8(..)).collect());
            known.push(character);
        }
    }
    codes.iter().for_each(|(&character, bytes)| TABLE.insert(character as u16, bytes));
    on_random_cases(|rng| {
        let first = 100 * rng.usize(..kinds.len());
        let end = rng.usize(first + 1..=known.len());
        let text = text_of(rng, &known[first..end]);
        let bytes_of = |character| codes.get(&character).cloned();
        assert_encodes(&text, bytes_of, |output| utf8_to_double_bytes(&TABLE, &text, output));
    });
}
