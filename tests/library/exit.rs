//! What becomes of handles that are still open when a process exits.
#![allow(unsafe_code)]

use std::os::fd::AsRawFd;
use std::sync::Mutex;
use std::{env, fs, io, process};

use uncil_io::{Device, Handle, OnLoss, Options};

use crate::support::{CHILD_SECONDS, Scratch, again, deadline, is_isolated, named};

/// Runs `work` in a forked child, which then exits with all that `work` returns still alive.
/// Returns the child's exit status.
fn status_of<T>(work: impl FnOnce() -> T) -> i32 {
    let mut status = -1;
    // SAFETY: the process runs no other test, so no other thread holds a lock.
    unsafe {
        match libc::fork() {
            0 => {
                // A child that hangs is killed, which ends the wait for it.
                libc::signal(libc::SIGALRM, libc::SIG_DFL);
                libc::alarm(CHILD_SECONDS);
                let _alive = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
                    .unwrap_or_else(|_| libc::abort());
                libc::exit(0)
            }
            child => libc::waitpid(child, &mut status, 0),
        };
    }
    assert!(libc::WIFEXITED(status), "signal {}", libc::WTERMSIG(status));
    libc::WEXITSTATUS(status)
}

fn in_child<T>(work: impl FnOnce() -> T) {
    assert_eq!(status_of(work), 0);
}

/// Registers an exit handler, and returns the place for its work. Handlers run in reverse order,
/// so if no handle has been made yet, this one runs after the library's.
fn late_handler() -> impl FnOnce(Box<dyn FnOnce() + Send>) {
    static WORK: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);
    extern "C" fn run() {
        WORK.lock().unwrap().take().unwrap()();
    }
    // SAFETY: a panic in `run` aborts.
    unsafe { libc::atexit(run) };
    |work| *WORK.lock().unwrap() = Some(work)
}

fn holding(scratch: &Scratch, text: &str) -> Handle {
    let handle = Handle::new(scratch.open("a"));
    handle.lock().write(text).unwrap();
    handle
}

#[test]
fn a_forked_child_flushes_only_what_it_wrote() {
    if !is_isolated("exit::a_forked_child_flushes_only_what_it_wrote", "true") {
        return;
    }
    let [parents, shared, childs] = [(); 3].map(|()| Scratch::absent());
    let (untouched, inherited) = (holding(&parents, "parent"), holding(&shared, ""));
    let temporary = Handle::new(uncil_io::tempfile(true).unwrap());
    in_child(|| {
        inherited.lock().write("inherited").unwrap();
        temporary.lock().write(b"used").unwrap();
        holding(&childs, "child")
    });
    drop(untouched);
    assert_eq!(
        [parents, shared, childs].map(|file| file.contents()),
        [&b"parent"[..], b"inherited", b"child"]
    );
    assert!(temporary.lock().path().unwrap().exists(), "its name is the parent's to remove");
}

#[test]
fn a_device_that_panics_at_exit_costs_no_other_file_its_data() {
    struct Panics;

    impl Device for Panics {
        fn flush(&mut self) -> io::Result<()> {
            panic!("in flush")
        }
    }

    if is_isolated("exit::a_device_that_panics_at_exit_costs_no_other_file_its_data", "true") {
        let scratch = Scratch::absent();
        let panics = || Handle::new(Options::new().mode("w").wrap(Panics).unwrap());
        in_child(|| (panics(), holding(&scratch, "kept"), panics()));
        assert_eq!(scratch.contents(), b"kept");
    }
}

#[test]
fn a_handle_that_is_in_use_does_not_hold_up_the_exit() {
    if is_isolated("exit::a_handle_that_is_in_use_does_not_hold_up_the_exit", "true") {
        let [busy, idle] = [(); 2].map(|()| Scratch::absent());
        in_child(|| {
            let handles = (holding(&idle, "kept"), holding(&busy, "lost"));
            std::mem::forget(handles.1.lock());
            handles
        });
        assert_eq!([idle.contents(), busy.contents()], [&b"kept"[..], b""]);
    }
}

