//! Reads, positions and the end of a file.

use std::io::SeekFrom;

use uncil_io::ErrorKind::{Encoding, Io};
use uncil_io::{Buffering, Bytes, Data, Errors, Options};

use crate::model::device::Scripted;
use crate::support::{Scratch, after, all, kind, line, lines_and_offsets, message, named, over};

#[test]
fn lines_keep_their_newline_in_both_modes() {
    let text: Vec<_> = over(b"a\n\nb", Options::new()).lines().map(Result::unwrap).collect();
    assert_eq!(text, ["a\n", "\n", "b"].map(|line| Data::Text(line.into())));
    let blobs: Vec<_> =
        over(b"a\r\nb\r", Options::new().mode("rb")).lines().map(Result::unwrap).collect();
    assert_eq!(blobs, ["a\r\n", "b\r"].map(|line| Data::Blob(Bytes::from(line))));
}

#[test]
fn read_counts_characters_or_bytes() {
    let mut file = over("éあ😀z".as_bytes(), Options::new());
    assert_eq!((file.read_text(2).unwrap().unwrap(), file.tell().unwrap()), ("éあ".into(), 5));
    assert_eq!(file.read_text(0).unwrap().unwrap(), "");
    assert_eq!(file.read_text(9).unwrap().unwrap(), "😀z");
    assert_eq!(
        [file.read(1).unwrap(), file.read(0).unwrap(), file.readall().unwrap()],
        [None, None, None]
    );

    let mut file = over(b"\0\x01\xFF", Options::new().mode("rb"));
    assert_eq!(file.readbyte().unwrap(), Some(0));
    assert_eq!(file.read_blob(9).unwrap().unwrap(), &b"\x01\xFF"[..]);
    assert_eq!((file.readbyte().unwrap(), file.readall().unwrap()), (None, None));
}

#[test]
fn a_newline_byte_inside_a_wide_unit_ends_no_line() {
    let mut file = over(b"\x0A\x4E\x0D\x4E\x0A\0b\0", named("utf16le"));
    assert_eq!(lines_and_offsets(&mut file), [("上不\n".into(), 6), ("b".into(), 8)]);
}

#[test]
fn a_bad_byte_fails_only_the_call_that_reaches_it_and_consumes_nothing() {
    let scratch = Scratch::with(b"a\nx\xE9\nb\n");
    let mut file = scratch.open("r");
    assert_eq!(line(&mut file), "a\n");
    let expected = format!("{}: byte 3: 0xE9 is not valid utf8", scratch.path.display());
    assert_eq!(
        [message(file.readline()), message(file.read(2)), message(file.readall())],
        [&*expected; 3]
    );
    assert_eq!(file.tell().unwrap(), 2);
    file.seterrors(Errors::Replace);
    assert_eq!(line(&mut file), "x\u{FFFD}\n");
    file.seek(SeekFrom::Start(2)).unwrap();
    file.setencoding("latin1").unwrap();
    assert_eq!(all(&mut file), "xé\nb\n");
}

#[test]
fn an_iterator_gives_an_error_once() {
    let mut file = over(b"a\n\xFF\nb\n", Options::new());
    let outcomes: Vec<_> = file.lines().map(|line| line.map_err(|error| error.kind())).collect();
    assert_eq!(outcomes, [Ok(Data::Text("a\n".into())), Err(Encoding)]);
}

#[test]
fn a_file_that_grows_reads_on() {
    let scratch = Scratch::with(b"one\n\xE3\x81");
    let mut file = scratch.open("r");
    assert_eq!(line(&mut file), "one\n");
    assert!(
        message(file.readline())
            .ends_with("byte 4: 0xE3 0x81 at the end of the file is incomplete utf8")
    );
    scratch.grow(b"\x82\n");
    assert_eq!(
        (line(&mut file), file.readline().unwrap(), file.iseof().unwrap()),
        ("あ\n".into(), None, true)
    );
    scratch.grow(b"three\n");
    assert_eq!((file.iseof().unwrap(), line(&mut file)), (false, "three\n".into()));
}

