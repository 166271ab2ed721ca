//! `raw()` and `utf8()`.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use uncil_io::{ErrorKind, Errors, Options};

use crate::support::{after, line, message, named, over, trickle};

#[test]
fn the_views_share_the_position_and_leave_the_mode() {
    let mut file = over(b"\xC1\r\n\x01\x02\xC2\r\n\xC3", named("koi8-r"));
    assert_eq!(line(&mut file), "а\n");
    let mut bytes = [0; 2];
    file.raw().read_exact(&mut bytes).unwrap();
    let mut text = String::new();
    file.utf8().read_line(&mut text).unwrap();
    assert_eq!((bytes, &*text, file.raw().stream_position().unwrap()), ([1, 2], "б\n", 8));
    assert_eq!((file.getbinary(), line(&mut file)), (false, "ц".into()));
}

#[test]
fn the_owning_views_serve_code_that_wants_a_reader() {
    let lines: Vec<_> = over(b"\xFF\xFEa\0\r\0b\0", Options::new())
        .into_utf8()
        .lines()
        .map(Result::unwrap)
        .collect();
    assert_eq!(lines, ["a", "b"]);
    let mut raw = over(b"abc", Options::new().mode("r+")).into_raw();
    raw.seek(SeekFrom::End(-1)).unwrap();
    raw.write_all(b"\xFF").unwrap();
    raw.rewind().unwrap();
    assert_eq!(raw.fill_buf().unwrap(), b"ab\xFF");
    assert_eq!(raw.into_inner().tell().unwrap(), 0);
}

#[test]
fn good_text_comes_before_the_error_which_converts_back() {
    let mut view = over(b"ok\xFF", Options::new()).into_utf8();
    assert_eq!(view.read(&mut [0; 9]).unwrap(), 2);
    let error = view.read(&mut [0; 9]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    let error = uncil_io::Error::from(error);
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Encoding, Some(2)));
}

#[test]
fn a_character_may_be_split_across_writes_and_flushes() {
    let written = after(b"", named("utf16be").mode("w"), |file| {
        for byte in "é😀".bytes() {
            file.utf8().write_all(&[byte]).unwrap();
            file.flush().unwrap();
        }
    });
    assert_eq!(written, b"\0\xE9\xD8\x3D\xDE\0");
}

#[test]
fn an_unfinished_character_is_reported_once_or_replaced() {
    let written = after(b"", Options::new().mode("w"), |file| {
        file.utf8().write_all(b"a\xC3").unwrap();
        assert!(message(file.write("b")).contains("0xC3 was never finished"));
        file.write("c").unwrap();
        assert!(file.utf8().write_all(b"d\xFF").unwrap_err().to_string().contains("0xFF"));
        file.seterrors(Errors::Replace);
        file.utf8().write_all(b"e\xFFf\xE3\x81").unwrap();
    });
    assert_eq!(written, b"ace?f?");

    let memory = uncil_io::Memory::new();
    let mut file = Options::new().mode("w").wrap(memory.clone()).unwrap();
    file.utf8().write_all(b"kept\xC3").unwrap();
    assert_eq!(
        (file.close().unwrap_err().kind(), memory.contents()),
        (ErrorKind::Encoding, b"kept".into())
    );
}

#[test]
fn a_bad_line_is_reported_once_and_passed_as_by_bufreader() {
    fn outcomes(reader: impl BufRead) -> Vec<Result<String, io::ErrorKind>> {
        reader.lines().take(9).map(|line| line.map_err(|error| error.kind())).collect()
    }
    for bytes in [&b"a\n\xFF\nb\n"[..], b"a\nb\xC3", b"x\xFFy\xFEz\r\n\xFF\nb", b"\xFF\xFEa\nb\n"] {
        for file in [over(bytes, named("utf8")), trickle(bytes, 1, named("utf8").mode("rb"))] {
            assert_eq!(outcomes(file.into_utf8()), outcomes(bytes));
        }
    }
}

#[test]
fn a_bad_record_is_passed_and_leaves_the_buffer_as_it_was() {
    let records = over(b"a\0b\xFF\nc\0d", Options::new()).into_utf8().split(0).take(9);
    assert_eq!(
        records.map(Result::ok).collect::<Vec<_>>(),
        [Some(b"a".into()), None, Some(b"d".into())]
    );
    let mut line = String::from("kept");
    over(b"a\xFF\n", Options::new()).utf8().read_line(&mut line).unwrap_err();
    assert_eq!(line, "kept");
}

#[test]
fn a_line_of_the_view_has_no_limit_and_may_start_inside_a_character() {
    let mut view = over("1\n23456\né\n".as_bytes(), Options::new().limit(3)).into_utf8();
    let mut text = String::new();
    assert_eq!([(); 2].map(|()| view.read_line(&mut text).unwrap()), [2, 6]);
    view.read_exact(&mut [0]).unwrap();
    let mut rest = Vec::new();
    view.read_until(b'\n', &mut rest).unwrap();
    assert_eq!(rest, b"\xA9\n");
}
