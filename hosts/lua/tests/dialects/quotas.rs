//! Quotas and `close_all` hold in every dialect.

use uncil_io::module::{MemoryFiles, Policy};
use uncil_io_lua::Dialect::{self, Cc, Classic, Lua54};

use crate::support::Script;

/// `over(quota, …)` checks for a failure that names the quota.
const OVER: &str = r#"function over(quota, result, message)
    if result or not tostring(message):find("(" .. quota .. ")", 1, true) then error(show(result, message), 2) end
end"#;

fn limited(dialect: Dialect, limit: fn(Policy) -> Policy) -> (Script, MemoryFiles) {
    let files = MemoryFiles::new();
    files.insert("words", "tea\nbiscuits\n");
    files.insert("module.lua", "return 1");
    let policy = |_| limit(Policy::new().with_files(files.clone()));
    (Script::with_policy(dialect, b"tea\nbiscuits\n", policy).run(OVER), files)
}

#[test]
fn every_way_to_open_counts() {
    for dialect in [Lua54, Classic, Cc] {
        let script = Script::with_policy(dialect, b"", |folder| {
            Policy::new().with_root(folder).unwrap().max_open(1)
        });
        let script = script.given("module.lua", b"return 1").run(OVER).run(
            r#"package.path = "?.lua"
            local file = assert(io.open("module.lua"))
            over("max_open", io.open("folder/new", "w"))
            over("max_open", pcall(io.output, "new"))
            over("max_open", pcall(io.lines, "module.lua"))
            over("max_open", pcall(require, "module"))
            over("max_open", loadfile("module.lua"))
            if io.pipe then over("max_open", io.pipe()) over("max_open", io.tmpfile()) end
            assert(not (writeto and writeto("new")))
            file:close()
            for _ in io.lines("module.lua") do end
            assert(require("module") == 1 and io.open("module.lua"))"#,
        );
        assert_eq!(script.folder.path().read_dir().unwrap().count(), 1, "{dialect:?}");
    }
}

#[test]
fn every_way_to_create_counts() {
    for dialect in [Lua54, Classic, Cc] {
        let script = Script::with_policy(dialect, b"", |folder| {
            Policy::new().with_root(folder).unwrap().max_created(1)
        });
        let script = script.run(OVER).run(
            r#"assert(io.open("a", "w") and io.open("a", "w") and io.open("a", "a"))
            over("max_created", io.open("b", "a"))
            over("max_created", io.open("folder/b", "w"))
            over("max_created", pcall(io.output, "b"))
            if io.tmpfile then over("max_created", io.tmpfile()) over("max_created", io.save("b", "")) end"#,
        );
        assert_eq!(script.folder.path().read_dir().unwrap().count(), 1, "{dialect:?}");
    }
}

#[test]
fn a_write_over_the_quota_writes_none_of_its_arguments() {
    for dialect in [Lua54, Classic, Cc] {
        let (script, files) = limited(dialect, |policy| policy.max_written(4));
        script.run(
            r#"local file = io.open("a", "wb")
            assert(file:write("abc"))
            over("max_written", file:write("d", "e"))
            assert(file:write("f") and file:close() and io.write("streams do not count"))"#,
        );
        assert_eq!(files.get("a").unwrap(), b"abcf");
    }
}

#[test]
fn no_format_reads_more_than_the_quota() {
    for dialect in [Lua54, Classic, Cc] {
        limited(dialect, |policy| policy.max_read(5)).0.run(
            r#"for _, file in ipairs{ io.open("words"), io.stdin } do
                same("'tea'", file:read())
                for _, format in ipairs{ "*l", "*a", 6 } do over("max_read", file:read(format)) end
                over("max_read", pcall(file:lines()))
                if read then io.input(file) over("max_read", read()) over("max_read", read("s")) end
                same("'biscu' 'its'", file:read(5), file:read())
            end"#,
        );
    }
}

#[test]
fn pipes_can_be_forbidden() {
    limited(Lua54, Policy::without_pipes)
        .0
        .run(r#"same("nil 'the host allows no pipes' 13", io.pipe())"#);
}

#[test]
fn after_close_all_a_script_has_only_closed_files() {
    for dialect in [Lua54, Classic, Cc] {
        let (script, files) = limited(dialect, |policy| policy.max_open(2));
        let script = script.run(
            r#"reader, writer = io.open("words"), io.open("a", "w")
            assert(reader:read() and writer:write("left open"))"#,
        );
        script.host.require("io").unwrap().close_all().unwrap();
        assert_eq!(files.get("a").unwrap(), b"left open");
        script.run(
            r#"raises("attempt to use a closed file", reader.read, reader)
            same("closed file closed file", reader, writer)
            assert(io.open("a") and io.open("a") and io.write("still open"))"#,
        );
    }
}
