//! The one way in which these tests start a process, so that none can be waited for without end.
#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Far longer than any test needs, even under an emulator on a busy machine.
const DEADLINE: Duration = Duration::from_secs(180);

pub(crate) trait Start {
    /// Like `spawn`. The signals have their default actions, however the tests were started.
    fn start(&mut self) -> Running;

    /// Like `output`.
    fn finish(&mut self) -> Output;
}

impl Start for Command {
    fn start(&mut self) -> Running {
        Running::within(DEADLINE, self)
    }

    fn finish(&mut self) -> Output {
        self.stdout(Stdio::piped()).stderr(Stdio::piped()).start().output()
    }
}

/// A child that is killed at the deadline, with all that it has started. That ends any wait for it
/// or for its pipes, and the test then fails.
pub(crate) struct Running {
    child: Child,
    watchdog: Watchdog,
}

impl Running {
    fn within(deadline: Duration, command: &mut Command) -> Self {
        prepare(command);
        let child = command.spawn().unwrap();
        let (id, (alive, dropped)) = (child.id(), mpsc::channel());
        let thread = thread::spawn(move || {
            let is_late = dropped.recv_timeout(deadline) == Err(RecvTimeoutError::Timeout);
            if is_late {
                kill_family(id);
            }
            is_late
        });
        Self { child, watchdog: Watchdog { id, running: Some((alive, thread)) } }
    }

    /// Like `wait_with_output`.
    pub(crate) fn output(self) -> Output {
        let Self { child, watchdog: _watchdog } = self;
        child.wait_with_output().unwrap()
    }
}

impl Deref for Running {
    type Target = Child;

    fn deref(&self) -> &Child {
        &self.child
    }
}

impl DerefMut for Running {
    fn deref_mut(&mut self) -> &mut Child {
        &mut self.child
    }
}

struct Watchdog {
    id: u32,
    /// The thread ends when the sender is dropped, and says whether the deadline came first.
    running: Option<(Sender<()>, JoinHandle<bool>)>,
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let (alive, thread) = self.running.take().unwrap();
        drop(alive);
        if thread::panicking() {
            return kill_family(self.id);
        }
        assert!(!thread.join().unwrap(), "the child was killed at its deadline");
    }
}

/// A child inherits ignored and blocked signals, as a script's background job ignores SIGINT. It
/// does not inherit a handler, so one that does nothing gives it the default action.
#[cfg(unix)]
fn prepare(command: &mut Command) {
    extern "C" fn nothing(_: libc::c_int) {}
    // SAFETY: all zeros are a valid action and a valid set, and the handler does nothing.
    unsafe {
        for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            if action.sa_sigaction == libc::SIG_IGN {
                libc::signal(signal, nothing as extern "C" fn(_) as libc::sighandler_t);
            }
        }
        let mut none = std::mem::zeroed();
        libc::sigemptyset(&mut none);
        libc::pthread_sigmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
    }
    std::os::unix::process::CommandExt::process_group(command, 0);
}

#[cfg(unix)]
fn kill_family(id: u32) {
    // SAFETY: the call takes only numbers. The group is the one that `prepare` made for the child.
    unsafe { libc::killpg(id.cast_signed(), libc::SIGKILL) };
}

#[cfg(windows)]
fn prepare(_command: &mut Command) {}

#[cfg(windows)]
fn kill_family(id: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &id.to_string()]).spawn();
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
#[should_panic = "killed at its deadline"]
fn the_deadline_ends_a_wait_for_a_pipe_that_a_grandchild_holds() {
    let mut command = Command::new("sh");
    command.args(["-c", "sleep 600 & wait"]).stdout(Stdio::piped());
    Running::within(Duration::from_millis(100), &mut command).output();
}
