//! Decoding, encoding and detecting with no file: whole values, and pieces.

use std::borrow::Cow;

use uncil_io::Errors::{Replace, Skip, Strict, Translit};
use uncil_io::{
    Certainty, Decoder, Detector, Encoder, Encoding, ErrorKind, Errors, Newline, detect,
};

use crate::model::{self, codec};
use crate::support::{after, kind, message, named, over, trickle};

fn encoding(name: &str) -> Encoding {
    name.parse().unwrap()
}

/// What has been produced, and the offset of the error that stopped it.
type Outcome<T> = (T, Option<Option<u64>>);

fn decode_pieces<'a>(
    name: &str,
    errors: Errors,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Outcome<String> {
    let (mut decoder, mut text) = (Decoder::new(encoding(name), errors), String::new());
    let pushed = pieces.into_iter().try_for_each(|piece| decoder.push(piece, &mut text));
    let error = pushed.and_then(|()| decoder.finish(&mut text)).err();
    (text, error.map(|error| error.offset()))
}

fn encode_pieces<'a>(
    name: &str,
    errors: Errors,
    pieces: impl IntoIterator<Item = &'a str>,
) -> Outcome<Vec<u8>> {
    let (mut encoder, mut bytes) = (Encoder::new(encoding(name), errors), Vec::new());
    let pushed = pieces.into_iter().try_for_each(|piece| encoder.push(piece, &mut bytes));
    let error = pushed.and_then(|()| encoder.finish(&mut bytes)).err();
    (bytes, error.map(|error| error.offset()))
}

/// The characters of a file, up to its first error.
fn read_until_error(mut file: uncil_io::File) -> Outcome<String> {
    let mut text = String::new();
    loop {
        match file.readchar() {
            Ok(Some(character)) => text.push(character),
            end => return (text, end.err().map(|error| error.offset())),
        }
    }
}

#[test]
fn whole_values_keep_their_line_ends_and_follow_the_rules_for_boms() {
    assert_eq!(encoding("shift_jis").decode(b"\x93\x8C\r\n\r", Strict).unwrap(), "東\r\n\r");
    assert_eq!(*encoding("utf16").encode("é\r\n", Strict).unwrap(), *b"\xFF\xFE\xE9\0\r\0\n\0");
    assert_eq!(*encoding("utf16").encode("", Strict).unwrap(), *b"");
    assert_eq!(encoding("utf16").decode(b"\xFE\xFF\0a\xFE\xFF", Strict).unwrap(), "a\u{FEFF}");
    assert_eq!(encoding("latin1").decode(b"\xEF\xBB\xBF", Strict).unwrap(), "ï»¿");
    assert!(message(Encoding::UTF8.decode(b"\xFF\xFEa\0", Replace)).contains("UTF-16LE"));
    assert_eq!(*encoding("iso-2022-jp").encode("あ", Strict).unwrap(), *b"\x1B$B$\"\x1B(B");
    assert_eq!(*encoding("latin1").encode("e\u{301}", Strict).unwrap(), *b"\xE9");
}

#[test]
fn a_value_is_borrowed_where_it_can_be() {
    for (name, bytes, text) in [
        ("utf8", &b"caf\xC3\xA9"[..], "café"),
        ("utf8", b"\xEF\xBB\xBFa", "a"),
        ("utf8bom", b"a", "a"),
        ("auto", b"\xEF\xBB\xBFa", "a"),
        ("auto", b"caf\xC3\xA9", "café"),
        ("windows-1251", b"a\r\n", "a\r\n"),
        ("shift_jis", b"a", "a"),
        ("iso-2022-jp", b"a", "a"),
        ("utf16", b"", ""),
    ] {
        let decoded = encoding(name).decode(bytes, Strict).unwrap();
        assert!(matches!(decoded, Cow::Borrowed(found) if found == text), "{name}");
    }
    for (name, text) in [("utf8", "é"), ("latin1", "a"), ("gbk", "a"), ("iso-2022-jp", "a")] {
        let encoded = encoding(name).encode(text, Strict).unwrap();
        assert!(matches!(encoded, Cow::Borrowed(found) if found == text.as_bytes()), "{name}");
    }
}

