//! Both programs on a pseudo-terminal, which `script` from util-linux provides.

use std::io::Read;
use std::process::Stdio;

use crate::running::{Running, Start};
use crate::support::Shell;

struct Terminal(Running);

impl Terminal {
    fn run(shell: &Shell, command: &str) -> Self {
        let mut script =
            shell.command(&format!("TERM=xterm exec script -qec '{command}' /dev/null"));
        Self(script.stdin(Stdio::piped()).stdout(Stdio::piped()).start())
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        let (mut seen, mut byte) = (Vec::new(), [0]);
        while !seen.ends_with(text.as_bytes()) {
            let len = self.0.stdout.as_mut().unwrap().read(&mut byte).unwrap();
            assert!(len > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&seen));
            seen.push(byte[0]);
        }
    }

    #[cfg(feature = "lua")]
    fn press(&mut self, keys: &str) {
        std::io::Write::write_all(self.0.stdin.as_mut().unwrap(), keys.as_bytes()).unwrap();
    }
}

#[test]
#[cfg(feature = "lua")]
#[cfg_attr(not(target_os = "linux"), ignore = "needs util-linux")]
fn a_prompt_shows_and_the_end_of_input_is_not_sticky() {
    let script = br#"
        io.write("name? ")
        io.write("hello ", io.read(), "\n")
        print(io.read(), io.stdin:canseek())
        print(io.read("a"):upper())
    "#;
    let shell = Shell::with(&[("s.lua", script)]);
    let mut terminal = Terminal::run(&shell, "uio-lua s.lua");
    terminal.wait_for("name? ");
    for (keys, answer) in [("you\n", "hello you"), ("\x04", "nil\tfalse"), ("more\n\x04", "MORE")] {
        terminal.press(keys);
        terminal.wait_for(answer);
    }
    assert!(terminal.0.wait().unwrap().success());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs util-linux")]
fn a_long_conversion_to_a_file_shows_progress() {
    let shell = Shell::with(&[]);
    let mut terminal = Terminal::run(
        &shell,
        "stty cols 80 rows 24; (echo a; sleep 1; echo b; sleep 1; echo c) | uio cat -o out",
    );
    terminal.wait_for("B/s");
    assert!(terminal.0.wait().unwrap().success());
    assert_eq!(shell.read("out"), b"a\nb\nc\n");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs util-linux")]
fn a_long_conversion_of_a_folder_shows_progress() {
    let shell = Shell::with(&[]);
    // Their report overfills the pipe, so the run lasts until that is read.
    (0..500).for_each(|number| shell.write(&format!("d/{number:0250}"), b"\r\n"));
    let command = "stty cols 80 rows 24; uio convert --newline lf d | (head -n 1; sleep 1; tail)";
    let mut terminal = Terminal::run(&shell, command);
    terminal.wait_for("/500 files");
    terminal.wait_for("500 converted");
    assert!(terminal.0.wait().unwrap().success());
}
