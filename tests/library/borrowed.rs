//! Files over streams that are only borrowed.

use std::io::BufRead;
use std::rc::Rc;

use uncil_io::{ErrorKind, File, Newline, Options};

use crate::support::{kind, named};

#[test]
fn a_slice_is_read_and_a_vector_is_written() {
    let (input, mut output) = (Vec::from(*b"caf\xE9\r\nth\xE9"), Vec::new());
    let mut reader = named("latin1").reader(&input[..]).unwrap();
    let mut writer = named("cp437").newline(Newline::Lf).writer(&mut output).unwrap();
    for (number, line) in reader.utf8().lines().enumerate() {
        writeln!(writer, "{number} {}", line.unwrap()).unwrap();
    }
    drop(writer);
    assert_eq!((reader.offset().unwrap(), &output[..]), (9, &b"0 caf\x82\n1 th\x82\n"[..]));
}

#[test]
fn a_stream_need_not_be_send_but_a_plain_file_is() {
    fn is_send<T: Send>(_: T) {}
    let shared = std::io::Cursor::new(Rc::<[u8]>::from(*b"a"));
    assert_eq!(Options::new().reader(shared).unwrap().readchar().unwrap(), Some('a'));
    assert!(Options::new().reader(std::io::stdin().lock()).unwrap().canread());
    is_send::<File>(uncil_io::tempfile(false).unwrap());
}

#[test]
fn a_borrowed_stream_goes_one_way() {
    assert_eq!(kind(Options::new().mode("r+").reader(&b""[..])), ErrorKind::Value);
    assert_eq!(kind(Options::new().mode("r").writer(Vec::new())), ErrorKind::Value);
}
