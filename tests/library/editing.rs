//! Changing a file in place, and keeping its form.

use std::io::{self, SeekFrom};

use uncil_io::{Buffering, ErrorKind, File, Memory, NEWLINE, Newline, Options, pipe};

use crate::model::file::{bom_of, forms};
use crate::model::{self, codec};
use crate::support::{Scratch, after, all, deadline, kind, line, named, over, trickle};

fn same(options: Options, mode: &str) -> Options {
    options.mode(mode).newline(Newline::Same)
}

fn rewrite(file: &mut File) {
    let text = all(file);
    file.seek(SeekFrom::Start(0)).unwrap();
    file.write(&text).unwrap();
}

#[test]
fn to_read_all_rewind_and_write_all_changes_nothing() {
    for name in model::encodings() {
        for (form, end) in
            forms(name).into_iter().flat_map(|f| ["\n", "\r\n", "\r"].map(|e| (f, e)))
        {
            let text = codec::encode_mappable(form, &format!("k=é{end}z=あЖ\u{FEFF}{end}"));
            let marked = [bom_of(form), &text].concat();
            let mut ways = vec![(named(name), &marked)];
            if form == forms(name)[0] {
                ways.push((named(name), &text));
            }
            if marked != text {
                ways.extend([(Options::new(), &marked), (named("auto"), &marked)]);
            }
            for (options, bytes) in ways {
                for newline in [Newline::Same, Newline::Keep] {
                    let options = options.clone().mode("r+").newline(newline);
                    assert_eq!(&after(bytes, options.clone(), rewrite), bytes, "{options:?}");
                }
            }
        }
    }
}

#[test]
fn an_edit_that_leaves_no_text_keeps_the_bom() {
    for (bom, text) in [(&b"\xFF\xFE"[..], &b""[..]), (b"\xEF\xBB\xBF", b"x"), (b"", b"x")] {
        for options in [Options::new(), named("auto")] {
            let edited = after(&[bom, text].concat(), options.mode("r+"), |file| {
                all(file);
                file.seek(SeekFrom::Start(0)).unwrap();
                assert_eq!(file.write("").unwrap(), bom.len());
                file.truncate().unwrap();
            });
            assert_eq!(edited, bom);
        }
    }
}

#[test]
fn an_edit_writes_a_character_that_has_two_codes_as_one_of_them() {
    assert_eq!(after(b"\xEE\xE0", named("shift_jis").mode("r+"), rewrite), b"\xFB\xFC");
}

#[test]
fn a_write_at_offset_zero_keeps_a_bom_that_nothing_has_read() {
    for options in [Options::new(), named("utf8"), named("auto")] {
        let written =
            after(b"\xEF\xBB\xBFab", options.mode("r+"), |file| _ = file.write("c").unwrap());
        assert_eq!(written, b"\xEF\xBB\xBFcb");
    }
}

#[test]
fn naming_a_marked_encoding_before_the_write_adds_its_bom() {
    let written = after(b"a", named("utf8bom").mode("r+"), |file| {
        let text = all(file);
        file.seek(SeekFrom::Start(0)).unwrap();
        file.setencoding("utf8bom").unwrap();
        file.write(&text).unwrap();
    });
    assert_eq!(written, b"\xEF\xBB\xBFa");
}

#[test]
fn truncate_cuts_at_the_position_and_not_at_the_read_ahead() {
    let scratch = Scratch::with(b"\x82\xA0\n\x82\xA2\n");
    let mut file = named("shift_jis").mode("r+").open(&scratch.path).unwrap();
    line(&mut file);
    file.truncate().unwrap();
    assert_eq!((scratch.contents(), file.readline().unwrap()), (b"\x82\xA0\n".into(), None));
    file.write("b").unwrap();
    file.sync().unwrap();
    assert_eq!(scratch.contents(), b"\x82\xA0\nb");
}

#[test]
fn truncate_ends_shifted_text_first() {
    let written = after(b"0123456789AB", named("iso-2022-jp").mode("r+"), |file| {
        file.write("あ").unwrap();
        file.truncate().unwrap();
    });
    assert_eq!(written, b"\x1B$B$\"\x1B(B");
}

#[test]
fn a_file_that_is_emptied_keeps_its_form() {
    let cases: [(&str, &[u8], &[u8]); 3] = [
        ("auto", b"\xFE\xFF\0a\0\r\0\n", b"\xFE\xFF\0b\0\r\0\n"),
        ("utf16", b"\xFE\xFF\0a\0\r", b"\xFE\xFF\0b\0\r"),
        ("utf8", b"\xEF\xBB\xBFa\n", b"\xEF\xBB\xBFb\n"),
    ];
    for (name, before, expected) in cases {
        let written = after(before, same(named(name), "r+"), |file| {
            file.truncate().unwrap();
            assert_eq!(file.readline().unwrap(), None);
            file.writeline("b").unwrap();
        });
        assert_eq!(written, expected);
    }
}

#[test]
fn truncate_needs_a_seekable_file_that_can_be_written() {
    let _deadline = deadline();
    let (_reader, mut writer) = pipe().unwrap();
    assert_eq!(writer.truncate().unwrap_err().io_kind(), io::ErrorKind::NotSeekable);
    assert_eq!(kind(over(b"a", Options::new()).truncate()), ErrorKind::Io);
    assert_eq!(after(b"a", Options::new().mode("a"), |file| file.truncate().unwrap()), b"a");
}

