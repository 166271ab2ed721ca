//! Pipes, processes and shared handles.

use std::io::{Read, SeekFrom, Write};

use uncil_io::{Buffering, ErrorKind, Handle, Options, pipe};

use crate::support::{Scratch, deadline, kind, line, named, trickle};

#[test]
fn a_pipe_is_binary_and_unbuffered_and_cannot_seek() {
    let _deadline = deadline();
    let (mut reader, mut writer) = pipe().unwrap();
    assert!(reader.canread() && !reader.canwrite() && !reader.canseek() && reader.getbinary());
    assert!(writer.canwrite() && !writer.canread() && !writer.canseek() && writer.getbinary());
    assert_eq!([kind(reader.tell()), kind(writer.seek(SeekFrom::Start(0)))], [ErrorKind::Io; 2]);
    writer.writeline(b"hi").unwrap();
    assert_eq!(reader.readline_bytes().unwrap(), Some(&b"hi\n"[..]));
    writer.close().unwrap();
    assert!(!reader.iseof().unwrap(), "no read has met the end yet");
    assert_eq!((reader.readline().unwrap(), reader.iseof().unwrap()), (None, true));
    assert_eq!(reader.offset().unwrap(), 3);
}

#[test]
fn mode_and_encoding_switch_at_the_very_next_byte() {
    for chunk in [1, 3, 100] {
        let mut stream = trickle(b"a\r\n\x82\xA0\n\0\xFF\xE9", chunk, Options::new());
        assert_eq!(line(&mut stream), "a\n");
        stream.setencoding("shift_jis").unwrap();
        assert_eq!(line(&mut stream), "あ\n");
        stream.setbinary(true).unwrap();
        stream.setencoding("latin1").unwrap();
        assert_eq!(stream.read_blob(2).unwrap().unwrap(), &b"\0\xFF"[..]);
        stream.setbinary(false).unwrap();
        assert_eq!(line(&mut stream), "é");
    }
}

#[test]
fn without_a_buffer_the_rest_stays_in_the_pipe() {
    let _deadline = deadline();
    let (mut ours, mut writer) = std::io::pipe().unwrap();
    writer.write_all("é\r\nあい|rest".as_bytes()).unwrap();
    drop(writer);
    let options = Options::new().buffering(Buffering::Size(0));
    let mut file = options.wrap_reader(ours.try_clone().unwrap()).unwrap();
    assert_eq!(
        (line(&mut file), file.read_text(2).unwrap().unwrap()),
        ("é\n".into(), "あい".into())
    );
    file.setbinary(true).unwrap();
    assert_eq!(file.readbyte().unwrap(), Some(b'|'));
    let mut rest = String::new();
    ours.read_to_string(&mut rest).unwrap();
    assert_eq!(rest, "rest");
}

#[test]
fn a_short_first_line_is_not_held_back_for_a_bom() {
    let _deadline = deadline();
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"\n").unwrap();
    assert_eq!(line(&mut Options::new().wrap_reader(reader).unwrap()), "\n");
}

#[test]
fn a_flush_gives_read_ahead_back_to_a_shared_file() {
    let scratch = Scratch::with(b"one\ntwo\n");
    let mut shared = std::fs::File::open(&scratch.path).unwrap();
    let mut file = Options::new().wrap_file(shared.try_clone().unwrap()).unwrap();
    line(&mut file);
    file.flush().unwrap();
    assert_eq!(std::io::read_to_string(&mut shared).unwrap(), "two\n");
}

ignored_unless!(unix: a_socket_reads_and_writes_independently);
#[test]
#[cfg(unix)]
fn a_socket_reads_and_writes_independently() {
    let _deadline = deadline();
    let (ours, mut theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let mut file =
        Options::new().mode("r+").wrap_file(std::os::fd::OwnedFd::from(ours).into()).unwrap();
    theirs.write_all(b"one\ntwo\n").unwrap();
    assert_eq!(line(&mut file), "one\n");
    file.write("ok").unwrap();
    assert_eq!(line(&mut file), "two\n");
    let mut answer = [0; 2];
    theirs.read_exact(&mut answer).unwrap();
    assert_eq!(&answer, b"ok");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_process_is_read_or_written_in_an_encoding() {
    let _deadline = deadline();
    let shell = |script: &str| {
        let mut command = std::process::Command::new("sh");
        command.args(["-c", script]);
        command
    };
    let (mut file, mut child) = named("latin1").popen(shell(r"printf 'caf\351'; exit 3")).unwrap();
    assert_eq!((line(&mut file), child.wait().unwrap().code()), ("café".into(), Some(3)));

    let scratch = Scratch::absent();
    let (mut file, mut child) =
        named("latin1").mode("w").popen(shell(&format!("cat > {:?}", scratch.path))).unwrap();
    file.write("é").unwrap();
    file.close().unwrap();
    assert_eq!((child.wait().unwrap().success(), scratch.contents()), (true, vec![0xE9]));
    assert_eq!(kind(Options::new().mode("r+").popen(shell("true"))), ErrorKind::Value);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /proc")]
fn a_child_inherits_no_file() {
    let _deadline = deadline();
    let inherited =
        || std::process::Command::new("ls").arg("/proc/self/fd").output().unwrap().stdout;
    let (before, scratch) = (inherited(), Scratch::with(b""));
    let _open =
        (scratch.open("r"), pipe().unwrap(), uncil_io::tempfile(true), uncil_io::tempfile(false));
    assert_eq!(inherited(), before);
}

#[test]
fn handles_are_shared_and_can_all_be_flushed() {
    let _deadline = deadline();
    assert!(uncil_io::stdout() == uncil_io::stdout() && uncil_io::stdout() != uncil_io::stderr());
    let scratch = Scratch::absent();
    let handle = Handle::new(scratch.open("w"));
    handle.clone().lock().write("pending").unwrap();
    Handle::flush_all();
    // Another test may be flushing it at this moment.
    drop(handle.lock());
    assert_eq!(scratch.contents(), b"pending");
}
