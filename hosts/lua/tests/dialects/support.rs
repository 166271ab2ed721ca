//! A Lua state with a folder and standard streams of its own.

use std::ffi::CString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fs, process, thread};

use mlua::Lua;
use tempfile::TempDir;
use uncil_io::module::{Host, Mask, Policy};
use uncil_io::{Buffering, Memory, NEWLINE, Options};
use uncil_io_lua::{CPolicy, Dialect};

pub(crate) const PRELUDE: &str = include_str!("prelude.lua");

/// Ends the tests unless its result is dropped within five minutes. Nothing else could stop a
/// script that waits for a child or a lock.
#[must_use]
pub(crate) fn deadline() -> impl Sized {
    let (guard, dropped) = mpsc::channel::<()>();
    let test = thread::current().name().unwrap_or("a test").to_owned();
    thread::spawn(move || {
        if dropped.recv_timeout(Duration::from_secs(300)) == Err(RecvTimeoutError::Timeout) {
            let _ = writeln!(io::stderr(), "{test} hangs");
            process::abort();
        }
    });
    guard
}

/// Installs `policy` through the C interface. The error is the message that a C host would get.
#[expect(unsafe_code, reason = "this is a foreign interface")]
pub(crate) fn install_as_c_host(lua: &Lua, policy: &CPolicy) -> Result<(), String> {
    let mut status = 0;
    // SAFETY: the state is this thread's, and no test's policy has a callback.
    let message: mlua::Result<Option<String>> =
        unsafe { lua.exec_raw((), |state| status = uncil_io_lua::install_from_c(state, policy)) };
    let message = message.unwrap();
    assert_eq!(status != 0, message.is_some());
    message.map_or(Ok(()), Err)
}

pub(crate) struct Script {
    pub(crate) lua: Lua,
    pub(crate) host: Host,
    pub(crate) folder: TempDir,
    stdout: Memory,
    stderr: Memory,
}

impl Script {
    /// Rooted in the folder.
    pub(crate) fn new(dialect: Dialect, stdin: &[u8]) -> Self {
        Self::with_policy(dialect, stdin, |folder| Policy::new().with_root(folder).unwrap())
    }

    /// The global `FOLDER` is the path of the folder, with a slash at its end.
    pub(crate) fn with_policy(
        dialect: Dialect,
        stdin: &[u8],
        policy: impl FnOnce(PathBuf) -> Policy,
    ) -> Self {
        let (folder, stdout, stderr) = (TempDir::new().unwrap(), Memory::new(), Memory::new());
        let output = Options::new().mode("w").buffering(Buffering::Size(0));
        let policy = policy(folder.path().into())
            .with_stdin(Options::new().wrap_reader(std::io::Cursor::new(stdin.to_vec())).unwrap())
            .with_stdout(output.wrap(stdout.clone()).unwrap())
            .with_stderr(output.wrap(stderr.clone()).unwrap());
        let lua = Lua::new();
        lua.load(PRELUDE).exec().unwrap();
        lua.globals().set("FOLDER", folder.path().join("")).unwrap();
        let host = Host::with_policy(Mask::ALL, policy);
        uncil_io_lua::install(&lua, &host, dialect).unwrap();
        Self { lua, host, folder, stdout, stderr }
    }

    /// A state whose policy is set as a C host would, rooted at what `root` makes in the folder.
    /// Its streams are those of the process, so `host` and the captured output are not in use.
    pub(crate) fn of_c_host(flags: u32, root: impl FnOnce(PathBuf) -> PathBuf) -> Self {
        let (lua, folder) = (Lua::new(), TempDir::new().unwrap());
        lua.load(PRELUDE).exec().unwrap();
        lua.globals().set("FOLDER", folder.path().join("")).unwrap();
        let root = CString::new(root(folder.path().into()).to_str().unwrap()).unwrap();
        install_as_c_host(&lua, &CPolicy { root: root.as_ptr(), flags, ..CPolicy::default() })
            .unwrap();
        Self { lua, host: Host::default(), folder, stdout: Memory::new(), stderr: Memory::new() }
    }

    pub(crate) fn given(self, name: &str, bytes: &[u8]) -> Self {
        fs::write(self.folder.path().join(name), bytes).unwrap();
        self
    }

    #[track_caller]
    pub(crate) fn run(self, code: &str) -> Self {
        let _deadline = deadline();
        if let Err(error) = self.lua.load(code).set_name("=script").exec() {
            panic!("{error}");
        }
        self
    }

    pub(crate) fn file(&self, name: &str) -> Vec<u8> {
        fs::read(self.folder.path().join(name)).unwrap()
    }

    pub(crate) fn stdout(&self) -> String {
        with_lf(&self.stdout)
    }

    pub(crate) fn stderr(&self) -> String {
        with_lf(&self.stderr)
    }
}

/// The text in `memory`, whose line ends must be those of this platform.
fn with_lf(memory: &Memory) -> String {
    let text = String::from_utf8(memory.contents()).unwrap();
    assert_eq!(text.matches('\n').count(), text.matches(NEWLINE).count());
    text.replace(NEWLINE, "\n")
}
