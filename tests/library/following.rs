//! Reading a file that is still being written.

use std::io::{BufRead, Read, SeekFrom, Write};

use uncil_io::{Errors, File, Memory, Newline, Options};

use crate::model::file::{bom_of, forms};
use crate::model::{self, codec};
use crate::support::named;

const TEXT: &str = "one é\r\nあЖ\r😀x\n\nlast\r\n";

/// What `read` gives, called until it has nothing after each byte that is added to the file.
fn follow(bytes: &[u8], options: Options, read: fn(&mut File) -> Option<String>) -> Vec<String> {
    let memory = Memory::new();
    let mut writer = Options::new().mode("ab").wrap(memory.clone()).unwrap().into_raw();
    // A cut character would show as U+FFFD.
    let mut file = options.follow(true).errors(Errors::Replace).wrap(memory).unwrap();
    let mut found = Vec::new();
    for byte in bytes {
        writer.write_all(&[*byte]).and_then(|()| writer.flush()).unwrap();
        found.extend(std::iter::from_fn(|| read(&mut file)));
    }
    found
}

fn through_view(read: impl FnOnce(&mut String) -> std::io::Result<usize>) -> Option<String> {
    let mut text = String::new();
    (read(&mut text).unwrap() > 0).then_some(text)
}

const LINE_READS: [fn(&mut File) -> Option<String>; 4] = [
    |file| file.readline_text().unwrap(),
    |file| file.readline_str().unwrap().map(String::from),
    |file| file.readuntil("\n").unwrap().map(|line| line.to_string()),
    |file| through_view(|text| file.utf8().read_line(text)),
];

const OTHER_READS: [fn(&mut File) -> Option<String>; 4] = [
    |file| file.readall_text().unwrap(),
    |file| file.read_text(2).unwrap(),
    |file| file.readchar().unwrap().map(String::from),
    |file| through_view(|text| file.utf8().read_to_string(text)),
];

#[test]
fn nothing_is_handed_out_until_the_rest_of_it_has_come() {
    for name in model::encodings() {
        let form = *forms(name).last().unwrap();
        let bytes = [bom_of(form), &codec::encode_mappable(form, TEXT)].concat();
        let mut text = TEXT.replace("\r\n", "\n").replace('\r', "\n");
        text.retain(|character| codec::Encoder::new(form).encode(character).is_some());
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        for read in LINE_READS {
            assert_eq!(follow(&bytes, named(name), read), lines, "{name}");
        }
        for read in OTHER_READS {
            assert_eq!(follow(&bytes, named(name), read).concat(), text, "{name}");
        }
    }
}

#[test]
fn neither_a_bom_nor_auto_decides_on_a_cut_character() {
    for options in [Options::new(), named("auto")] {
        for bytes in [&b"\xFF\xFEa\0\xE9\0\n\0"[..], b"\xEF\xBB\xBFa\xC3\xA9\n", b"a\xC3\xA9\n"] {
            assert_eq!(follow(bytes, options.clone(), LINE_READS[0]), ["aé\n"]);
        }
    }
}

#[test]
fn a_binary_line_and_a_skip_wait_too() {
    let read = |file: &mut File| file.readline().unwrap().map(|line| line.to_string());
    assert_eq!(follow(b"ab\ncd\ne", Options::new().mode("rb"), read), ["ab\n", "cd\n"]);
    let skip = |file: &mut File| file.skipline().unwrap().then(|| file.tell().unwrap().to_string());
    for mode in ["r", "rb"] {
        assert_eq!(follow(b"a\xFF\ncd\ne", Options::new().mode(mode), skip), ["3", "6"]);
    }
}

#[test]
fn a_skip_that_is_polled_stops_where_each_line_ends() {
    let skip = |file: &mut File| file.skipline().unwrap().then(|| file.tell().unwrap().to_string());
    for name in model::encodings() {
        let form = *forms(name).last().unwrap();
        let (mut bytes, mut ends) = (bom_of(form).to_vec(), Vec::new());
        for line in ["one é\r\n", "aあЖ上\r", "x😀x\n", "\n", "last\r\n"] {
            bytes.extend(codec::encode_mappable(form, line));
            ends.push(bytes.len().to_string());
        }
        assert_eq!(follow(&bytes, named(name), skip), ends, "{name}");
    }
}

#[test]
fn a_skip_looks_again_at_an_unfinished_line_once_it_may_end_sooner() {
    type Change = fn(&mut File, &mut File);
    let changes: [(Change, u64); 5] = [
        (|file, _| file.setnewline(Newline::Lf), 4),
        (|file, _| file.setencoding("cp037").unwrap(), 2),
        (
            |file, other| other.write("a\n").and_then(|_| other.flush()).and(file.flush()).unwrap(),
            2,
        ),
        (|file, _| _ = file.write("\n").and_then(|_| file.seek(SeekFrom::Start(0))).unwrap(), 1),
        (|_, other| other.write("ab\n").and_then(|_| other.truncate()).unwrap(), 3),
    ];
    for (change, end) in changes {
        let (memory, options) = (Memory::from(&b"a%b\rcdef"[..]), Options::new().mode("r+"));
        let open = || options.clone().newline(Newline::Keep).follow(true).wrap(memory.clone());
        let (mut file, mut other) = (open().unwrap(), open().unwrap());
        assert!(!file.skipline().unwrap() && !file.skipline().unwrap());
        change(&mut file, &mut other);
        assert_eq!((file.skipline().unwrap(), file.tell().unwrap()), (true, end));
    }
}

#[test]
fn a_long_unfinished_line_that_a_skip_has_passed_is_given_back() {
    let bytes = [&b"a\n"[..], &vec![b'x'; 9 << 20]].concat();
    for mode in ["r", "rb"] {
        let options = Options::new().mode(mode).follow(true);
        let mut file = options.wrap(Memory::from(&bytes[..])).unwrap();
        file.seek(SeekFrom::Start(2)).unwrap();
        assert_eq!((file.skipline().unwrap(), file.tell().unwrap()), (false, 2));
        let mut stream = options.reader(&bytes[2..]).unwrap();
        assert_eq!((stream.skipline().unwrap(), stream.offset().unwrap()), (false, 0));
    }
}

#[test]
fn auto_holds_back_no_more_than_a_named_encoding_does() {
    assert_eq!(follow("café 1\rx".as_bytes(), named("auto"), LINE_READS[0]), ["café 1\n"]);
    assert_eq!(
        follow("café au lait".as_bytes(), named("auto"), OTHER_READS[0]).concat(),
        "café au lait"
    );
}
