//! What the Lua 5.4 dialect has beyond the manual.

use uncil_io::module::{MemoryFiles, Policy};
use uncil_io_lua::Dialect::{Classic, Lua54};

use crate::support::Script;

fn given(bytes: &[u8]) -> Script {
    Script::new(Lua54, b"").given("a", bytes)
}

#[test]
fn without_an_encoding_a_file_is_plain_bytes() {
    given(b"\xEF\xBB\xBFa\r\n\xFF").run(
        r#"local f = io.open("a", "rb")
        same("'\u{FEFF}a\r' '\xFF' true 'utf8'", f:read("l"), f:read("a"), f:getbinary(), f:getencoding())"#,
    );
}

#[test]
fn with_one_strings_are_utf8_and_counts_are_characters() {
    given(b"\x82\xA012\r\n\x82\xA2 0x10").run(
        r#"local f = io.open("a", "rb", "SJIS")
        same("'あ' 2 12 '\n' 6", f:read(1), f:seek(), f:read("n"), f:read("L"), f:seek())
        same("'い' 16 '' nil", f:read(1, "n", "a", 0))
        same("6 'い 0x10' false 'shift_jis'", f:seek("set", 6), f:lines()(), f:getbinary(), f:getencoding())"#,
    );
}

#[test]
fn a_decode_error_consumes_nothing_of_the_call() {
    given(b"one\n 12\xE9\n").run(
        r#"local f = io.open("a", "r", "utf8")
        local failure = "nil 'a: byte 7: 0xE9 is not valid utf8'"
        same(failure, f:read("l", "n", "l"))
        same("0 'one' 12", f:seek(), f:read("l", "n"))
        same(failure, f:read("n"))
        raises("a: byte 7: 0xE9 is not valid utf8", f:lines())
        same("'é'", f:setencoding("latin1"):read())"#,
    );
}

#[test]
fn writes_are_encoded_whole_or_not_at_all() {
    let script = given(b"").run(
        r#"local f = io.open("a", "wb", "latin1")
        f:write("\xC3"):write("\xA9", 1, "\n")
        same("nil 'a: byte 3: U+20AC '€' cannot be written in latin1'", f:write("lost", "€"))
        same("nil 'a: 0xFF in the text to write is not valid utf8'", f:write("\xFF"))
        f:setbinary(true):write("\xFF"):setbinary(false):write("é\xC3")
        assert(select(2, f:close()):find("never finished"))"#,
    );
    assert_eq!(script.file("a"), b"\xE91\n\xFF\xE9");
}

