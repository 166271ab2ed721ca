//! What a Rust host can rely on.

use mlua::{Lua, LuaOptions, StdLib};
use uncil_io::module::{Host, Mask, Policy};
use uncil_io::{Memory, Options};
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
    assert_eq!(captured.contents(), b"a\xFF1\tnil\ntext");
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
        raises("byte 9: U+00E9 'é' cannot be written in ascii", print, "é")
        print()"#,
    );
    assert_eq!(script.stdout(), "<own\t1.0\n\n");
}