#[test]
fn sync_on_a_pipe_flushes() {
    let _deadline = deadline();
    let (mut reader, mut writer) = pipe().unwrap();
    writer.setbuffering(Buffering::Default).unwrap();
    writer.write(b"a").unwrap();
    writer.sync().unwrap();
    assert_eq!(reader.readbyte().unwrap(), Some(b'a'));
}

#[test]
fn same_is_the_files_own_line_end_even_if_a_write_goes_over_it() {
    let write = |file: &mut File| _ = ["xyz", "\n"].map(|text| file.write(text).unwrap());
    assert_eq!(after(b"a\r\nb\n", same(Options::new(), "r+"), write), b"xyz\r\n");
    assert_eq!(after(b"a\rb\r\n", same(Options::new(), "a"), write), b"a\rb\r\nxyz\r\n");
    let native = format!("axyz{NEWLINE}");
    assert_eq!(after(b"a", same(Options::new(), "a"), write), native.as_bytes());
    // The CR and the LF are in different blocks of the search.
    let long = "a".repeat(4095) + "\r\n";
    assert!(after(long.as_bytes(), same(Options::new(), "a"), write).ends_with(b"xyz\r\n"));
}

#[test]
fn auto_appends_in_the_form_that_the_file_has() {
    let mut cases: Vec<(&[u8], &[u8])> = vec![
        (b"\xFF\xFEa\0\r\0\n\0", b"\xE9\0\r\0\n\0"),
        (b"caf\xC3\xA9\r\n", b"\xC3\xA9\r\n"),
        (b"ascii\n", b"\xC3\xA9\n"),
    ];
    if cfg!(feature = "detect") {
        cases.push((b"Un caf\xE9 tr\xE8s serr\xE9, s'il vous pla\xEEt.\n", b"\xE9\n"));
    }
    for (before, added) in cases {
        let scratch = Scratch::with(before);
        same(named("auto"), "a").open(&scratch.path).unwrap().writeline("é").unwrap();
        assert_eq!(scratch.contents(), [before, added].concat());
    }
    assert_eq!(kind(named("auto").mode("a").wrap_writer(io::sink())), ErrorKind::Value);
}

#[test]
fn a_copy_in_the_format_of_a_file_or_a_stream_is_the_same_bytes() {
    let files: [&[u8]; 6] = [
        b"\xFE\xFF\0a\0\r\0\n\0b",
        b"\0\0\xFE\xFF\0\0\0a\0\0\0\r",
        b"\xEF\xBB\xBFa\nb\n",
        b"a\0b\0\r\0\n\0c\0d\0\r\0\n\0",
        b"caf\xC3\xA9\r\n",
        b"plain",
    ];
    for bytes in files {
        for asks_first in [true, false] {
            for mut file in [over(bytes, named("auto")), trickle(bytes, 1, named("auto"))] {
                let early = asks_first.then(|| file.format().unwrap());
                assert_eq!(file.offset().unwrap(), 0);
                let text = all(&mut file);
                let options =
                    Options::new().mode("w").format(early.unwrap_or(file.format().unwrap()));
                assert_eq!(after(b"", options, |copy| _ = copy.write(&text).unwrap()), bytes);
            }
        }
    }
}

#[test]
fn the_format_of_an_empty_file_is_what_a_write_would_use() {
    let mut file = named("utf16").mode("w").newline(Newline::Cr).wrap(Memory::new()).unwrap();
    let format = file.format().unwrap();
    assert_eq!(
        (format.encoding().name(), format.bom(), format.newline()),
        ("utf16le", true, Newline::Cr)
    );
}

#[test]
fn the_system_file_gives_metadata_and_locks() {
    let _deadline = deadline();
    let scratch = Scratch::with(b"abc");
    let (mut first, second) = (scratch.open("r+"), scratch.open("r+"));
    assert_eq!(first.as_file().unwrap().metadata().unwrap().len(), 3);
    first.as_file().unwrap().lock().unwrap();
    assert!(second.as_file().unwrap().try_lock().is_err());
    first.close().unwrap();
    assert!(first.as_file().is_none() && over(b"", Options::new()).as_file().is_none());
    assert!(pipe().unwrap().0.as_file().is_some());
}

#[test]
fn only_sync_waits_for_the_disk() {
    struct Failing(Memory);

    impl uncil_io::Device for Failing {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.write(bytes)
        }

        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }

        fn sync(&mut self) -> io::Result<()> {
            Err(io::Error::other(format!("{} bytes to sync", self.0.contents().len())))
        }
    }

    let mut file = Options::new().mode("w").wrap(Failing(Memory::new())).unwrap();
    file.write("abc").unwrap();
    assert_eq!(file.sync().unwrap_err().to_string(), "3 bytes to sync");
    file.flush().and_then(|()| file.close()).unwrap();
}

#[test]
fn a_change_by_another_shows_after_a_flush() {
    let scratch = Scratch::with(b"a\nold\n");
    let mut file = scratch.open("r");
    line(&mut file);
    scratch.open("r+b").write(b"a\nnew").unwrap();
    assert_eq!(file.peekchar().unwrap(), Some('o'));
    file.flush().unwrap();
    assert_eq!(line(&mut file), "new\n");
}

#[test]
fn the_format_is_that_of_the_start_of_the_file() {
    for mut file in
        [over(b"\xEF\xBB\xBFa\nb", Options::new()), trickle(b"\xEF\xBB\xBFa\nb", 1, Options::new())]
    {
        line(&mut file);
        file.setencoding("utf8").unwrap();
        assert!(file.format().unwrap().bom());
    }
    assert_eq!(kind(trickle(b"\xFF\xFEa\0", 1, named("utf8")).format()), ErrorKind::Encoding);
}
