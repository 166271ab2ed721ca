//! What a Rust host can rely on.

use std::io;
use std::sync::mpsc;

use mlua::{Lua, LuaOptions, StdLib};
use uncil_io::module::{Host, Mask, Policy};
use uncil_io::{Buffering, Memory, Options};
use uncil_io_lua::Dialect::{Cc, Classic, Lua54};
use uncil_io_lua::install;

use crate::support::Script;

#[test]
fn a_mask_without_io_leaves_no_io() {
    for dialect in [Lua54, Classic, Cc] {
        let lua = Lua::new();
        install(&lua, &Host::new(Mask::DEFAULT), dialect).unwrap();
        let found = lua.load("return io ~= nil, readfrom ~= nil, (pcall(require, 'io'))").eval();
        assert_eq!(found.ok(), Some((false, false, false)));
    }
    Script::new(Lua54, b"").run("assert(require('io') == io)");
}

#[test]
fn it_installs_in_a_state_with_no_libraries() {
    let lua = Lua::new_with(StdLib::NONE, LuaOptions::new()).unwrap();
    install(&lua, &Host::with_policy(Mask::IO, Policy::new().read_only()), Classic).unwrap();
    assert_eq!(lua.load("io.type(io.stdin)").eval::<String>().unwrap(), "file");
}

#[test]
fn states_share_streams_but_not_default_files_or_modes() {
    let captured = Memory::new();
    let policy =
        Policy::new().with_stdout(Options::new().mode("w").wrap(captured.clone()).unwrap());
    let (host, states) = (Host::with_policy(Mask::IO, policy), [Lua::new(), Lua::new()]);
    states.iter().for_each(|lua| install(lua, &host, Lua54).unwrap());
    states[0].load(r#"io.write("a") io.output(io.tmpfile()) io.write("x")"#).exec().unwrap();
    states[1].load(r#"io.write("\xFF") print(1, nil)"#).exec().unwrap();
    host.policy().stdout().lock().write("text").unwrap();
    drop(states);
    assert_eq!(
        captured.contents(),
        [b"a\xFF1\tnil", uncil_io::NEWLINE.as_bytes(), b"text"].concat()
    );
}

#[test]
fn closing_the_state_flushes_and_finalizers_can_still_write() {
    let Script { lua, folder, .. } = Script::new(Lua54, b"").run(
        r#"kept = io.open("a", "w"):write("open")
        last = setmetatable({}, { __gc = function() io.open("b", "w"):write("late"):close() end })"#,
    );
    drop(lua);
    assert_eq!(
        ["a", "b"].map(|name| std::fs::read(folder.path().join(name)).unwrap()),
        [b"open", b"late"]
    );
}

#[test]
fn a_finalizer_may_use_the_file_that_is_being_read() {
    Script::new(Lua54, b"")
        .given("a", &[b"x".repeat(2000), b"\nshort\n".into()].concat().repeat(3000))
        .run(
            r#"local f, stolen, total = io.open("a"), 0, 0
        local function thief()
            setmetatable({}, { __gc = function()
                if f then stolen = stolen + #(f:read("L") or "") thief() end
            end })
        end
        thief()
        collectgarbage("incremental", 100, 400)
        for first, second in f:lines("L", "L") do total = total + #first + #(second or "") end
        f = nil
        assert(stolen > 0)
        same("6021000", stolen + total)"#,
        );
}

#[test]
fn running_out_of_lua_memory_leaves_the_file_usable() {
    let script = Script::new(Lua54, b"").given("a", &b"x".repeat(3_000_000));
    script.lua.set_memory_limit(1_000_000).unwrap();
    script.run(
        r#"local f = io.open("a")
        raises("not enough memory", f.read, f, "a")
        same("0 'x'", f:seek("set"), f:read(1))"#,
    );
}

#[test]
fn print_uses_tostring_and_passes_its_errors_on() {
    let script = Script::new(Lua54, b"").run(
        r#"print(setmetatable({}, { __tostring = function() io.write("<") return "own" end }), 1.0)
        raises("no", print, setmetatable({}, { __tostring = function() error("no", 0) end }))
        io.stdout:setencoding("ascii")
        assert(select(2, pcall(print, "é")):find("^byte %d+: U%+00E9 'é' cannot be written in ascii$"))
        print()"#,
    );
    assert_eq!(script.stdout(), "<own\t1.0\n\n");
}

#[test]
fn a_read_that_lua_has_no_room_for_consumes_nothing() {
    // From a file and from a stream, as bytes and as text, short enough to be in the buffer and
    // not.
    for len in [100, 1500, 200_000] {
        let contents = [b"x".repeat(len), b"\nnext\n".into()].concat();
        for source in ["io.open('a')", "io.stdin", "io.stdin:setencoding('latin1')"] {
            for read in [
                "f:read()",
                "next()",
                "f:read('a')",
                "f:read(90)",
                "f:read(1, 'L')",
                "f:readuntil('\\n')",
            ] {
                let script = Script::new(Lua54, &contents).given("a", &contents);
                let code = format!(
                    "f = {source} local next = f:lines() return function() return {read} end"
                );
                let read_it: mlua::Function = script.lua.load(code).eval().unwrap();
                script.lua.gc_collect().and_then(|()| script.lua.gc_collect()).unwrap();
                // The limit is set from inside, since starting a call takes memory too.
                let starve = script.lua.create_function(|lua, ()| lua.set_memory_limit(1)).unwrap();
                let attempt = "local starve, read = ... local function deeper() starve() return read() end return pcall(deeper)";
                let result = script.lua.load(attempt).call::<(bool, String)>((starve, read_it));
                script.lua.set_memory_limit(0).unwrap();
                assert_eq!(result.unwrap(), (false, "not enough memory".into()), "{source} {read}");
                script.run(&format!("same(\"{len} 'next'\", #f:read(), f:read())"));
            }
        }
    }
}

#[test]
fn a_finalizer_may_take_lines_from_a_loop_or_close_its_file() {
    let numbers: String = (1..=50_000).map(|number| format!("{number:050}\n")).collect();
    Script::new(Lua54, b"").given("a", numbers.as_bytes()).run(
        r#"local f, seen, stolen = io.open("a"), {}, 0
        local function see(line) assert(not seen[tonumber(line)]) seen[tonumber(line)] = true end
        local function thief()
            setmetatable({}, { __gc = function()
                if #seen > 40000 then return f:close() end
                stolen = stolen + 1
                see(f:read())
                thief()
            end })
        end
        thief()
        collectgarbage("generational", 1)
        raises("script:14: file is already closed", function()
            for line in f:lines() do see(line) end
        end)
        assert(stolen > 0)
        for number in pairs(seen) do assert(number == 1 or seen[number - 1]) end"#,
    );
}

#[test]
fn one_write_call_is_one_write_to_the_device() {
    struct Pieces(mpsc::Sender<Vec<u8>>);
    impl io::Write for Pieces {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.send(bytes.into()).map(|()| bytes.len()).map_err(io::Error::other)
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (sender, pieces) = mpsc::channel();
    let stdout = Options::new().buffering(Buffering::Size(0)).wrap_writer(Pieces(sender)).unwrap();
    let lua = Lua::new();
    install(&lua, &Host::with_policy(Mask::IO, Policy::new().with_stdout(stdout)), Lua54).unwrap();
    lua.load(r#"io.stdout:setbinary(true) io.write("a", "\n") io.write(1, "\n") io.write("b", 2.5, "c")"#).exec().unwrap();
    assert_eq!(pieces.try_iter().collect::<Vec<_>>(), [&b"a\n"[..], b"1\n", b"b2.5c"]);
}
