//! Faults on standard input and output, each in a process of its own.
#![allow(unsafe_code)]

use std::fs;
use std::io::{ErrorKind, Read, SeekFrom, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::thread::JoinHandleExt;
use std::time::Duration;

use uncil_io::module::Policy;
use uncil_io::{Handle, c_stdin, c_stdout, stdin, stdout};

use crate::support::{Scratch, is_isolated, line};

/// Runs `work` while `descriptor` leads to `target`.
fn redirected<T>(descriptor: i32, target: impl AsFd, work: impl FnOnce() -> T) -> T {
    // SAFETY: these calls take only numbers, and the process runs no other test.
    unsafe {
        let saved = libc::dup(descriptor);
        libc::dup2(target.as_fd().as_raw_fd(), descriptor);
        drop(target);
        let result = work();
        libc::dup2(saved, descriptor);
        libc::close(saved);
        result
    }
}

fn stop_blocking(end: &impl AsRawFd) {
    // SAFETY: this command takes only numbers.
    assert_eq!(unsafe { libc::fcntl(end.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) }, 0);
}

/// Lines of many lengths, some longer than any buffer.
fn lines() -> impl Iterator<Item = String> {
    (0..3000).map(|n| format!("{n} {}\n", "x".repeat(if n % 500 == 499 { 70_000 } else { n % 90 })))
}

#[test]
fn output_that_would_block_loses_and_doubles_nothing() {
    if !is_isolated("standard_streams::output_that_would_block_loses_and_doubles_nothing", "true") {
        return;
    }
    for stream in [stdout, c_stdout] {
        let (mut reader, writer) = std::io::pipe().unwrap();
        stop_blocking(&writer);
        let (mut received, mut refusals) = (Vec::new(), 0);
        let mut make_room = |error: &uncil_io::Error| {
            assert_eq!(error.io_kind(), ErrorKind::WouldBlock);
            refusals += 1;
            Read::by_ref(&mut reader).take(5000).read_to_end(&mut received).unwrap();
        };
        redirected(1, writer, || {
            for line in lines() {
                while let Err(error) = stream().lock().write(&line) {
                    make_room(&error);
                    if error.accepted() > 0 {
                        break;
                    }
                }
            }
            while let Err(error) = stream().lock().flush() {
                make_room(&error);
            }
        });
        reader.read_to_end(&mut received).unwrap();
        assert!(refusals > 0 && received == lines().collect::<String>().as_bytes());
    }
}

#[test]
fn output_that_signals_interrupt_loses_nothing() {
    extern "C" fn ignore(_: i32) {}
    if !is_isolated("standard_streams::output_that_signals_interrupt_loses_nothing", "true") {
        return;
    }
    // SAFETY: the handler does nothing. With no `SA_RESTART`, a wait ends with `EINTR`.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = ignore as extern "C" fn(i32) as usize;
        libc::sigaction(libc::SIGUSR1, &action, std::ptr::null_mut());
        libc::sigemptyset(&mut action.sa_mask);
        libc::pthread_sigmask(libc::SIG_SETMASK, &action.sa_mask, std::ptr::null_mut());
    }
    for stream in [stdout as fn() -> Handle, c_stdout] {
        let (mut reader, writer) = std::io::pipe().unwrap();
        stop_blocking(&reader);
        let mut received = Vec::new();
        redirected(1, writer, || {
            let writing = std::thread::spawn(move || {
                lines().for_each(|line| _ = stream().lock().write(&line).unwrap());
                stream().lock().flush().unwrap();
            });
            while !writing.is_finished() {
                // SAFETY: the thread has not been joined.
                unsafe { libc::pthread_kill(writing.as_pthread_t(), libc::SIGUSR1) };
                std::thread::sleep(Duration::from_millis(1));
                let _ = Read::by_ref(&mut reader).take(3000).read_to_end(&mut received);
            }
            writing.join().unwrap();
        });
        reader.read_to_end(&mut received).unwrap();
        assert!(received == lines().collect::<String>().as_bytes());
    }
}

