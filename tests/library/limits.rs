//! Sizes that are huge, and input that never ends.
//!
//! Other processors are tested under QEMU, where a cap on memory would bind the emulator too. That
//! alone takes 280 MB, so the tests with a cap are ignored there.

use std::io::{self, ErrorKind, Read};

use uncil_io::{Buffering, Options};

use crate::support::{line, message, named, over};

#[test]
fn a_value_over_the_limit_is_refused_and_can_be_read_in_parts() {
    for mode in ["r", "rb"] {
        let mut file = over(b"1234\n12345\n", Options::new().mode(mode).limit(5));
        assert_eq!(file.readline_bytes().unwrap().unwrap(), b"1234\n");
        let refusals =
            [message(file.readline_bytes()), message(file.read(6)), message(file.readall())];
        assert_eq!(refusals, ["the value is over the limit of 5 bytes; read it in parts"; 3]);
        assert_eq!(file.read(5).unwrap().unwrap().as_bytes(), b"12345");
    }
}

#[test]
fn the_limit_is_on_the_value_and_not_on_its_bytes_in_the_file() {
    let mut file = over(b"a\0\r\0\n\0b\0\r\0\n\0", named("utf16le").limit(4));
    assert_eq!(file.readall_text().unwrap().unwrap(), "a\nb\n");
    assert_eq!(
        over(b"\xEF\xBB\xBFa\r\n", Options::new().limit(2)).readall_text().unwrap().unwrap(),
        "a\n"
    );
}

struct Escapes;

impl Read for Escapes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let escapes = buffer.as_chunks_mut().0;
        escapes.fill(*b"\x1B(B");
        Ok(3 * escapes.len())
    }
}

#[test]
fn endless_escape_sequences_are_refused_too() {
    let error =
        named("iso-2022-jp").limit(1000).wrap_reader(Escapes).unwrap().readline().unwrap_err();
    assert_eq!(error.io_kind(), ErrorKind::FileTooLarge);
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn nothing_aborts_under_a_cap_on_memory() {
    if !crate::support::is_isolated(
        "limits::nothing_aborts_under_a_cap_on_memory",
        "ulimit -v 500000 && ulimit -t 60",
    ) {
        return;
    }
    for options in [Options::new(), named("latin1"), named("auto"), Options::new().mode("rb")] {
        let huge = options.clone().buffering(Buffering::Size(usize::MAX)).limit(usize::MAX);
        assert_eq!(over(b"small", huge).read(usize::MAX).unwrap().unwrap().as_bytes(), b"small");

        let endless = || options.wrap_reader(io::repeat(b'x')).unwrap();
        assert_eq!(endless().readline().unwrap_err().io_kind(), ErrorKind::OutOfMemory);
        let mut file = endless();
        assert_eq!(file.readall().unwrap_err().io_kind(), ErrorKind::OutOfMemory);
        assert_eq!(file.read(2).unwrap().unwrap().as_bytes(), b"xx");
    }
    let mut file =
        Options::new().mode("w+").buffering(Buffering::Size(usize::MAX)).tempfile(false).unwrap();
    file.writeline("small").unwrap();
    file.seek(io::SeekFrom::Start(0)).unwrap();
    assert_eq!(line(&mut file), "small\n");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn a_line_loop_runs_in_constant_memory() {
    if !crate::support::is_isolated(
        "limits::a_line_loop_runs_in_constant_memory",
        "ulimit -v 300000",
    ) {
        return;
    }
    struct Lines;
    impl Read for Lines {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            buffer.fill(b'x');
            buffer[buffer.len() / 2] = b'\n';
            Ok(buffer.len())
        }
    }
    let mut file = named("latin1").wrap_reader(Lines.take(400_000_000)).unwrap();
    while file.readline_str().unwrap().is_some() {}
    assert_eq!(file.offset().unwrap(), 400_000_000);
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn a_skip_and_the_view_keep_nothing_that_they_pass() {
    let name = "limits::a_skip_and_the_view_keep_nothing_that_they_pass";
    if !crate::support::is_isolated(name, "ulimit -v 300000") {
        return;
    }
    const LEN: u64 = 330_000_000;
    for mode in ["r", "rb"] {
        let mut file = Options::new().mode(mode).reader(io::repeat(b'x').take(LEN)).unwrap();
        assert_eq!((file.skipline().unwrap(), file.offset().unwrap()), (true, LEN));
    }
    let escapes = b"a\r".chain(Escapes.take(LEN)).chain(&b"\nb"[..]);
    let view = named("iso-2022-jp").reader(escapes).unwrap().into_utf8();
    assert_eq!(io::read_to_string(view).unwrap(), "a\nb");
}
