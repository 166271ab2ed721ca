//! `seekline`, `backline` and `lines_backward`. The model test has them too, in small files.

use std::io::SeekFrom;

use uncil_io::{ErrorKind, Errors, File, Newline, Options};

use crate::model::device::Scripted;
use crate::model::file::{bom_of, forms};
use crate::model::{self, codec};
use crate::support::{kind, line, lines_and_offsets, named, over};

/// In UTF-16, `上` and `ਊ` have the byte of an LF, and `ੁ　` has both of its bytes, out of step.
const TEXT: &str = "one é\r\n上ਊੁ　ੁ\rソ😀x\n\n\r\r\n東京¥\nlast";

/// `text` in the last form of the encoding `name`, with a BOM if it has one.
fn encode(name: &'static str, text: &str) -> Vec<u8> {
    let form = *forms(name).last().unwrap();
    [bom_of(form), &codec::encode_mappable(form, text)].concat()
}

fn backward(file: &mut File, count: usize) -> Vec<String> {
    file.lines_backward().take(count).map(|line| line.unwrap().to_string()).collect()
}

fn at_end(bytes: &[u8], options: Options) -> File {
    let mut file = over(bytes, options);
    file.seek(SeekFrom::End(0)).unwrap();
    file
}

#[test]
fn a_cut_at_any_offset_gives_each_line_once() {
    for name in model::encodings().into_iter().chain(["auto"]) {
        let bytes = encode(name, TEXT);
        for options in [named(name), named(name).newline(Newline::Keep), named(name).mode("rb")] {
            let range = |start, end| {
                let (mut file, mut lines) = (over(&bytes, options.clone()), Vec::new());
                file.seekline(start).unwrap();
                while file.tell().unwrap() < end {
                    let Some(line) = file.readline().unwrap() else { break };
                    lines.push(line);
                }
                lines
            };
            let whole: Vec<_> = over(&bytes, options.clone()).lines().map(Result::unwrap).collect();
            for cut in 0..bytes.len() as u64 + 2 {
                assert_eq!([range(0, cut), range(cut, u64::MAX)].concat(), whole, "{name}, {cut}");
            }
        }
    }
}

#[test]
fn a_large_file_reads_backwards_as_it_does_forwards() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    for _ in 0..1500 {
        let times = if random.usize(..300) == 0 { 5000 } else { random.usize(..20) };
        text += &random.choice(["a", "東京", "¥1 "]).unwrap().repeat(times);
        text += random.choice(["\n", "\r\n", "\r"]).unwrap();
    }
    for name in ["utf8", "utf16", "utf32", "shift_jis", "iso-2022-jp", "big5", "cp037", "auto"] {
        let bytes = encode(name, &text);
        for options in [named(name), named(name).newline(Newline::Keep)] {
            let lines = lines_and_offsets(&mut over(&bytes, options.clone()));
            let expected: Vec<_> = lines.iter().rev().map(|(line, _)| line.clone()).collect();
            assert!(
                backward(&mut at_end(&bytes, options.clone()), usize::MAX) == expected,
                "{name}"
            );

            let (mut file, mut stepper) =
                (at_end(&bytes, options.clone()), at_end(&bytes, options));
            for (count, (_, start)) in lines.iter().rev().enumerate().skip(1) {
                assert!(stepper.backline().unwrap());
                assert_eq!(stepper.tell().unwrap(), *start, "{name}");
                if count % 97 == 0 {
                    assert!(backward(&mut file, 97) == expected[count - 97..count], "{name}");
                    assert_eq!(file.tell().unwrap(), *start, "{name}");
                }
            }
        }
    }
}

#[test]
fn they_read_about_as_much_as_the_lines_that_they_pass() {
    let text = "a line of a log, 東京\r\n".repeat(50_000);
    for name in ["utf8", "utf16", "shift_jis", "iso-2022-jp", "big5", "auto"] {
        let bytes = encode(name, &text);
        let device = Scripted::new(&bytes, true, &[usize::MAX]);
        let mut file = named(name).wrap(device.clone()).unwrap();
        file.seekline(bytes.len() as u64 / 2).unwrap();
        line(&mut file);
        assert!(device.take_bytes_read() < 60_000, "{name}");

        file.seek(SeekFrom::End(0)).unwrap();
        assert_eq!(backward(&mut file, 10).len(), 10);
        assert!(device.take_bytes_read() < 60_000, "{name}");

        assert!((0..25_000).all(|_| file.backline().unwrap()));
        assert!(device.take_bytes_read() < bytes.len() / 2 + 100_000, "{name}");
        assert_eq!(backward(&mut file, usize::MAX).len(), 24_990);
        assert!(device.take_bytes_read() < bytes.len(), "{name}");
    }
}

#[test]
fn bytes_that_give_no_text_are_no_line() {
    let mut file = at_end(b"a\n\x1B(J\\\r\x1B(B\n\x1B(B", named("iso-2022-jp"));
    assert_eq!(backward(&mut file, 9), ["¥\n", "a\n"]);
    assert_eq!(file.seekline(3).unwrap(), 14);
    assert_eq!((file.backline().unwrap(), file.tell().unwrap()), (true, 2));
    assert!(backward(&mut at_end(b"\xFF\xFE", Options::new()), 9).is_empty());
    let mut file = over(b"a\r\xFF\nb", named("utf8").errors(Errors::Skip));
    assert_eq!(file.seekline(1).unwrap(), 4);
}

#[test]
fn units_are_counted_from_the_end_of_a_header() {
    let mut file = over(b"HDRa\0\n\0b\0\n\0c\0", named("utf16le").mode("rb"));
    file.read(3).unwrap();
    file.setbinary(false).unwrap();
    assert_eq!((file.seekline(8).unwrap(), line(&mut file)), (11, "c".into()));
    assert_eq!(backward(&mut file, 2), ["c", "b\n"]);
}

#[test]
fn a_bad_line_ends_the_iterator_and_can_be_passed() {
    let mut file = at_end(b"one\n\xFF\ntoo long\nfour\n", named("utf8").limit(5));
    for (kind, position) in [(ErrorKind::Io, 15), (ErrorKind::Encoding, 6)] {
        let error = file.lines_backward().find_map(Result::err).unwrap();
        assert_eq!((error.kind(), file.tell().unwrap()), (kind, position));
        assert!(file.backline().unwrap());
    }
    assert_eq!(backward(&mut file, 9), ["one\n"]);
    assert!(!file.backline().unwrap());
}

#[test]
fn a_follower_leaves_out_a_last_line_that_is_unfinished() {
    for bytes in [&b"a\nb\n"[..], b"a\nb\nc\r", b"a\nb\nc\xC3"] {
        assert_eq!(backward(&mut at_end(bytes, Options::new().follow(true)), 9), ["b\n", "a\n"]);
    }
}

#[test]
fn a_position_far_past_the_end_goes_back_to_the_last_line() {
    let mut file = over(b"a\nb\n", Options::new());
    file.seek(SeekFrom::Start(1 << 60)).unwrap();
    assert_eq!((file.backline().unwrap(), file.tell().unwrap()), (true, 2));
    assert_eq!(file.seekline(u64::MAX).unwrap(), 4);
}

#[test]
fn a_file_that_is_only_written_refuses() {
    let mut file = over(b"a\nb\n", Options::new().mode("a"));
    assert_eq!((kind(file.backline()), kind(file.seekline(1))), (ErrorKind::Io, ErrorKind::Io));
    assert_eq!(kind(file.lines_backward().next().unwrap()), ErrorKind::Io);
}
