//! Looking ahead, reading records, and getting past bad lines.

use uncil_io::{ErrorKind, Errors, File, Newline, Options};

use crate::model::device::Scripted;
use crate::support::{after, all, kind, line, named, over, trickle};

/// The same bytes as a file, and as a stream that gives one at a time.
fn both(bytes: &[u8], options: Options) -> [File; 2] {
    [over(bytes, options.clone()), trickle(bytes, 1, options)]
}

fn records(file: &mut File, separator: &str) -> Vec<String> {
    std::iter::from_fn(|| Some(file.readuntil(separator).unwrap()?.to_string())).collect()
}

#[test]
fn a_peek_gives_what_a_read_would_and_does_not_move() {
    for mut file in both(b"\xFF\xFE\xE9\0\r\0\n\0b\0", Options::new()) {
        assert_eq!(file.peek(2).unwrap().unwrap().to_string(), "é\n");
        assert_eq!((file.peekchar().unwrap(), file.offset().unwrap()), (Some('é'), 0));
        let characters = [(); 4].map(|()| file.readchar().unwrap());
        assert_eq!(characters, [Some('é'), Some('\n'), Some('b'), None]);
        assert_eq!(file.peek(1).unwrap(), None);
    }
    let mut binary = over(b"\xFFa", Options::new().mode("rb"));
    assert_eq!(binary.peek(9).unwrap().unwrap().as_bytes(), b"\xFFa");
    assert_eq!([kind(binary.readchar()), kind(binary.peekchar())], [ErrorKind::Type; 2]);
}

#[test]
fn a_separator_matches_characters_and_not_their_bytes() {
    // The second byte of 表 is that of a backslash.
    for mut file in both(b"\x95\x5Ca\\b", named("shift_jis")) {
        assert_eq!(records(&mut file, "\\"), ["表a\\", "b"]);
    }
    for mut file in both(b"aabaaab!", Options::new()) {
        assert_eq!(records(&mut file, "aab"), ["aab", "aaab", "!"]);
    }
}

#[test]
fn a_newline_in_a_separator_matches_any_line_end() {
    let bytes = b"a\r\nb\r\n\r\nc\r\rd\n\r\n";
    for (mut file, separator) in both(bytes, Options::new()).into_iter().zip(["\n\n", "\r\n\r\n"]) {
        assert_eq!(records(&mut file, separator), ["a\nb\n\n", "c\n\n", "d\n\n"]);
    }
    for mut file in both(bytes, Options::new().newline(Newline::Keep)) {
        assert_eq!(records(&mut file, "\r\n\r\n"), ["a\r\nb\r\n\r\n", "c\r\rd\n\r\n"]);
    }
}

#[test]
fn a_separator_must_suit_the_mode_and_not_be_empty() {
    let mut file = over(b"a\0b", Options::new());
    assert_eq!(
        [kind(file.readuntil(b"\0")), kind(file.readuntil(""))],
        [ErrorKind::Type, ErrorKind::Value]
    );
    file.setbinary(true).unwrap();
    assert_eq!(file.readuntil(b"\0").unwrap().unwrap().as_bytes(), b"a\0");
}

#[test]
fn a_skip_passes_one_line_however_bad_or_long() {
    for mut file in both(b"\xFFa\xFE\r\n\xFF\r0123456789\nb\n\xC3", Options::new().limit(5)) {
        for expected in [ErrorKind::Encoding, ErrorKind::Encoding, ErrorKind::Io] {
            assert_eq!(kind(file.readline()), expected);
            assert!(file.skipline().unwrap());
        }
        assert_eq!(line(&mut file), "b\n");
        assert_eq!([(); 2].map(|()| file.skipline().unwrap()), [true, false]);
    }
}

#[test]
fn a_skip_gets_past_what_a_bom_or_auto_refuses() {
    let image = b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x01\0\0\0\x01\0\x08\x02\0\0\0\xD3\x10?1\n";
    for (bytes, name) in [(&b"\xFF\xFEa\nb\n"[..], "utf8"), (image, "auto")] {
        for mut file in both(bytes, named(name)) {
            assert_eq!(kind(file.readline()), ErrorKind::Encoding);
            let skips = (0..99).take_while(|_| file.skipline().unwrap()).count();
            assert!(skips < 9 && file.offset().unwrap() == bytes.len() as u64, "{name}");
        }
    }
}

#[test]
fn the_policy_skip_drops_bad_bytes_and_unmappable_text() {
    for mut file in both(b"a\xFF\xFEb\n\xFFc\xE3\x81", Options::new().errors(Errors::Skip)) {
        assert_eq!((line(&mut file), file.offset().unwrap()), ("ab\n".into(), 5));
        assert_eq!((all(&mut file), file.offset().unwrap()), ("c".into(), 9));
    }
    let options = named("latin1").mode("w").errors(Errors::Skip);
    assert_eq!(after(b"", options, |file| _ = file.write("aあé").unwrap()), b"a\xE9");
    assert_eq!(all(&mut over(b"a\xFF", Options::new().errors(Errors::Translit))), "a\u{FFFD}");
}

#[test]
fn a_long_skip_that_the_device_interrupts_is_finished_by_the_next() {
    let bytes = [&vec![b'x'; 9 << 20][..], b"\nb\n"].concat();
    for (mode, seekable) in [("r", true), ("r", false), ("rb", true), ("rb", false)] {
        let fault = Some((120..121, std::io::ErrorKind::WouldBlock));
        let device = Scripted { fault, ..Scripted::new(&bytes, seekable, &[65536]) };
        let mut file = Options::new().mode(mode).wrap(device).unwrap();
        assert_eq!(kind(file.skipline()), ErrorKind::Io);
        assert_eq!(file.offset().unwrap() == 0, seekable);
        assert!(file.skipline().unwrap());
        assert_eq!(file.readline_bytes().unwrap().unwrap(), b"b\n");
    }
}
