//! Writes and buffering.

use std::io::ErrorKind;

use uncil_io::{Buffering, Errors, Memory, Newline, Options};

use crate::model::device::Scripted;
use crate::support::{after, message, named};

#[test]
fn writes_return_the_count_of_bytes_in_the_file() {
    let cases: [(&str, [usize; 2], &[u8]); 3] = [
        ("utf8", [2, 5], b"\xC3\xA9\xF0\x9F\x98\xBB\n"),
        ("utf16le", [2, 6], b"\xE9\0\x3D\xD8\x3B\xDE\n\0"),
        ("utf32be", [4, 8], b"\0\0\0\xE9\0\x01\xF6\x3B\0\0\0\n"),
    ];
    for (name, counts, bytes) in cases {
        let written = after(b"", named(name).mode("w").newline(Newline::Lf), |file| {
            assert_eq!([file.write("é").unwrap(), file.writeline("😻").unwrap()], counts);
        });
        assert_eq!(written, bytes);
    }
    let written = after(b"", Options::new().mode("wb"), |file| {
        assert_eq!([file.writebyte(255).unwrap(), file.writeline(b"hi").unwrap()], [1, 3]);
    });
    assert_eq!(written, b"\xFFhi\n");
}

#[test]
fn an_unmappable_character_writes_nothing_of_its_call() {
    let written = after(b"", named("windows-1252").mode("w"), |file| {
        file.write("€").unwrap();
        let long = "a".repeat(200_000) + "日";
        for text in ["ab日", &long] {
            assert_eq!(
                message(file.write(text)),
                "byte 1: U+65E5 '日' cannot be written in windows-1252"
            );
        }
        file.seterrors(Errors::Replace);
        file.write("a日😀b").unwrap();
    });
    assert_eq!(written, b"\x80a??b");
}

#[test]
fn buffering_decides_when_bytes_reach_the_device() {
    let cases = [
        (Buffering::Default, ["", "", ""]),
        (Buffering::Size(0), ["a", "ab\n", "ab\ncdef"]),
        (Buffering::Size(4), ["", "", "ab\ncdef"]),
        (Buffering::Line, ["", "ab\n", "ab\n"]),
    ];
    for (buffering, expected) in cases {
        let memory = Memory::new();
        let options = Options::new().mode("w").newline(Newline::Lf).buffering(buffering);
        let mut file = options.wrap(memory.clone()).unwrap();
        let seen =
            ["a", "b\n", "cdef"].map(|text| file.write(text).map(|_| memory.contents()).unwrap());
        assert_eq!(seen, expected.map(Vec::from), "{buffering:?}");
    }
}

#[test]
fn line_buffering_looks_for_the_character_and_not_the_byte() {
    let memory = Memory::new();
    let options = named("utf16le").mode("w").newline(Newline::Lf).buffering(Buffering::Line);
    let mut file = options.wrap(memory.clone()).unwrap();
    file.write("上").unwrap();
    assert_eq!(memory.contents(), b"");
    file.writeline("").unwrap();
    assert_eq!(memory.contents(), b"\x0A\x4E\n\0");
}

#[test]
fn a_failed_write_says_how_much_was_accepted() {
    let cases =
        [(0, 0, "(0 bytes of this write were accepted)"), (1, 6, "(6 bytes were accepted;")];
    for (failing_call, accepted, words) in cases {
        let fault = Some((failing_call..failing_call + 1, ErrorKind::StorageFull));
        let device = Scripted { fault, ..Scripted::new(b"", false, &[2]) };
        let mut file =
            named("koi8-r").mode("w").buffering(Buffering::Size(0)).wrap(device.clone()).unwrap();
        let error = file.write("три").unwrap_err();
        assert_eq!((error.io_kind(), error.accepted()), (ErrorKind::StorageFull, accepted));
        assert!(error.to_string().contains(words), "{error}");
        file.write(&"три"[accepted..]).unwrap();
        file.flush().unwrap();
        assert_eq!(device.memory.contents(), b"\xD4\xD2\xC9");
    }
}

#[test]
fn a_device_that_takes_nothing_or_claims_too_much_is_an_error() {
    struct Claims(usize);
    impl uncil_io::Device for Claims {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Ok(usize::MAX)
        }
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            Ok(self.0)
        }
    }
    for (claim, kind) in [(0, ErrorKind::WriteZero), (2, ErrorKind::Other)] {
        let mut file =
            Options::new().mode("r+").buffering(Buffering::Size(0)).wrap(Claims(claim)).unwrap();
        assert_eq!(file.write("a").unwrap_err().io_kind(), kind);
        assert_eq!(file.readline().unwrap_err().io_kind(), ErrorKind::Other);
    }
}

#[test]
fn a_formatted_write_is_one_call() {
    let written = after(b"", named("latin1").mode("w").newline(uncil_io::Newline::CrLf), |file| {
        let (good, bad) = ('é', 'あ');
        writeln!(file, "{good}{}", 1).unwrap();
        assert_eq!(write!(file, "{good}{bad}").unwrap_err().kind(), uncil_io::ErrorKind::Encoding);
    });
    assert_eq!(written, b"\xE91\r\n");
}

#[test]
fn a_device_that_panics_does_not_abort_the_process() {
    struct Panics;

    impl uncil_io::Device for Panics {
        fn flush(&mut self) -> std::io::Result<()> {
            panic!("in flush")
        }
    }

    let reason = |work: fn(&mut uncil_io::File)| {
        let run = || work(&mut Options::new().mode("w").wrap(Panics).unwrap());
        *std::panic::catch_unwind(run).unwrap_err().downcast::<&str>().unwrap()
    };
    assert_eq!(reason(|file| _ = file.flush()), "in flush");
    assert_eq!(reason(|file| _ = file.close()), "in flush");
    assert_eq!(reason(|_| panic!("elsewhere")), "elsewhere");
}

#[test]
fn an_interruptible_file_reports_a_signal_except_in_close() {
    let fault = Some((1..4, std::io::ErrorKind::Interrupted));
    let device = Scripted { fault, ..Scripted::new(b"", true, &[9]) };
    let mut file = named("latin1").mode("w").wrap(device.clone()).unwrap();
    file.setinterruptible(true);
    file.write("a").unwrap();
    assert_eq!(file.flush().unwrap_err().io_kind(), std::io::ErrorKind::Interrupted);
    file.close().unwrap();
    assert_eq!(device.memory.contents(), b"a");
}