#[test]
fn a_full_disk_keeps_the_output_for_the_next_flush() {
    if !is_isolated("standard_streams::a_full_disk_keeps_the_output_for_the_next_flush", "true") {
        return;
    }
    for stream in [stdout, c_stdout] {
        let code = redirected(1, fs::File::create("/dev/full").unwrap(), || {
            stream().lock().write("kept").unwrap();
            stream().lock().flush().unwrap_err().raw_os_error()
        });
        let scratch = Scratch::absent();
        redirected(1, fs::File::create(&scratch.path).unwrap(), || stream().lock().flush())
            .unwrap();
        assert_eq!((code, scratch.contents()), (Some(libc::ENOSPC), b"kept".into()));
    }
}

#[test]
fn c_and_the_library_write_in_order() {
    if !is_isolated("standard_streams::c_and_the_library_write_in_order", "true") {
        return;
    }
    let scratch = Scratch::absent();
    redirected(1, fs::File::create(&scratch.path).unwrap(), || {
        for line in lines() {
            // SAFETY: the string ends with a NUL.
            unsafe { libc::puts(c"from C".as_ptr()) };
            c_stdout().lock().write(&line).unwrap();
        }
        c_stdout().lock().flush().unwrap();
    });
    let expected: String = lines().map(|line| format!("from C\n{line}")).collect();
    assert!(scratch.contents() == expected.as_bytes());
}

#[test]
fn a_refused_seek_does_not_make_a_write_go_over_that_of_others() {
    let name = "standard_streams::a_refused_seek_does_not_make_a_write_go_over_that_of_others";
    if !is_isolated(name, "true") {
        return;
    }
    for stream in [stdout, c_stdout] {
        let scratch = Scratch::absent();
        let mut other = fs::File::create(&scratch.path).unwrap();
        redirected(1, other.try_clone().unwrap(), || {
            stream().lock().write("a").unwrap();
            stream().lock().seek(SeekFrom::End(-5)).unwrap_err();
            // Past the largest file of some file systems. The others are brought back.
            if stream().lock().seek(SeekFrom::Start(i64::MAX as u64)).is_ok() {
                stream().lock().seek(SeekFrom::Start(1)).unwrap();
            }
            other.write_all(b"b").unwrap();
            stream().lock().write("c").unwrap();
            stream().lock().flush().unwrap();
        });
        assert_eq!(scratch.contents(), b"abc");
    }
}

#[test]
fn input_that_would_block_keeps_its_part_of_a_line() {
    if !is_isolated("standard_streams::input_that_would_block_keeps_its_part_of_a_line", "true") {
        return;
    }
    for stream in [stdin, c_stdin] {
        let (reader, mut writer) = std::io::pipe().unwrap();
        stop_blocking(&reader);
        redirected(0, reader, || {
            for piece in [&b"caf\xC3"[..], b"\xA9\r"] {
                writer.write_all(piece).unwrap();
                let error = stream().lock().readline().unwrap_err();
                assert_eq!(error.io_kind(), ErrorKind::WouldBlock);
            }
            writer.write_all(b"\n").unwrap();
            assert_eq!(line(&mut stream().lock()), "café\n");
        });
    }
}

#[test]
fn a_confined_script_cannot_seek_in_or_cut_a_stream_of_the_process() {
    let name = "standard_streams::a_confined_script_cannot_seek_in_or_cut_a_stream_of_the_process";
    if !is_isolated(name, "true") {
        return;
    }
    let log = tempfile::NamedTempFile::new().unwrap();
    redirected(1, log.reopen().unwrap(), || {
        for stream in [stdout, c_stdout] {
            stream().lock().write("host\n").unwrap();
            let policy = Policy::new().with_stdout(stream()).isolate_streams();
            assert!(policy.stdout().lock().canseek());
            let confined = policy.read_only().stdout();
            let mut file = confined.lock();
            let refusals = [file.seek(SeekFrom::Start(0)).map(drop), file.truncate()];
            assert_eq!(refusals.map(|it| it.unwrap_err().io_kind()), [ErrorKind::NotSeekable; 2]);
            file.write("script\n").and_then(|_| file.flush()).unwrap();
        }
    });
    assert_eq!(fs::read_to_string(log.path()).unwrap(), "host\nscript\n".repeat(2));
}
