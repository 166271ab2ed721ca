//! Opening, probing and closing.

use std::io::SeekFrom;

use uncil_io::ErrorKind::{Io, Type, Value};
use uncil_io::{File, Options, open, tempfile};

use crate::support::{Scratch, all, deadline, kind, line, message};

#[test]
fn each_mode_has_its_directions_and_start() {
    let modes = [
        ("r", true, false, 0, "old"),
        ("r+", true, true, 0, "old"),
        ("w", false, true, 0, ""),
        ("w+", true, true, 0, ""),
        ("a", false, true, 3, "old"),
        ("a+", true, true, 0, "old"),
    ];
    for (mode, reads, writes, start, left) in modes {
        let scratch = Scratch::with(b"old");
        let mut file = scratch.open(mode);
        assert_eq!(
            (file.canread(), file.canwrite(), file.canseek()),
            (reads, writes, true),
            "{mode}"
        );
        assert_eq!((file.tell().unwrap(), file.getbinary()), (start, false), "{mode}");
        assert_eq!(scratch.contents(), left.as_bytes(), "{mode}");
    }
}

#[test]
fn modifiers_come_in_any_order() {
    for mode in ["w+bx", "w+xb", "wb+x", "wbx+", "wx+b", "wxb+"] {
        let scratch = Scratch::absent();
        let file = scratch.open(mode);
        assert!(file.canread() && file.canwrite() && file.getbinary(), "{mode}");
        assert_eq!(kind(open(&scratch.path, mode)), Io, "{mode} on a file that exists");
    }
}

#[test]
fn bad_arguments_leave_the_file_alone() {
    let scratch = Scratch::with(b"keep");
    for mode in ["", "+", "b", "wq", "ww", "w++", "wbb", "rx", "W", "w "] {
        assert_eq!(kind(open(&scratch.path, mode)), Value, "{mode:?}");
    }
    for encoding in ["", "no-such", "auto", "iso-2022-cn"] {
        assert_eq!(kind(Options::new().mode("w").encoding(encoding).open(&scratch.path)), Value);
    }
    assert_eq!(kind(open(&scratch.path, "wx")), Io);
    assert_eq!(scratch.contents(), b"keep");
}

#[test]
fn only_w_and_a_create_and_errors_name_the_file() {
    let scratch = Scratch::absent();
    for mode in ["r", "r+"] {
        let error = open(&scratch.path, mode).unwrap_err();
        assert_eq!(
            (error.io_kind(), error.path()),
            (std::io::ErrorKind::NotFound, Some(&*scratch.path))
        );
        assert!(
            error.raw_os_error().is_some()
                && error.to_string().starts_with(scratch.path.to_str().unwrap())
        );
    }
    scratch.open("a");
    assert_eq!(scratch.contents(), b"");
}

#[test]
fn append_writes_at_the_real_end() {
    let scratch = Scratch::with(b"01");
    let mut file = scratch.open("a+");
    assert_eq!(file.read_text(1).unwrap().unwrap(), "0");
    scratch.grow(b"2");
    file.write("3").unwrap();
    assert_eq!(file.tell().unwrap(), 4);
    file.seek(SeekFrom::Start(1)).unwrap();
    assert_eq!(all(&mut file), "123");

    let mut locked = scratch.open("a");
    assert_eq!(locked.seek(SeekFrom::Start(0)).unwrap(), 4);
    scratch.grow(b"4");
    assert_eq!((locked.tell().unwrap(), locked.iseof().unwrap()), (5, true));
    let mut free = Options::new().mode("a").seek_in_append(true).open(&scratch.path).unwrap();
    assert_eq!((free.seek(SeekFrom::Start(1)).unwrap(), free.tell().unwrap()), (1, 1));
}

