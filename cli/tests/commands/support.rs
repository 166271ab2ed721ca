//! Runs the programs, directly or from `sh`, in a folder of their own.

use std::io::Write;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use std::{env, fs, thread};

use tempfile::TempDir;

use crate::running::Start;

/// The folder that has the programs.
static PROGRAMS: LazyLock<PathBuf> = LazyLock::new(|| {
    let built = Path::new(env!("CARGO_BIN_EXE_uio")).parent().unwrap();
    emulator().map_or_else(|| built.into(), |emulator| launchers(&emulator, built))
});

/// The command through which Cargo runs Linux programs for another processor, if it has one.
fn emulator() -> Option<String> {
    let target = format!("CARGO_TARGET_{}_UNKNOWN_LINUX_", env::consts::ARCH.to_uppercase());
    let is_runner = |name: &str| name.starts_with(&target) && name.ends_with("_RUNNER");
    env::vars().find(|(name, _)| cfg!(target_os = "linux") && is_runner(name)).map(|found| found.1)
}

/// A folder of scripts that start the programs in `built` through `emulator`.
fn launchers(emulator: &str, built: &Path) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("launchers");
    fs::create_dir_all(&folder).unwrap();
    for name in ["uio", "uio-lua"] {
        let script =
            format!("#!/bin/sh\nexec {emulator} '{}' \"$@\"\n", built.join(name).display());
        fs::write(folder.join(name), script).unwrap();
        assert!(Command::new("chmod").arg("+x").arg(folder.join(name)).finish().status.success());
    }
    folder
}

pub(crate) struct Shell(TempDir);

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// The lines of a report, with `/` in its paths on every system.
    pub(crate) fn lines(&self) -> Vec<String> {
        self.text().lines().map(|line| line.replace(MAIN_SEPARATOR, "/")).collect()
    }

    #[track_caller]
    pub(crate) fn success(self) -> Self {
        assert_eq!((self.status, &*self.stderr), (Some(0), ""));
        self
    }

    /// Asserts that the status is 1, and that standard error has `words`, where `/` stands for the
    /// system's separator too.
    #[track_caller]
    pub(crate) fn failure(self, words: &str) -> Self {
        let has_words =
            self.stderr.contains(words) || self.stderr.replace(MAIN_SEPARATOR, "/").contains(words);
        assert!(self.status == Some(1) && has_words, "no {words:?} in {self:?}");
        self
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8_lossy(&output.stderr).replace("\r\n", "\n");
        Self { status: output.status.code(), stdout: output.stdout, stderr }
    }
}

pub(crate) fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures")
}

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixtures().join(format!("{name}.txt"))).unwrap()
}

pub(crate) fn prose(language: &str) -> String {
    fs::read_to_string(fixtures().join(format!("prose/{language}.txt"))).unwrap()
}

/// The start of a PNG image, which has a CRLF and an LF.
pub(crate) const IMAGE: &[u8] = b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x02\0\0\0\x02\x08\x02\0\0\0";

/// `a` and a line feed, in UTF-16 with a BOM.
pub(crate) const WIDE: &[u8] = b"\xFF\xFEa\0\n\0";

/// Too short to tell `xè` from `xč` and others.
pub(crate) const DOUBTFUL: &[u8] = b"x\xE8\n";

impl Shell {
    /// `$F` is the folder of fixtures.
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let shell = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, bytes)| shell.write(name, bytes));
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, bytes: &[u8]) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The sorted names in a folder.
    pub(crate) fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        let mut names: Vec<_> = entries.map(|it| it.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `uio` or `uio-lua`, with no shell before it.
    pub(crate) fn program(&self, name: &str) -> Command {
        self.prepare(Command::new(PROGRAMS.join(name)))
    }

    /// Runs `uio` with the words of `arguments`.
    pub(crate) fn uio(&self, arguments: &str) -> Outcome {
        self.program("uio").args(arguments.split_whitespace()).finish().into()
    }

    /// Runs `uio` with `input` on a pipe.
    pub(crate) fn pipe(&self, input: &[u8], arguments: &str) -> Outcome {
        let mut uio = self.program("uio");
        uio.args(arguments.split_whitespace()).stdin(Stdio::piped());
        let mut child = uio.stdout(Stdio::piped()).stderr(Stdio::piped()).start();
        let mut stdin = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // This fails if the program stops early, which its outcome shows.
            scope.spawn(move || stdin.write_all(input));
            child.output().into()
        })
    }

    pub(crate) fn command(&self, script: &str) -> Command {
        let path = format!("{}:{}", PROGRAMS.display(), env::var("PATH").unwrap());
        let mut command = self.prepare(Command::new("sh"));
        command.args(["-c", script]).env("PATH", path).env("F", fixtures());
        command
    }

    fn prepare(&self, mut command: Command) -> Command {
        command.current_dir(&self.0).env_remove("LUA_INIT").stdin(Stdio::null());
        command
    }

    pub(crate) fn run(&self, script: &str) -> Outcome {
        self.command(script).finish().into()
    }

    /// The output of a command that must succeed and have nothing to complain of.
    #[track_caller]
    pub(crate) fn quietly(&self, script: &str) -> String {
        let outcome = self.run(script);
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{script}");
        outcome.text().into()
    }
}

pub(crate) fn run(script: &str) -> Outcome {
    Shell::with(&[]).run(script)
}

#[track_caller]
pub(crate) fn quietly(script: &str) -> String {
    Shell::with(&[]).quietly(script)
}

/// Runs `uio` with `input` on a pipe.
pub(crate) fn pipe(input: impl AsRef<[u8]>, arguments: &str) -> Outcome {
    Shell::with(&[]).pipe(input.as_ref(), arguments)
}

/// The text in UTF-16LE, by the standard library's encoder.
pub(crate) fn utf16le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The text in ISO 8859-1, whose bytes are the first 256 code points.
pub(crate) fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}
