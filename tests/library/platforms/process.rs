//! The standard streams and the exit of a process. Each test runs itself as the child.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};
use std::io::Write;
use std::{env, fs, process};

use uncil_io::{Handle, NEWLINE, Options, c_stdin, c_stdout, stdin, stdout};

use crate::support::{Scratch, again, all, assert_passes, deadline, line, named};

unsafe extern "C" {
    fn exit(status: c_int) -> !;
    fn getchar() -> c_int;
    fn puts(line: *const c_char) -> c_int;
}

#[test]
fn open_files_keep_their_data_however_the_process_exits() {
    let _deadline = deadline();
    let name = "platforms::process::open_files_keep_their_data_however_the_process_exits";
    for way in ["return", "Rust's exit", "from a thread", "C's exit"] {
        let Some(mut child) = again(name) else {
            let file = named("iso-2022-jp").mode("w").open(env::var_os("FILE").unwrap());
            let handles = [file, uncil_io::tempfile(true)].map(|file| Handle::new(file.unwrap()));
            handles[0].lock().write("あ").unwrap();
            let temporary = handles[1].lock().path().unwrap().display().to_string();
            stdout().lock().write(&format!("<{temporary}")).unwrap();
            // Its flush at exit calls into the C library, which must still be there.
            c_stdout().lock().write("").unwrap();
            std::mem::forget(handles);
            return match &*env::var("WAY").unwrap() {
                "Rust's exit" => process::exit(0),
                "from a thread" => std::thread::spawn(|| process::exit(0)).join().unwrap(),
                // SAFETY: the process runs no other test.
                "C's exit" => unsafe { exit(0) },
                _ => {}
            };
        };
        let scratch = Scratch::absent();
        let output = child.env("FILE", &scratch.path).env("WAY", way).output().unwrap();
        assert!(output.status.success(), "{way}");
        assert_eq!(scratch.contents(), b"\x1B$B$\"\x1B(B", "{way}");
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(!fs::exists(printed.rsplit_once('<').expect(way).1).unwrap(), "{way}");
    }
}

#[test]
fn output_keeps_its_bytes_and_its_order_with_that_of_c() {
    let _deadline = deadline();
    let name = "platforms::process::output_keeps_its_bytes_and_its_order_with_that_of_c";
    let Some(child) = again(name) else {
        // SAFETY: the string ends with a NUL.
        unsafe { puts(c"from C".as_ptr()) };
        let output = c_stdout();
        output.lock().writeline("é").unwrap();
        output.lock().setbinary(true).unwrap();
        output.lock().write(b"\x1A\n|").unwrap();
        return output.lock().flush().unwrap();
    };
    let (mut pipe, mut child) = Options::new().mode("rb").popen(child).unwrap();
    assert!(!pipe.canseek());
    let printed = String::from_utf8(pipe.readall_blob().unwrap().unwrap().into()).unwrap();
    assert!(printed.contains(&format!("from C{NEWLINE}é{NEWLINE}\x1A\n|")), "{printed:?}");
    assert!(child.wait().unwrap().success());
}

#[test]
fn input_keeps_its_bytes_and_takes_turns_with_c() {
    const INPUT: &[u8] = b"one\r\n#\x1A\r\n\0";
    let _deadline = deadline();
    for is_file in [true, false] {
        let name = "platforms::process::input_keeps_its_bytes_and_takes_turns_with_c";
        let Some(mut child) = again(name) else {
            let input = c_stdin();
            assert_eq!(input.lock().canseek().to_string(), env::var("IS_FILE").unwrap());
            assert_eq!(line(&mut input.lock()), "one\n");
            // SAFETY: the call takes nothing.
            assert_eq!(unsafe { getchar() }, i32::from(b'#'));
            input.lock().setbinary(true).unwrap();
            return assert_eq!(input.lock().readall_blob().unwrap().unwrap(), &b"\x1A\r\n\0"[..]);
        };
        let (scratch, (reader, mut writer)) = (Scratch::with(INPUT), std::io::pipe().unwrap());
        writer.write_all(INPUT).unwrap();
        drop(writer);
        match is_file {
            true => child.stdin(fs::File::open(&scratch.path).unwrap()),
            false => child.stdin(reader),
        };
        assert_passes(child.env("IS_FILE", is_file.to_string()));
    }
}

#[test]
fn input_from_a_file_can_seek() {
    let Some(mut child) = again("platforms::process::input_from_a_file_can_seek") else {
        for input in [stdin(), c_stdin()] {
            input.lock().seek(std::io::SeekFrom::Start(3)).unwrap();
            assert_eq!(line(&mut input.lock()), "b\n");
            assert_eq!(input.lock().tell().unwrap(), 6);
            assert_eq!(all(&mut input.lock()), "c");
        }
        return;
    };
    let scratch = Scratch::with(b"a\r\nb\r\nc");
    assert_passes(child.stdin(fs::File::open(&scratch.path).unwrap()));
}
