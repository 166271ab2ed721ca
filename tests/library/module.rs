//! `require("io")`, as an interpreter uses it.

use uncil_io::ErrorKind::{self, Encoding, Io, Require, Type};
use uncil_io::module::{FILE_METHODS, FUNCTIONS, Host, Mask, Module, Policy, Value};
use uncil_io::{Bytes, Memory, Options};

use crate::support::{Scratch, kind, message};

fn io() -> Module {
    Host::new(Mask::ALL).require("io").unwrap()
}

fn one(name: &str, arguments: &[Value<'_>]) -> Value<'static> {
    let [result] = io().call(name, arguments).unwrap().try_into().unwrap();
    result
}

fn open(scratch: &Scratch, mode: &str) -> Value<'static> {
    one("open", &[scratch.path.to_str().unwrap().into(), mode.into()])
}

fn blob(bytes: &'static [u8]) -> Value<'static> {
    Value::Blob(Bytes::from(bytes))
}

#[test]
fn the_mask_has_uncils_values_and_decides() {
    let bits = [Mask::NONE, Mask::IO, Mask::DEFAULT, Mask::ALL].map(Mask::bits);
    assert_eq!(bits, [0, 4, 0b1001_1110_1101_1000, u64::MAX]);
    for mask in [Mask::NONE, Mask::DEFAULT, Mask::ALL & !Mask::IO] {
        let error = Host::new(mask).require("io").unwrap_err();
        assert_eq!((error.kind().name(), &*error.to_string()), ("require", "module not found"));
    }
    assert_eq!(Host::default().mmask(), Mask::DEFAULT);
    let host = Host::new(Mask::from_bits(4));
    assert_eq!(host.require("io").unwrap(), host.require("io").unwrap());
    assert_ne!(host.require("io").unwrap(), io());
    assert_eq!(kind(host.require("os")), Require);
}

#[test]
fn the_tables_have_every_name_of_the_manual() {
    let names = |table: &[uncil_io::module::Function]| {
        table.iter().map(|f| f.name()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(FUNCTIONS), "open pipe tempfile decode encode detect load save");
    assert_eq!(
        names(FILE_METHODS),
        "alternatives backline canread canseek canwrite certainty close __close flush format getbinary \
         getencoding iseof isopen lines peek read readall readbyte readline readuntil reopen seek \
         seekline setbinary setencoding seterrors setnewline skipline sync tell truncate write \
         writebyte writeline"
    );
    let constants = io().constants();
    assert_eq!(constants[0], ("newline", uncil_io::NEWLINE.into()));
    assert_eq!(constants[2], ("stdout", Value::File(uncil_io::stdout())));
}

#[test]
fn reads_give_null_or_minus_one_at_the_end() {
    let file = open(&Scratch::with(b"\xC3\xA9a\nb\xFF"), "r");
    let call = |name: &str, rest: &[Value<'_>]| {
        io().call(name, &[std::slice::from_ref(&file), rest].concat()).unwrap()
    };
    assert_eq!(
        [call("file.read", &[1.into()]), call("file.readline", &[])],
        [["é".into()], ["a\n".into()]]
    );
    assert_eq!(call("file.setbinary", &[true.into()]), []);
    assert_eq!(
        [call("file.readbyte", &[]), call("file.readall", &[])],
        [[98.into()], [blob(b"\xFF")]]
    );
    assert_eq!(
        [call("file.readbyte", &[]), call("file.readall", &[])],
        [[(-1).into()], [Value::Null]]
    );
    for (offset, whence, position) in
        [(-1, "end".into(), 5), (-2, 1.into(), 3), (1, "cur".into(), 4), (2, Value::Null, 2)]
    {
        call("file.seek", &[offset.into(), whence]);
        assert_eq!(call("file.tell", &[]), [position.into()]);
    }
    call("file.__close", &[]);
    assert_eq!(call("file.isopen", &[]), [false.into()]);
}

#[test]
fn pipe_and_tempfile_give_two_values() {
    let [reader, writer] = io().call("pipe", &[]).unwrap().try_into().unwrap();
    assert_eq!(one("file.writeline", &[writer, blob(b"hi")]), 3.into());
    assert_eq!(one("file.readline", &[reader]), blob(b"hi\n"));

    let [file, name] = io().call("tempfile", &[]).unwrap().try_into().unwrap();
    assert_eq!((one("file.getbinary", &[file]), name), (true.into(), Value::Null));
    let arguments = [true.into(), "w+".into(), "utf16be".into(), "line".into()];
    let [file, name] = io().call("tempfile", &arguments).unwrap().try_into().unwrap();
    one("file.writeline", &[file.clone(), "a".into()]);
    let written: &[u8] = if cfg!(windows) { b"\0a\0\r\0\n" } else { b"\0a\0\n" };
    assert_eq!(one("file.readall", &[one("open", &[name, "rb".into()])]), blob(written));
}

#[test]
fn an_iterator_gives_an_error_once() {
    let Value::Lines(lines) = one("file.lines", &[open(&Scratch::with(b"a\n\xFF\n"), "r")]) else {
        panic!()
    };
    let outcomes: Vec<_> = lines.map(|line| line.map_err(|error| error.kind())).collect();
    assert_eq!(outcomes, [Ok("a\n".into()), Err(Encoding)]);
}

#[test]
fn each_mistake_has_its_exception_type() {
    let scratch = Scratch::with(b"keep");
    let (text, binary) = (open(&scratch, "r+"), open(&scratch, "r+b"));
    let path = Value::from(scratch.path.to_str().unwrap());
    let cases = [
        ("open", vec![path.clone()], Type),
        ("open", vec![1.into(), "r".into()], Type),
        ("open", vec![path.clone(), "wq".into()], ErrorKind::Value),
        ("open", vec![path.clone(), "w".into(), "no-such".into()], ErrorKind::Value),
        ("open", vec![path.clone(), "w".into(), 8.into()], Type),
        ("open", vec![path.clone(), "w".into(), Value::Null, (-1).into()], ErrorKind::Value),
        ("open", vec![path.clone(), "w".into(), Value::Null, "full".into()], ErrorKind::Value),
        ("open", vec![path.clone(), "w".into(), Value::Null, true.into()], Type),
        ("open", vec![path.clone(), "wx".into()], Io),
        ("pipe", vec![1.into()], Type),
        ("tempfile", vec!["yes".into()], Type),
        ("file.readall", vec![1.into()], Type),
        ("file.read", vec![text.clone(), (-1).into()], ErrorKind::Value),
        ("file.read", vec![text.clone(), Value::Other("float")], Type),
        ("file.readbyte", vec![text.clone()], Io),
        ("file.writebyte", vec![text.clone(), 1.into()], Io),
        ("file.writebyte", vec![binary.clone(), 256.into()], ErrorKind::Value),
        ("file.write", vec![text.clone(), blob(b"x")], Type),
        ("file.write", vec![binary.clone(), "x".into()], Type),
        ("file.writeline", vec![text.clone(), 1.into()], Type),
        ("file.seek", vec![text.clone(), 0.into(), 3.into()], ErrorKind::Value),
        ("file.seek", vec![text.clone(), 0.into(), "top".into()], ErrorKind::Value),
        ("file.seek", vec![text.clone(), (-1).into()], Io),
        ("file.seekline", vec![text.clone(), (-1).into()], Io),
        ("file.seekline", vec![text.clone(), "1".into()], Type),
        ("file.setbinary", vec![text.clone(), 1.into()], Type),
        ("file.setencoding", vec![text.clone(), "no-such".into()], ErrorKind::Value),
    ];
    for (name, arguments, expected) in cases {
        assert_eq!(kind(io().call(name, &arguments)), expected, "{name}{arguments:?}");
    }
    assert_eq!(
        message(io().call("file.read", &[text, "1".into()])),
        "read(): size must be an int, not string"
    );
    assert_eq!(scratch.contents(), b"keep");
}

#[test]
fn a_host_can_capture_output() {
    let captured = Memory::new();
    let policy =
        Policy::new().with_stdout(Options::new().mode("w").wrap(captured.clone()).unwrap());
    let io = Host::with_policy(Mask::IO, policy).require("io").unwrap();
    let (_, stdout) = io.constants().swap_remove(2);
    io.call("file.writeline", &[stdout.clone(), "hi".into()]).unwrap();
    io.call("file.flush", &[stdout]).unwrap();
    assert_eq!(captured.contents(), format!("hi{}", uncil_io::NEWLINE).as_bytes());
}

#[test]
fn a_binary_file_ignores_the_encoding_argument() {
    for encoding in ["latin1", "no-such"] {
        let file =
            io().call("tempfile", &[false.into(), Value::Null, encoding.into()]).unwrap().remove(0);
        assert_eq!(one("file.getencoding", &[file]), "utf8".into());
    }
}

#[test]
fn a_table_of_options_is_checked_before_the_file_is_touched() {
    let scratch = Scratch::with(b"kept");
    let open_with = |key: &'static str, value: Value<'static>| {
        let options = Value::Table(vec![(key.into(), value)]);
        io().call("open", &[scratch.path.to_str().unwrap().into(), "w".into(), options])
    };
    assert!(message(open_with("encodng", "utf16".into())).contains("'encodng'"));
    assert_eq!(kind(open_with("errors", "ignore".into())), ErrorKind::Value);
    assert_eq!(kind(open_with("follow", "yes".into())), Type);
    assert_eq!(scratch.contents(), b"kept");
    let file = open_with("newline", "cr".into()).unwrap().remove(0);
    io().call("file.writeline", &[file, "a".into()]).unwrap();
    assert_eq!(scratch.contents(), b"a\r");
}

#[test]
fn a_script_looks_ahead_skips_and_truncates() {
    let scratch = Scratch::with(b"a;b\xFF\nc\xFF\r\nrest");
    let file = open(&scratch, "r+");
    let call = |name: &str, argument: Option<Value<'static>>| {
        let arguments: Vec<_> = std::iter::once(file.clone()).chain(argument).collect();
        io().call(&format!("file.{name}"), &arguments).unwrap()
    };
    assert_eq!(call("peek", Some(1.into())), ["a".into()]);
    assert_eq!(call("readuntil", Some(";".into())), ["a;".into()]);
    assert_eq!(call("skipline", None), [true.into()]);
    call("seterrors", Some("skip".into()));
    call("setnewline", Some("keep".into()));
    assert_eq!(call("readline", None), ["c\r\n".into()]);
    assert_eq!(call("certainty", None), ["certain".into()]);
    assert_eq!(call("alternatives", None), [Value::Array(Vec::new())]);
    call("truncate", None);
    call("sync", None);
    assert_eq!(scratch.contents(), b"a;b\xFF\nc\xFF\r\n");
}

#[test]
fn a_script_moves_by_lines_and_follows_a_cut() {
    let scratch = Scratch::with(b"\xFF\xFEa\0\n\0b\0\n\0");
    let file = open(&scratch, "r");
    assert_eq!(one("file.seekline", &[file.clone(), 3.into()]), 6.into());
    let call = |name: &str| one(&format!("file.{name}"), std::slice::from_ref(&file));
    assert_eq!(["backline", "backline", "reopen"].map(call), [true, false, false].map(Value::Bool));
    assert_eq!(call("readall"), "a\nb\n".into());
    std::fs::write(&scratch.path, "new").unwrap();
    assert_eq!(["reopen", "readall"].map(call), [true.into(), "new".into()]);
}

#[test]
fn values_are_converted_and_detected_with_no_file() {
    let table = |key: &'static str, value: &'static str| {
        Value::Table(vec![("encoding".into(), "latin1".into()), (key.into(), value.into())])
    };
    assert_eq!(one("decode", &[blob(b"\x93\x8C\r\n"), "shift_jis".into()]), "東\r\n".into());
    assert_eq!(one("encode", &["é€".into(), table("errors", "replace")]), blob(b"\xE9?"));
    assert_eq!(one("decode", &[blob(b"\xC3\xA9")]), "é".into());
    let detected = |bytes| io().call("detect", &[blob(bytes)]).unwrap();
    assert_eq!(
        detected(b"\xFF\xFEa\0"),
        ["utf16le".into(), "certain".into(), Value::Array(vec![])]
    );
    assert_eq!(detected(b"%PDF-1.4")[0], Value::Null);

    assert_eq!(kind(io().call("decode", &[blob(b"\xFF"), "utf8".into()])), Encoding);
    assert_eq!(kind(io().call("decode", &["text".into(), "utf8".into()])), Type);
    assert_eq!(kind(io().call("encode", &["".into(), table("newline", "crlf")])), ErrorKind::Value);
    assert_eq!(kind(io().call("encode", &["".into(), "auto".into()])), ErrorKind::Value);
}
