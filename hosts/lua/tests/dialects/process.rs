//! What Lua states share with their process: its exit and its standard streams. Each test runs
//! itself again as a child.
#![allow(unsafe_code)]

use std::process::{Command, Stdio};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::SeqCst;
use std::{env, fs, ptr, thread};

use mlua::Lua;
use tempfile::TempDir;
use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;

/// Runs the calling test in a process and a folder of its own, with pipes as its streams, and
/// returns the folder. The test must pass there and write nothing to standard error. In that
/// process, this returns nothing.
fn in_child() -> Option<TempDir> {
    const MARK: &str = "UNCIL_IO_ISOLATED_TEST";
    if env::var_os(MARK).is_some() {
        // SAFETY: these calls take only numbers. They kill a child that hangs.
        unsafe {
            libc::signal(libc::SIGALRM, libc::SIG_DFL);
            libc::alarm(60);
        }
        return None;
    }
    // Tests for another processor are started through an emulator.
    let runner = format!("CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_RUNNER", env::consts::ARCH);
    let (runner, program) = (env::var(runner.to_uppercase()), env::current_exe().unwrap());
    let mut words = runner.iter().flat_map(|runner| runner.split_whitespace());
    let mut words = words.by_ref().chain(program.to_str());
    let (mut child, folder) = (Command::new(words.next().unwrap()), TempDir::new().unwrap());
    child.args(words).args(["--exact", thread::current().name().unwrap()]);
    let output = child.env(MARK, "1").current_dir(&folder).stdin(Stdio::piped()).output().unwrap();
    let has_passed = String::from_utf8_lossy(&output.stdout).contains("1 passed");
    assert!(has_passed && output.status.success() && output.stderr.is_empty(), "{output:?}");
    Some(folder)
}

fn with_module() -> Lua {
    let lua = Lua::new();
    lua.globals().set("io", uncil_io_lua::module(&lua).unwrap()).unwrap();
    lua
}

fn with_installed() -> Lua {
    let lua = Lua::new();
    uncil_io_lua::install(&lua, &Host::new(Mask::ALL), Dialect::default()).unwrap();
    lua
}

/// Makes, uses and closes a state of each kind, in another thread.
fn run_other_states() {
    let kind = |lua: Lua| lua.load("io.type(io.stdin)").eval::<String>().unwrap();
    let kinds = thread::spawn(move || [with_module(), with_installed()].map(kind));
    assert_eq!(kinds.join().unwrap(), ["file"; 2]);
}

#[test]
fn a_state_comes_and_goes_while_another_waits_on_our_streams() {
    if in_child().is_none() {
        use uncil_io::{c_stdin, c_stdout, stderr, stdin, stdout};
        let (_first, streams) = (with_module(), [stdin, stdout, stderr, c_stdin, c_stdout]);
        let streams = streams.map(|stream| stream());
        let _in_use = streams.each_ref().map(|stream| stream.lock());
        run_other_states();
    }
}

#[test]
fn a_state_comes_and_goes_while_c_waits_on_its_streams() {
    unsafe extern "C" {
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
        static mut stdin: *mut libc::FILE;
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
        static mut stdout: *mut libc::FILE;
        fn flockfile(stream: *mut libc::FILE);
        fn funlockfile(stream: *mut libc::FILE);
    }
    if in_child().is_none() {
        // SAFETY: the C library keeps its standard streams valid, and this thread unlocks them.
        unsafe {
            [stdin, stdout].into_iter().for_each(|stream| flockfile(stream));
            run_other_states();
            [stdin, stdout].into_iter().for_each(|stream| funlockfile(stream));
        }
    }
}

#[test]
fn finalizers_can_use_files_when_an_exit_handler_closes_the_state() {
    static STATE: AtomicPtr<Lua> = AtomicPtr::new(ptr::null_mut());
    extern "C" fn close_state() {
        // SAFETY: the test has stored a box there, and this runs once.
        drop(unsafe { Box::from_raw(STATE.load(SeqCst)) });
    }
    if let Some(folder) = in_child() {
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        return assert_eq!(["log", "piped"].map(read), ["one, two, three", "early, late"]);
    }
    // Handlers run in reverse order, so this one runs after the library's.
    // SAFETY: a panic in it aborts.
    unsafe { libc::atexit(close_state) };
    fs::write("lines", "one\ntwo\nthree\n").unwrap();
    let (lua, script) = (
        with_installed(),
        r#"local lines, log, pipe = io.open("lines"), io.open("log", "w"), io.popen("cat > piped", "w")
        log:write(lines:read(), ", ")
        pipe:write("early, ")
        LAST = setmetatable({}, { __gc = function()
            log:write(lines:read(), ", ", lines:read("a"):sub(1, -2))
            pipe:write("late")
        end })"#,
    );
    lua.load(script).exec().unwrap();
    STATE.store(Box::into_raw(Box::new(lua)), SeqCst);
}
