//! The same scripts on our io and on the interpreter's own.

use std::process::Command;
use std::{env, fs};

use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;
use uncil_io_lua::mlua::{Function, Lua};

use crate::corpus::Corpus;
use crate::race::{Race, Races, size_of};
use crate::writing::SINK;

/// Each chunk gets the path of an input, and returns the function to time.
const LUA_LINES: &str = "
    local path = ...
    return function()
        local bytes = 0
        for line in io.lines(path) do bytes = bytes + #line + 1 end
        return bytes
    end";
/// It goes over few enough values that cache misses in their table are not what is measured.
const LUA_WRITE: &str = "
    local path, sink, kind = ...
    local values, count = {}, 0
    for line in io.lines(path) do
        local number = #line * 7919 + count
        local value = kind == 'strings' and line or kind == 'floats' and number / 97 or number
        values[count % 10000 + 1], count = value, count + 1
    end
    return function()
        local file <close> = assert(io.open(sink, 'w'))
        for _ = 1, count // #values do
            for index = 1, #values do file:write(values[index], '\\n') end
        end
        return count
    end";
const UNCIL_LINES: &str = r#"
count = 0
for line << require("io").open("PATH", "r")->lines() do count += 1 end
print(count)
"#;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    if let Some(race) = races.job("Lua: `io.lines`") {
        lua(race, corpus, LUA_LINES, "");
    }
    for kind in ["strings", "integers", "floats"] {
        if let Some(race) = races.job(format_args!("Lua: write {kind}")) {
            lua(race, corpus, LUA_WRITE, kind);
        }
    }
    if let Some(race) = races.job("Uncil: line loop") {
        uncil(race, corpus);
    }
}

fn lua(race: Race, corpus: &Corpus, chunk: &str, kind: &str) {
    let path = corpus.input("en.utf8").path;
    let (with_ours, stock) = (Lua::new(), Lua::new());
    uncil_io_lua::install(&with_ours, &Host::new(Mask::ALL), Dialect::Lua54).unwrap();
    let prepare =
        |lua: &Lua| lua.load(chunk).call::<Function>((path.as_path(), SINK, kind)).unwrap();
    let (ours, peer) = (prepare(&with_ours), prepare(&stock));
    let peer = &mut || peer.call(()).unwrap();
    race.run(size_of(&path), &mut || ours.call(()).unwrap(), &mut [("Lua's own io", peer)]);
}

fn uncil(race: Race, corpus: &Corpus) {
    let (Some(with_ours), Some(stock)) = (env::var_os("UNCIL"), env::var_os("UNCIL_STOCK")) else {
        return race.skip("set `UNCIL` and `UNCIL_STOCK`");
    };
    let (path, script) = (corpus.input("en.utf8").path, corpus.scratch("lines.unc"));
    fs::write(&script, UNCIL_LINES.replace("PATH", path.to_str().unwrap())).unwrap();
    let count = |interpreter| {
        let output = Command::new(interpreter).arg(&script).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().parse().unwrap()
    };
    race.run(
        size_of(&path),
        &mut || count(&with_ours),
        &mut [("its built-in io", &mut || count(&stock))],
    );
}
