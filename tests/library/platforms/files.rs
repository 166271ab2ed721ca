//! Kinds of file, and the rights that they were opened with.

use std::fs;
use std::io::{ErrorKind, SeekFrom};

use uncil_io::Options;

use crate::support::{Scratch, all, deadline, named};

#[test]
fn a_name_can_be_in_any_script_and_a_path_can_be_long() {
    let scratch = Scratch::absent();
    let folder = scratch.folder.path().join("Ж".repeat(100)).join("a".repeat(200));
    fs::create_dir_all(&folder).unwrap();
    let path = folder.join("日本語 😀.txt");
    uncil_io::open(&path, "w").unwrap().write("é").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "é");
    assert_eq!(all(&mut uncil_io::open(&path, "r").unwrap()), "é");
}

#[test]
fn a_wrapped_file_that_appends_is_known_to() {
    let scratch = Scratch::with(b"\xFE\xFF\0a");
    let inner = fs::File::options().read(true).append(true).open(&scratch.path).unwrap();
    let mut file = named("utf16").mode("w").wrap_file(inner).unwrap();
    assert_eq!(file.tell().unwrap(), 4);
    file.write("b").unwrap();
    scratch.grow(b"\0x");
    file.close().unwrap();
    // It could be read too, so the byte order is that of its BOM.
    assert_eq!(scratch.contents(), b"\xFE\xFF\0a\0x\0b");
}

#[test]
fn a_file_that_appends_can_be_cut_and_still_appends() {
    let scratch = Scratch::with(b"one two");
    let mut file = scratch.open("a+");
    file.seek(SeekFrom::Start(3)).unwrap();
    file.truncate().unwrap();
    scratch.grow(b" other");
    file.write(" own").unwrap();
    file.sync().unwrap();
    assert_eq!(scratch.contents(), b"one other own");
}

#[test]
fn a_sync_of_a_pipe_does_not_wait_for_its_reader() {
    let _deadline = deadline();
    let (mut reader, mut writer) = uncil_io::pipe().unwrap();
    writer.write(b"a").unwrap();
    writer.sync().unwrap();
    assert_eq!(reader.readbyte().unwrap(), Some(b'a'));
}

#[test]
fn a_temporary_file_is_opened_and_renamed_by_name_while_it_is_open() {
    let mut file = Options::new().mode("a+b").tempfile(true).unwrap();
    let (path, kept) = (file.path().unwrap().to_owned(), Scratch::absent());
    uncil_io::open(&path, "ab").unwrap().write(b"other ").unwrap();
    file.write(b"own").unwrap();
    fs::rename(&path, &kept.path).unwrap();
    file.close().unwrap();
    assert_eq!(kept.contents(), b"other own");
}

#[test]
fn a_seek_before_the_start_is_an_invalid_input() {
    let scratch = Scratch::with(b"abc");
    let mut file = scratch.open("r");
    assert_eq!(file.seek(SeekFrom::End(-4)).unwrap_err().io_kind(), ErrorKind::InvalidInput);
    assert_eq!(all(&mut file), "abc");
}

#[test]
fn the_null_device_takes_everything_and_gives_nothing() {
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    for mode in ["w", "a"] {
        let mut file = named("utf16").mode(mode).open(null).unwrap();
        assert_eq!(file.write("a").unwrap(), 4);
        file.close().unwrap();
    }
    assert_eq!(uncil_io::open(null, "r").unwrap().readline().unwrap(), None);
}

#[test]
fn a_pipe_without_a_reader_is_broken() {
    let _deadline = deadline();
    let (reader, mut writer) = uncil_io::pipe().unwrap();
    drop(reader);
    // A process that another test is starting may hold the pipe for a moment.
    let error = std::iter::repeat_with(|| writer.write(b"x")).find_map(Result::err).unwrap();
    assert_eq!(error.io_kind(), ErrorKind::BrokenPipe);
}
