//! An io library for Lua that knows encodings and can be confined to a folder.
//!
//! It is for Lua 5.4, which it builds in. For another Lua, turn off default features and name one
//! of `lua51`, `lua52`, `lua53`, `lua55` and `luajit`.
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

mod c_file;
mod c_library;
mod confine;
mod dialects;
mod formats;
mod functions;
mod library;
mod mode;
mod preview;
mod raw;
mod refusal;
mod rules;
mod stream;
mod stream_reader;

use std::ffi::c_int;

pub use dialects::Dialect;
use library::Library;
pub use mlua;
use mlua::{Lua, Table};
use raw::Version;
use uncil_io::module::{Host, Mask, MemoryFiles, Policy};
use uncil_io::{c_stderr, c_stdin, c_stdout};
pub use uncil_io_c::CPolicy;
use uncil_io_c::default_policy;

/// Replaces `io` and `print` in `lua`, before any script has run in it.
///
/// If the host's mask leaves io out, the state is left with no io library. If its policy has a root
/// or is read-only, the other ways to reach files are closed too.
pub fn install(lua: &Lua, host: &Host, dialect: Dialect) -> mlua::Result<()> {
    let (dialect, policy) = (dialect.definition(Version::of(lua)), host.policy());
    let rooted = if dialect.needs_root && !policy.has_root() {
        policy.clone().with_root(".").map_err(mlua::Error::external)?
    } else {
        policy.clone()
    };
    let library = Library::new(lua, rooted, &dialect)?;
    let (globals, loaded) = (lua.globals(), loaded_modules(lua)?);
    library.fill(&globals, &[raw::function("print", functions::write::print)])?;
    if !policy.allows_processes() {
        confine::apply(&library, &loaded, policy.is_confined())?;
    }

    let io = host.require("io").is_ok().then_some(&library.io);
    globals.set("io", io)?;
    loaded.set("io", io)?;
    if io.is_some() {
        library.fill(&globals, dialect.globals)?;
        if let Some(script) = dialect.script {
            lua.load(script).set_name("=(io)").call::<()>(io)?;
        }
    }
    Ok(())
}

/// Makes an `io` table for a loadable module, and changes no global until its `install` is called.
///
/// It shares C's standard streams, and the metatable of files, with the interpreter's own io.
pub fn module(lua: &Lua) -> mlua::Result<Table> {
    c_library::stay_loaded();
    let policy =
        Policy::new().with_stdin(c_stdin()).with_stdout(c_stdout()).with_stderr(c_stderr());
    set_up_streams_as_in_c(&policy)?;
    let io = Library::new(lua, policy, &Dialect::Lua54.definition(Version::of(lua)))?.io;
    let script = lua.load(include_str!("install.lua")).set_name("=(uncil_io)");
    script.call::<()>((&io, loaded_modules(lua)?))?;
    Ok(io)
}

/// `uncil_io_install` of `hosts/include/uncil_io.h`, which the loadable module exports: [`install`]
/// for a C program. Returns 0, or else pushes a message and leaves scripts no way to a file.
///
/// # Safety
/// `state` must be null, or a state that no other thread is using and that has six free slots.
/// `policy` must be as [`uncil_io_c::policy_from_c`] asks, until the state is closed.
#[expect(unsafe_code, reason = "this is a foreign interface")]
pub unsafe fn install_from_c(state: *mut mlua::lua_State, policy: *const CPolicy) -> c_int {
    let set_up = |lua: &Lua, policy: Option<Policy>| {
        let no_files = || default_policy().with_files(MemoryFiles::new()).read_only();
        let mask = if policy.is_some() { Mask::IO } else { Mask::NONE };
        let host = Host::with_policy(mask, policy.unwrap_or_else(no_files));
        set_up_streams_as_in_c(host.policy())?;
        install(lua, &host, Dialect::Lua54)
    };
    c_library::stay_loaded();
    // SAFETY: the caller's promise.
    unsafe { raw::set_up_from_c(state, policy, set_up) }
}

/// Makes the standard streams binary, which spares Lua a switch for each call, and lets a signal
/// end a wait for input.
fn set_up_streams_as_in_c(policy: &Policy) -> mlua::Result<()> {
    for (stream, is_interruptible) in [(policy.stdin(), true), (policy.stdout(), false)] {
        // Skip a stream that is locked. Another state may be blocked on it, and would block this
        // one too.
        let Some(mut file) = stream.try_lock() else { continue };
        file.setbinary(true).map_err(mlua::Error::external)?;
        file.setinterruptible(is_interruptible);
    }
    Ok(())
}

/// The table that scripts know as `package.loaded`.
fn loaded_modules(lua: &Lua) -> mlua::Result<Table> {
    lua.named_registry_value::<Option<Table>>("_LOADED")?.map_or_else(|| lua.create_table(), Ok)
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
