//! Running the interpreter.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

const INTERPRETER: Option<&str> = option_env!("UNCIL_INTERPRETER");

/// The folder of a fresh build of the shared library, which `cargo test` does not make by itself.
static LIBRARY_FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("..");
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--package", env!("CARGO_PKG_NAME"), "--target-dir"]).arg(&target);
    let outcome = run_within(Duration::from_secs(1800), &mut build);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    target.join("debug")
});

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// Runs `command`, and kills it if it has not ended in `time`. Its output goes to files, since a
/// pipe would have to be read during the wait.
pub(crate) fn run_within(time: Duration, command: &mut Command) -> Outcome {
    let files = [(); 2].map(|()| tempfile::tempfile().unwrap());
    let [stdout, stderr] = files.each_ref().map(|file| file.try_clone().unwrap());
    let mut child = command.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn().unwrap();
    let deadline = Instant::now() + time;
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    let status = child.wait().unwrap().code();
    let [stdout, stderr] = files.map(|mut file| {
        let mut text = String::new();
        file.rewind().and_then(|()| file.read_to_string(&mut text)).unwrap();
        text
    });
    Outcome { status, stdout, stderr }
}

/// Runs the script at `path` in `folder`, after the shell command `setup`.
pub(crate) fn interpret(folder: &Path, setup: &str, path: &Path) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}\nexec \"$0\" \"$1\"")]);
    shell.arg(INTERPRETER.expect("UNCIL names the interpreter")).arg(path);
    shell.env("LD_LIBRARY_PATH", &*LIBRARY_FOLDER).current_dir(folder);
    run_within(Duration::from_secs(120), &mut shell)
}
