//! Files in two encodings: the first part reads right, and the second is an error that says why.

use std::io::SeekFrom;

use uncil_io::File;

use super::support::{as_files, as_streams, auto, in_every_way, saved};
use crate::support::{all, line, message, over};

/// Reads the lines of `text`, and returns the error that follows them.
#[track_caller]
fn error_after(file: &mut File, text: &str) -> String {
    assert_eq!(text.lines().map(|_| line(file)).collect::<String>(), text);
    message(file.readline())
}

#[test]
fn utf16_after_narrow_text_is_an_error_where_it_starts() {
    let long = "target/\r\n".repeat(9000);
    for first in ["ab\n", "target/\r\nbuilds/\r\n", "café\n", &long, &"é\n".repeat(20_000)] {
        for (encoding, second) in [
            ("utf16le", "secret.env\r\nnotes.txt\r\n"),
            ("utf16le", "Привет\r\n"),
            ("utf16le", "日本語\r\n"),
            ("utf16", "x\r\n"),
        ] {
            for mut file in as_files(&[first.as_bytes(), &saved(encoding, second)].concat()) {
                let error = error_after(&mut file, first);
                assert!(error.starts_with(&format!("byte {}: ", first.len())), "{error}");
                assert!(error.contains("utf16le") && error.contains("two encodings"), "{error}");
            }
        }
    }
}

#[test]
fn utf16_after_narrow_text_is_an_error_on_a_stream_and_inside_a_line() {
    let wide = saved("utf16le", "secret.env\r\n");
    for mut stream in as_streams(&[b"target/\r\n", &*wide].concat()) {
        assert!(error_after(&mut stream, "target/\r\n").contains("utf16le"));
    }
    for mut file in in_every_way(&[b"target/\nbuilds/", &*wide].concat()) {
        assert!(error_after(&mut file, "target/\n").contains("utf16le"));
    }
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn a_seek_to_where_the_second_part_starts_meets_the_same_error() {
    let narrow_then_wide = (b"target/\n".to_vec(), saved("utf16le", "日本語 text\r\n"));
    let wide_then_narrow = (saved("utf16", "first\r\n"), b"appended later\r\n".to_vec());
    let data = [&b"\0"[..], &[0xF9; 10], b"\0\n", &[0; 8], b"\n\xF3\xBE\n\xBA"].concat();
    let blank_line_first = (b"\n".to_vec(), data);
    for (first, second) in [narrow_then_wide, wide_then_narrow, blank_line_first] {
        for mut file in as_files(&[&*first, &second].concat()) {
            file.seek(SeekFrom::Start(first.len() as u64)).unwrap();
            let error = message(file.readline());
            assert!(error.starts_with(&format!("byte {}: this line", first.len())), "{error}");
        }
    }
}

#[test]
fn the_second_part_can_be_read_by_naming_its_encoding() {
    let mut file = over(&[b"target/\n", &*saved("utf16le", "secret\n")].concat(), auto());
    error_after(&mut file, "target/\n");
    file.setencoding("utf16le").unwrap();
    assert_eq!(all(&mut file), "secret\n");
}

#[test]
fn narrow_text_after_utf16_is_an_error() {
    let first = "first\r\n".repeat(1000);
    for encoding in ["utf16", "utf16le"] {
        for second in ["ok\r\n", "appended later\n"] {
            for mut file in in_every_way(&[&saved(encoding, &first), second.as_bytes()].concat()) {
                assert!(error_after(&mut file, &first).contains("two encodings"));
            }
        }
    }
}

#[test]
#[cfg(feature = "detect")]
fn legacy_lines_after_utf8_are_an_error_that_names_their_encoding() {
    for (encoding, second) in [
        ("windows-1252", "crème brûlée\n"),
        ("koi8-r", "Ещё стоял туман.\n"),
        ("gbk", "寻找伦敦的监狱是什么意思。\n"),
    ] {
        for count in [1, 200] {
            let bytes = ["café\n".as_bytes(), &saved(encoding, second).repeat(count)].concat();
            for mut file in
                as_files(&bytes).into_iter().chain(as_streams(&bytes).into_iter().take(1))
            {
                let error = error_after(&mut file, "café\n");
                assert!(error.contains(encoding) && error.contains("two encodings"), "{error}");
            }
        }
    }
}

#[test]
#[cfg(feature = "detect")]
fn utf8_after_legacy_lines_is_an_error_however_late() {
    let lines =
        [("cp1252", "Le café est très réussi.\n"), ("shift_jis", "毎日の作業の内容を書きます。\n")];
    for (encoding, text) in lines {
        for count in [1, 9000] {
            let first = text.repeat(count);
            for mut file in in_every_way(&[&saved(encoding, &first), text.as_bytes()].concat()) {
                let error = error_after(&mut file, &first);
                assert!(error.contains("utf8") && error.contains("two encodings"), "{error}");
                file.seterrors(uncil_io::Errors::Replace);
                assert!(!all(&mut file).is_empty());
            }
        }
    }
}

#[test]
fn an_encoded_surrogate_pair_is_an_error_in_utf8() {
    for mut file in in_every_way(b"first\nsmile \xED\xA0\xBD\xED\xB8\x80\n") {
        let error = error_after(&mut file, "first\n");
        assert!(error.starts_with("byte 12: ") && error.contains("surrogate"), "{error}");
        assert_eq!(file.getencoding(), "utf8");
    }
}

#[test]
#[cfg(feature = "detect")]
fn a_first_legacy_letter_just_before_utf16_is_read_however_it_arrives() {
    for mut file in in_every_way(b"hello world\ncaf\xE9\na\0b\0\r\0\n\0") {
        assert!(error_after(&mut file, "hello world\ncafé\n").contains("utf16le"));
    }
}

#[test]
fn utf16_whose_line_feeds_were_made_crlf_byte_by_byte_is_damaged() {
    for (encoding, bom) in
        [("utf16le", "\u{FEFF}"), ("utf16be", "\u{FEFF}"), ("utf16le", ""), ("utf16be", "")]
    {
        for end in ["\n", "\r\n"] {
            let bytes = saved(encoding, &format!("{bom}first line{end}second line{end}"));
            let parts: Vec<_> = bytes.split(|&byte| byte == b'\n').collect();
            for mut file in in_every_way(&parts.join(&b"\r\n"[..])) {
                assert!(message(file.readall_text()).contains("is damaged"), "{encoding} {end:?}");
            }
        }
    }
}

#[test]
fn the_bytes_of_a_line_end_across_two_units_are_no_change_of_encoding() {
    let text = "ഊണ് കഴിച്ചു\nഅവൻ ഊർജം\nഊഊ\n\u{410}\u{A15}一ഊഊ\n";
    for mut file in in_every_way(&saved("utf16", text)) {
        assert_eq!(all(&mut file), text);
    }
}
