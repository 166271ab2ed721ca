//! Faults of real devices, on Linux.

use std::ffi::OsStr;
use std::fs;
use std::io::{ErrorKind, Read, SeekFrom, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::process::Command;

use uncil_io::{Buffering, Options, open, pipe, tempfile};

use crate::support::{Scratch, all, deadline, is_isolated, line, named};

#[test]
fn a_full_disk_is_reported_by_each_flush_and_by_close() {
    let mut file = open("/dev/full", "w").unwrap();
    file.write("a").unwrap();
    for _ in 0..2 {
        assert_eq!(file.flush().unwrap_err().to_string(), "/dev/full: No space left on device");
    }
    assert_eq!(file.write(&"b".repeat(100_000)).unwrap_err().accepted(), 0);
    assert_eq!(file.close().unwrap_err().raw_os_error(), Some(libc::ENOSPC));
    assert!(!file.isopen());
}

#[test]
fn a_closed_pipe_is_an_error() {
    // A child that another test is starting could hold the reading end for a moment.
    if is_isolated("faults::a_closed_pipe_is_an_error", "true") {
        let (_, mut writer) = pipe().unwrap();
        let error = writer.write(b"x").unwrap_err();
        assert_eq!((error.io_kind(), error.accepted()), (ErrorKind::BrokenPipe, 0));
    }
}

#[test]
fn a_fifo_is_a_stream_in_every_mode() {
    let _deadline = deadline();
    let scratch = Scratch::absent();
    assert!(Command::new("mkfifo").arg(&scratch.path).status().unwrap().success());
    for mode in ["w", "a"] {
        std::thread::scope(|scope| {
            scope.spawn(|| {
                named("utf16").mode(mode).open(&scratch.path).unwrap().writeline("é").unwrap()
            });
            let mut reader = scratch.open("r");
            assert_eq!((reader.canseek(), all(&mut reader)), (false, "é\n".into()));
        });
    }
}

fn without_blocking(end: &impl AsRawFd, write: bool) -> fs::File {
    let path = format!("/proc/self/fd/{}", end.as_raw_fd());
    fs::File::options().read(!write).write(write).custom_flags(libc::O_NONBLOCK).open(path).unwrap()
}

#[test]
fn a_read_that_would_block_keeps_its_part_of_a_line() {
    let _deadline = deadline();
    let (reader, mut writer) = std::io::pipe().unwrap();
    let mut file = Options::new().wrap_file(without_blocking(&reader, false)).unwrap();
    for piece in [&b"\xFF"[..], b"\xFEa", b"\0\r\0"] {
        writer.write_all(piece).unwrap();
        assert_eq!(file.readline().unwrap_err().io_kind(), ErrorKind::WouldBlock);
    }
    writer.write_all(b"\n\0").unwrap();
    assert_eq!(line(&mut file), "a\n");
}

#[test]
fn writes_that_would_block_lose_and_double_nothing() {
    let _deadline = deadline();
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut file = named("latin1").mode("w").wrap_file(without_blocking(&writer, true)).unwrap();
    let (mut expected, mut received, mut refusals) = (Vec::new(), Vec::<u8>::new(), 0);
    let mut receive = || {
        let mut block = [0; 5000];
        let len = reader.read(&mut block).unwrap();
        received.extend(&block[..len]);
        received.len()
    };
    for number in 0..50_000 {
        while file.writeline(&format!("é{number}")).is_err_and(|error| error.accepted() == 0) {
            refusals += 1;
            receive();
        }
        expected.extend([b"\xE9", number.to_string().as_bytes(), b"\n"].concat());
    }
    while file.flush().is_err() {
        receive();
    }
    while receive() < expected.len() {}
    assert!(refusals > 0 && received == expected);
}

#[test]
fn a_file_that_is_cut_short_ends_and_can_be_read_again() {
    let scratch = Scratch::with(&b"old\n".repeat(100_000));
    let mut file = scratch.open("r");
    line(&mut file);
    fs::write(&scratch.path, "new\n").unwrap();
    assert!(file.lines().all(|line| line.unwrap().as_bytes() == b"old\n"));
    file.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!(all(&mut file), "new\n");
}

#[test]
fn lines_that_two_writers_append_do_not_mix() {
    let _deadline = deadline();
    let scratch = Scratch::absent();
    let lines = ["a".repeat(90), "б".repeat(77)];
    std::thread::scope(|scope| {
        for (text, buffering) in lines.iter().zip([Buffering::Default, Buffering::Line]) {
            let mut file =
                named("koi8-r").mode("a").buffering(buffering).open(&scratch.path).unwrap();
            scope.spawn(move || (0..20_000).for_each(|_| _ = file.writeline(text).unwrap()));
        }
    });
    let found = all(&mut named("koi8-r").open(&scratch.path).unwrap());
    assert_eq!(lines.map(|text| found.lines().filter(|line| *line == text).count()), [20_000; 2]);
}

#[test]
fn running_out_of_descriptors_is_an_error_that_passes() {
    if !is_isolated("faults::running_out_of_descriptors_is_an_error_that_passes", "ulimit -n 32") {
        return;
    }
    let scratch = Scratch::with(b"keep");
    let mut held: Vec<_> = std::iter::from_fn(|| open(&scratch.path, "r").ok()).collect();
    let codes =
        [open(&scratch.path, "w").err(), pipe().err()].map(|error| error.unwrap().raw_os_error());
    assert_eq!(codes, [Some(libc::EMFILE); 2]);
    assert!(tempfile(true).unwrap_err().to_string().contains("Too many open files"));
    held[0].close().unwrap();
    assert_eq!(all(&mut scratch.open("r")), "keep");
}

#[test]
fn offsets_go_past_four_gibibytes() {
    const FAR: u64 = 5 << 30;
    let mut file = named("utf16").mode("w+").tempfile(false).unwrap();
    file.seek(SeekFrom::Start(FAR)).unwrap();
    file.writeline("far").unwrap();
    file.raw().write_all(b"\0\xDC").unwrap();
    assert_eq!(file.seek(SeekFrom::End(-10)).unwrap(), FAR);
    assert_eq!((line(&mut file), file.tell().unwrap()), ("far\n".into(), FAR + 8));
    assert_eq!(file.readline().unwrap_err().offset(), Some(FAR + 8));
}

#[test]
fn a_name_need_not_be_utf8() {
    let scratch = Scratch::absent();
    let path = scratch.folder.path().join(OsStr::from_bytes(b"caf\xE9"));
    assert!(open(&path, "r").unwrap_err().to_string().contains("caf\u{FFFD}"));
    open(&path, "w").unwrap().write("x").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"x");
}

#[test]
fn a_folder_opens_and_its_reads_fail() {
    let scratch = Scratch::absent();
    let error = open(scratch.folder.path(), "r").unwrap().readline().unwrap_err();
    assert_eq!(error.raw_os_error(), Some(libc::EISDIR));
}

#[test]
fn a_file_of_the_kernel_reads_although_it_has_no_size() {
    assert!(all(&mut open("/proc/self/smaps", "r").unwrap()).len() > 10_000);
}
