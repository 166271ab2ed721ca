//! A stream is decided at the end of the first line that leaves no doubt.

use std::io::{self, Read};

use uncil_io::File;

use super::support::{auto, saved};
use crate::support::line;

/// A stream that has given `bytes` and is still open.
fn paused_after(bytes: Vec<u8>) -> File {
    struct Pause;
    impl Read for Pause {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
    auto().wrap_reader(io::Cursor::new(bytes).chain(Pause)).unwrap()
}

#[test]
fn a_clear_first_line_is_handed_out_at_once() {
    let lines = [
        ("cp1252 cp850 utf16le utf16be utf32le utf32be", "Le café est très réussi cette année.\n"),
        ("cp1251 koi8-r utf16le utf16be", "2024-05-01 12:00:07 INFO Паром отошёл в шесть утра\n"),
        ("shift_jis euc-jp iso-2022-jp utf16le utf16be", "毎日の作業の内容をここに書きます。\n"),
        ("gbk utf16le", "渡轮在早上六点起航，海面很平静。\n"),
        ("utf16le utf16be", "ok\n"),
        ("cp037", "The monthly account report is ready.\n"),
        ("utf8", "\x1B[32mok\x1B[0m\x01the job has finished without errors\n"),
    ];
    for (encodings, text) in lines {
        for encoding in encodings.split(' ') {
            for text in [text.to_owned(), text.replace('\n', "\r\n")] {
                let mut stream = paused_after(saved(encoding, &text));
                assert_eq!(stream.readline_text().ok().flatten(), Some(text), "{encoding}");
            }
        }
    }
}

#[test]
fn a_doubtful_line_waits_for_one_that_settles_it_but_not_for_ever() {
    let error = paused_after(b"first line\nx\xE8\n".to_vec()).read(14).unwrap_err();
    assert_eq!(error.io_kind(), io::ErrorKind::WouldBlock);

    let mut stream = paused_after(saved("cp1250", "xč\nDnes půjdeme ven, protože včera pršelo.\n"));
    assert_eq!(line(&mut stream), "xč\n");

    let mut stream = paused_after([&b"x\xE8\n"[..], &b"ok\n".repeat(50)].concat());
    assert!(line(&mut stream).starts_with('x') && !stream.alternatives().is_empty());
}
