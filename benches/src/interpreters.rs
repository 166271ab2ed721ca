//! Debian's Lua interpreters, as whole processes, with our module installed and without.

use std::path::Path;
use std::process::Command;

use crate::corpus::Corpus;
use crate::race::{Race, Races, size_of};
use crate::writing::SINK;

/// Each script prints how many bytes it has moved, which is about `SIZE`, that of `INPUT`.
const LINES: &str = "
    local bytes = 0
    for line in io.lines(INPUT) do bytes = bytes + #line + 1 end
    print(bytes)";
const WRITE: &str = "
    local lines, round, bytes, file = {}, 0, 0, io.output(SINK)
    for line in io.lines(INPUT) do
        lines[#lines + 1], round = line, round + #line + 1
        if #lines == 10000 then break end
    end
    while bytes < SIZE do
        for index = 1, #lines do CALL(lines[index], '\\n') end
        bytes = bytes + round
    end
    print(bytes)";

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for (interpreter, version) in [("lua5.4", "5.4"), ("luajit", "jit")] {
        for (call, script) in [("io.lines", LINES), ("file:write", WRITE), ("io.write", WRITE)] {
            if let Some(race) = races.job(format_args!("module in `{interpreter}`: `{call}`")) {
                let input = corpus.input("en.utf8").path;
                compare(race, interpreter, version, &input, &script.replace("CALL", call));
            }
        }
    }
}

fn compare(race: Race, interpreter: &str, version: &str, input: &Path, script: &str) {
    if Command::new(interpreter).arg("-v").output().is_err() {
        return race.skip(&format!("`{interpreter}` is not installed"));
    }
    let build = concat!(env!("CARGO_MANIFEST_DIR"), "/../hosts/lua/module/build");
    let module = last_line(Command::new(build).arg(version));
    let size = size_of(input);
    let names = format!("local INPUT, SINK, SIZE = [[{}]], '{SINK}', {size}", input.display());
    let count = |prelude: &str| {
        let mut lua = Command::new(interpreter);
        lua.env("LUA_CPATH", &module).args(["-e", &format!("{prelude} {names} {script}")]);
        last_line(&mut lua).parse().unwrap()
    };
    let ours = &mut || count("require('uncil_io').install()");
    race.run(size, ours, &mut [("its own io", &mut || count(""))]);
}

fn last_line(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().last().unwrap().into()
}