#[test]
fn decoding_gives_what_a_file_gives_wherever_the_pieces_are_cut() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in model::encodings().into_iter().chain(["auto"; 30]) {
        for (round, errors) in [Strict, Replace, Skip].repeat(8).into_iter().enumerate() {
            let form = rng.choice(model::file::forms(name)).unwrap();
            let text =
                if round < 3 { "ab \r\n" } else { "a é\r\nЖя あア漢Ê\u{304}ê 한😀\r" };
            let bom = if rng.bool() { model::file::bom_of(form) } else { &[] };
            let mut bytes = [bom, &codec::encode_mappable(form, text)].concat();
            for _ in 0..round / 9 {
                bytes.insert(rng.usize(..=bytes.len()), rng.u8(..));
            }
            bytes.truncate(bytes.len() - usize::from(round % 5 == 4));

            let options = named(name).errors(errors).newline(Newline::Keep);
            let (text, error) = read_until_error(over(&bytes, options.clone()));
            let whole = encoding(name).decode(&bytes, errors).map_err(|error| error.offset());
            assert_eq!(whole, error.map_or(Ok(text.into()), Err), "{name} {bytes:x?}");

            let expected = read_until_error(trickle(&bytes, 1, options));
            assert_eq!(decode_pieces(name, errors, bytes.chunks(1)), expected, "{name} {bytes:x?}");
            for (first, second) in (0..=bytes.len()).map(|cut| bytes.split_at(cut)) {
                assert_eq!(
                    decode_pieces(name, errors, [first, second]),
                    expected,
                    "{name} {bytes:x?}"
                );
            }
        }
    }
}

#[test]
fn a_long_value_decodes_as_in_encoding_rs() {
    let bytes = encoding_rs::GB18030.encode(&"a中😀é\n".repeat(40_000)).0.into_owned();
    let damaged = [&bytes[..], b"\xFF", &bytes[1..]].concat();
    let expected = encoding_rs::GB18030.decode(&damaged).0;
    assert!(encoding("gb18030").decode(&damaged, Replace).unwrap() == expected);
    assert!(decode_pieces("gb18030", Replace, damaged.chunks(70_001)).0 == expected);
    assert_eq!(
        decode_pieces("gb18030", Strict, damaged.chunks(999)).1,
        Some(Some(bytes.len() as u64))
    );
}

#[test]
fn encoding_gives_what_a_file_is_given_wherever_the_pieces_are_cut() {
    let alphabet: Vec<char> =
        "eÊa1 !\r\nかあμέ½²€\u{301}\u{304}\u{323}\u{3099}\u{1112}\u{1161}".chars().collect();
    let mut rng = fastrand::Rng::with_seed(2);
    for name in model::encodings() {
        for (round, errors) in [Strict, Replace, Skip, Translit].repeat(10).into_iter().enumerate()
        {
            let random = std::iter::repeat_with(|| rng.choice(&alphabet).unwrap());
            let text: String = if round < 4 { "a !\r\n".into() } else { random.take(12).collect() };
            let expected = encode_pieces(name, errors, [&*text]);
            assert_eq!(
                encode_pieces(name, errors, text.split_inclusive(|_| true)),
                expected,
                "{name} {text:?}"
            );
            let whole = encoding(name).encode(&text, errors).map_err(|error| error.offset());
            assert_eq!(
                whole,
                expected.1.map_or(Ok(expected.0.clone().into()), Err),
                "{name} {text:?}"
            );
            let options = named(name).mode("w").errors(errors).newline(Newline::Keep);
            let written =
                after(b"", options, |file| assert_eq!(file.write(&text).is_ok(), whole.is_ok()));
            assert_eq!(written, *whole.unwrap_or_default(), "{name} {text:?}");
        }
    }
}

#[test]
fn a_decoder_keeps_the_bytes_that_it_fails_on() {
    let (mut decoder, mut text) = (Decoder::new(Encoding::UTF8, Strict), "> ".to_owned());
    decoder.push(b"a\xC3", &mut text).unwrap();
    assert_eq!(message(decoder.push(b"\xA9\xFFb", &mut text)), "byte 3: 0xFF is not valid utf8");
    assert_eq!((kind(decoder.push(b"c\xC3", &mut text)), &*text), (ErrorKind::Encoding, "> aé"));
    decoder.seterrors(Replace);
    decoder.finish(&mut text).unwrap();
    assert_eq!(text, "> aé\u{FFFD}bc\u{FFFD}");
}