#[test]
fn a_later_exit_handler_can_use_and_open_files() {
    if !is_isolated("exit::a_later_exit_handler_can_use_and_open_files", "true") {
        return;
    }
    let [early, late, names] = [(); 3].map(|()| Scratch::absent());
    let (late_path, names_path) = (late.path.clone(), names.path.clone());
    let japanese = named("iso-2022-jp").mode("w");
    in_child(|| {
        let at_exit = late_handler();
        let early = Handle::new(japanese.open(&early.path).unwrap());
        let temporary = Handle::new(uncil_io::tempfile(true).unwrap());
        early.lock().write("a").unwrap();
        at_exit(Box::new(move || {
            let late = Handle::new(japanese.open(late_path).unwrap());
            let temporaries = [temporary, Handle::new(uncil_io::tempfile(true).unwrap())];
            for file in [&early, &late] {
                file.lock().write("あ").unwrap();
            }
            let paths = temporaries.each_ref().map(|file| {
                file.lock().write(b"still open").unwrap();
                file.lock().path().unwrap().display().to_string()
            });
            fs::write(names_path, paths.join("\n")).unwrap();
            std::mem::forget((early, late, temporaries));
        }));
    });
    assert_eq!([early.contents(), late.contents()], [&b"a\x1B$B$\"\x1B(B"[..], b"\x1B$B$\"\x1B(B"]);
    let names = fs::read_to_string(&names.path).unwrap();
    assert_eq!(names.lines().map(|name| fs::exists(name).unwrap()).collect::<Vec<_>>(), [false; 2]);
}

#[test]
fn after_the_flush_at_exit_no_write_waits() {
    if !is_isolated("exit::after_the_flush_at_exit_no_write_waits", "true") {
        return;
    }
    let scratch = Scratch::absent();
    in_child(|| {
        let (at_exit, handle) = (late_handler(), holding(&scratch, "early"));
        at_exit(Box::new(move || {
            handle.lock().write(", late").unwrap();
            // SAFETY: this only ends the process, with no further handler.
            unsafe { libc::_exit(0) }
        }));
    });
    assert_eq!(scratch.contents(), b"early, late");
}

#[test]
fn a_thread_that_writes_on_does_not_hold_up_the_exit() {
    // Not in a forked child, where QEMU 7 cannot start a thread.
    let Some(mut child) = again("exit::a_thread_that_writes_on_does_not_hold_up_the_exit") else {
        let busy = Handle::new(uncil_io::open("/dev/null", "w").unwrap());
        std::thread::spawn(move || while busy.lock().write("x").is_ok() {});
        let idle = Handle::new(uncil_io::open(env::var_os("IDLE_FILE").unwrap(), "w").unwrap());
        idle.lock().write("kept").unwrap();
        process::exit(0)
    };
    let (scratch, _deadline) = (Scratch::absent(), deadline());
    let status = child.env("IDLE_FILE", &scratch.path).output().unwrap().status;
    assert!(status.success(), "{status}");
    assert_eq!(scratch.contents(), b"kept");
}

#[test]
fn a_device_that_the_system_cannot_close_is_closed_at_exit() {
    struct Trailer(fs::File);

    impl Device for Trailer {
        fn close(&mut self) -> io::Result<()> {
            io::Write::write_all(&mut self.0, b"end")
        }
    }

    if is_isolated("exit::a_device_that_the_system_cannot_close_is_closed_at_exit", "true") {
        let scratch = Scratch::absent();
        let device = Trailer(fs::File::create(&scratch.path).unwrap());
        in_child(|| Handle::new(Options::new().mode("w").wrap(device).unwrap()));
        assert_eq!(scratch.contents(), b"end");
    }
}

