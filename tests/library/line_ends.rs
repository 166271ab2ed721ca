//! A text's own line end, and the types that count and translate line ends.

use uncil_io::lines::{Breaks, LineCounter, LineTranslator};
use uncil_io::{Encoding, Newline, Options};

use crate::model::codec::encode_mappable;
use crate::support::{after, all, named, over, trickle};

const ENCODINGS: [&str; 5] = ["utf8", "cp037", "utf16le", "utf16be", "utf32le"];

/// `text` in each kind of encoding. U+0A0D and U+0D0A stand for `.`, as they have the bytes of line
/// ends in UTF-16.
fn saved(text: &str) -> impl Iterator<Item = (Encoding, Vec<u8>)> {
    ENCODINGS.into_iter().map(move |name| {
        let text = if name == "cp037" { text.into() } else { text.replace('.', "\u{A0D}\u{D0A}") };
        (name.parse().unwrap(), encode_mappable(name, &text))
    })
}

fn counted(encoding: Encoding, bytes: &[u8], piece: usize) -> LineCounter {
    let mut counter = LineCounter::new(encoding);
    bytes.chunks(piece).for_each(|piece| counter.push(piece));
    counter
}

#[test]
fn lone_crs_are_the_line_ends_only_if_they_outnumber_the_lfs() {
    for (text, newline, lines) in [
        ("1%\r2%\n.\n.\n", Newline::Lf, 4),
        ("1%\r2%\r3%\r\n.\r\n", Newline::CrLf, 3),
        (".\r.\n", Newline::Lf, 2),
        (".\r\r\r\n", Newline::CrLf, 2),
        (".\r.\r.\n", Newline::Cr, 4),
        (".\r.\r.\r\n", Newline::Cr, 4),
        (".\r", Newline::Cr, 2),
    ] {
        for (encoding, bytes) in saved(text) {
            for counter in [1, 3, 100].map(|piece| counted(encoding, &bytes, piece)) {
                assert_eq!(
                    (counter.newline(), counter.line(counter.breaks())),
                    (Some(newline), lines)
                );
            }
            let options = Options::new().encoding(encoding);
            for mut file in [over(&bytes, options.clone()), trickle(&bytes, 1, options.clone())] {
                assert_eq!(file.format().unwrap().newline(), newline, "{text:?} in {encoding}");
            }
            let append = options.mode("a").newline(Newline::Same);
            let added = &after(&bytes, append, |file| _ = file.write("\n").unwrap())[bytes.len()..];
            assert_eq!(counted(encoding, added, 100).newline(), Some(newline));
        }
    }
}

#[test]
fn a_progress_report_of_any_length_is_outweighed_by_more_lines() {
    let log = "9%\r".repeat(50_000) + &"ok\n".repeat(50_000);
    assert_eq!(over(log.as_bytes(), Options::new()).format().unwrap().newline(), Newline::Lf);
    let mut stream = trickle(log.as_bytes(), 999, Options::new());
    all(&mut stream);
    assert_eq!(stream.format().unwrap().newline(), Newline::Lf);
    assert_eq!(over(b"title\n1\r2\r", Options::new()).format().unwrap().newline(), Newline::Cr);
}

#[test]
fn a_stream_counts_text_once_even_if_it_is_decoded_again() {
    let mut stream = trickle(b"a\rb\rc\nd\n", 4, named("latin1"));
    for _ in 0..3 {
        stream.peek(4).unwrap();
        stream.setnewline(Newline::Keep);
    }
    assert_eq!(stream.format().unwrap().newline(), Newline::Lf);
}

#[test]
fn the_first_line_that_ends_otherwise_is_found() {
    for (text, wanted, expected) in [
        (".\n.\r.\n", Newline::Lf, None),
        (".\n.\r.\r\n", Newline::Lf, Some((2, "CRLF"))),
        (".\r\n.\r\r\n.\n", Newline::CrLf, Some((2, "CR CR LF"))),
        (".\r.\r.\n", Newline::Lf, Some((1, "CR"))),
        (".\n.\r.\r", Newline::Lf, Some((2, "CR"))),
        (".\r.\r.\r\n", Newline::Cr, Some((3, "CRLF"))),
        (".\r", Newline::CrLf, Some((1, "CR"))),
        (".", Newline::CrLf, None),
    ] {
        for (encoding, bytes) in saved(text) {
            for counter in [1, 100].map(|piece| counted(encoding, &bytes, piece)) {
                assert_eq!(counter.first_unlike(wanted), expected, "{text:?} in {encoding}");
            }
        }
    }
    let is_mixed = |text: &str| counted(Encoding::UTF8, text.as_bytes(), 1).is_mixed();
    assert_eq!(
        ["a\r\nb\r\n", "a\rb\r", "a\r\nb\n", "a\rb\n"].map(is_mixed),
        [false, false, true, true]
    );
}

#[test]
fn each_kind_of_break_is_translated_wherever_the_pieces_are_cut() {
    let text = ".\n.\r\n.\r\r\n.\r.\r";
    for (breaks, newline, expected) in [
        (Breaks::Lf, Newline::CrLf, ".\r\n.\r\r\n.\r\r\r\n.\r.\r"),
        (Breaks::CrLf, Newline::Lf, ".\n.\n.\r\n.\r.\r"),
        (Breaks::CrsLf, Newline::Lf, ".\n.\n.\n.\r.\r"),
        (Breaks::Any, Newline::Lf, ".\n.\n.\n\n.\n.\n"),
        (Breaks::Any, Newline::Cr, ".\r.\r.\r\r.\r.\r"),
    ] {
        for ((encoding, mut bytes), (_, mut expected)) in saved(text).zip(saved(expected)) {
            // In a wide encoding this is a cut unit, which stays as it is.
            [&mut bytes, &mut expected].into_iter().for_each(|bytes| bytes.push(b'x'));
            for piece in [1, 3, 100] {
                let (mut translator, mut output) =
                    (LineTranslator::new(encoding, breaks, newline), Vec::new());
                bytes.chunks(piece).for_each(|piece| translator.push(piece, &mut output).unwrap());
                translator.finish(&mut output).unwrap();
                assert_eq!(output, expected, "{breaks:?} in {encoding}");
            }
        }
    }
}
