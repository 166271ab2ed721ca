//! What the Lua 5.4 dialect has beyond the manual.

use uncil_io::module::Policy;
use uncil_io_lua::Dialect::Lua54;

use crate::support::Script;

fn given(bytes: &[u8]) -> Script {
    Script::new(Lua54, b"").given("a", bytes)
}

#[test]
fn without_an_encoding_a_file_is_plain_bytes() {
    given(b"\xEF\xBB\xBFa\r\n\xFF").run(
        r#"local f = io.open("a")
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
        r#"local f = io.open("a", "w", "latin1")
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
