//! The encodings in which an offset alone does not say what the next bytes mean.

use std::io::{Read, SeekFrom};

use uncil_io::{Errors, File};

use crate::model::device::Scripted;
use crate::support::{Scratch, after, all, named, over};

fn jis(mode: &str) -> uncil_io::Options {
    named("iso-2022-jp").mode(mode)
}

#[test]
fn iso_2022_jp_returns_to_ascii_on_everything_but_flush() {
    let between = |call: fn(&mut File)| {
        after(b"", jis("w"), |file| {
            file.write("あ").unwrap();
            call(file);
            file.setbinary(false).unwrap();
            file.write("い").unwrap();
        })
    };
    assert_eq!(between(|file| file.flush().unwrap()), b"\x1B$B$\"$$\x1B(B");
    let ends: [fn(&mut File); 3] = [
        |file| file.setbinary(true).unwrap(),
        |file| file.setencoding("iso-2022-jp").unwrap(),
        |file| assert_eq!(file.seek(SeekFrom::End(0)).unwrap(), 8),
    ];
    for call in ends {
        assert_eq!(between(call), b"\x1B$B$\"\x1B(B\x1B$B$$\x1B(B");
    }
}

#[test]
fn a_replacement_is_written_in_ascii_and_a_refusal_keeps_the_state() {
    let written = after(b"", jis("w"), |file| {
        file.write("あ").unwrap();
        file.write("a😀").unwrap_err();
        file.seterrors(Errors::Replace);
        file.write("い😀¥😀").unwrap();
    });
    assert_eq!(written, b"\x1B$B$\"$$\x1B(B?\x1B(J\\\x1B(B?");
}

#[test]
fn appended_text_reads_back_whole() {
    let scratch = Scratch::absent();
    for text in ["あ", "い", "u"] {
        jis("a").open(&scratch.path).unwrap().write(text).unwrap();
    }
    // As a writer leaves it when it is killed after a flush.
    scratch.grow(b"\x1B$B$(");
    jis("a").open(&scratch.path).unwrap().write("o").unwrap();
    assert_eq!(all(&mut jis("r").open(&scratch.path).unwrap()), "あいuえo");
}

#[test]
fn seeking_to_the_current_offset_while_writing_changes_no_text() {
    let written = after(b"", jis("w+"), |file| {
        file.write("あ").unwrap();
        let offset = file.tell().unwrap();
        file.seek(SeekFrom::Start(offset)).unwrap();
        file.write("い").unwrap();
    });
    assert_eq!(written, b"\x1B$B$\"$$\x1B(B");
}

#[test]
fn a_new_handle_resumes_at_any_offset_that_tell_gave() {
    let long = [b"a\x1B$B", &b"$\"".repeat(2100)[..], b"\x1B(J\\\n\\\x1B(I1\x1B(B"].concat();
    let files = [
        ("iso-2022-jp", long, format!("a{}¥\n¥ｱ", "あ".repeat(2100))),
        (
            "big5",
            b"\x88\x62\xA4\x40\x88\xA5b\x88\x64".to_vec(),
            "Ê\u{304}一ê\u{30C}bÊ\u{30C}".into(),
        ),
        ("gb18030", b"\x90\x30\x81\x301\x81\x30\x81\x30\xD6\xD0".to_vec(), "𐀀1\u{80}中".into()),
    ];
    for (name, bytes, text) in files {
        let mut reader = over(&bytes, named(name));
        for (index, character) in text.char_indices() {
            let mut resumed = over(&bytes, named(name));
            resumed.seek(SeekFrom::Start(reader.tell().unwrap())).unwrap();
            assert!(all(&mut resumed) == text[index..], "{name} at {index}");
            assert_eq!(reader.read_text(1).unwrap().unwrap(), character.to_string());
        }
    }
}

#[test]
fn after_binary_data_text_starts_in_ascii_with_or_without_a_seek_in_place() {
    for seeks in [false, true] {
        let mut file = over(b"a\x1B$Bok", jis("r"));
        file.read(1).unwrap();
        file.raw().read_exact(&mut [0; 3]).unwrap();
        if seeks {
            file.seek(SeekFrom::Current(0)).unwrap();
        }
        assert_eq!(all(&mut file), "ok");
    }
}

#[test]
fn a_relative_seek_that_is_repeated_after_a_fault_goes_to_the_same_place() {
    for failing_call in 1..6 {
        let fault = Some((failing_call..failing_call + 1, std::io::ErrorKind::WouldBlock));
        let mut file =
            jis("w+").wrap(Scripted { fault, ..Scripted::new(b"", true, &[2]) }).unwrap();
        file.write("あい").unwrap();
        file.seek(SeekFrom::Current(-2)).unwrap_err();
        assert_eq!((file.seek(SeekFrom::Current(-2)).unwrap(), all(&mut file)), (5, "い".into()));
    }
}
