//! Offsets in every encoding, against a model that knows only the text.
//!
//! Whatever `tell` has given after some characters, a new file must read the rest from there.

use std::io::{Cursor, SeekFrom};

use fastrand::Rng;
use uncil_io::{Decoder, Encoding, Errors, File, Format, Memory, Newline, Options};

const PIECES: [&str; 22] = [
    "a",
    "Z9",
    " ",
    "+",
    "-",
    "&",
    "~",
    "\\",
    "\n",
    "\n",
    "\r\n",
    "é",
    "Ê\u{304}",
    "я",
    "東京",
    "蟬",
    "か\u{309A}",
    "ｱ",
    "¥",
    "가",
    "𠀋",
    "😀",
];

/// Random texts in each encoding, of a few characters and of several blocks.
fn samples() -> impl Iterator<Item = (Encoding, String, Vec<u8>)> {
    let is_plain = |&one: &Encoding| one != Encoding::AUTO && !Format::new(one).bom();
    Encoding::all().filter(is_plain).zip(0..).flat_map(|(encoding, seed)| {
        let survives = |piece: &&str| {
            let bytes = encoding.encode(piece, Errors::Strict);
            bytes.is_ok_and(|bytes| encoding.decode(&bytes, Errors::Strict).unwrap() == *piece)
        };
        let (pieces, mut rng) =
            (Vec::from_iter(PIECES.into_iter().filter(survives)), Rng::with_seed(seed));
        [3, 9, 40, 40, 4000].map(|len| {
            let text: String = (0..len).filter_map(|_| rng.choice(&pieces).copied()).collect();
            let bytes = encoding.encode(&text, Errors::Strict).unwrap().into_owned();
            (encoding, text, bytes)
        })
    })
}

fn options(encoding: Encoding) -> Options {
    Options::new().encoding(encoding).newline(Newline::Keep)
}

fn open(encoding: Encoding, bytes: &[u8]) -> File {
    options(encoding).wrap_seekable(Cursor::new(bytes.to_vec())).unwrap()
}

/// Each index in `text` after a character, with the offset that a reader has there.
fn offsets(encoding: Encoding, text: &str, bytes: &[u8]) -> Vec<(usize, u64)> {
    let mut file = open(encoding, bytes);
    let after = |(index, character): (usize, char)| {
        assert_eq!(file.readchar().unwrap(), Some(character), "{encoding}");
        (index + character.len_utf8(), file.tell().unwrap())
    };
    text.char_indices().map(after).collect()
}

#[test]
fn a_seek_resumes_from_any_offset_that_tell_gave() {
    for (encoding, text, bytes) in samples() {
        let (mut offsets, mut file) = (offsets(encoding, &text, &bytes), open(encoding, &bytes));
        Rng::with_seed(1).shuffle(&mut offsets);
        for (index, offset) in offsets.into_iter().take(200) {
            file.seek(SeekFrom::Start(offset)).unwrap();
            let expected: String = text[index..].chars().take(5).collect();
            assert_eq!(
                file.read_text(5).unwrap().unwrap_or_default(),
                expected,
                "{encoding} {offset}"
            );
        }
    }
}

#[test]
fn lines_are_found_backwards_and_from_any_offset() {
    for (encoding, text, bytes) in samples() {
        let mut file = open(encoding, &bytes);
        file.seek(SeekFrom::End(0)).unwrap();
        let lines = file.lines_backward().map(|line| line.unwrap().as_bytes().to_vec());
        assert!(lines.eq(text.split_inclusive('\n').rev().map(str::as_bytes)), "{encoding}");

        let mut starts = offsets(encoding, &text, &bytes);
        starts.retain(|&(index, _)| text[..index].ends_with('\n') && index < text.len());
        for pair in starts.windows(2).take(50) {
            file.seekline(pair[0].1 + 1).unwrap();
            assert_eq!(file.tell().unwrap(), pair[1].1, "{encoding}");
        }
    }
}

#[test]
fn the_text_does_not_depend_on_how_its_bytes_arrive() {
    for (encoding, text, bytes) in samples() {
        let (mut decoder, mut found) = (Decoder::new(encoding, Errors::Strict), String::new());
        bytes.chunks(1).for_each(|byte| decoder.push(byte, &mut found).unwrap());
        decoder.finish(&mut found).unwrap();
        assert!(found == text, "{encoding}");
    }
}

#[test]
fn text_can_be_appended_in_any_number_of_sittings() {
    for (encoding, text, _) in samples().filter(|sample| sample.1.len() < 1000) {
        let mut bytes = Vec::new();
        for piece in text.split_inclusive(['é', '京', 'a', '+']) {
            let memory = Memory::from(bytes);
            let mut file = options(encoding).mode("a+").wrap(memory.clone()).unwrap();
            file.write(piece).unwrap();
            file.close().unwrap();
            bytes = memory.contents();
        }
        assert_eq!(encoding.decode(&bytes, Errors::Strict).unwrap(), text, "{encoding}");
    }
}

#[test]
fn an_edit_at_any_character_reads_back() {
    for (encoding, text, bytes) in samples().filter(|sample| sample.1.len() < 1000) {
        let cuts: Vec<_> =
            text.match_indices(|it| !matches!(it, '\u{304}' | '\u{309A}')).map(|it| it.0).collect();
        for pair in cuts.windows(2) {
            let new = [&text[..pair[0]], "a", &text[pair[1]..]].concat();
            let spliced = options(encoding).splice(&bytes, &new).unwrap();
            assert_eq!(encoding.decode(&spliced, Errors::Strict).unwrap(), new, "{encoding}");
        }
    }
}
