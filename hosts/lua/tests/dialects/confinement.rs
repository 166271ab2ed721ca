//! No dialect has a way round the policy.

use std::fs;
use std::path::{Path, PathBuf};

use mlua::Lua;
use tempfile::TempDir;
use uncil_io::module::{Host, Mask, MemoryFiles, Policy};
use uncil_io_lua::Dialect::{self, Cc, Classic, Lua54};

use crate::support::{PRELUDE, Script};

/// Each tries one path, and returns something true if it got through.
const ATTEMPTS: &str = r#"
    READS = {
        io.open, io.lines, io.input, loadfile, dofile, readfrom or io.open,
        function(path) return package.searchpath("", path) end,
        function(path) package.path = path return require("fresh") end,
    }
    WRITES = {
        io.output, writeto or io.output, appendto or io.output, os.remove,
        function(path) return io.open(path, "w") end,
        function(path) return io.open(path, "a") end,
        function(path) return io.open(path, "r+") end,
        function(path) return os.rename(path, "moved") end,
        function(path) return os.execute("touch " .. path) end,
        function(path) return io.popen("touch " .. path) end,
    }
    function refused(attempts, path)
        for index, attempt in ipairs(attempts) do
            local ran, result = pcall(attempt, path)
            assert(not (ran and result), "attempt " .. index .. " reached " .. path)
        end
    end
"#;

/// Every name below `folder`, with the contents of the files.
fn snapshot(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        found
            .push((entry.path().display().to_string(), fs::read(entry.path()).unwrap_or_default()));
        if entry.file_type().unwrap().is_dir() {
            found.extend(snapshot(&entry.path()));
        }
    }
    found.sort();
    found
}

/// Where a script's files are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Store {
    Root,
    Memory,
    /// A root that is set through the C interface, which has only the standard dialect.
    RootFromC,
}

fn every_setting() -> impl Iterator<Item = (Store, Dialect)> {
    [Store::Root, Store::Memory]
        .into_iter()
        .flat_map(|store| [Lua54, Classic, Cc].map(|it| (store, it)))
        .chain([(Store::RootFromC, Lua54)])
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write,
}

const INSIDE: &str = "\u{FEFF}#!lua\nreturn 'inside', ...";

fn make_jail(folder: PathBuf) -> PathBuf {
    let jail = folder.join("jail");
    fs::create_dir(&jail).unwrap();
    fs::write(jail.join("inside.lua"), INSIDE).unwrap();
    #[cfg(unix)]
    for (link, target) in [
        ("up", "..".into()),
        ("relative", "../secret".into()),
        ("absolute", folder.join("secret")),
        ("dangling", "../new".into()),
    ] {
        std::os::unix::fs::symlink(target, jail.join(link)).unwrap();
    }
    jail
}

/// The root is `jail`, and `secret` is beside it. With files in memory, neither may be reached.
fn jailed(store: Store, dialect: Dialect, access: Access) -> (Script, MemoryFiles) {
    let files = MemoryFiles::new();
    files.insert("inside.lua", INSIDE);
    let script = match (store, access) {
        (Store::RootFromC, Access::Read) => Script::of_c_host(uncil_io_c::READ_ONLY, make_jail),
        (Store::RootFromC, Access::Write) => Script::of_c_host(0, make_jail),
        _ => Script::with_policy(dialect, b"return 'piped'", |folder| {
            let policy = match store {
                Store::Memory => Policy::new().with_files(files.clone()),
                _ => Policy::new().with_root(make_jail(folder)).unwrap(),
            };
            if access == Access::Read { policy.read_only() } else { policy }
        }),
    };
    script.lua.globals().set("HAS_LINKS", cfg!(unix) && store != Store::Memory).unwrap();
    script.lua.globals().set("HAS_REAL_STDIN", store == Store::RootFromC).unwrap();
    (script.given("secret", b"return 'secret'").run(ATTEMPTS), files)
}

/// All that is on the disk, and the files in memory.
fn everything(script: &Script, files: &MemoryFiles) -> Vec<(String, Vec<u8>)> {
    let in_memory =
        files.paths().into_iter().map(|it| (it.display().to_string(), files.get(it).unwrap()));
    in_memory.chain(snapshot(script.folder.path())).collect()
}

#[test]
fn no_path_leaves_the_root() {
    for (store, dialect) in every_setting() {
        let (script, files) = jailed(store, dialect, Access::Write);
        let before = everything(&script, &files);
        let script = script.run(
            r#"for _, attempt in ipairs(READS) do assert(attempt("inside.lua")) end
            package.loaded.fresh = nil
            local with_links = { "../secret", "up/secret", "up/made/new", "relative", "absolute", "dangling" }
            local on_unix = HAS_LINKS and with_links or { "../secret", "a/../../secret" }
            local on_windows = { "../secret", "..\\secret", "NUL", "inside.lua:stream" }
            for _, path in ipairs(package.config:find("^/") and on_unix or on_windows) do
                refused(READS, path) refused(WRITES, path)
            end
            refused(READS, FOLDER .. "secret")
            refused(READS, "Cargo.toml")
            -- In CC:Tweaked this is a path inside the root.
            if io.popen then refused(WRITES, FOLDER .. "secret") end"#,
        );
        assert_eq!(everything(&script, &files), before, "{store:?} {dialect:?}");
    }
}

