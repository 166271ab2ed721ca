//! Runs shell commands in a folder of their own, with the programs on the PATH.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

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
}

pub(crate) fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures")
}

pub(crate) fn prose(language: &str) -> String {
    fs::read_to_string(fixtures().join(format!("prose/{language}.txt"))).unwrap()
}

impl Shell {
    /// `$F` is the folder of fixtures.
    pub(crate) fn with(files: &[(&str, &[u8])]) -> Self {
        let shell = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, bytes)| fs::write(shell.path(name), bytes).unwrap());
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, script: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_uio")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(&self.0).env("PATH", path).env("F", fixtures());
        command.env_remove("LUA_INIT").stdin(Stdio::null());
        command
    }

    pub(crate) fn run(&self, script: &str) -> Outcome {
        let output = self.command(script).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into();
        Outcome { status: output.status.code(), stdout: output.stdout, stderr }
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
