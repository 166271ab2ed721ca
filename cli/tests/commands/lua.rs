//! `uio-lua` as a stand-in for `lua`.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use crate::running::Start;
use crate::support::{Outcome, Shell, quietly, run};

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn options_run_in_order_before_the_script() {
    let script = b"#!/usr/bin/env uio-lua\nprint(x, m, n, arg[-1], arg[0], #arg, ...)";
    let shell = Shell::with(&[("script", script), ("m.lua", b"return x + 1")]);
    assert_eq!(
        shell.quietly("uio-lua -e x=1 -l m -e x=5 -l n=m script -e -- z"),
        "5\t2\t2\tn=m\tscript\t3\t-e\t--\tz\n"
    );
    assert_eq!(shell.quietly("chmod +x script; ./script a | cut -f 5-"), "./script\t1\ta\n");
    assert_eq!(shell.quietly("LUA_INIT='x=7' uio-lua -e 'print(x, arg[1])'"), "7\t-e\n");
    assert_eq!(
        shell.quietly(
            "LUA_INIT='x=7' LUA_PATH=none uio-lua -E -e 'print(x, package.path == \"none\")'"
        ),
        "nil\tfalse\n"
    );
    assert!(shell.quietly("uio-lua -v").starts_with("Lua 5.4"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_script_may_come_from_standard_input() {
    assert_eq!(quietly("echo 'print(1, ...)' | uio-lua"), "1\n");
    assert_eq!(quietly("echo 'print(1, ...)' | uio-lua - a"), "1\ta\n");
    assert!(quietly(r"printf 'x = [[a\nb]]\n#x\n' | uio-lua -i").ends_with("\n> >> > 3\n> \n"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn an_error_has_a_traceback_and_status_one() {
    let outcome =
        Shell::with(&[("s.lua", b"io.write('before')\nlocal function f() error('boom') end\nf()")])
            .run("uio-lua s.lua");
    assert!(outcome.stderr.starts_with("uio-lua: s.lua:2: boom\nstack traceback:\n\t[C]: in function 'error'\n\ts.lua:2: in local 'f'"));
    assert_eq!((outcome.status, outcome.text()), (Some(1), "before"));
    let cases = [
        ("-e 'error{}'", "(error object is a table value)"),
        ("-e 'error(setmetatable({}, {__tostring = function() return \"own\" end}))'", "own\n"),
        ("-e 'x='", "(command line):1: unexpected symbol near <eof>\n"),
        ("nope.lua", "cannot open nope.lua"),
        ("--root nope -e x=1", "nope: No such file or directory\n"),
    ];
    for (arguments, start) in cases {
        let outcome = run(&format!("uio-lua {arguments}"));
        assert!(
            outcome.status == Some(1) && outcome.stderr.starts_with(&format!("uio-lua: {start}")),
            "{outcome:?}"
        );
    }
    assert_eq!(
        (run("uio-lua -x").status, run("uio-lua -e 'os.exit(7)'").status),
        (Some(1), Some(7))
    );
    assert_eq!(
        run("uio-lua -e 'warn(\"a\") warn(\"@on\") warn(\"b\", \"c\")'").stderr,
        "Lua warning: bc\n"
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn every_way_to_end_flushes_and_keeps_the_order_of_output() {
    for ending in ["", "os.exit(0)", "os.exit(0, true)"] {
        let script = format!(
            "f = io.open('a', 'w', 'iso-2022-jp') f:write('あ') io.write('a') print('b') io.write('c') {ending}"
        );
        let shell = Shell::with(&[("s.lua", script.as_bytes())]);
        assert_eq!(
            (shell.quietly("uio-lua s.lua"), shell.read("a")),
            ("ab\nc".into(), b"\x1B$B$\"\x1B(B".into())
        );
    }
    let both = r#"uio-lua -e 'print(1) io.stderr:write(2, "\n") print(3) io.write(io.stdout:seek())' > out 2>&1; cat out"#;
    assert_eq!(quietly(both), "1\n2\n3\n6");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn standard_input_switches_encoding_and_gives_back_what_it_did_not_read() {
    let script = r#"printf 'koi8-r\n\301\n\0' | uio-lua -e 'io.stdin:setencoding(io.read()) print(io.read(), #io.stdin:setbinary(true):read("a"))'"#;
    assert_eq!(quietly(script), "а\t1\n");
    assert_eq!(quietly(r"printf 'a\nb\n' > in; { uio-lua -e 'io.read()'; cat; } < in"), "b\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_closed_pipe_ends_it() {
    assert_eq!(quietly("uio-lua -e 'while true do io.write(\"y\\n\") end' | head -n 1"), "y\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn two_processes_append_whole_lines() {
    let append = "uio-lua -e \"f = io.open('log', 'a') for i = 1, 30000 do f:write(('$x'):rep(50) .. '\\n') end\"";
    let counts = quietly(&format!(
        "for x in a b; do {append} & done; wait; sort log | uniq -c | cut -c 3-9"
    ));
    assert_eq!(counts, "30000 a\n30000 b\n");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn huge_sizes_and_endless_lines_fail_cleanly_under_a_cap() {
    let script = br#"
        local small = io.open("s.lua")
        assert(small:setvbuf("full", math.maxinteger))
        print(#small:read(math.maxinteger) == small:seek("end"))
        for _, format in ipairs{ "l", "a", math.maxinteger } do
            local endless <close> = io.open("/dev/zero")
            print(endless:read(format))
        end
        readfrom("/dev/zero")
        print(read())
    "#;
    let output = Shell::with(&[("s.lua", script)])
        .quietly("ulimit -v 400000; ulimit -t 60; uio-lua --dialect classic s.lua");
    assert_eq!(
        output,
        format!("true\n{}nil\tout of memory\n", "nil\tout of memory\t12\n".repeat(3))
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_flags_choose_dialect_and_confinement() {
    let shell = Shell::with(&[("secret", b"x")]);
    assert_eq!(
        shell.quietly("uio-lua --dialect cc -e 'print(io.open(\"/secret\"):read(), os.execute())'"),
        "x\ttrue\n"
    );
    assert_eq!(
        shell.quietly(
            "mkdir jail; uio-lua --root jail --dialect cc -e 'print(io.open(\"/secret\"))'"
        ),
        "nil\t/secret: No such file\n"
    );
    assert_eq!(
        shell.quietly(
            "uio-lua --read-only --dialect classic -e 'print(writeto(\"secret\"), os.execute())'"
        ),
        "nil\tfalse\n"
    );
    shell.quietly(
        "uio-lua -e 'io.open(\"binary\", \"w\"):write(string.dump(load\"\"))'; uio-lua binary",
    );
    assert!(
        shell.run("uio-lua --read-only binary").stderr.contains("attempt to load a binary chunk")
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_confined_script_writes_in_its_own_encoding_to_its_very_end() {
    let code = r#"io.stdout:setencoding("iso-2022-jp")
        last = setmetatable({}, { __gc = function() io.write("あ") end })"#;
    for ending in ["", "os.exit(0, true)", "getmetatable(last).__gc() os.exit(0)"] {
        assert_eq!(
            quietly(&format!("uio-lua --read-only -e '{code} {ending}'")),
            "\x1B$B$\"\x1B(B"
        );
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn quotas_come_from_flags() {
    let code =
        r#"f = io.open("a", "w") print(f:write("abc") == f, (f:write("de")), (io.open("b", "w")))"#;
    for root in ["", "--root ."] {
        let command = format!("uio-lua {root} --max-open 1 --max-written 4 -e '{code}'; cat a; ls");
        assert_eq!(quietly(&command), "true\tnil\tnil\nabca\n");
    }
    let code = r#"io.open("a", "w") io.open("b", "w")"#;
    assert_eq!(quietly(&format!("uio-lua --max-created 1 -e '{code}'; ls")), "a\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_child_may_move_a_standard_stream() {
    let shell = Shell::with(&[("in", b"one\ntwo\nthree\nfour\n")]);
    let script = r#"os.execute("read x") print(io.read(), io.stdin:seek()) io.stdin:flush() print(io.read())"#;
    assert_eq!(
        shell.quietly(&format!("{{ uio-lua -e '{script}'; cat; }} < in")),
        "two\t8\nthree\nfour\n"
    );
    let script = r#"print(1) os.execute("echo child") io.stdout:seek("end", -99) print(2)"#;
    assert_eq!(shell.quietly(&format!("uio-lua -e '{script}' > out; cat out")), "1\nchild\n2\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn an_interrupt_is_an_error_that_closes_files() {
    let shell = Shell::with(&[(
        "s.lua",
        b"f = io.open('out', 'w'):write('data') io.popen('kill -INT $PPID') while true do end",
    )]);
    let outcome = shell.run("exec uio-lua s.lua");
    assert!(outcome.status == Some(1) && outcome.stderr.contains("interrupted!"), "{outcome:?}");
    assert_eq!(shell.read("out"), b"data");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_write_that_the_device_takes_only_part_of_fails() {
    let script =
        r#"local f = io.open("out", "w", "utf8") f:setvbuf("no") print(f:write(("x"):rep(5000)))"#;
    assert_eq!(
        quietly(&format!("trap '' XFSZ; ulimit -f 1; uio-lua -e '{script}'")),
        "nil\tFile too large\t27\n"
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn one_write_call_is_one_piece_of_an_appended_file() {
    let append = r#"uio-lua -e "f, s = io.open('log', 'a'), ('$x'):rep(60)
        for i = 1, 20000 do f:write(s, '\\n') f:write(s, '\\n', s, '\\n') end""#;
    let script =
        format!("for x in a b c; do {append} & done; wait; sort log | uniq -c | cut -c 3-9");
    assert_eq!(quietly(&script), "60000 a\n60000 b\n60000 c\n");
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_arch = "x86_64")), ignore = "limits memory")]
fn running_out_of_memory_is_an_error_that_closes_files() {
    let hoards = [
        "string.rep('x', 1 << 30)",
        "list = {} while true do list = { list } end",
        "list = {} pcall(function() while true do list = { list } end end) for _ = 1, 99 do list = { list, io.open('out') } end error('not enough memory', 0)",
        "package.searchpath(('x'):rep(1e6), ('?'):rep(1e6))",
    ];
    for hoard in hoards {
        let script = format!("f = io.open('out', 'w'):write('data') {hoard}");
        let shell = Shell::with(&[("s.lua", script.as_bytes())]);
        shell.run("ulimit -v 200000; uio-lua --root . s.lua").failure("not enough memory");
        assert_eq!(shell.read("out"), b"data", "{hoard}");
    }
}

/// Runs `code` with a file unflushed, and sends Ctrl-C at each line that it prints, once it has
/// had time to start its wait. Standard input is a pipe that stays open and empty.
fn interrupted(code: &str) -> Outcome {
    let shell = Shell::with(&[]);
    let code = format!("f = io.open('out', 'w'):write('data') print() {code}");
    let mut command = shell.program("uio-lua");
    command.args(["-e", &code]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.start();
    let _stdin = child.stdin.take();
    for _ in BufReader::new(child.stdout.take().unwrap()).lines() {
        thread::sleep(Duration::from_millis(500));
        shell.quietly(&format!("kill -INT {}", child.id()));
    }
    let outcome = child.output().into();
    assert_eq!(shell.read("out"), b"data", "{code}");
    outcome
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn an_interrupt_ends_a_wait() {
    let waits = [
        "io.read()",
        "for _ in io.lines() do end",
        "io.stdin:setencoding('latin1'):read('a')",
        "local reader, writer = io.pipe() reader:read(1)",
    ];
    for wait in waits {
        interrupted(wait).failure("interrupted!");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_second_interrupt_ends_the_program_and_loses_nothing() {
    let outcome = interrupted("pcall(io.read) print() while true do pcall(io.read) end");
    assert_eq!(outcome.status, None);
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn interrupts_lose_no_file_when_the_reader_of_the_output_has_stalled() {
    let shell = Shell::with(&[]);
    let code = "f = io.open('out', 'w'):write('data') io.write(('x'):rep(1 << 20))";
    let mut child = shell.program("uio-lua").args(["-e", code]).stdout(Stdio::piped()).start();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let _stalled = child.stdout.take();
    shell.quietly(&format!("kill -INT {0}; sleep 2; kill -INT {0}", child.id()));
    assert!(!child.wait().unwrap().success());
    assert_eq!(shell.read("out"), b"data");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn a_close_that_the_script_cannot_see_fail_is_one_line_and_leaves_the_status() {
    let open = "io.open('/dev/full', 'w'):write('x')";
    let cases = [
        (format!("-e \"do local f <close> = {open} end os.exit(0)\""), "/dev/full", 0),
        (format!("-e \"{open} collectgarbage() os.exit(0)\""), "/dev/full", 0),
        (format!("-e \"f = {open}\""), "/dev/full", 0),
        (format!("-e \"f = {open} f:flush()\""), "/dev/full", 0),
        (format!("-e \"f = {open} os.exit(3)\""), "/dev/full", 3),
        ("--dialect classic -e \"writeto('/dev/full') write('x')\"".into(), "/dev/full", 0),
        ("-e \"io.write('x')\" > /dev/full".into(), "<stdout>", 0),
        ("--dialect cc -e \"print('x')\" > /dev/full".into(), "<stdout>", 0),
    ];
    for (arguments, name, status) in cases {
        let outcome = run(&format!("uio-lua {arguments}"));
        let line = format!("uncil-io: cannot finish writing {name}: No space left on device\n");
        assert_eq!((outcome.status, outcome.stderr), (Some(status), line), "{arguments}");
    }
    let seen = format!("local f <close> = {open} print(f:close())");
    assert_eq!(quietly(&format!("uio-lua -e \"{seen}\"")), "nil\tNo space left on device\t28\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_name_of_the_module_gives_the_io_that_is_built_in() {
    let code = r#"local ours = io
    io, package.loaded.io = nil, nil
    assert(require("uncil_io") == ours and io == nil)
    assert(require("uncil_io").install() == ours and io == ours and require("io") == ours)"#;
    for flags in ["", "--read-only", "--dialect cc"] {
        assert_eq!(quietly(&format!("uio-lua {flags} -e '{code} print(1)'")), "1\n");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /proc")]
fn a_child_does_not_inherit_files() {
    let code = r#"f = io.open("kept", "w") os.execute("ls -l /proc/self/fd > listing")"#;
    let listing = quietly(&format!("uio-lua -e '{code}'; cat listing"));
    assert!(listing.contains("/listing") && !listing.contains("/kept"), "{listing}");
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn the_rest_of_a_write_that_has_failed_is_reported_only_if_more_follows_it() {
    let stderr = |more: &str| {
        let script =
            format!("f = io.open('out', 'w') assert(not f:write(('x'):rep(70000))) {more}");
        run(&format!("trap '' XFSZ; ulimit -f 20; uio-lua -e \"{script} os.exit(0)\"")).stderr
    };
    assert_eq!(stderr(""), "");
    assert_eq!(stderr("f:write('x')"), "uncil-io: cannot finish writing out: File too large\n");
}
