//! The struct of the header, and the policy that it gives.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int, c_void};
use std::mem::offset_of;
use std::process::Command;
use std::slice;

use uncil_io::module::Policy;
use uncil_io::{Options, Result};
use uncil_io_c::{CPolicy, NO_PIPES, NO_PROCESSES, READ_ONLY, policy_from_c};

fn policy(given: CPolicy) -> Result<Policy> {
    // SAFETY: no test gives a larger size that is valid, or a pointer that the policy outlives.
    unsafe { policy_from_c(&given) }
}

#[test]
#[cfg_attr(not(unix), ignore = "needs a C compiler that is named cc")]
fn the_header_agrees_with_the_rust_struct() {
    macro_rules! offsets {
        ($($field:ident)+) => {
            [$((concat!("offsetof(uncil_io_policy, ", stringify!($field), ")"), offset_of!(CPolicy, $field))),+]
        };
    }
    let offsets = offsets!(size root flags max_open max_written max_read output data max_created);
    let others = [
        ("sizeof(uncil_io_policy)", size_of::<CPolicy>()),
        ("UNCIL_IO_READ_ONLY", READ_ONLY as usize),
        ("UNCIL_IO_NO_PIPES", NO_PIPES as usize),
        ("UNCIL_IO_NO_PROCESSES", NO_PROCESSES as usize),
    ];
    let mut source = String::from("#include <uncil_io.h>\n");
    for (expression, value) in offsets.into_iter().chain(others) {
        source += &format!("_Static_assert({expression} == {value}, \"{expression}\");\n");
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("layout.c");
    std::fs::write(&path, source).unwrap();
    let mut compile = Command::new("cc");
    compile.args(["-std=c11", "-pedantic", "-Wall", "-Werror", "-fsyntax-only", "-I../include"]);
    assert!(compile.arg(path).status().unwrap().success());
}

#[test]
fn each_field_sets_its_limit_and_zero_sets_none() {
    let folder = tempfile::tempdir().unwrap();
    let root = CString::new(folder.path().to_str().unwrap()).unwrap();
    let free = CPolicy { root: root.as_ptr(), ..CPolicy::default() };
    let work = |given, name: &str| -> Result<()> {
        let (policy, options) = (policy(given)?, Options::new());
        let _both_ends = policy.pipe()?;
        policy.save(&options, name, "text")?;
        policy.load(&options, name)?;
        policy.tempfile(&options, false).map(drop)
    };
    work(free, "free").unwrap();
    for (given, reason) in [
        (CPolicy { flags: READ_ONLY, ..free }, "only reading"),
        (CPolicy { flags: NO_PIPES, ..free }, "no pipes"),
        (CPolicy { max_open: 1, ..free }, "max_open"),
        (CPolicy { max_written: 3, ..free }, "max_written"),
        (CPolicy { max_read: 3, ..free }, "max_read"),
        (CPolicy { max_created: 1, ..free }, "max_created"),
    ] {
        assert!(work(given, reason).unwrap_err().to_string().contains(reason), "{reason}");
    }
    let allows =
        |flags| policy(CPolicy { flags, ..CPolicy::default() }).unwrap().allows_processes();
    assert_eq!([allows(0), allows(NO_PROCESSES)], [true, false]);
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let free = CPolicy::default();
    for given in [
        CPolicy { size: 0, ..free },
        CPolicy { size: size_of::<*const CPolicy>(), ..free },
        CPolicy { size: usize::MAX, ..free },
        CPolicy { flags: 8, ..free },
        CPolicy { root: c"".as_ptr(), ..free },
        CPolicy { root: c"no such folder".as_ptr(), ..free },
        CPolicy { root: c"Cargo.toml".as_ptr(), ..free },
    ] {
        assert!(policy(given).is_err(), "{given:?}");
    }
    // SAFETY: null is allowed.
    assert!(unsafe { policy_from_c(std::ptr::null()) }.is_err());
}

#[test]
fn the_struct_can_grow() {
    let older =
        CPolicy { size: offset_of!(CPolicy, max_created), max_created: 1, ..CPolicy::default() };
    let older = policy(older).unwrap();
    assert!((0..2).all(|_| older.tempfile(&Options::new(), false).is_ok()));

    #[repr(C)]
    struct Newer(CPolicy, u64);
    for (added, is_accepted) in [(0, true), (1, false)] {
        let newer = Newer(CPolicy { size: size_of::<Newer>(), ..CPolicy::default() }, added);
        // SAFETY: the struct has the size that it says.
        assert_eq!(unsafe { policy_from_c((&raw const newer).cast()) }.is_ok(), is_accepted);
    }
}

#[test]
fn output_arrives_at_once_and_a_refusal_is_a_failed_write() {
    type Calls = Vec<(c_int, Vec<u8>)>;
    unsafe extern "C" fn output(
        data: *mut c_void,
        stream: c_int,
        at: *const c_void,
        len: usize,
    ) -> c_int {
        // SAFETY: `data` is the test's list, and the bytes are those of a slice.
        let (calls, bytes) =
            unsafe { (&mut *data.cast::<Calls>(), slice::from_raw_parts(at.cast(), len)) };
        calls.push((stream, bytes.to_vec()));
        (bytes == b"no").into()
    }
    let mut calls = Calls::new();
    let given =
        CPolicy { output: Some(output), data: (&raw mut calls).cast(), ..CPolicy::default() };
    let policy = policy(given).unwrap();
    policy.stdout().lock().write("a").unwrap();
    policy.stderr().lock().write("b").unwrap();
    assert_eq!(policy.stdout().lock().write("no").unwrap_err().accepted(), 0);
    policy.stdout().lock().write("c").unwrap();
    drop(policy);
    let expected = [(1, "a"), (2, "b"), (1, "no"), (1, "c")];
    assert_eq!(calls, expected.map(|(stream, text)| (stream, text.into())));
}
