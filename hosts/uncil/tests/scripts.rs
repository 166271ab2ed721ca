//! Scripts on a real interpreter that is linked to the shared library.
//!
//! The interpreter is the one that `UNCIL` named when the tests were built.
//! The scripts keep clear of the interpreter's own faults, which `docs/uncil.md` lists.
#![cfg(unix)]

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

const INTERPRETER: Option<&str> = option_env!("UNCIL_INTERPRETER");

/// The folder of a fresh build of the shared library, which `cargo test` does not make by itself.
static LIBRARY_FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("..");
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--package", env!("CARGO_PKG_NAME"), "--target-dir"]).arg(&target);
    let output = build.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    target.join("debug")
});

/// Runs `script` after the shell command `setup`, in a folder that has the file `a`. Returns what
/// it prints, with tabs as spaces, and what is left in `a`.
fn run_after(setup: &str, contents: &[u8], script: &str) -> (String, Vec<u8>) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a"), contents).unwrap();
    fs::write(folder.path().join("script.unc"), format!("io = require(\"io\")\n{script}\n"))
        .unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!(r#"{setup} timeout 60 "$0" script.unc"#)])
        .arg(INTERPRETER.expect("UNCIL names the interpreter"))
        .env("LD_LIBRARY_PATH", &*LIBRARY_FOLDER)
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn lines_come_with_exact_offsets() {
    let script = r#"
f = io.open("a", "r", "shift_jis")
for line << f->lines() do print(f->tell(), line == "あ\n") end
print(f->readline(), f->iseof(), f->getencoding(), getprototype(f) == io.file)"#;
    assert_eq!(prints(b"\x82\xA0\r\nb", script), "4 true\n5 false\nnull true shift_jis true\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn files_that_a_script_drops_are_closed() {
    let script = "for i = 0, <5000 do line = io.open(\"a\", \"r\")->lines() end\nprint(\"done\")";
    assert_eq!(run_after("ulimit -n 1000;", b"x", script).0, "done\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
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
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn input_and_stdin_take_turns() {
    let script = "a = input()\nb = io.stdin->readline()\nprint(a, b ~ input(), io.stdin->readall() == \"4\")";
    for setup in ["cat a |", "exec < a;"] {
        assert_eq!(run_after(setup, b"1\n2\n3\n4", script).0, "1 2\n3 true\n");
    }
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn an_edit_keeps_the_form_of_the_file_and_can_shorten_it() {
    let script = r#"
f = io.open("a", "r+", { encoding: "auto", newline: "same" })
first = f->readline()
rest = f->readall()
f->seek(0)
f->write(rest)
f->truncate()
f->sync()
print(f->certainty(), f->alternatives()->length())"#;
    let edited = run_after("", b"\xFE\xFF\0a\0\r\0\n\0\xE9\0\r\0\n", script);
    assert_eq!(edited, ("certain 0\n".into(), b"\xFE\xFF\0\xE9\0\r\0\n".into()));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_script_looks_ahead_reads_records_and_gets_past_bad_bytes() {
    let script = r#"
f = io.open("a", "r")
print(f->peek(2), f->tell(), f->readuntil(";;"), f->skipline())
f->seterrors("skip")
f->setnewline("keep")
print(f->readline() == "cd\r\n", f->skipline())"#;
    assert_eq!(prints(b"a;b;;\xFF\nc\xFFd\r\n", script), "a; 0 a;b;; true\ntrue false\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_follower_gets_whole_lines_only() {
    let script = r#"
f = io.open("a", "r", object(null, { follow: true }))
print(f->readline(), f->tell())
w = io.open("a", "a", null, 0)
w->writeline("ne")
print(f->readline() == "one\n")"#;
    assert_eq!(prints(b"o", script), "null 0\ntrue\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_guess_comes_with_its_alternatives() {
    let script = r#"
f = io.open("a", "r", "auto")
text = f->readall()
others = f->alternatives()
print(f->certainty(), type(others[0]), others[0] == f->getencoding())"#;
    assert_eq!(prints(b"\xE8", script), "guess string false\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_mistake_in_the_options_is_an_error_before_the_file_is_touched() {
    let mistakes = [r#"{ encodng: "utf16" }"#, r#"{ newline: "dos" }"#, "{ follow: 1 }", "[]"];
    let calls = mistakes.map(|options| caught(&format!(r#"io.open("a", "w", {options})"#)));
    let (printed, left) = run_after("", b"kept", &calls.concat());
    let kinds: Vec<_> = printed.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!((kinds, left), (vec!["value", "value", "type", "type"], b"kept".into()));
    assert!(printed.contains("'encodng'"));
}