/// A handle with a byte that its device will refuse with `kind`.
fn doomed(kind: io::ErrorKind, on_loss: OnLoss) -> Handle {
    struct Refuses(io::ErrorKind);

    impl Device for Refuses {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::Error::new(self.0, "the\ncause"))
        }
    }

    let handle = Handle::new(Options::new().mode("w").wrap(Refuses(kind)).unwrap());
    handle.set_on_loss(on_loss);
    handle.lock().write("x").unwrap();
    handle
}

/// The exit status of a child that runs `work`, and what it writes to standard error.
fn outcome_of<T>(work: impl FnOnce() -> T) -> (i32, String) {
    let log = Scratch::absent();
    let stderr = fs::File::create(&log.path).unwrap();
    let status = status_of(|| {
        // SAFETY: this takes only numbers, and the child has no other use for descriptor 2.
        unsafe { libc::dup2(stderr.as_raw_fd(), 2) };
        work()
    });
    (status, fs::read_to_string(&log.path).unwrap())
}

const FULL: io::ErrorKind = io::ErrorKind::StorageFull;
const REPORT: &str = "uncil-io: cannot finish writing a file with no name: the?cause\n";

/// The status that [`OnLoss::Fail`] puts in place of 0.
const FAILED: i32 = cfg!(all(target_os = "linux", target_env = "gnu")) as i32;

#[test]
fn a_loss_that_no_caller_sees_is_reported_once_if_that_was_asked_for() {
    let name = "exit::a_loss_that_no_caller_sees_is_reported_once_if_that_was_asked_for";
    if !is_isolated(name, "true") {
        return;
    }
    let choices =
        [(OnLoss::Ignore, 0, ""), (OnLoss::Report, 0, REPORT), (OnLoss::Fail, FAILED, REPORT)];
    for (on_loss, status, line) in choices {
        let full = || doomed(FULL, on_loss);
        let unseen = [
            outcome_of(full),
            outcome_of(|| drop(full())),
            outcome_of(|| full().close_unseen().unwrap_err()),
            outcome_of(|| {
                let (at_exit, handle) = (late_handler(), full());
                at_exit(Box::new(move || drop(handle)));
            }),
        ];
        assert_eq!(unseen, [(); 4].map(|()| (status, line.into())), "{on_loss:?}");
        let harmless = [
            outcome_of(|| full().lock().close().unwrap_err()),
            outcome_of(|| doomed(io::ErrorKind::BrokenPipe, on_loss)),
        ];
        assert_eq!(harmless, [(); 2].map(|()| (0, String::new())), "{on_loss:?}");
    }
}

#[test]
fn a_loss_changes_only_a_status_of_0_and_skips_nothing_of_the_exit() {
    if !is_isolated("exit::a_loss_changes_only_a_status_of_0_and_skips_nothing_of_the_exit", "true")
    {
        return;
    }
    for (asked, given) in [(0, FAILED), (256, FAILED), (7, 7)] {
        let [ours, of_c] = [(); 2].map(|()| Scratch::absent());
        let outcome = outcome_of(|| {
            let (at_exit, kept) = (late_handler(), holding(&ours, "early"));
            at_exit(Box::new(move || _ = kept.lock().write(", late")));
            drop(doomed(FULL, OnLoss::Fail));
            let file = fs::File::create(&of_c.path).unwrap();
            // SAFETY: the descriptor stays open until the exit, and the strings end with a NUL.
            unsafe {
                libc::fputs(c"C".as_ptr(), libc::fdopen(file.as_raw_fd(), c"w".as_ptr()));
                libc::exit(asked)
            }
        });
        assert_eq!(outcome, (given, REPORT.into()));
        assert_eq!([ours.contents(), of_c.contents()], [&b"early, late"[..], b"C"]);
    }
    let parent = outcome_of(|| {
        drop(doomed(FULL, OnLoss::Fail));
        in_child(|| "a child does not fail for the loss of its parent");
    });
    assert_eq!(parent, (FAILED, REPORT.into()));
}