#[test]
fn an_encoder_blames_a_place_in_its_text_and_keeps_the_rest() {
    let (mut encoder, mut bytes) = (Encoder::new(encoding("iso-2022-jp"), Strict), Vec::new());
    encoder.push("あ", &mut bytes).unwrap();
    let expected = "byte 6: U+20AC '€' cannot be written in iso-2022-jp";
    assert_eq!(message(encoder.push("い€b", &mut bytes)), expected);
    assert_eq!(bytes, b"\x1B$B$\"$$\x1B(B");
    assert_eq!(message(encoder.finish(&mut bytes)), expected);
    encoder.seterrors(Replace);
    encoder.finish(&mut bytes).unwrap();
    assert!(bytes.ends_with(b"\x1B(B?b"));

    assert_eq!(
        encode_pieces("latin1", Strict, ["éx", "\u{301}"]),
        (b"\xE9x".into(), Some(Some(3)))
    );
    assert_eq!(kind(Encoding::AUTO.encode("", Strict)), ErrorKind::Value);
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn a_decoder_under_auto_hands_out_each_clear_line_at_once() {
    let (mut decoder, mut text) = (Decoder::new(Encoding::AUTO, Strict), String::new());
    decoder.push(b"hello\n", &mut text).unwrap();
    assert_eq!((&*text, decoder.certainty()), ("hello\n", Certainty::Undecided));
    let line = "Паром отошёл в шесть утра, стоял туман.\n";
    decoder.push(&codec::encode_mappable("koi8-r", line), &mut text).unwrap();
    assert_eq!((&text[6..], decoder.encoding().name()), (line, "koi8-r"));
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn each_fixture_is_detected_whole_and_in_pieces() {
    for fixture in crate::fixtures::Fixture::all().iter().filter(|it| !it.has("damaged")) {
        let found = detect(&fixture.bytes);
        let text = found.encoding().unwrap().decode(&fixture.bytes, Strict).unwrap();
        assert_eq!(
            text.replace("\r\n", "\n").replace('\r', "\n"),
            fixture.prose,
            "{:?}",
            fixture.path
        );
        assert_eq!(found.bom(), fixture.has("bom"));
        assert_eq!(Encoding::AUTO.decode(&fixture.bytes, Strict).unwrap(), text);
        for len in [1, 7] {
            let mut detector = Detector::new();
            fixture.bytes.chunks(len).for_each(|piece| detector.push(piece));
            assert_eq!(detector.finish(), found, "{:?}", fixture.path);
        }
    }
    let doubtful = detect(b"x\xE8\n");
    assert!(doubtful.certainty() == Certainty::Guess && !doubtful.alternatives().is_empty());
}

#[test]
fn plain_ascii_is_undecided() {
    for bytes in [&b""[..], b"plain\r\n"] {
        let found = detect(bytes);
        assert_eq!(
            (found.encoding(), found.certainty()),
            (Some(encoding("ascii")), Certainty::Undecided)
        );
    }
}

#[test]
fn binary_data_is_detected_however_late_it_starts() {
    let controls: String = ('\0'..' ').collect();
    assert!(Encoding::AUTO.decode(b"\x89PNG\r\n\x1A\n", Replace).unwrap_err().is_binary());
    for (name, line) in
        [("ascii", "echo\n"), ("utf8", "echo é\n"), ("utf16be", "echo ĀāĂăĄąĆĐđĒēĔĕĖė\n")]
    {
        let text = line.repeat(300_000);
        let saved = |text: &str| encoding(name).encode(text, Strict).unwrap().into_owned();
        assert_eq!(detect(&saved(&text)).encoding(), Some(encoding(name)));
        assert_eq!(detect(&saved(&(text + &controls))).encoding(), None, "{name}");
    }
}

#[test]
fn valid_utf8_that_is_something_else_is_not_taken_as_it_stands() {
    let wide = codec::encode_mappable("utf16le", "secret.env\r\n");
    let inputs = [
        &wide[..],
        b"\x1B$B$\"\x1B(B",
        b"%PDF-1.4",
        &[b"target/\n", &wide[..]].concat(),
        b"\xC4\xBF\xC2\xBC\n",
    ];
    for bytes in inputs {
        let (text, error) = read_until_error(over(bytes, named("auto").newline(Newline::Keep)));
        let whole = Encoding::AUTO.decode(bytes, Strict).map_err(|error| error.offset());
        assert_eq!(whole, error.map_or(Ok(text.into()), Err), "{bytes:x?}");
    }
}
