//! What becomes of handles that are still open when a process exits.
#![allow(unsafe_code)]

use std::io;

use uncil_io::{Device, Handle, Options};

use crate::support::{CHILD_SECONDS, Scratch, is_isolated};

/// Runs `work` in a forked child, which then exits with all that `work` returns still alive.
fn in_child<T>(work: impl FnOnce() -> T) {
    let mut status = -1;
    // SAFETY: the process runs no other test, so no other thread holds a lock.
    unsafe {
        match libc::fork() {
            0 => {
                libc::signal(libc::SIGALRM, libc::SIG_DFL);
                libc::alarm(CHILD_SECONDS);
                let _alive = work();
                libc::exit(0)
            }
            child => libc::waitpid(child, &mut status, 0),
        };
    }
    assert_eq!(status, 0);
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
