//! Sets up a Lua state as `lua` does, but with our io library.

use std::cell::Cell;
use std::env;
use std::io::{self, Write};

use uncil_io::module::{Host, Mask, Policy};
use uncil_io_lua::mlua::state::{GcGenParams, GcMode};
use uncil_io_lua::mlua::{self, Lua, StdLib, Table};

use crate::command_line::CommandLine;
use crate::engine;
use crate::script_error::ScriptError;

/// Lets a script that was written for the loadable module run here, on the io that is built in.
const MODULE: &str = "
    local ours, loaded = io, package.loaded
    function package.preload.uncil_io()
      function ours.install()
        loaded.io, io = ours, ours
        return ours
      end
      return ours
    end";

/// The policy that the flags ask for, with its standard streams set up as in `lua`.
pub(crate) fn policy(command_line: &CommandLine) -> Result<Policy, ScriptError> {
    let mut policy = Policy::new();
    if let Some(root) = &command_line.root {
        policy = policy.with_root(root)?;
    }
    if command_line.read_only {
        policy = policy.read_only();
    }
    if let Some(files) = command_line.max_open {
        policy = policy.max_open(files);
    }
    if let Some(bytes) = command_line.max_written {
        policy = policy.max_written(bytes);
    }
    if let Some(files) = command_line.max_created {
        policy = policy.max_created(files);
    }
    for stream in [policy.stdin(), policy.stdout()] {
        // Lua uses these streams as bytes. If they stayed in text mode, each call would have to
        // switch them to binary and back.
        stream.lock().setbinary(true)?;
    }
    policy.stdin().lock().setinterruptible(true);
    policy.stdout().lock().setinterruptible(true);
    Ok(policy)
}

pub(crate) fn new(command_line: &CommandLine, policy: Policy) -> mlua::Result<Lua> {
    let lua = engine::new_state()?;
    lua.set_named_registry_value("LUA_NOENV", command_line.ignore_environment)?;
    lua.load_std_libs(StdLib::ALL)?;
    add_system_paths(&lua.globals().get("package")?)?;
    let host = Host::with_policy(Mask::ALL, policy);
    uncil_io_lua::install(&lua, &host, command_line.dialect.into())?;
    lua.load(MODULE).set_name("=(uncil_io)").exec()?;
    print_warnings(&lua, command_line.warnings);
    lua.globals().set("arg", arg_table(&lua, command_line.script.len())?)?;
    lua.gc_set_mode(GcMode::Generational(GcGenParams::default()));
    Ok(lua)
}

/// The whole command line, with the script, or else the program, at index 0.
fn arg_table(lua: &Lua, script_and_arguments: usize) -> mlua::Result<Table> {
    let (table, all) = (lua.create_table()?, env::args_os());
    let before_script =
        if script_and_arguments == 0 { 0 } else { all.len() - script_and_arguments };
    for (index, argument) in (-(before_script as i64)..).zip(all) {
        table.set(index, lua.create_string(argument.as_encoded_bytes())?)?;
    }
    Ok(table)
}

/// Lets `require` find the modules that a Linux distribution installs for its own Lua.
fn add_system_paths(package: &Table) -> mlua::Result<()> {
    let lua = "/usr/share/lua/5.4/?.lua;/usr/share/lua/5.4/?/init.lua".to_owned();
    let c = format!("/usr/lib/{}-linux-gnu/lua/5.4/?.so;/usr/lib/lua/5.4/?.so", env::consts::ARCH);
    let last_defaults =
        ["/usr/local/lib/lua/5.4/?/init.lua;", "/usr/local/lib/lua/5.4/loadall.so;"];
    for ((field, system), last_default) in
        [("path", lua), ("cpath", c)].into_iter().zip(last_defaults)
    {
        if let Ok(path) = package.get::<String>(field) {
            package
                .set(field, path.replacen(last_default, &format!("{last_default}{system};"), 1))?;
        }
    }
    Ok(())
}

/// Sends `warn` to standard error as `lua` does, with its control messages `@on` and `@off`.
fn print_warnings(lua: &Lua, from_the_start: bool) {
    let (is_on, is_continued) = (Cell::new(from_the_start), Cell::new(false));
    lua.set_warning_function(move |_, piece, continues| {
        let is_first = !is_continued.replace(continues);
        match piece {
            "@on" | "@off" if is_first && !continues => is_on.set(piece == "@on"),
            _ if !is_on.get() || is_first && !continues && piece.starts_with('@') => {}
            _ => {
                let (start, end) = (
                    if is_first { "Lua warning: " } else { "" },
                    if continues { "" } else { "\n" },
                );
                let _ = write!(io::stderr(), "{start}{piece}{end}");
            }
        }
        Ok(())
    });
}