#[test]
fn mistakes_raise_and_leave_the_file_alone() {
    let script = given(b"keep").run(
        r#"raises("bad argument #3 to 'io.open' (unknown encoding 'x')", io.open, "a", "w", "x")
        raises("encoding 'auto' needs text to read; name the encoding to write", io.open, "a", "w", "auto")
        local f = io.open("a")
        raises("bad argument #2 to '?' (string expected, got no value)", f.setencoding, f)
        raises("bad argument #2 to '?' (boolean expected, got number)", f.setbinary, f, 1)
        same("true false true", f:canread(), f:canwrite(), f:canseek())
        f:close()
        same("false false false", f:canread(), f:canwrite(), f:canseek())
        raises("attempt to use a closed file", f.getencoding, f)"#,
    );
    assert_eq!(script.file("a"), b"keep");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn pipes_and_processes_take_encodings() {
    Script::with_policy(Lua54, b"", |_| Policy::new()).run(
        r#"local reader, writer = io.pipe()
        writer:setencoding("utf16"):write("é\n")
        same("'é' false", reader:setencoding("auto"):read(), reader:canseek())
        writer:close()
        same("nil", reader:read())
        same("'é'", io.popen("printf '\\351'", "r", "latin1"):read("a"))
        same("true 'exit' 0", io.popen("cat > " .. FOLDER .. "a", "w", "koi8-r"):write("я"):close())
        same("'\xD1'", io.open(FOLDER .. "a"):read("a"))"#,
    );
}

#[test]
fn an_edit_in_place_keeps_the_form_of_the_file() {
    let script = given(b"\xFE\xFF\0a\0\r\0\n\0b\0b\0\r\0\n").run(
        r#"local f = io.open("a", "r+", { encoding = "auto", newline = "same" })
        local text = f:read("a"):gsub("bb", "é")
        f:seek("set")
        same("true true 'certain' 0", f:write(text):truncate(), f:sync(), f:certainty(), #f:alternatives())
        same("nil 'Bad file descriptor' 9", io.open("a"):truncate())"#,
    );
    assert_eq!(script.file("a"), b"\xFE\xFF\0a\0\r\0\n\0\xE9\0\r\0\n");
}

#[test]
fn peek_readuntil_and_skipline_work_on_text_and_on_bytes() {
    given(b"\x82\xA0;;b\0\xFF\nc").run(
        r#"local f = io.open("a", "r", "shift_jis")
        same("'あ;' 0 'あ;;' 'b\0' 6", f:peek(2), f:seek(), f:readuntil(";;"), f:readuntil("\0"), f:seek())
        same("nil 'a: byte 6: 0xFF is not valid shift_jis'", f:readuntil("c"))
        same("true 'c' nil nil false", f:skipline(), f:readuntil("x"), f:readuntil("x"), f:peek(1), f:skipline())
        raises("bad argument #2 to '?' (the separator is not valid utf8)", f.readuntil, f, "\xFF")
        raises("bad argument #2 to '?' (the separator is empty)", f.readuntil, f, "")
        raises("bad argument #2 to '?' (the count is negative)", f.peek, f, -1)
        f = io.open("a")
        same("'\x82' 7 true 'c'", f:peek(1), #f:readuntil("\xFF"), f:skipline(), f:peek(9))"#,
    );
}

#[test]
fn errors_and_line_ends_can_be_changed() {
    let script = given(b"a\xFF\r\nb\xFF\r\n").run(
        r#"local f = io.open("a", "r", { errors = "replace" })
        same("'a\u{FFFD}' 'b\r'", f:read(), f:seterrors("skip"):setnewline("keep"):read())
        assert(not pcall(f.seterrors, f, "ignored") and not pcall(f.setnewline, f))
        io.open("a", "w", "ascii"):setnewline("cr"):seterrors("replace"):write("é\n"):close()"#,
    );
    assert_eq!(script.file("a"), b"?\r");
}

#[test]
fn a_follower_gets_only_whole_lines() {
    given(b"").run(
        r#"for _, options in ipairs{ { follow = true }, { follow = true, encoding = "utf8" } } do
            local writer = io.open("a", "wb")
            local f = io.open("a", "r", options)
            writer:write("one\nt\xC3"):flush()
            same("'one' nil 4", f:read(), f:read(), f:seek())
            writer:write("\xA9\n"):close()
            same("'té' nil", f:lines()(), f:read())
            assert(f:getbinary() == not options.encoding)
        end"#,
    );
}

#[test]
fn a_guess_names_its_alternatives() {
    given(b"x\xE8\n").run(
        r#"local f = io.open("a", "r", "auto")
        local text, others = f:read(), f:alternatives()
        assert(f:certainty() == "guess" and #others > 0)
        for _, encoding in ipairs(others) do assert(io.open("a", "r", encoding):read() ~= text) end"#,
    );
}

#[test]
fn a_mistake_in_the_options_raises_before_the_file_is_touched() {
    let script = given(b"keep").run(
        r#"for words, options in pairs{
            encodng = { encodng = "utf16" }, klingon = { encoding = "klingon" }, names = { "utf16" },
            sometimes = { newline = "sometimes" }, number = { errors = 1 }, follow = { follow = "yes" },
        } do
            local succeeded, message = pcall(io.open, "a", "w", options)
            assert(not succeeded and message:find("^bad argument #3.*" .. words), message)
        end"#,
    );
    assert_eq!(script.file("a"), b"keep");
}

#[test]
fn strings_are_converted_and_detected_with_no_file() {
    given(b"").run(
        r#"assert(io.decode("\x93\x8C\r\n", "shift_jis") == "東\r\n" and io.decode("é") == "é")
        assert(io.encode("é\r", "utf16") == "\xFF\xFE\xE9\0\r\0" and io.encode(12, "ascii") == "12")
        assert(io.encode("é€\xFF", {encoding = "latin1", errors = "replace"}) == "\xE9??")
        for _, call in ipairs{io.decode, io.encode} do
            local result, why = call("ab\xFF", "utf8")
            assert(result == nil and why:find("^byte 2: 0xFF"), why)
            for _, bad in ipairs{"klingon", {newline = "crlf"}, {erors = "skip"}, true} do
                assert(not pcall(call, "", bad))
            end
        end
        assert(select(2, io.encode("é€", "latin1")):find("^byte 2: U%+20AC"))
        assert(not pcall(io.encode, "a", "auto"))

        local name, certainty, others = io.detect("x\xE8\n")
        assert(name and certainty == "guess" and #others > 0)
        name, certainty, others = io.detect("x\xE8\n", {prefer = {"cp1251", "gbk"}})
        assert(name == "windows-1251" and #others == 0)
        assert(io.decode("x\xE8", {candidates = {"cp1250"}}) == "xč")
        assert(not pcall(io.decode, "x", {prefer = {"cp1250", 7}}))
        assert(not pcall(io.detect, "x", {candidates = "klingon"}))
        assert(io.detect("plain") == "ascii" and io.detect("%PDF-1.4") == nil)"#,
    );
}

#[test]
fn lines_takes_a_table_of_options_before_its_formats() {
    given(b"caf\xE9\r\nb").run(
        r#"local next_line = io.lines("a", {encoding = "latin1"})
        assert(next_line() == "café" and next_line() == "b" and next_line() == nil)
        local start, rest = io.lines("a", {encoding = "latin1", newline = "keep"}, 3, "L")()
        assert(start == "caf" and rest == "é\r\n")
        assert(not pcall(io.lines, "a", {encodng = "latin1"}))"#,
    );
}

#[test]
fn an_edit_that_leaves_no_text_keeps_the_bom() {
    given(b"\xEF\xBB\xBFx").run(
        r#"local f = io.open("a", "r+", "auto")
        assert(f:read("a") and f:seek("set") and f:write("") and f:truncate() and f:close())
        assert(io.open("a", "rb"):read("a") == "\xEF\xBB\xBF")
        assert(io.open("a", "r", "auto"):write(""))"#,
    );
}

#[test]
fn seekline_and_backline_find_lines_from_anywhere() {
    given(b"\xFF\xFEa\0\r\0\n\0\x0A\x4E\n\0c\0").run(
        r#"local f = io.open("a", "r", "utf16")
        same("8 '上' 12 'c' 14", f:seekline(3), f:read(), f:seekline(9), f:read(), f:seekline(99))
        same("0 'a' '上' true 8", f:seekline(0), f:read(), f:read(), f:backline(), f:seek())
        same("true false 'a'", f:backline(), f:backline(), f:read())
        same("7 9", io.open("a", "rb"):seekline(1), io.open("a", "rb"):seekline(8))
        same("nil 'Invalid argument' 22", f:seekline(-1))
        assert(not pcall(f.seekline, f))
        for _, name in ipairs{ "seekline", "backline", "reopen" } do
            assert(io.stdin[name](io.stdin, 0) == nil and not pcall(f[name], "no file", 0))
        end
        same("'the file was not opened by name'", (select(2, io.tmpfile():reopen())))"#,
    );
}

#[test]
fn every_way_to_read_goes_on_in_a_log_that_was_replaced() {
    let reads = [
        "f:read()",
        "f:lines()()",
        "f:read('*l', 0)",
        "f:read('*a')",
        "f:read('*n')",
        "f:read(2)",
        "f:read(100000)",
        "f:readuntil('\\n')",
        "io.input(f) and read()",
    ];
    for (read, options) in
        reads.iter().flat_map(|it| [(it, "nil"), (it, "{ encoding = 'auto', follow = true }")])
    {
        let files = MemoryFiles::new();
        files.insert("log", "0\n1\n2\n");
        let script = Script::with_policy(Classic, b"", |_| Policy::new().with_files(files.clone()))
            .run(&format!(
                "f = io.open('log', 'rb', {options}) same(\"'0' false\", f:read(), f:reopen())"
            ));
        files.insert("log", "3\n4\n");
        script.run(&format!(
            r#"assert(f:reopen())
            local seen = ""
            for _ = 1, 5 do seen = seen .. ({read} or "") end
            assert(seen:gsub("\n", "") == "1234", [[{read} with {options} gave ]] .. seen)"#
        ));
    }
}

#[test]
fn a_loop_runs_across_a_rotation_and_a_failed_read_there_loses_nothing() {
    let files = MemoryFiles::new();
    files.insert("log", "old\nunfinished");
    let script = Script::with_policy(Lua54, b"", |_| Policy::new().with_files(files.clone()))
        .run("f, g = io.open('log', 'r', 'latin1'), io.open('log', 'r', 'utf8') g:read('*a')");
    files.insert("log", b"new\n\xE9t\xE9\n");
    script.run(
        r#"local lines = {}
        assert(f:reopen() and g:reopen())
        for line in f:lines() do lines[#lines + 1] = line end
        same("'old unfinished new été'", table.concat(lines, " "))
        same("nil 'new'", (g:read("*a")), g:read())"#,
    );
}

#[test]
fn a_save_changes_only_what_was_edited_and_a_failure_is_a_result() {
    let script = Script::new(Lua54, b"").given("a", b"x=1 \xEE\xE0\xFF\r\n").run(
        r#"local text = io.load("a", { encoding = "sjis", errors = "replace" })
        same("true", io.save("a", (text:gsub("1", "東")), "sjis"))
        same("nil 'a: byte 7: 0xFF is not valid shift_jis'", io.load("a", "sjis"))
        same("nil 'b: No such file or directory' 2", io.load("b"))
        same("nil", (io.save("a", "é", "sjis")))
        same("nil", (io.save("a", "\255", "sjis")))
        same("nil", (io.save("../a", "")))"#,
    );
    assert_eq!(script.file("a"), b"x=\x93\x8C \xEE\xE0\xFF\r\n");
}

#[test]
fn a_files_format_opens_another_like_it() {
    let script = Script::new(Lua54, b"").given("a", b"\xFE\xFF\0x\0\r\0\n").run(
        r#"local format = io.open("a", "r", "auto"):format()
        same("'utf16bebom' 'crlf'", format.encoding, format.newline)
        io.open("b", "w", format):write("y\n"):close()"#,
    );
    assert_eq!(script.file("b"), b"\xFE\xFF\0y\0\r\0\n");
}
