//! Lua and Uncil have the same calls and options. Uncil's are the tables of `uncil_io::module`.

use std::collections::BTreeSet;

use uncil_io::module::{FILE_METHODS, FUNCTIONS, Function, option_names};
use uncil_io_lua::Dialect;

use crate::support::Script;

/// Checks that the Lua `table` has the `functions` of Uncil, apart from the exceptions.
fn assert_same(table: &str, functions: &[Function], only_uncil: &[&str], only_lua: &[&str]) {
    let script = Script::new(Dialect::Lua54, b"");
    let table: mlua::Table = script.lua.load(table).eval().unwrap();
    let fields = table.pairs::<String, mlua::Value>().map(Result::unwrap);
    let lua: Vec<_> = fields.filter(|field| field.1.is_function()).map(|field| field.0).collect();
    let lua: BTreeSet<_> = lua.iter().map(String::as_str).collect();
    let uncil: BTreeSet<_> = functions.iter().map(Function::name).collect();
    assert_eq!(Vec::from_iter(uncil.difference(&lua).copied()), only_uncil);
    assert_eq!(Vec::from_iter(lua.difference(&uncil).copied()), only_lua);
}

#[test]
fn the_functions_differ_only_by_those_of_luas_manual() {
    let of_the_manual =
        ["close", "flush", "input", "lines", "output", "popen", "read", "tmpfile", "type", "write"];
    assert_same("io", FUNCTIONS, &["tempfile"], &of_the_manual);
}

#[test]
fn the_methods_differ_only_where_lua_has_its_own_way() {
    // Lua does these with `read`, `write`, `seek`, `io.type` and a metamethod.
    let only_uncil = [
        "__close",
        "iseof",
        "isopen",
        "readall",
        "readbyte",
        "readline",
        "tell",
        "writebyte",
        "writeline",
    ];
    assert_same("getmetatable(io.stdout).__index", FILE_METHODS, &only_uncil, &["setvbuf"]);
}

#[test]
fn the_options_are_the_same() {
    let script = Script::new(Dialect::Lua54, b"");
    let complaint = "return select(2, pcall(io.open, 'a', 'w', { unknown = true }))";
    let complaint: String = script.lua.load(complaint).eval().unwrap();
    let names = option_names().collect::<Vec<_>>().join(", ");
    assert!(complaint.ends_with(&format!("expected one of {names})")), "{complaint}");
}
