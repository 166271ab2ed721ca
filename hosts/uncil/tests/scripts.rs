//! Scripts on a real interpreter that is linked to the shared library.
//!
//! The interpreter is `UNCIL`, or `uncil` on the PATH, as it was when the tests were built.
//! The scripts keep clear of the interpreter's own faults, which `docs/uncil.md` lists.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// Runs `script` after the shell command `setup`, in a folder that has the file `a`. Returns what it
/// prints, with tabs as spaces, and what is left in `a`.
fn run_after(setup: &str, contents: &[u8], script: &str) -> (String, Vec<u8>) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a"), contents).unwrap();
    fs::write(folder.path().join("script.unc"), format!("io = require(\"io\")\n{script}\n"))
        .unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!(r#"{setup} timeout 60 "$0" script.unc"#)])
        .arg(option_env!("UNCIL_INTERPRETER").unwrap_or("uncil"))
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    (
        String::from_utf8(output.stdout).unwrap().replace('\t', " "),
        fs::read(folder.path().join("a")).unwrap(),
    )
}

fn prints(contents: &[u8], script: &str) -> String {
    run_after("", contents, script).0
}

/// A statement that prints the exception that `call` throws.
fn caught(call: &str) -> String {
    format!("try\n{call}\nprint(\"nothing\")\ncatch e do\nprint(e.type, e.message)\nend\n")
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn lines_come_with_exact_offsets() {
    let script = r#"
f = io.open("a", "r", "shift_jis")
for line << f->lines() do print(f->tell(), line == "あ\n") end
print(f->readline(), f->iseof(), f->getencoding(), getprototype(f) == io.file)"#;
    assert_eq!(prints(b"\x82\xA0\r\nb", script), "4 true\n5 false\nnull true shift_jis true\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn with_closes_the_file_and_blobs_pass_both_ways() {
    let script = r#"
kept = io.open("a", "r+b")
with f = kept do
    none = f->read(0)
    b = f->read(9)
    print(b->size(), b[1], f->write(b), f->writebyte(7), f->write(none))
end
print(kept->isopen())"#;
    assert_eq!(
        run_after("", b"\0\xFF", script),
        ("2 255 2 1 0\nfalse\n".into(), b"\0\xFF\0\xFF\x07".into())
    );
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn errors_become_exceptions_and_leave_the_file_unlocked() {
    let calls = [
        "f->readline()",
        "f->seek(-1)",
        "f->read(1.5)",
        "io.open(\"a\", \"q\")",
        "io.file.read(io, 1)",
        "f->read(1)",
    ];
    let printed =
        prints(b"x\xFF", &format!("f = io.open(\"a\", \"r\")\n{}", calls.map(caught).concat()));
    let kinds: Vec<_> = printed.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(kinds, ["encoding", "io", "type", "value", "type", "nothing"]);
    assert!(printed.starts_with("encoding a: byte 1: 0xFF is not valid utf8\n"));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn print_keeps_its_order_and_exit_flushes() {
    let script = r#"
f = io.open("a", "w", "iso-2022-jp")
f->write("あ")
print(1)
io.stdout->write("2" ~ io.newline)
print(io.stdin->readline() == "in\n")
exit(0)"#;
    assert_eq!(
        run_after("echo in |", b"", script),
        ("1\n2\ntrue\n".into(), b"\x1B$B$\"\x1B(B".into())
    );
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn json_and_cbor_read_our_files() {
    let json = r#"print(require("json").decodefile(io.open("a", "r"))[1])"#;
    assert_eq!(prints(b"\xFF\xFE[\x001\0,\x002\0]\0", json), "2\n");
    assert_eq!(
        prints(b"[1,\xFF]", &caught(json)),
        "encoding json.decodefile(): a: byte 3: 0xFF is not valid utf8\n"
    );
    assert_eq!(
        prints(b"", &caught(r#"require("json").decodefile(1)"#)),
        "type argument is not a file\n"
    );
    let cbor = "f = io.open(\"a\", \"rb\")\nprint(require(\"cbor\").decodefile(f)[1], f->isopen())";
    assert_eq!(prints(b"\x82\x01\x02", cbor), "2 true\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn two_threads_pass_100_mb_through_a_pipe() {
    let script = r#"
require("gc").disable()
thread = require("thread")
public reader = null
public writer = null
reader, writer = io.pipe()
function produce()
    block = blob.new(100000)
    for i = 0, <1000 do writer->write(block) end
    writer->close()
end
function consume()
    total = 0
    while true do
        block = reader->read(65536)
        if block == null then break end
        total += block->size()
    end
    print(total)
end
threads = [thread.thread.new(produce, []), thread.thread.new(consume, [])]
for one << threads do one->start() end
for one << threads do one->join() end"#;
    assert_eq!(prints(b"", script), "100000000\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn files_that_a_script_drops_are_closed() {
    let script = "for i = 0, <5000 do line = io.open(\"a\", \"r\")->lines() end\nprint(\"done\")";
    assert_eq!(run_after("ulimit -n 1000;", b"x", script).0, "done\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn huge_sizes_and_endless_lines_fail_cleanly_under_a_cap() {
    let huge = i64::MAX;
    let endless = caught(r#"io.open("/dev/zero", "r")->readline()"#);
    let script = format!("print(io.open(\"a\", \"r\", null, {huge})->read({huge}))\n{endless}");
    assert_eq!(
        run_after("ulimit -v 400000;", b"small", &script).0,
        "small\nio /dev/zero: out of memory\n"
    );
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs an Uncil interpreter")]
fn input_and_stdin_take_turns() {
    let script = "a = input()\nb = io.stdin->readline()\nprint(a, b ~ input(), io.stdin->readall() == \"4\")";
    for setup in ["cat a |", "exec < a;"] {
        assert_eq!(run_after(setup, b"1\n2\n3\n4", script).0, "1 2\n3 true\n");
    }
}
