//! What scripts see.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{Outcome, interpret};

/// Runs `script` after the shell command `setup`, in a folder that has the file `a`. Also returns
/// what is left in `a`.
fn attempt(setup: &str, contents: &[u8], script: &str) -> (Outcome, Vec<u8>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("script.unc");
    fs::write(folder.path().join("a"), contents).unwrap();
    fs::write(&path, format!("io = require(\"io\")\n{script}\n")).unwrap();
    (interpret(folder.path(), setup, &path), fs::read(folder.path().join("a")).unwrap())
}

/// [`attempt`] for a script that must succeed. Returns what it prints, with tabs as spaces.
fn run_after(setup: &str, contents: &[u8], script: &str) -> (String, Vec<u8>) {
    let (outcome, left) = attempt(setup, contents, script);
    assert!(outcome.status == Some(0) && outcome.stderr.is_empty(), "{outcome:?}");
    (outcome.stdout.replace('\t', " "), left)
}

/// A shell command that makes standard input a pipe, which gives the file `a`.
const PIPE_FROM_A: &str = "mkfifo pipe; cat a > pipe & exec < pipe";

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
fn lines_are_found_from_any_offset_and_backwards() {
    let script = r#"
f = io.open("a", "r", "utf16")
print(f->seekline(3), f->readline() == "上\n", f->seekline(9), f->readline(), f->seekline(99))
for i = 0, < 4 do print(f->backline(), f->tell()) end
"#
    .to_owned()
        + &caught("f->seekline(-1)")
        + &caught("io.stdin->backline()");
    assert_eq!(
        run_after(PIPE_FROM_A, b"\xFF\xFEa\0\r\0\n\0\x0A\x4E\n\0c\0", &script).0,
        "8 true 12 c 14\ntrue 12\ntrue 8\ntrue 0\nfalse 0\n\
         io a: cannot seek before the start of the file\n\
         io <stdin>: the file is a stream, which cannot seek\n"
    );
    let script = r#"
f = io.open("a", "r", "iso-2022-jp")
for at = 7, < 10 do print(f->seekline(at), f->read(1)) end"#;
    assert_eq!(prints(b"\x1B$BEl5~\x1B(B\nb\n", script), "11 b\n".repeat(3));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_follower_goes_on_after_a_rename_and_after_a_cut() {
    let script = r#"
os = require("os")
f = io.open("a", "r", { encoding: "auto", follow: true })
print(f->readline() == "one\n", f->readline(), f->reopen())
os.system("mv a a.1; printf '\\377\\376\\351\\0\\n\\0' > a")
print(f->reopen(), f->readline(), f->readline() == "é\n", f->getencoding(), f->reopen())
os.system("echo longer than before > a")
print(f->reopen(), f->read(6))"#;
    assert_eq!(
        prints(b"one\nunfinished", script),
        "true null false\ntrue unfinished true utf16le false\ntrue longer\n"
    );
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
        run_after("echo in > in; exec < in", b"", script),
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
    for setup in [PIPE_FROM_A, "exec < a"] {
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

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_close_that_the_script_cannot_see_fail_is_one_line_and_fails_the_process() {
    let (open, write) = (r#"f = io.open("/dev/full", "w")"#, r#"f->write("x"->repeat(22000))"#);
    let cases = [
        ("", format!("with {open} do {write} end"), "/dev/full", 1),
        ("", format!("{open}\n{write}\nf = null\nrequire(\"gc\").collect()"), "/dev/full", 1),
        ("", format!("public {open}\n{write}"), "/dev/full", 1),
        ("", format!("{open}\n{write}\nexit(0)"), "/dev/full", 1),
        ("", format!("with {open} do {write} end\nexit(7)"), "/dev/full", 7),
        ("exec > /dev/full", r#"io.stdout->write("x")"#.into(), "<stdout>", 1),
        ("exec > /dev/full", "print(1)".into(), "<stdout>", 1),
    ];
    for (setup, script, name, status) in cases {
        let other = "public other = io.open(\"a\", \"w\")\nother->write(\"kept\")";
        let (outcome, left) = attempt(setup, b"", &format!("{other}\n{script}"));
        let line = format!("uncil-io: cannot finish writing {name}: No space left on device\n");
        assert_eq!((outcome.status, outcome.stderr), (Some(status), line), "{script}");
        assert_eq!(left, b"kept");
    }
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_failure_that_close_has_thrown_and_a_reader_that_has_gone_are_not_reported() {
    let close = caught("f->close()");
    let script = format!("with f = io.open(\"/dev/full\", \"w\") do\nf->write(\"x\")\n{close}end");
    assert_eq!(prints(b"", &script), "io /dev/full: No space left on device\n");
    // The pipe has a reader only while it is being opened for writing.
    let setup = "trap '' PIPE; mkfifo pipe; exec 3<> pipe > pipe 3<&-";
    assert_eq!(run_after(setup, b"", r#"io.stdout->write("x")"#).0, "");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn the_script_in_the_readme_prints_what_it_says() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    let script = readme.split("```").find_map(|block| block.strip_prefix("uncil\n")).unwrap();
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("script.unc");
    fs::write(&path, script).unwrap();
    let outcome = interpret(&root, "", &path);
    let prose = fs::read_to_string(root.join("fixtures/prose/japanese.txt")).unwrap();
    let bytes = fs::read(root.join("fixtures/japanese.shift_jis.txt")).unwrap();
    let mut offset = 0;
    let lines = prose.split_inclusive('\n').zip(bytes.split_inclusive(|&byte| byte == b'\n'));
    let numbered = lines.map(|(line, raw)| {
        offset += raw.len();
        format!("{offset} {line}")
    });
    let expected = numbered.collect::<String>() + "shift_jis\n";
    assert_eq!((outcome.status, outcome.stdout), (Some(0), expected));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn the_scripts_in_the_guide_print_what_it_says() {
    let blocks: Vec<_> = include_str!("../../../../docs/guide.md").split("```").collect();
    let mut count = 0;
    for neighbours in blocks.windows(3) {
        let Some(script) = neighbours[0].strip_prefix("uncil\n") else { continue };
        assert_eq!(Some(&*prints(b"", script)), neighbours[2].strip_prefix("text\n"), "{script}");
        count += 1;
    }
    assert!(count > 0, "the guide has no script");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn the_example_prints_each_whole_line_of_a_growing_log_once() {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/new_lines.unc");
    let folder = TempDir::new().unwrap();
    let run = |setup: &str, log: &str| {
        let utf16: Vec<u8> = log.encode_utf16().flat_map(u16::to_le_bytes).collect();
        fs::write(folder.path().join("log"), [b"\xFF\xFE", &utf16[..]].concat()).unwrap();
        let outcome = interpret(folder.path(), &format!("export LOG=log; {setup}"), &example);
        (outcome.status.unwrap(), outcome.stdout)
    };
    assert_eq!(run("", "é\r\nha"), (0, "é\n".into()));
    assert_eq!(run("", "é\r\nha"), (0, "".into()));
    assert_eq!(run("exec > /dev/full", "é\r\nhalf\r\n"), (1, "".into()));
    assert_eq!(run("", "é\r\nhalf\r\n東京\r\n"), (0, "half\n東京\n".into()));
    assert_eq!(run("", "new\r\n"), (0, "new\n".into()));
    assert_eq!(run("", "now\r\nlonger\r\n"), (0, "now\nlonger\n".into()));
    assert_eq!(run("", "now\r\nlonger\r\nend\r\n"), (0, "end\n".into()));
    // A bookmark may be only an offset.
    assert_eq!(run("printf 10 > log.offset", "one\ntwo\n"), (0, "two\n".into()));
    assert_eq!(run("printf 10 > log.offset", "longer\n"), (0, "longer\n".into()));
    assert_eq!(run("printf 99 > log.offset", "one\n"), (0, "one\n".into()));
    assert_eq!(run("unset LOG", ""), (1, "".into()));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn values_are_converted_and_detected_with_no_file() {
    let script = r#"
f = io.open("a", "r+b")
bytes = f->readall()
text = io.decode(bytes, "shift_jis")
print(text == "東\r\n", io.decode(io.encode("", "utf16"), "utf16") == "")
f->write(io.encode(text, "utf16"))
f->write(io.encode("a€", { encoding: "latin1", errors: "translit" }))
name, certainty, others = io.detect(io.encode("xè\n", "latin1"))
print(type(name), certainty, others->length() > 0)
name, certainty, others = io.detect(io.encode("xè\n", "latin1"), { prefer: ["cp1251", "gbk"] })
print(name, io.decode(io.encode("xè", "latin1"), { candidates: ["cp1250"] }) == "xč")
name, certainty, others = io.detect(io.encode("%PDF-1.4", "ascii"))
print(name, io.decode(io.encode("é", "utf16"), "auto") == "é")
"#;
    let script =
        [script, &caught("io.decode(bytes, \"utf8\")"), &caught("io.encode(text, \"ascii\")")];
    let (printed, left) = run_after("", b"\x93\x8C\r\n", &script.concat());
    let expected = "true true\nstring guess true\nwindows-1251 true\nnull true\n\
                    encoding byte 0: 0x93 is not valid utf8\n\
                    encoding byte 0: U+6771 '東' cannot be written in ascii\n";
    assert_eq!(printed, expected);
    assert_eq!(left, b"\x93\x8C\r\n\xFF\xFE\x71\x67\r\0\n\0aEUR");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_save_changes_only_what_was_edited() {
    let script = r#"
text = io.load("a", { encoding: "shift_jis", errors: "replace" })
io.save("a", text ~ "東\n", "shift_jis")
io.save("new", "é\n", "utf8bom")
f = io.open("new", "r", "auto")
form = f->format()
print(form.encoding, form.newline, io.load("new") == "é\n")
f = io.open("copy", "w", form)
print(f->write("a"))
"#;
    let failures = [caught("io.load(\"a\", \"sjis\")"), caught("io.save(\"a\", \"é\", \"sjis\")")];
    let (printed, left) =
        run_after("", b"\xEE\xE0\xFF\r\n", &[script, &failures.concat()].concat());
    let expected = "utf8bom lf true\n4\nencoding a: byte 2: 0xFF is not valid shift_jis\n\
                    encoding a: byte 0: U+00E9 'é' cannot be written in shift_jis\n";
    assert_eq!(printed, expected);
    assert_eq!(left, b"\xEE\xE0\xFF\r\n\x93\x8C\r\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn json_reads_any_text_from_a_file() {
    let json = r#"{"é": ["café 😀", "\\東\n"]}"#;
    let utf16: Vec<u8> = json.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for (bytes, how) in
        [(json.as_bytes(), "r"), (json.as_bytes(), "rb"), (&utf16, r#"r", "utf16be"#)]
    {
        let script = format!(
            r#"for text << require("json").decodefile(io.open("a", "{how}"))["é"] do print(text) end"#
        );
        assert_eq!(prints(bytes, &script), "café 😀\n\\東\n\n");
    }
    let script = caught(r#"require("json").decodefile(io.open("a", "r"))"#);
    assert!(prints(r#""\é""#.as_bytes(), &script).starts_with("syntax "));
}
