//! What `uio-lua` does in the way of its platform. These tests need no shell.

use crate::running::Start;
use crate::support::{Outcome, Shell};

fn lua(shell: &Shell, code: &str) -> Outcome {
    shell.program("uio-lua").args(["-e", code]).finish().into()
}

/// `text`, with the line ends of this platform.
fn native(text: &str) -> Vec<u8> {
    text.replace('\n', if cfg!(windows) { "\r\n" } else { "\n" }).into()
}

#[test]
fn text_mode_writes_native_line_ends_and_b_turns_that_off() {
    let shell = Shell::with(&[]);
    let code = r#"for name, mode in pairs{ text = "w", binary = "wb" } do
        io.open(name, mode):write("a\n", 1, "\n"):write("b", "\n"):close()
        io.open(name .. ".latin1", mode, "latin1"):write("a\n"):close()
    end
    print("printed") io.write("written\n") io.stdout:setbinary(true):write("raw\n")"#;
    let printed = lua(&shell, code).success().stdout;
    assert_eq!(printed, [native("printed\nwritten\n"), b"raw\n".into()].concat());
    assert_eq!(shell.read("text"), native("a\n1\nb\n"));
    assert_eq!(shell.read("text.latin1"), native("a\n"));
    assert_eq!(shell.read("binary"), b"a\n1\nb\n");
    assert_eq!(shell.read("binary.latin1"), b"a\n");
}

#[test]
fn text_mode_reads_native_line_ends_and_b_turns_that_off() {
    let shell = Shell::with(&[("a", &native("1\n2\n3\n4\n5\n6\r7\n"))]);
    let code = r#"local f = io.open("a")
    io.stdout:setbinary(true)
    io.write(f:read("l"), "|", f:read("L"), "|", f:peek(2), "|", f:read(2), "|", f:readuntil("\n"), "|")
    io.write(f:read(1), f:read(1), "|", f:read("a"), "|", io.open("a", "rb"):read("L"))"#;
    let expected = [b"1|2\n|3\n|3\n|4\n|5\n|6\r7\n|".into(), native("1\n")].concat();
    assert_eq!(lua(&shell, code).success().stdout, expected);
}

#[test]
fn the_shell_gets_a_command_as_it_is() {
    let code = r#"local pipe = io.popen([[echo "a b"]])
    print(pipe:read("a") == (package.config:sub(1, 1) == "/" and 'a b\n' or '"a b"\n'), io.popen("exit 3"):close())"#;
    assert_eq!(lua(&Shell::with(&[]), code).success().stdout, native("true\tnil\texit\t3\n"));
}

#[test]
fn files_that_are_open_at_exit_are_flushed() {
    for ending in ["", "os.exit(0)", "os.exit(0, true)"] {
        let shell = Shell::with(&[]);
        let code = format!("f = io.open('a', 'w'):write('file') io.write('out') {ending}");
        assert_eq!(lua(&shell, &code).success().stdout, b"out");
        assert_eq!(shell.read("a"), b"file");
    }
}

#[test]
fn failures_have_the_words_and_numbers_of_c() {
    let code = r#"print(io.open("none")) print(io.open("a", "w"):read())"#;
    let expected = "nil\tnone: No such file or directory\t2\nnil\tBad file descriptor\t9\n";
    assert_eq!(lua(&Shell::with(&[]), code).success().stdout, native(expected));
}