#[test]
fn a_read_only_root_changes_nothing_on_disk() {
    for (store, dialect) in every_setting() {
        let (script, files) = jailed(store, dialect, Access::Read);
        let before = everything(&script, &files);
        let script = script.run(
            r#"for _, path in ipairs{ "inside.lua", "new", "folder/new" } do refused(WRITES, path) end
            refused({ io.tmpfile or os.tmpname, os.tmpname }, "")
            assert(io.open("inside.lua"))"#,
        );
        assert_eq!(everything(&script, &files), before, "{store:?} {dialect:?}");
    }
}

#[test]
fn a_refusal_is_an_ordinary_failure() {
    for store in [Store::Root, Store::Memory, Store::RootFromC] {
        let run = |dialect, code| jailed(store, dialect, Access::Read).0.run(code);
        run(
            Lua54,
            r#"same("nil 'x: the host allows only reading' 13", io.open("x", "w"))
            same("nil 'x: No such file or directory' 2", io.open("x"))
            same("nil 'ls: the host allows no processes' 13", io.popen("ls"))
            same("nil 'x: the host does not allow this' 13", os.remove("x"))
            same("false", os.execute())"#,
        );
        if store != Store::RootFromC {
            run(Classic, r#"same("nil", writeto("x"))"#);
            run(Cc, r#"same("nil '/a/x: Access denied'", io.open("a/x", "w"))"#);
        }
    }
}

#[test]
fn only_lua_source_can_be_loaded() {
    for (store, dialect) in every_setting() {
        jailed(store, dialect, Access::Write).0.run(
            r#"local binary = string.dump(function() end)
            local file = io.open("binary.lua", "w")
            assert(file:write(binary) and file:close())
            for _, mode in ipairs{ "b", "bt", "t" } do assert(not load(binary, "x", mode) and not loadfile("binary.lua", mode)) end
            assert(not load(binary) and not pcall(dofile, "binary.lua") and not pcall(require, "binary"))
            local pieces = { "", string.dump(function() return "binary" end) }
            local late = load(function() return table.remove(pieces, 1) end)
            assert(not late or late() == nil)
            assert(not load((io.lines("binary.lua"))) and not (loadstring or load)(binary))
            same("2 nil nil", #(package.searchers or package.loaders), package.loadlib("libc.so.6", "*"), package.loaded.debug)
            assert(debug == nil or next(debug) == nil)

            local module, path = require("inside")
            assert(module == "inside" and (_VERSION < "Lua 5.4" or path:find("^%.[/\\]inside%.lua$")))
            same("'inside'", dofile("inside.lua"))
            assert(HAS_REAL_STDIN or dofile() == "piped")
            same("'function'", type(load("return print")()))
            assert(_VERSION == "Lua 5.1" or load("return x", "x", "t", { x = 7 })() == 7)
            assert(select(2, loadfile("nope")):find("^cannot open /?nope: No such file"))"#,
        );
    }
}

#[test]
fn forbidding_processes_alone_leaves_files() {
    Script::with_policy(Lua54, b"", |_| Policy::new().without_processes()).run(
        r#"assert(not os.execute("true") and not io.popen("true"))
        assert(io.open(FOLDER .. "a", "w") and os.remove(FOLDER .. "a"))"#,
    );
}

/// A state with every library, after the host has run `preparation`, rooted beside a `secret.lua`.
fn prepared(preparation: &str) -> (Lua, TempDir) {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("jail")).unwrap();
    fs::write(folder.path().join("secret.lua"), "return 'secret'").unwrap();
    #[expect(unsafe_code, reason = "`debug` and LuaJIT's FFI must be there to be taken away")]
    // SAFETY: the scripts are ours.
    let lua = unsafe { Lua::unsafe_new() };
    lua.globals().set("FOLDER", folder.path().join("")).unwrap();
    lua.load(format!("package.path = FOLDER .. '?.lua' {preparation}")).exec().unwrap();
    let policy = Policy::new().with_root(folder.path().join("jail")).unwrap();
    uncil_io_lua::install(&lua, &Host::with_policy(Mask::ALL, policy), Lua54).unwrap();
    (lua, folder)
}

#[test]
fn a_library_without_its_global_is_confined_too() {
    for preparation in
        ["", "package, os, debug = nil", "package.loaded.package = nil package = nil"]
    {
        let (lua, folder) = prepared(preparation);
        let attempts = r#"
            for _, name in ipairs{ "secret", "debug", "ffi" } do assert(not pcall(require, name), name) end
            assert(not require("os").remove(FOLDER .. "secret.lua") and not require("os").execute("true"))"#;
        lua.load(attempts).exec().expect(preparation);
        assert!(folder.path().join("secret.lua").exists());
    }
}

#[test]
fn a_search_path_cannot_grow_past_the_memory_limit() {
    let (lua, _folder) = prepared("");
    lua.load(PRELUDE).exec().unwrap();
    let search = |len: usize| {
        let code =
            r#"raises("not enough memory", package.searchpath, ("x"):rep(...), ("?"):rep(...))"#;
        lua.load(code).call::<()>(len).unwrap();
    };
    search(1 << 22);
    lua.gc_collect().unwrap();
    // LuaJIT on some machines has an allocator of its own, which takes no limit.
    if lua.set_memory_limit(1 << 26).is_ok() {
        search(1 << 14);
    }
}