#[test]
fn iseof_is_exact_on_a_seekable_file() {
    let mut file = over(b"a\n", Options::new());
    assert!(!file.iseof().unwrap());
    line(&mut file);
    assert!(file.iseof().unwrap());
    assert!(over(b"\xEF\xBB\xBF", Options::new()).iseof().unwrap());
    assert!(!over(b"\xFF", Options::new()).iseof().unwrap());
}

#[test]
fn a_seek_that_fails_does_not_move() {
    let mut file = Scratch::with(b"abcd").open("rb");
    assert_eq!(file.seek(SeekFrom::End(-1)).unwrap(), 3);
    assert_eq!(file.seek(SeekFrom::Current(-2)).unwrap(), 1);
    for to in [
        SeekFrom::Current(-2),
        SeekFrom::End(-5),
        SeekFrom::Start(u64::MAX),
        SeekFrom::End(i64::MAX),
    ] {
        assert_eq!(kind(file.seek(to)), Io);
    }
    assert_eq!((file.tell().unwrap(), file.readbyte().unwrap()), (1, Some(b'b')));
}

#[test]
fn reads_and_writes_alternate_without_a_seek() {
    let left = after(b"ab\r\ncd\n", Options::new().mode("r+"), |file| {
        line(file);
        file.write("X").unwrap();
        assert_eq!(file.read_text(1).unwrap().unwrap(), "d");
        file.write("!").unwrap();
    });
    assert_eq!(left, b"ab\r\nXd!");
}

#[test]
fn tell_makes_no_call_on_the_device() {
    let device = Scripted::new(&b"\x82\xA0\r\n".repeat(100), true, &[usize::MAX]);
    let mut file = named("shift_jis").wrap(device.clone()).unwrap();
    for count in 1..=100 {
        line(&mut file);
        let calls = device.calls();
        assert_eq!((file.tell().unwrap(), device.calls()), (4 * count, calls));
    }
}

/// The model's files are small, so this crosses the boundaries of windows, runs and blocks.
#[test]
fn offsets_stay_exact_through_a_long_file() {
    let mut rng = fastrand::Rng::with_seed(7);
    let characters: Vec<char> = "aaaa  жあ漢😀".chars().collect();
    for name in [
        "utf8",
        "utf16be",
        "utf32le",
        "koi8-r",
        "shift_jis",
        "euc-jp",
        "gb18030",
        "big5",
        "iso-2022-jp",
    ] {
        let (mut bytes, mut expected) = (Vec::new(), Vec::new());
        let is_mappable =
            |found: &char| crate::model::codec::Encoder::new(name).encode(*found).is_some();
        let characters: Vec<char> = characters.iter().copied().filter(is_mappable).collect();
        for number in 0..3000 {
            let len = if number % 1000 == 500 { 150_000 } else { rng.usize(1..60) };
            let text: String =
                (0..len).map(|_| characters[rng.usize(..characters.len())]).collect();
            let end = ["\n", "\r\n", "\r"][if number < 1500 { 0 } else { rng.usize(..3) }];
            bytes.extend(crate::model::codec::encode_mappable(name, &(text.clone() + end)));
            expected.push((text + "\n", bytes.len() as u64));
        }
        for size in [4099, 65536] {
            let mut file = over(&bytes, named(name).buffering(Buffering::Size(size)));
            assert!(lines_and_offsets(&mut file) == expected, "{name}");
            for pair in expected.windows(2).step_by(499) {
                file.seek(SeekFrom::Start(pair[0].1)).unwrap();
                assert!((line(&mut file), file.tell().unwrap()) == pair[1], "{name}");
            }
            file.seek(SeekFrom::Start(0)).unwrap();
            assert!(
                all(&mut file) == expected.iter().map(|line| &*line.0).collect::<String>(),
                "{name}"
            );
            assert_eq!(file.tell().unwrap(), bytes.len() as u64);
        }
    }
}

#[test]
fn a_large_read_that_fails_keeps_every_byte() {
    let mut bytes = b"line\n".repeat(200_000);
    bytes.push(0xFF);
    let mut file = crate::support::trickle(&bytes, 5000, Options::new());
    assert_eq!(file.readall().unwrap_err().offset(), Some(1_000_000));
    file.setbinary(true).unwrap();
    assert!(file.readall_blob().unwrap().unwrap() == bytes);
}
