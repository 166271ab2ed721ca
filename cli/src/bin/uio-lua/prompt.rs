//! The interactive prompt.

use std::io::{BufRead, Write};

use uncil_io::Handle;
use uncil_io_lua::mlua::{self, Function, Lua};

use crate::engine;
use crate::script_error::ScriptError;

pub(crate) fn run(lua: &Lua) -> Result<(), ScriptError> {
    while let Some(statement) = read_statement(lua)? {
        if let Err(failure) = statement.and_then(|statement| run_and_print(lua, statement)) {
            failure.report("");
        }
    }
    show("\n")
}

fn run_and_print(lua: &Lua, statement: Function) -> Result<(), ScriptError> {
    let results = engine::call(lua, statement, ())?;
    if !results.is_empty() {
        engine::call(lua, lua.globals().get("print")?, results)?;
    }
    Ok(())
}

/// Reads lines until they are an expression, a statement or a mistake. There is none at the end.
fn read_statement(lua: &Lua) -> Result<Option<Result<Function, ScriptError>>, ScriptError> {
    // Ctrl-C at the prompt ends the program at once.
    Handle::flush_all();
    let mut code = Vec::new();
    loop {
        show(if code.is_empty() { "> " } else { ">> " })?;
        if uncil_io::stdin().lock().raw().read_until(b'\n', &mut code)? == 0 {
            return Ok(None);
        }
        let expression = engine::compile(lua, &[b"return ", &code[..]].concat(), "=stdin");
        match expression.or_else(|_| engine::compile(lua, &code, "=stdin")) {
            Err(mlua::Error::SyntaxError { incomplete_input: true, .. }) => {}
            compiled => return Ok(Some(compiled.map_err(ScriptError::of_compiling))),
        }
    }
}

fn show(text: &str) -> Result<(), ScriptError> {
    let stdout = uncil_io::stdout();
    let mut stdout = stdout.lock();
    stdout.raw().write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}
