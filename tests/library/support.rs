//! Short ways to make files and look at them.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{self, Command};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, thread};

use tempfile::TempDir;
use uncil_io::{ErrorKind, File, Memory, Options, Result};

use crate::model::device::Scripted;

pub(crate) fn named(encoding: &str) -> Options {
    Options::new().encoding(encoding)
}

/// A seekable file with these bytes.
pub(crate) fn over(bytes: &[u8], options: Options) -> File {
    options.wrap(Memory::from(bytes)).unwrap()
}

/// A stream that gives these bytes `chunk` at a time.
pub(crate) fn trickle(bytes: &[u8], chunk: usize, options: Options) -> File {
    options.wrap(Scripted::new(bytes, false, &[chunk])).unwrap()
}

/// What `work` leaves in a file that had `bytes`, once it is closed.
pub(crate) fn after(bytes: &[u8], options: Options, work: impl FnOnce(&mut File)) -> Vec<u8> {
    let memory = Memory::from(bytes);
    let mut file = options.wrap(memory.clone()).unwrap();
    work(&mut file);
    file.close().unwrap();
    memory.contents()
}

pub(crate) fn line(file: &mut File) -> String {
    file.readline_text().unwrap().expect("a line")
}

pub(crate) fn all(file: &mut File) -> String {
    file.readall_text().unwrap().unwrap_or_default()
}

/// Each line, and the offset after it.
pub(crate) fn lines_and_offsets(file: &mut File) -> Vec<(String, u64)> {
    std::iter::from_fn(|| Some((file.readline_str().unwrap()?.to_owned(), file.offset().unwrap())))
        .collect()
}

#[track_caller]
pub(crate) fn kind<T>(result: Result<T>) -> ErrorKind {
    result.err().expect("an error").kind()
}

#[track_caller]
pub(crate) fn message<T>(result: Result<T>) -> String {
    result.err().expect("an error").to_string()
}

/// A file on disk, in a folder of its own.
pub(crate) struct Scratch {
    pub(crate) path: PathBuf,
    pub(crate) folder: TempDir,
}

impl Scratch {
    pub(crate) fn absent() -> Self {
        let folder = TempDir::new().unwrap();
        Self { path: folder.path().join("file"), folder }
    }

    pub(crate) fn with(bytes: &[u8]) -> Self {
        let scratch = Self::absent();
        fs::write(&scratch.path, bytes).unwrap();
        scratch
    }

    pub(crate) fn open(&self, mode: &str) -> File {
        uncil_io::open(&self.path, mode).unwrap()
    }

    pub(crate) fn contents(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap()
    }

    /// Adds to the file as another program would.
    pub(crate) fn grow(&self, bytes: &[u8]) {
        let mut file = fs::File::options().append(true).open(&self.path).unwrap();
        file.write_all(bytes).unwrap();
    }
}

/// How long a child process may take: far longer than any needs, even under an emulator.
pub(crate) const CHILD_SECONDS: u32 = 120;

/// Ends the tests unless its result is dropped in time. Every test that waits for a child, a thread
/// or a pipe holds one, since nothing else can end such a wait.
#[must_use]
pub(crate) fn deadline() -> impl Sized {
    // A child that hangs gives up first, so that only its own test fails.
    abort_after(2 * CHILD_SECONDS)
}

fn abort_after(seconds: u32) -> mpsc::Sender<()> {
    let (test, (alive, dropped)) = (thread::current(), mpsc::channel());
    thread::spawn(move || {
        let limit = Duration::from_secs(seconds.into());
        if dropped.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            // The harness would keep what `eprintln!` prints until the test ends.
            let _ = writeln!(io::stderr(), "{} is past its deadline", test.name().unwrap_or("?"));
            process::abort();
        }
    });
    alive
}

/// A command that runs the test `name` again, alone in its process. There, this gives nothing.
pub(crate) fn again(name: &str) -> Option<Command> {
    through(&[], name)
}

/// Runs the test `name` again in a process of its own, after the shell command `setup`. Returns
/// true in that process, which is to do the work.
pub(crate) fn is_isolated(name: &str, setup: &str) -> bool {
    let shell = ["sh", "-c", &format!(r#"{setup} && exec "$@""#), "sh"];
    through(&shell, name).map(|mut child| assert_passes(&mut child)).is_none()
}

fn through(launcher: &[&str], name: &str) -> Option<Command> {
    const MARK: &str = "UNCIL_IO_ISOLATED_TEST";
    if env::var_os(MARK).is_some() {
        // It is never dropped, since the exit can hang too.
        std::mem::forget(abort_after(CHILD_SECONDS));
        return None;
    }
    let (emulator, program) = (emulator().unwrap_or_default(), env::current_exe().unwrap());
    let words = launcher.iter().copied().chain(emulator.split_whitespace());
    let mut words = words.chain([program.to_str().unwrap(), "--exact", name]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words).env(MARK, "1");
    Some(command)
}

/// The command that Cargo was told to run these tests with, if they are for another processor.
pub(crate) fn emulator() -> Option<String> {
    let runner = format!("CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_RUNNER", env::consts::ARCH);
    env::var(runner.to_uppercase()).ok().filter(|_| cfg!(target_os = "linux"))
}

#[track_caller]
pub(crate) fn assert_passes(test: &mut Command) {
    let _deadline = deadline();
    let output = test.output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("1 passed"), "{}\n{report}", output.status);
}
