//! An io library for Lua 5.4 that knows encodings and can be confined to a folder.
//!
//! ```
//! use uncil_io::module::{Host, Mask, Policy};
//! use uncil_io::{Memory, Options};
//! use uncil_io_lua::Dialect;
//!
//! let output = Memory::new();
//! let policy = Policy::new().read_only().with_stdout(Options::new().mode("w").wrap(output.clone())?);
//! let lua = mlua::Lua::new();
//! uncil_io_lua::install(&lua, &Host::with_policy(Mask::ALL, policy), Dialect::Lua54)?;
//!
//! lua.load(r#"print(io.open("notes.txt", "w", "utf16"))"#).exec()?;
//! assert_eq!(output.contents(), b"nil\tnotes.txt: the host allows only reading\t13\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod confine;
mod dialects;
mod failure;
mod formats;
mod library;
mod open;
mod process;
mod raw;
mod read;
mod stream;
mod value;
mod write;

pub use dialects::Dialect;
use library::Library;
pub use mlua;
use mlua::{Lua, Table};
use uncil_io::module::{Host, Policy};

/// Replaces `io` and `print` in `lua`, before any script has run in it.
///
/// If the host's mask leaves io out, the state is left with no io library. If its policy has a root
/// or is read-only, the other ways to reach files are closed too.
pub fn install(lua: &Lua, host: &Host, dialect: Dialect) -> mlua::Result<()> {
    let policy = host.policy();
    let rooted = match dialect {
        Dialect::Cc if !policy.has_root() => policy.clone().with_root("."),
        _ => Ok(policy.clone()),
    };
    let library = Library::new(lua, rooted.map_err(mlua::Error::external)?, dialect)?;
    let (io, globals) = (library.io()?, lua.globals());
    library.fill(&globals, &[raw::function("print", write::print)])?;
    if !policy.allows_processes() {
        confine::apply(&library, policy.is_confined())?;
    }

    let io = host.require("io").is_ok().then_some(io);
    globals.set("io", io.as_ref())?;
    if let Some(loaded) = lua.named_registry_value::<Option<Table>>("_LOADED")? {
        loaded.set("io", io.as_ref())?;
    }
    if let (Dialect::Classic, Some(io)) = (dialect, io) {
        library.fill(&globals, dialects::classic::GLOBALS)?;
        let streams = (io.get::<mlua::Value>("stdin")?, io.get::<mlua::Value>("stderr")?);
        lua.load(include_str!("dialects/debug_prompt.lua"))
            .set_name("=(debug)")
            .call::<()>(streams)?;
    }
    Ok(())
}

/// Makes an `io` table of the Lua 5.4 dialect, and changes nothing else in `lua`.
///
/// This is for a loadable module. It shares C's standard streams with the interpreter's own io.
pub fn module(lua: &Lua) -> mlua::Result<Table> {
    let policy = Policy::new().with_stdin(uncil_io::c_stdin()).with_stdout(uncil_io::c_stdout());
    for stream in [policy.stdin(), policy.stdout()] {
        // Nothing else in a module wants them as text, so they need no switch for each call.
        stream.lock().setbinary(true).map_err(mlua::Error::external)?;
    }
    Library::new(lua, policy, Dialect::Lua54)?.io()
}
