//! Lua 2.1's manual, statement by statement.

use uncil_io_lua::Dialect::Classic;

use crate::support::Script;

fn reading(stdin: &str, code: &str) -> Script {
    Script::new(Classic, stdin.as_bytes()).run(code)
}

#[test]
fn the_current_files_start_as_the_standard_streams_and_return_to_them() {
    let script = Script::new(Classic, b"one two").given("a", b"file").run(
        r#"same("'one' 1", read(), write("x"))
        same("1 'file' 1 'two'", readfrom("a"), read(), readfrom(), read())
        same("1 1 1 1", writeto("b"), write("b"), writeto(), write("y"))
        same("2 1 1 1", appendto("b"), write("c"), appendto(), write("z"))"#,
    );
    assert_eq!((script.stdout(), script.file("b")), ("xyz".into(), b"bc".into()));
}

#[test]
fn writeto_erases_and_appendto_says_whether_the_file_existed() {
    let script = Script::new(Classic, b"").given("a", b"old contents").run(
        r#"same("1 1 1 1", writeto("a", "iso-2022-jp"), write("長い最初の文"), writeto("a"), write("new"))
        same("2 1 1 1", appendto("a"), write("+"), appendto("b"), writeto())"#,
    );
    assert_eq!((script.file("a"), script.file("b")), (b"new+".into(), b"".into()));
}

#[test]
fn a_failed_open_keeps_the_current_file_and_a_change_closes_it() {
    Script::new(Classic, b"").given("a", b"word").run(
        r#"readfrom("a") writeto("b")
        local input, output = io.input(), io.output()
        same("nil nil nil", readfrom("nope"), writeto("no/such"), appendto("no/such"))
        same("'word' 1 file file", read(), write("x"), input, output)
        readfrom("b") writeto()
        same("'x' closed file closed file file", read(), input, output, io.stdout)"#,
    );
}

#[test]
fn a_write_that_fails_is_nil_at_the_latest_when_the_file_changes() {
    Script::with_policy(Classic, b"", |_| uncil_io::module::Policy::new()).run(
        r#"same("1 1 nil 1", writeto("/dev/full"), write("x"), writeto(), write("y"))
        writeto("/dev/full")
        same("nil 'No space left on device'", write(("x"):rep(100000)))"#,
    );
}

#[test]
fn read_without_a_format_takes_words_numbers_and_quoted_strings() {
    reading(
        " \t\nabc 12\t-3.5e1\n0x10 1x \"a 'b\n\" '12''' \"a\\\"b 'open",
        r#"same("'abc' ' ' 12 -35.0 16 '1x'", read(), read("s1"), read(), read(), read(), read())
        same("'a 'b\n' '12' '' 'a\\' 'b' nil nil", read(), read(), read(), read(), read(), read(), read())"#,
    );
}

#[test]
fn read_with_a_format_takes_that_kind() {
    reading(
        " 12 'a 7\n2.5 -4 3 x",
        r#"same("'12' ''a' 7.0 2.5 -4 3 nil nil 'x'", read("s"), read("S"), read("f"), read("F"), read("i"), read("I"), read("i"), read("f"), read("s"))
        same("nil nil nil nil", read("s"), read("f"), read("i"), read("s1"))"#,
    );
}

#[test]
fn a_width_takes_exactly_that_many_characters() {
    reading(
        "123 4.25 ab x1.5tail",
        r#"same("123 4.25 ' ab' nil nil 'tail'", read("i3"), read("F5"), read("s3"), read("i2"), read("i3"), read("s9"))"#,
    );
}

#[test]
fn a_bad_format_or_value_raises() {
    reading(
        "",
        r#"raises("bad argument #1 to 'read' (invalid format)", read, "x")
        raises("bad argument #2 to 'write' (invalid format)", write, 1, "i4x")
        raises("bad argument #1 to 'write' (number expected, got string)", write, "a", "f")
        raises("bad argument #1 to 'write' (string expected, got nil)", write, nil)"#,
    );
}

#[test]
fn write_justifies_and_rounds() {
    let cases = [
        (r#""ab""#, "ab"),
        (r#""1234567""#, "1234567"),
        ("1234567", "1.23457e+06"),
        ("2.5", "2.5"),
        (r#""ab", "s5""#, "   ab"),
        (r#""ab", "S>5""#, "   ab"),
        (r#""ab", "s<5""#, "ab   "),
        (r#""ab", "s|5""#, " ab  "),
        (r#""abc", "s.1""#, "abc"),
        (r#"0.5, "s4""#, " 0.5"),
        (r#"2, "f""#, "2.000000"),
        (r#"3.14159, "F8.2""#, "    3.14"),
        (r#""2.7", "f.0""#, "3"),
        (r#"-2.9, "i""#, "-2"),
        (r#"-0.5, "i""#, "0"),
        (r#"-42, "I7.4""#, "  -0042"),
        (r#"math.mininteger, "i""#, "-9223372036854775808"),
        (r#"1e20, "i""#, "100000000000000000000"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(
            reading("", &format!(r#"same("1", write({arguments}))"#)).stdout(),
            expected,
            "{arguments}"
        );
    }
    assert_eq!(
        reading("", r#"same("nil nil", write("abcd", "s3"), write(100, "i2"))"#).stdout(),
        "*****"
    );
}

#[test]
fn with_an_encoding_widths_are_in_characters() {
    let script = Script::new(Classic, b"").given("bad", b"ab\xFF").run(
        r#"writeto("a", "shift_jis") write("東京", "s<4") write(7, "i3")
        appendto("a", "shift_jis") write("あ", "s1") writeto()
        readfrom("a", "shift_jis")
        same("'東京  ' 7 'あ'", read("s4"), read("i3"), read())
        readfrom("bad", "utf8")
        same("nil 'bad: byte 2: 0xFF is not valid utf8'", read())
        same("'ab'", read("s2"))"#,
    );
    assert_eq!(script.file("a"), b"\x93\x8C\x8B\x9E    7\x82\xA0");
}

#[test]
fn debug_runs_lines_of_the_real_standard_input_until_cont() {
    let script = Script::new(Classic, b"x = 1\nerror('e', 0)\nx = = 1\nx = x + 1\ncont\nx = 5")
        .given("a", b"file")
        .run(
            r#"readfrom("a") debug()
        same("2 'file'", x, read())
        debug()
        same("5", x)"#,
        );
    let prompts = |count| "lua_debug> ".repeat(count);
    let syntax = "(debug command):1: unexpected symbol near '='\n";
    assert_eq!(script.stderr(), format!("{}e\n{}{syntax}{}", prompts(2), prompts(1), prompts(4)));
}
