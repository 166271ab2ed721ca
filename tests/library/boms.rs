//! Byte-order marks.

use std::io::SeekFrom;

use uncil_io::Options;

use crate::support::{Scratch, after, all, line, message, named, over, trickle};

#[test]
fn a_bom_is_skipped_at_offset_zero_only() {
    let mut file = over("\u{FEFF}a\u{FEFF}b".as_bytes(), Options::new());
    assert_eq!(all(&mut file), "a\u{FEFF}b");
    file.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!((file.read_text(1).unwrap().unwrap(), file.tell().unwrap()), ("a".into(), 4));
    assert_eq!(all(&mut file), "\u{FEFF}b");
    assert_eq!(all(&mut over(b"\xEF\xBB\xBFa", named("latin1"))), "ï»¿a");
}

#[test]
fn a_bom_selects_the_encoding_if_none_is_named() {
    let files: [(&str, &[u8]); 4] = [
        ("utf16le", b"\xFF\xFEa\0b\0"),
        ("utf16be", b"\xFE\xFF\0a\0b"),
        ("utf32le", b"\xFF\xFE\0\0a\0\0\0b\0\0\0"),
        ("utf32be", b"\0\0\xFE\xFF\0\0\0a\0\0\0b"),
    ];
    for (name, bytes) in files {
        let mut stream = trickle(bytes, 1, Options::new());
        assert_eq!((all(&mut stream), stream.getencoding()), ("ab".into(), name));
        // A new handle that goes straight to a saved offset.
        for options in [Options::new(), named(&name[..5]), named("auto")] {
            let mut file = over(bytes, options);
            file.seek(SeekFrom::Start(bytes.len() as u64 / 3 * 2)).unwrap();
            assert_eq!(all(&mut file), "b", "{name}");
        }
    }
}

#[test]
fn a_bom_that_contradicts_the_name_is_an_error() {
    let mut file = over(b"\xFF\xFEa\0", named("utf8"));
    assert_eq!(
        message(file.readline()),
        "starts with a UTF-16LE byte-order mark, but was opened as utf8"
    );
    file.setencoding("utf16").unwrap();
    assert_eq!(line(&mut file), "a");
    assert!(message(over(b"\xFE\xFF\0a", named("utf16le")).readall()).contains("UTF-16BE"));
    assert!(message(over(b"\xEF\xBB\xBFa", named("utf32")).readall()).contains("UTF-8"));
    assert!(message(over(b"\xFF\xFEa\0", named("utf8").mode("a")).write("b")).contains("UTF-16LE"));
}

#[test]
fn a_marked_encoding_writes_one_bom_at_offset_zero() {
    let cases: [(&str, &[u8]); 3] = [
        ("utf-8-sig", b"\xEF\xBB\xBFcb"),
        ("utf16", b"\xFF\xFEc\0b\0"),
        ("utf32", b"\xFF\xFE\0\0c\0\0\0b\0\0\0"),
    ];
    for (name, expected) in cases {
        assert_eq!(
            after(b"", named(name).mode("w"), |file| assert_eq!(file.write("").unwrap(), 0)),
            b""
        );
        let written = after(b"", named(name).mode("w"), |file| {
            file.write("a").unwrap();
            file.write("b").unwrap();
            file.seek(SeekFrom::Start(0)).unwrap();
            file.write("c").unwrap();
        });
        assert_eq!(written, expected);
    }
}

#[test]
fn appending_follows_the_bom_and_writes_no_second_one() {
    let cases: [(Options, &[u8], &[u8]); 4] = [
        (named("utf16"), b"\xFE\xFF\0a", b"\xFE\xFF\0a\0b"),
        (named("utf16"), b"", b"\xFF\xFEb\0"),
        (named("utf8bom"), b"a", b"ab"),
        (Options::new(), b"\xFE\xFF\0a", b"\xFE\xFF\0a\0b"),
    ];
    for (options, before, expected) in cases {
        let scratch = Scratch::with(before);
        options.mode("a").open(&scratch.path).unwrap().write("b").unwrap();
        assert_eq!(scratch.contents(), expected);
    }
}

#[test]
fn a_stream_remembers_a_bom_that_was_read_as_bytes() {
    let mut stream = trickle(b"\xFE\xFF\0a", 1, named("utf16").mode("rb"));
    stream.read(2).unwrap();
    stream.setbinary(false).unwrap();
    assert_eq!(all(&mut stream), "a");
}
