//! Bytes that are pushed: the `Transcoder`, a fallback, and the `Inbox`.

use std::io::ErrorKind;

use uncil_io::lines::Breaks;
use uncil_io::{Decoder, Encoding, Errors, Inbox, Newline, Transcoder};

use crate::support::named;

fn transcoder(from: &str, to: &str) -> Transcoder {
    Transcoder::new(named(from).decoder().unwrap(), to.parse().unwrap(), Errors::Strict)
}

/// The output and the message of any error, which must be the same whatever the size of the pieces.
fn run(bytes: &[u8], new: impl Fn() -> Transcoder) -> (Vec<u8>, Option<String>) {
    let in_pieces = |len| {
        let (mut transcoder, mut output) = (new(), Vec::new());
        let pushed = bytes.chunks(len).try_for_each(|piece| transcoder.push(piece, &mut output));
        let error = pushed.and_then(|()| transcoder.finish(&mut output)).err();
        (output, error.map(|error| error.to_string()))
    };
    let whole = in_pieces(bytes.len());
    (1..bytes.len()).for_each(|len| assert_eq!(in_pieces(len), whole, "in pieces of {len}"));
    whole
}

fn with_fallback(bytes: &[u8], legacy: &str) -> String {
    let decoder =
        || Decoder::new(Encoding::UTF8, Errors::Replace).fallback(legacy.parse().unwrap());
    let (output, _) =
        run(bytes, || Transcoder::new(decoder().unwrap(), Encoding::UTF8, Errors::Strict));
    String::from_utf8(output).unwrap()
}

#[test]
fn it_changes_the_encoding_and_the_line_ends() {
    let new = || transcoder("sjis", "iso-2022-jp").newline(Breaks::Any, Newline::CrLf);
    let expected = b"\x1B$BEl\x1B(B\r\na\r\n\x1B$B5~\x1B(B".to_vec();
    assert_eq!(run(b"\x93\x8C\ra\r\n\x8B\x9E", new), (expected, None));
    assert_eq!(run("e\u{301}".as_bytes(), || transcoder("utf8", "latin1")).0, b"\xE9");
    assert_eq!(run(b"a", || transcoder("utf8", "utf8bom")).0, b"\xEF\xBB\xBFa");
    assert_eq!(run(b"a", || transcoder("utf8", "utf8bom").without_bom()).0, b"a");
    assert_eq!(run(b"\xFE\xFF\0a", || transcoder("auto", "auto")).0, b"\xFE\xFF\0a");
}

#[test]
fn an_error_has_its_offset_in_the_input_and_follows_the_text_before_it() {
    let (output, error) = run(b"a\0\xE9\0\xAC\x20b\0", || transcoder("utf16le", "latin1"));
    assert_eq!(output, b"a\xE9");
    assert_eq!(error.unwrap(), "byte 4: U+20AC '€' cannot be written in latin1");
    let (output, error) = run(b"ab\xFFc", || transcoder("utf8", "latin1"));
    assert_eq!((&output[..], &*error.unwrap()), (&b"ab"[..], "byte 2: 0xFF is not valid utf8"));
}

#[test]
fn text_that_stays_in_its_encoding_keeps_its_bytes() {
    let same = |name| {
        let decoder = named(name).errors(Errors::Escape).decoder().unwrap();
        Transcoder::new(decoder, Encoding::AUTO, Errors::Strict).newline(Breaks::Any, Newline::CrLf)
    };
    assert_eq!(run(b"\x87\x90\xFF\xEE\xE0\n", || same("sjis")).0, b"\x87\x90\\xFF\xEE\xE0\r\n");
    let escapes = b"\x1B$@El\x1B(I1\x1B(Ja\x1B(B";
    assert_eq!(run(escapes, || same("iso-2022-jp")).0, escapes);
    assert_eq!(run(b"ab \xEE\xE0", || same("sjis").replace(0..2, "c")).0, b"c \xEE\xE0");
}

#[test]
fn it_replaces_ranges_of_the_text() {
    let new = || transcoder("latin1", "utf8").replace(3..9, "utf-8").replace(10..11, "");
    assert_eq!(run(b"\xE9 latin1 !\n", new).0, "é utf-8 \n".as_bytes());
}

#[test]
fn a_fallback_reads_the_lines_that_are_not_utf8() {
    assert_eq!(with_fallback(b"caf\xC3\xA9\rth\xE9\r\nend", "latin1"), "café\rthé\r\nend");
    assert_eq!(with_fallback(b"\xFF\xFE\xE9\0", "cp1251"), "é");
    assert!(Decoder::new(Encoding::UTF8, Errors::Strict).fallback(Encoding::UTF8).is_err());
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the model of languages")]
fn a_fallback_weighs_both_readings_of_a_line_as_text() {
    let utf8 = "Привіт, як справи?\n";
    let bytes = [utf8.as_bytes(), b"\xC2\xB3\xED\n"].concat();
    assert_eq!(with_fallback(&bytes, "cp1251"), format!("{utf8}Він\n"));
    assert_eq!(with_fallback(b"\xD0\xB4\xD0\xB0\xD0\n", "cp1251"), "да\u{FFFD}\n");
    let thai = b"\xCA\xC7\xD1\xCA\xB4\xD5\n\xC5\xBA\xE1\xAA\xB7\n";
    assert_eq!(with_fallback(thai, "cp874"), "สวัสดี\nลบแชท\n");
}

#[test]
fn an_inbox_gives_lines_and_offsets_wherever_the_bytes_are_cut() {
    let bytes = b"\xFF\xFE\xE9\0\r\0\n\0\x3D\xD8\0\xDE\r\0z\0";
    for len in 1..=bytes.len() {
        let (inbox, mut pieces, mut lines) = (Inbox::new(), bytes.chunks(len), Vec::new());
        let mut file = named("auto").wrap(inbox.clone()).unwrap();
        loop {
            match file.readline_text() {
                Ok(Some(line)) => lines.push(format!("{line}{}", file.offset().unwrap())),
                Ok(None) => break,
                Err(error) => {
                    assert_eq!(error.io_kind(), ErrorKind::WouldBlock);
                    pieces.next().map_or_else(|| inbox.finish(), |piece| inbox.push(piece));
                }
            }
        }
        assert_eq!(lines, ["é\n8", "😀\n14", "z16"]);
    }
}