#[test]
fn the_wrong_direction_or_mode_is_refused_by_name() {
    let scratch = Scratch::with(b"text");
    assert!(message(scratch.open("r").write("x")).ends_with("the file is not open for writing"));
    assert!(message(scratch.open("a").readline()).ends_with("the file is not open for reading"));
    let (mut text, mut binary) = (scratch.open("r+"), scratch.open("r+b"));
    assert_eq!([kind(text.readbyte()), kind(text.writebyte(1))], [Io; 2]);
    assert_eq!([kind(text.write(b"x")), kind(text.readall_blob())], [Type; 2]);
    assert_eq!(
        [kind(binary.write("x")), kind(binary.readline_str()), kind(binary.read_text(1))],
        [Type; 3]
    );
}

#[test]
fn a_fast_path_does_not_outlive_its_mode() {
    let mut file = tempfile(false).unwrap();
    for _ in 0..3 {
        file.write(b"one\ntwo\n").unwrap();
    }
    file.setbinary(false).unwrap();
    assert_eq!((kind(file.writebyte(1)), kind(file.write(b"x"))), (Io, Type));
    file.seek(SeekFrom::Start(0)).unwrap();
    line(&mut file);
    file.setbinary(true).unwrap();
    assert_eq!((kind(file.readline_str()), file.readbyte().unwrap()), (Type, Some(b't')));
    file.setbinary(false).unwrap();
    assert_eq!(kind(file.readbyte()), Io);
}

#[test]
fn a_closed_file_refuses_everything_but_close() {
    let scratch = Scratch::with(b"one\ntwo\n");
    let mut file = scratch.open("r+");
    line(&mut file);
    file.close().unwrap();
    file.close().unwrap();
    assert!(!(file.isopen() || file.canread() || file.canwrite() || file.canseek()));
    let messages = [
        message(file.readline_str()),
        message(file.read(1)),
        message(file.write("")),
        message(file.flush()),
        message(file.iseof()),
        message(file.tell()),
        message(file.seek(SeekFrom::Start(0))),
        message(file.setbinary(true)),
        message(file.setencoding("ascii")),
    ];
    assert!(messages.iter().all(|message| message.ends_with("the file is closed")), "{messages:?}");
}

#[test]
fn dropping_a_file_flushes_it() {
    let scratch = Scratch::absent();
    scratch.open("w").write("kept").unwrap();
    assert_eq!(scratch.contents(), b"kept");
}

#[test]
fn a_named_temporary_file_is_private_and_goes_on_close() {
    let mut file = tempfile(true).unwrap();
    let path = file.path().unwrap().to_owned();
    file.write(b"\x01\x02").unwrap();
    file.flush().unwrap();
    assert_eq!(std::fs::read(&path).unwrap(), [1, 2]);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777, 0o600);
    file.close().unwrap();
    assert!(!path.exists());
}

#[test]
fn a_temporary_file_takes_options() {
    let mut file = Options::new().mode("w+").encoding("utf16be").tempfile(false).unwrap();
    file.write("a").unwrap();
    file.seek(SeekFrom::Start(0)).unwrap();
    file.setbinary(true).unwrap();
    assert_eq!(
        (file.readall_blob().unwrap().unwrap().to_vec(), file.path()),
        (vec![0, b'a'], None)
    );
}

#[test]
fn a_wrapped_file_keeps_its_offset_and_can_move_to_a_thread() {
    let _deadline = deadline();
    let scratch = Scratch::with(b"one\ntwo\n");
    let mut inner = std::fs::File::open(&scratch.path).unwrap();
    std::io::Seek::seek(&mut inner, SeekFrom::Start(4)).unwrap();
    let mut file: File = Options::new().wrap_file(inner).unwrap();
    let read = std::thread::spawn(move || (file.tell().unwrap(), all(&mut file)));
    assert_eq!(read.join().unwrap(), (4, "two\n".into()));
    assert_eq!(kind(Options::new().mode("r+").wrap_reader(std::io::empty())), Value);
    assert_eq!(kind(Options::new().mode("r").wrap_writer(std::io::sink())), Value);
}
