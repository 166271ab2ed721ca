//! CC:Tweaked's manual, statement by statement.

use uncil_io_lua::Dialect::Cc;

use crate::support::Script;

fn given(bytes: &[u8]) -> Script {
    Script::new(Cc, b"typed\n").given("a", bytes)
}

#[test]
fn the_standard_streams_work_but_neither_close_nor_seek() {
    let script = given(b"").run(
        r#"same("'typed' file file", io.stdin:read(), io.stdout:write("out"), io.stderr:write("err"))
        for _, stream in ipairs{ io.stdin, io.stdout, io.stderr } do
            same("nil 'attempt to close standard stream'", stream:close())
            same("nil 'file is not seekable'", stream:seek())
        end"#,
    );
    assert_eq!([script.stdout(), script.stderr()], ["out", "err"]);
}

#[test]
fn handles_are_tables_and_there_are_no_processes() {
    given(b"").run(
        r#"local f = io.open("a")
        same("'table' 'FILE*' 'file' nil nil", type(f), getmetatable(f).__name, io.type(f), io.popen, io.tmpfile)
        same("true 'closed file' 'file (closed)'", f:close(), io.type(f), tostring(f))
        same("nil nil nil", io.type(1), io.type(setmetatable({}, getmetatable(f))), io.type())
        for _, method in ipairs{ "close", "flush", "lines", "read", "seek", "write" } do
            raises("attempt to use a closed file", f[method], f)
        end"#,
    );
}

#[test]
fn the_default_files_can_be_named_set_and_closed() {
    let script = given(b"one\ntwo\nthree").run(
        r#"assert(io.input() == io.stdin and io.output() == io.stdout)
        assert(io.input("a") == io.input() and io.output("b") == io.output())
        same("'one' 't' 'wo'", io.read(), io.read(1, "l"))
        for line in io.lines() do assert(io.write(line, 1, 2.5) == io.output()) end
        same("file true true", io.input(), io.flush(), io.close())
        raises("attempt to use a closed file", io.write, "x")
        assert(io.output(io.stdout) == io.stdout and io.close(io.input()))
        raises("/nope: No such file", io.input, "nope")
        raises("/: Cannot write to directory", io.output, "")"#,
    );
    assert_eq!(script.file("b"), b"three12.5");
}

#[test]
fn io_lines_closes_its_file_and_a_handles_lines_does_not() {
    given(b"ab\ncd\n").run(
        r#"same("1", select('#', io.lines("a")))
        local next = io.lines("a", 1, "L")
        same("'a' 'b\n'", next())
        same("'c' 'd\n'", next())
        assert(next() == nil)
        raises("file is already closed", next)
        raises("/nope: No such file", io.lines, "nope")
        local f, count = io.open("a"), 0
        for _ in f:lines() do count = count + 1 end
        same("2 file", count, f)"#,
    );
}

#[test]
fn each_mode_with_or_without_b() {
    let cases = [("w", "X"), ("a", "oldX"), ("r+", "Xld"), ("w+", "X"), ("r", "old")];
    for ((mode, left), b) in cases.into_iter().flat_map(|case| [(case, ""), (case, "b")]) {
        // It is never closed or flushed, since writes are not buffered.
        let script = given(b"old").run(&format!(r#"f = io.open("a", "{mode}{b}") f:write("X")"#));
        assert_eq!(script.file("a"), left.as_bytes(), "{mode}{b}");
    }
    given(b"").run(
        r#"for _, mode in ipairs{ "a+", "rw", "rb+", "rbb", "wx", "", "b" } do raises("Unsupported mode", io.open, "a", mode) end
        local f = io.open("a", "w+")
        same("0 'abc'", f:write("a"):write("bc"):seek("set"), f:read("a"))"#,
    );
}

#[test]
fn there_are_as_many_results_as_formats() {
    given(b"a\r\nb\r\nc\rd\n12").run(
        r#"local f = io.open("a")
        same("'a' 'b\r\n' 'c\rd'", f:read("*l", "*L", "l"))
        same("nil nil", f:read("n", "a"))
        same("'' '12' '' nil nil", f:read(0, "*a", "a", 0, "l"))
        same("0 'a'", f:seek("set"), f:read())"#,
    );
}

#[test]
fn seek_has_its_defaults_and_setvbuf_does_nothing() {
    given(b"abcdef").run(
        r#"local f = io.open("a")
        same("6 2 3 3 0", f:seek("end"), f:seek("set", 2), f:seek(nil, 1), f:seek(), f:seek("set"))
        same("nil 'Position is negative'", f:seek("cur", -1))
        same("nil 'file is not seekable'", io.open("a", "a"):seek())
        same("", f:setvbuf("anything"))"#,
    );
}

#[test]
fn mistakes_have_its_messages() {
    given(b"x").run(
        r#"local reader, writer = io.open("a"), io.open("b", "w")
        same("nil 'Not opened for reading'", writer:read())
        same("nil 'file is not readable'", writer:lines())
        same("nil 'file is not writable'", reader:write("x"))
        raises("bad argument #1 (invalid format)", reader.read, reader, "x")
        raises("bad argument #1 (invalid format)", io.read, "x")
        raises("bad argument #1 (invalid format)", reader:lines("x"))
        raises("bad argument #2 (string expected, got boolean)", reader.read, reader, 0, true)
        raises("bad argument #1 (string expected, got boolean)", writer.write, writer, true)
        raises("bad argument #1 (string expected, got nil)", io.open)
        raises("bad argument #1 (string expected, got number)", io.open, 1)
        raises("bad argument #2 (string expected, got boolean)", io.open, "a", false)
        raises("bad argument #1 (FILE expected, got number)", reader.read, 1)"#,
    );
}

#[test]
fn paths_start_at_the_root_and_writing_makes_folders() {
    let script = given(b"x").run(
        r#"io.open("\\deep\\er/./gone/../file", "w"):write("made")
        same("'x' 'x'", io.open("/a"):read(), io.open("deep/../a"):read())
        same("nil '/no/such: No such file'", io.open("no//such"))
        same("nil '/no/such: No such file'", io.open("no/such", "r+"))
        same("nil '/deep: Not a file'", io.open("deep/"))
        same("nil '/deep: Cannot write to directory'", io.open("deep", "a"))
        same("nil '/../x: Invalid Path'", io.open("deep/../../x", "w"))"#,
    );
    assert_eq!(script.file("deep/er/file"), b"made");
}
