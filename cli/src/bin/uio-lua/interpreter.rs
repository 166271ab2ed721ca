//! Sets up a Lua state, and runs what the command line asks for.

use std::cell::Cell;
use std::env;
use std::ffi::{CStr, OsStr};
use std::io::{self, IsTerminal, Write};

use uncil_io::module::{Host, Mask, Policy};
use uncil_io_lua::mlua::chunk::ChunkMode;
use uncil_io_lua::mlua::state::{GcGenParams, GcMode};
use uncil_io_lua::mlua::{self, Function, Lua, MultiValue, StdLib, Table};

use crate::command_line::{CommandLine, Step};
use crate::{Failure, engine, prompt};

pub(crate) struct Interpreter {
    pub(crate) lua: Lua,
    /// Which chunks may be loaded. A binary one could break out of confinement.
    load_mode: &'static CStr,
}

impl Interpreter {
    pub(crate) fn new(command_line: &CommandLine) -> Result<Self, Failure> {
        let mut policy = Policy::new();
        if let Some(root) = &command_line.root {
            policy = policy.with_root(root)?;
        }
        if command_line.read_only {
            policy = policy.read_only();
        }
        for stream in [policy.stdin(), policy.stdout()] {
            // Nothing else wants them as text, so Lua need not switch them for each call.
            stream.lock().setbinary(true)?;
        }
        let load_mode = if policy.is_confined() { c"t" } else { c"bt" };

        let lua = engine::new_state();
        lua.set_named_registry_value("LUA_NOENV", command_line.ignore_environment)?;
        lua.load_std_libs(StdLib::ALL)?;
        add_system_paths(&lua.globals().get("package")?)?;
        uncil_io_lua::install(
            &lua,
            &Host::with_policy(Mask::ALL, policy),
            command_line.dialect.into(),
        )?;
        print_warnings(&lua, command_line.warnings);
        lua.globals().set("arg", arg_table(&lua, command_line.script.len())?)?;
        lua.gc_set_mode(GcMode::Generational(GcGenParams::default()));
        Ok(Self { lua, load_mode })
    }

    pub(crate) fn run(&self, command_line: &CommandLine) -> Result<(), Failure> {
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
        if prompts { prompt::run(self) } else { Ok(()) }
    }

    pub(crate) fn compile(&self, code: &[u8], name: &str) -> mlua::Result<Function> {
        self.lua.load(code).set_name(name).set_mode(ChunkMode::Text).into_function()
    }

    fn run_init(&self) -> Result<(), Failure> {
        let found = ["LUA_INIT_5_4", "LUA_INIT"]
            .into_iter()
            .find_map(|name| Some((name, env::var_os(name)?)));
        let Some((variable, init)) = found else { return Ok(()) };
        match init.as_encoded_bytes() {
            [b'@', name @ ..] => self.run_file(Some(name), MultiValue::new()),
            code => self.run_string(code, &format!("={variable}")),
        }
    }

    fn run_string(&self, code: &[u8], name: &str) -> Result<(), Failure> {
        engine::call(&self.lua, self.compile(code, name).map_err(syntax_failure)?, ()).map(drop)
    }

    fn require(&self, module: &str) -> Result<(), Failure> {
        let unversioned = module.split('-').next().unwrap_or(module);
        let (global, module) = module.split_once('=').unwrap_or((unversioned, module));
        let mut results: MultiValue =
            engine::call(&self.lua, self.lua.globals().get("require")?, module)?;
        Ok(self.lua.globals().set(global, results.pop_front())?)
    }

    fn run_script(&self, script: &OsStr) -> Result<(), Failure> {
        let name = Some(script.as_encoded_bytes()).filter(|&name| name != b"-");
        let arg: Table = self.lua.globals().get("arg")?;
        self.run_file(name, arg.sequence_values().collect::<mlua::Result<_>>()?)
    }

    fn run_file(&self, name: Option<&[u8]>, arguments: MultiValue) -> Result<(), Failure> {
        engine::call(&self.lua, engine::load_file(&self.lua, name, self.load_mode)?, arguments)
            .map(drop)
    }
}

pub(crate) fn syntax_failure(error: mlua::Error) -> Failure {
    match error {
        mlua::Error::SyntaxError { message, .. } => Failure(message.into()),
        other => other.into(),
    }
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
