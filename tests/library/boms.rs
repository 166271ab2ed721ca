//! Byte-order marks.

use std::io::SeekFrom;

use uncil_io::module::Policy;
use uncil_io::{ErrorKind, Options};

use crate::support::{Scratch, after, all, kind, line, message, named, over, trickle};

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

#[test]
fn naming_an_encoding_before_any_read_or_write_is_the_same_as_opening_with_it() {
    let wide = b"\xFF\xFEh\0\n\0";
    for mode in ["a", "a+", "r+"] {
        let kept = after(wide, Options::new().mode(mode), |file| {
            // None of these is a read.
            let _ = (file.peek(1), file.format(), file.seek(SeekFrom::End(0)));
            file.setencoding("utf8").unwrap();
            assert!(message(file.write("x")).contains("UTF-16LE"), "{mode}");
        });
        assert_eq!(kept, wide);
    }
}

#[test]
fn setting_the_encoding_that_a_file_reports_changes_nothing() {
    let scratch = Scratch::with(b"\xFE\xFF\0h");
    for options in [Options::new(), named("auto"), named("utf16")] {
        for mode in ["a", "a+", "r+"] {
            let written = after(b"\xFE\xFF\0h", options.clone().mode(mode), |file| {
                file.setencoding(file.getencoding()).unwrap();
                file.seek(SeekFrom::End(0)).unwrap();
                file.write("x").unwrap();
            });
            assert_eq!(written, b"\xFE\xFF\0h\0x", "{options:?} {mode}");
        }
        let mut of_a_script = Policy::new().open(&options, &scratch.path).unwrap();
        of_a_script.setencoding(of_a_script.getencoding()).unwrap();
        assert_eq!(all(&mut of_a_script), "h");
    }
    let rewritten = after(b"\xFE\xFF\0h", named("auto").mode("r+"), |file| {
        file.truncate().unwrap();
        file.setencoding(file.getencoding()).unwrap();
        file.write("x").unwrap();
    });
    assert_eq!(rewritten, b"\xFE\xFF\0x");
}

#[test]
fn after_a_read_a_file_can_be_rewritten_in_another_encoding() {
    let rewritten = after(b"\xFF\xFE\xE9\0", Options::new().mode("r+"), |file| {
        let text = all(file);
        file.seek(SeekFrom::Start(0)).unwrap();
        file.setencoding("utf8").unwrap();
        file.write(&text).unwrap();
        file.truncate().unwrap();
    });
    assert_eq!(rewritten, "é".as_bytes());
}

#[test]
fn a_write_does_not_go_over_the_bom_of_another_encoding() {
    let kept = after(b"\xFE\xFF\0a", named("utf16le").mode("r+"), |file| {
        assert!(message(file.write("b")).contains("UTF-16BE"));
    });
    assert_eq!(kept, b"\xFE\xFF\0a");
}

#[test]
fn text_is_not_written_after_a_part_of_a_unit() {
    let files: [(Options, &[u8]); 5] = [
        (named("auto"), b"\xFF\xFEa\0\n\0b"),
        (named("auto"), b"a\0b\0\n\0c"),
        (named("utf16"), b"\xFE\xFF\0a\0"),
        (named("utf16le"), b"\xFF\xFEa"),
        (Options::new(), b"\xFF\xFE\0\0a\0"),
    ];
    for (options, bytes) in files {
        for mode in ["a", "a+", "r+"] {
            let kept = after(bytes, options.clone().mode(mode), |file| {
                file.seek(SeekFrom::End(0)).unwrap();
                assert_eq!(kind(file.write("x")), ErrorKind::Encoding, "{bytes:x?}");
            });
            assert_eq!(kept, bytes);
        }
    }
    // With no BOM, the odd byte may be a header.
    let append = |file: &mut uncil_io::File| _ = file.write("x").unwrap();
    assert_eq!(after(b"\x01", named("utf16le").mode("a"), append), b"\x01x\0");
}
