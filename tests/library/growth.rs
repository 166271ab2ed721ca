//! Ordinary uses that must not read a file again and again. Searches are tested in `src/search.rs`.

use std::io::SeekFrom;

use uncil_io::{Certainty, Memory, Newline, Options};

use crate::model::codec;
use crate::model::device::Scripted;
use crate::support::{after, all, line, named, over};

const LINE: &str = "12:00 \x1B[1mGET\x1B(B\x1B[m C:\\~\n";
const RUSSIAN: &str = "Съешь же ещё этих мягких французских булок, да выпей чаю.\n";

fn counted(bytes: &[u8]) -> Scripted {
    Scripted::new(bytes, true, &[usize::MAX])
}

#[test]
fn an_ascii_line_is_appended_under_auto_without_reading_the_log() {
    let log = LINE.repeat(40_000);
    for start in [&b""[..], b"caf\xE9\n"] {
        let bytes = [start, log.as_bytes()].concat();
        let device = counted(&bytes);
        let mut file = named("auto").mode("a").newline(Newline::Lf).wrap(device.clone()).unwrap();
        file.writeline("one").and_then(|_| file.writeline("two")).unwrap();
        file.close().unwrap();
        assert!(device.take_bytes_read() < 10_000);
        assert!(device.memory.contents() == [&bytes[..], b"one\ntwo\n"].concat());
    }
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn other_text_after_it_is_still_in_the_encoding_of_the_log() {
    let (log, japanese) = ("plain\n".repeat(2000), "これは日本語の文章です。\n");
    let texts = [
        ("windows-1251", format!("{log}{RUSSIAN}{log}"), "да"),
        ("iso-2022-jp", format!("{log}{japanese}{log}"), "はい"),
        ("iso-2022-jp", format!("{log}{japanese}"), "はい"),
        ("utf16le", log.clone(), "да"),
        ("cp037", "A line of a log.\n".repeat(2000), "é"),
        ("utf8", log.clone(), "да"),
    ];
    for (name, text, other) in texts {
        let written =
            after(&codec::encode_mappable(name, &text), named("auto").mode("a"), |file| {
                ["a", "b", other, "c"].iter().for_each(|text| _ = file.write(*text).unwrap());
            });
        assert!(written == codec::encode_mappable(name, &format!("{text}ab{other}c")), "{name}");
    }
}

#[test]
fn the_last_lines_of_an_ascii_log_are_read_under_auto_without_the_rest() {
    let device = counted(LINE.repeat(40_000).as_bytes());
    let mut file = named("auto").wrap(device.clone()).unwrap();
    file.seek(SeekFrom::End(0)).unwrap();
    assert!(file.lines_backward().take(3).all(|line| line.unwrap().to_string() == LINE));
    assert!(file.backline().unwrap());
    assert_eq!((all(&mut file), file.certainty()), (LINE.repeat(4), Certainty::Undecided));
    assert!(device.take_bytes_read() < 30_000);
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the feature detect")]
fn other_text_among_them_is_read_as_from_the_start() {
    // Alone, the last word would be taken for another code page.
    let log = "plain\n".repeat(5000);
    let bytes = codec::encode_mappable("windows-1251", &format!("{log}{RUSSIAN}{log}caf й\nend\n"));
    let mut file = over(&bytes, named("auto"));
    file.seekline(bytes.len() as u64 - 16).unwrap();
    assert_eq!(
        [line(&mut file), line(&mut file), line(&mut file)],
        ["plain\n", "caf й\n", "end\n"]
    );

    let mut file = over(&bytes, named("auto"));
    file.seek(SeekFrom::End(0)).unwrap();
    assert_eq!(file.lines_backward().nth(1).unwrap().unwrap().to_string(), "caf й\n");
}

#[test]
fn a_follower_skips_only_what_is_new_in_a_huge_line() {
    let piece = [b'x'; 100_000];
    for (mode, start) in [("rb", &b""[..]), ("r", b""), ("r", b"bad \xFF")] {
        let device = counted(start);
        let mut writer = Options::new().mode("ab").wrap(device.memory.clone()).unwrap();
        let mut follower = Options::new().mode(mode).follow(true).wrap(device.clone()).unwrap();
        for _ in 0..100 {
            writer.write(&piece[..]).and_then(|_| writer.flush()).unwrap();
            assert_eq!((follower.skipline().unwrap(), follower.tell().unwrap()), (false, 0));
        }
        writer.write(b"\nnext").and_then(|_| writer.flush()).unwrap();
        let len = start.len() + 100 * piece.len() + 1;
        assert_eq!((follower.skipline().unwrap(), follower.tell().unwrap()), (true, len as u64));
        assert!(device.take_bytes_read() < 2 * len, "{mode}");
    }
}

#[test]
fn format_after_each_record_does_not_count_the_file_again() {
    let record = "x".repeat(999) + ";";
    for name in ["utf8", "auto"] {
        let device = counted(record.repeat(500).as_bytes());
        let mut file = named(name).mode("r+").newline(Newline::Cr).wrap(device.clone()).unwrap();
        while file.readuntil(";").unwrap().is_some() {
            assert_eq!(file.format().unwrap().newline(), Newline::Cr);
        }
        for _ in 0..500 {
            file.write(&record).and_then(|_| file.format()).unwrap();
        }
        assert!(device.take_bytes_read() < 5 * 1000 * record.len(), "{name}");
    }
}

#[test]
fn format_sees_what_has_changed_since() {
    let memory = Memory::from("x".repeat(5000).as_bytes());
    let [mut file, mut other] =
        [(); 2].map(|()| Options::new().mode("r+b").wrap(memory.clone()).unwrap());
    let put = |file: &mut uncil_io::File, offset, bytes: &[u8]| {
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write(bytes)).unwrap();
        file.flush().unwrap();
    };
    file.format().unwrap();
    put(&mut other, 5000, b"\r");
    assert_eq!(file.format().unwrap().newline(), Newline::Cr);
    put(&mut file, 3000, b"\r\n");
    assert_eq!(file.format().unwrap().newline(), Newline::CrLf);
    put(&mut other, 10, b"\n");
    assert_eq!(file.format().unwrap().newline(), Newline::Lf);
}
