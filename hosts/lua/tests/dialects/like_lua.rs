//! The same scripts on our io and on Lua's own, which must not differ.

use mlua::Lua;
use tempfile::TempDir;
use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;

use crate::support::{PRELUDE, deadline};

/// Runs `code` in both, and compares the lines that it returns.
fn compare(code: &str, least_lines: usize) {
    let (folder, _deadline) = (TempDir::new().unwrap(), deadline());
    let [ours, stock] = [true, false].map(|is_ours| {
        let lua = Lua::new();
        if is_ours {
            uncil_io_lua::install(&lua, &Host::new(Mask::ALL), Dialect::Lua54).unwrap();
        }
        lua.load(PRELUDE).exec().unwrap();
        lua.load(code)
            .set_name("=script")
            .call::<Vec<mlua::BString>>(folder.path().join("file"))
            .unwrap()
    });
    for (index, (our_line, stock_line)) in ours.iter().zip(&stock).enumerate() {
        assert_eq!(our_line, stock_line, "after {:#?}", &stock[index.saturating_sub(8)..index]);
    }
    assert!(ours.len() == stock.len() && ours.len() >= least_lines);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "compares with glibc's stdio")]
fn each_function_and_each_failure() {
    compare(include_str!("calls.lua"), 120);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "compares with glibc's stdio")]
fn random_call_sequences() {
    compare(include_str!("random_calls.lua"), 50_000);
}
