//! Runs what the command line asks for, in the order that `lua` does: `LUA_INIT`, each `-e` and
//! `-l`, the script, and then the interactive prompt.

use std::env;
use std::ffi::{CStr, OsStr};
use std::io::{self, BufRead, IsTerminal, Write};

use uncil_io::Handle;
use uncil_io_lua::mlua::{self, Function, Lua, MultiValue, Table};

use crate::command_line::{CommandLine, Step};
use crate::script_error::ScriptError;
use crate::{engine, state};

pub(crate) struct Interpreter {
    lua: Lua,
    /// Which chunks may be loaded. A binary one could break out of confinement.
    load_mode: &'static CStr,
}

impl Interpreter {
    pub(crate) fn new(command_line: &CommandLine) -> Result<Self, ScriptError> {
        let policy = state::policy(command_line)?;
        let load_mode = if policy.is_confined() { c"t" } else { c"bt" };
        Ok(Self { lua: state::new(command_line, policy)?, load_mode })
    }

    pub(crate) fn run(&self, command_line: &CommandLine) -> Result<(), ScriptError> {
        let has_work = !command_line.script.is_empty()
            || command_line.show_version
            || command_line.steps.iter().any(|step| matches!(step, Step::Run(_)));
        let prompts = command_line.interactive || !has_work && io::stdin().is_terminal();
        if command_line.show_version || prompts {
            let lua: String = self.lua.globals().get("_VERSION")?;
            let mut output = io::stdout();
            writeln!(output, "{lua} (uio-lua {})", env!("CARGO_PKG_VERSION"))?;
        }
        if !command_line.ignore_environment {
            self.run_init()?;
        }
        for step in &command_line.steps {
            match step {
                Step::Run(code) => self.run_string(code.as_encoded_bytes(), "=(command line)")?,
                Step::Require(module) => self.require(module)?,
            }
        }
        match command_line.script.first() {
            Some(script) => self.run_script(script)?,
            None if !has_work && !prompts => self.run_file(None, MultiValue::new())?,
            None => {}
        }
        if prompts { run_prompt(&self.lua) } else { Ok(()) }
    }

    /// Runs the code in `LUA_INIT_5_4` or `LUA_INIT`, or the file that it names after an `@`.
    fn run_init(&self) -> Result<(), ScriptError> {
        let found = ["LUA_INIT_5_4", "LUA_INIT"]
            .into_iter()
            .find_map(|name| Some((name, env::var_os(name)?)));
        let Some((variable, init)) = found else { return Ok(()) };
        match init.as_encoded_bytes() {
            [b'@', name @ ..] => self.run_file(Some(name), MultiValue::new()),
            code => self.run_string(code, &format!("={variable}")),
        }
    }

    fn run_string(&self, code: &[u8], name: &str) -> Result<(), ScriptError> {
        let chunk = engine::compile(&self.lua, code, name).map_err(ScriptError::of_compiling)?;
        engine::call(&self.lua, chunk, ()).map(drop)
    }

    /// Does one `-l`. Without `GLOBAL=`, the global is the module's name up to any `-`.
    fn require(&self, module: &str) -> Result<(), ScriptError> {
        let unversioned = module.split('-').next().unwrap_or(module);
        let (global, module) = module.split_once('=').unwrap_or((unversioned, module));
        let mut results: MultiValue =
            engine::call(&self.lua, self.lua.globals().get("require")?, module)?;
        Ok(self.lua.globals().set(global, results.pop_front())?)
    }

    fn run_script(&self, script: &OsStr) -> Result<(), ScriptError> {
        let name = Some(script.as_encoded_bytes()).filter(|&name| name != b"-");
        let arg: Table = self.lua.globals().get("arg")?;
        self.run_file(name, arg.sequence_values().collect::<mlua::Result<_>>()?)
    }

    fn run_file(&self, name: Option<&[u8]>, arguments: MultiValue) -> Result<(), ScriptError> {
        engine::call(&self.lua, engine::load_file(&self.lua, name, self.load_mode)?, arguments)
            .map(drop)
    }
}

fn run_prompt(lua: &Lua) -> Result<(), ScriptError> {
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

/// Reads lines until they compile as an expression or a statement, or have an error that more lines
/// could not mend. Returns `None` at the end of the input.
fn read_statement(lua: &Lua) -> Result<Option<Result<Function, ScriptError>>, ScriptError> {
    // Flush the script's files now, since Ctrl-C at the prompt ends the program without doing so.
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
