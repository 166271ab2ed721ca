//! The interactive prompt.

use std::io::{BufRead, Write};

use uncil_io_lua::mlua::{self, Function};

use crate::interpreter::{Interpreter, syntax_failure};
use crate::{Failure, complain, engine};

pub(crate) fn run(interpreter: &Interpreter) -> Result<(), Failure> {
    while let Some(statement) = read_statement(interpreter)? {
        if let Err(Failure(message)) =
            statement.and_then(|statement| run_and_print(interpreter, statement))
        {
            complain(&message);
        }
    }
    show("\n")
}

fn run_and_print(
    Interpreter { lua, .. }: &Interpreter,
    statement: Function,
) -> Result<(), Failure> {
    let results = engine::call(lua, statement, ())?;
    if !results.is_empty() {
        engine::call(lua, lua.globals().get("print")?, results)?;
    }
    Ok(())
}

/// Reads lines until they are an expression, a statement or a mistake. There is none at the end.
fn read_statement(interpreter: &Interpreter) -> Result<Option<Result<Function, Failure>>, Failure> {
    let mut code = Vec::new();
    loop {
        show(if code.is_empty() { "> " } else { ">> " })?;
        if uncil_io::stdin().lock().raw().read_until(b'\n', &mut code)? == 0 {
            return Ok(None);
        }
        let expression = interpreter.compile(&[b"return ", &code[..]].concat(), "=stdin");
        match expression.or_else(|_| interpreter.compile(&code, "=stdin")) {
            Err(mlua::Error::SyntaxError { incomplete_input: true, .. }) => {}
            compiled => return Ok(Some(compiled.map_err(syntax_failure))),
        }
    }
}

fn show(text: &str) -> Result<(), Failure> {
    let stdout = uncil_io::stdout();
    let mut stdout = stdout.lock();
    stdout.raw().write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}
