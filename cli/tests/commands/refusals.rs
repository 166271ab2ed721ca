//! Replacing files where the system refuses some calls, and ending a run by a signal.

use std::io::Write;
use std::process::Stdio;

use crate::running::{Running, Start};
use crate::support::{Shell, WIDE};

#[derive(Clone, Copy)]
pub(crate) enum Refused {
    /// Files without a name, hard links and renames with flags, as on exFAT.
    WhatExfatLacks,
    Renames,
    Syncs,
    Removals,
}

/// Runs `work` in a thread whose children the kernel refuses those calls.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub(crate) fn refusing(refused: Refused, work: impl FnOnce() + Send) {
    use seccompiler::{
        BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
        SeccompRule, TargetArch,
    };

    let unnamed = libc::O_TMPFILE as u64;
    let has_flag = SeccompCmpOp::MaskedEq(unnamed);
    let has_flag = SeccompCondition::new(2, SeccompCmpArgLen::Dword, has_flag, unnamed).unwrap();
    let failing = |calls: &[i64]| calls.iter().map(|&call| (call, vec![], libc::EIO)).collect();
    let calls = match refused {
        Refused::WhatExfatLacks => vec![
            (libc::SYS_openat, vec![SeccompRule::new(vec![has_flag]).unwrap()], libc::EOPNOTSUPP),
            (libc::SYS_linkat, vec![], libc::EPERM),
            (libc::SYS_renameat2, vec![], libc::EINVAL),
        ],
        Refused::Renames => failing(&[libc::SYS_rename, libc::SYS_renameat, libc::SYS_renameat2]),
        Refused::Syncs => failing(&[libc::SYS_fsync, libc::SYS_syncfs]),
        Refused::Removals => failing(&[libc::SYS_unlink, libc::SYS_unlinkat]),
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for (call, rules, code) in calls {
                let (others, these) = (SeccompAction::Allow, SeccompAction::Errno(code as u32));
                let filter =
                    SeccompFilter::new([(call, rules)].into(), others, these, TargetArch::x86_64);
                seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
            }
            work();
        });
    });
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
pub(crate) fn refusing(_: Refused, _: impl FnOnce() + Send) {
    panic!("this needs seccomp");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn a_backup_needs_no_hard_links() {
    let shell = Shell::with(&[("a", WIDE)]);
    refusing(Refused::WhatExfatLacks, || {
        drop(shell.uio("convert -t utf8 --backup .b a").success())
    });
    assert_eq!(shell.names(""), ["a", "a.b"]);
    assert_eq!([shell.read("a"), shell.read("a.b")], [b"a\n", WIDE]);
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn a_run_that_fails_leaves_its_backup_to_another_run() {
    let (shell, command) = (Shell::with(&[("a", WIDE)]), "convert -t utf8 --backup .b a");
    refusing(Refused::Renames, || drop(shell.uio(command).failure("a: Input/output error")));
    assert_eq!(shell.names(""), ["a", "a.b"]);
    shell.uio(command).success();
    assert_eq!([shell.read("a"), shell.read("a.b")], [b"a\n", WIDE]);
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn no_file_is_replaced_by_one_that_has_not_reached_the_disk() {
    let shell = Shell::with(&[]);
    // Enough for many to share one sync.
    (0..800).for_each(|number| shell.write(&number.to_string(), WIDE));
    refusing(Refused::Syncs, || {
        for command in ["cat -o 0 0", "convert -t utf8 0", "convert -t utf8 ."] {
            shell.uio(command).failure("0: Input/output error");
            assert!(shell.names("").iter().all(|name| shell.read(name) == WIDE), "{command}");
        }
    });
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn the_next_run_removes_an_old_file_that_was_left_behind() {
    let shell = Shell::with(&[("a", WIDE)]);
    refusing(Refused::Removals, || drop(shell.uio("convert -t utf8 a").success()));
    assert_eq!(shell.names("").len(), 2);
    shell.uio("convert -t utf8 a").success();
    assert_eq!(shell.names(""), ["a"]);
}

#[test]
#[cfg_attr(windows, ignore = "the system may grant any stack")]
fn no_thread_is_needed() {
    let shell = Shell::with(&[("a", WIDE), ("b", WIDE)]);
    // No thread can have a stack of this size.
    let script = "export RUST_MIN_STACK=$((1 << 60)); uio convert -t utf8 . && uio detect a b";
    assert!(shell.quietly(script).ends_with("2 converted, 0 unchanged\na: ascii\nb: ascii\n"));
}

/// Starts `cat -o target` after the shell command `setup`, and leaves it waiting for more input.
fn start_writing(shell: &Shell, setup: &str) -> Running {
    let script = format!("{setup}; exec uio cat -o target");
    let child = shell.command(&script).stdin(Stdio::piped()).start();
    // Far more than a pipe holds, so most of it has been written when this returns.
    child.stdin.as_ref().unwrap().write_all(&b"line\n".repeat(500_000)).unwrap();
    child
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "needs seccomp")]
fn a_signal_to_cat_leaves_the_target_and_no_temporary_file() {
    refusing(Refused::WhatExfatLacks, || {
        // Ctrl-C ends the program before it in a pipeline too, which ends the input.
        for (signal, ends_input) in [("INT", true), ("INT", false), ("HUP", false), ("TERM", false)]
        {
            let shell = Shell::with(&[("target", b"keep")]);
            let mut child = start_writing(&shell, "true");
            assert_eq!(shell.names("").len(), 2);
            shell.quietly(&format!("kill -{signal} {}", child.id()));
            let _open = child.stdin.take().filter(|_| !ends_input);
            assert_eq!(child.wait().unwrap().code(), None, "{signal}");
            assert_eq!(shell.names(""), ["target"], "{signal}");
            assert_eq!(shell.read("target"), b"keep");
        }
    });
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn cat_leaves_ignored_signals_ignored() {
    let shell = Shell::with(&[]);
    let mut child = start_writing(&shell, "trap '' INT HUP TERM");
    shell.quietly(&format!("for name in INT HUP TERM; do kill -$name {}; done", child.id()));
    assert!(child.wait().unwrap().success());
    assert_eq!(shell.read("target").len(), 2_500_000);
}
