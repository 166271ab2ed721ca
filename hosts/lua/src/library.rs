//! Builds the tables, metatables and standard files of one Lua state.

use mlua::{Lua, Table};
use uncil_io::module::Policy;

use crate::dialects::Definition;
use crate::functions::auxiliary::{INPUT, OUTPUT};
use crate::functions::control;
use crate::raw::{Call, Context, Function, Outcome, Slot, Value, ValueLocation, function};
use crate::stream::Stream;

/// The name of the metatable by which Lua's own io and every C module know a file.
const FILE: &str = "FILE*";

const TO_STRING: Function = function("__tostring", control::to_string);
const CLOSE: Function = function("__close", |call| control::release(call, Stream::is_standard));
// Finalizers that run later may still write to the streams of the process.
const COLLECT: Function =
    function("__gc", |call| control::release(call, Stream::is_of_the_process));

pub(crate) struct Library<'lua> {
    context: Context<'lua>,
    pub(crate) io: Table,
}

impl<'lua> Library<'lua> {
    pub(crate) fn new(lua: &'lua Lua, policy: Policy, dialect: &Definition) -> mlua::Result<Self> {
        let context = Context::new(lua, policy, dialect.rules)?;
        let library = Self { context, io: lua.create_table()? };
        let metatable = if dialect.rules.handles_are_tables {
            library.set_up_tables()?
        } else {
            library.set_up_userdata(dialect)?
        };
        let methods = methods_of(lua, &metatable)?;
        // Make the functions of `io` before replacing the methods. For a file that is not ours,
        // each falls back on the interpreter's own method of the same name.
        for &function in dialect.functions.iter().copied().flatten() {
            library.io.set(function.name, library.replacement(&methods, function)?)?;
        }
        dialect.methods.iter().try_for_each(|list| library.replace(&methods, list))?;
        if !dialect.rules.handles_are_tables {
            library.context.set_close(methods.get("close")?)?;
        }

        let make_standard_files = library.context.closure(function("io", standard_files), None)?;
        let files: mlua::MultiValue = make_standard_files.call(())?;
        for (name, file) in ["stdin", "stdout", "stderr"].into_iter().zip(files) {
            library.io.set(name, file)?;
        }
        Ok(library)
    }

    pub(crate) fn lua(&self) -> &'lua Lua {
        self.context.lua
    }

    /// Adds `functions` to `table`.
    pub(crate) fn fill(&self, table: &Table, functions: &[Function]) -> mlua::Result<()> {
        functions.iter().try_for_each(|&function| {
            table.set(function.name, self.context.closure(function, None)?)
        })
    }

    /// Returns the metatable for handles that are userdata. It is that of the interpreter's own
    /// files, so that C modules accept ours.
    fn set_up_userdata(&self, dialect: &Definition) -> mlua::Result<Table> {
        let lua = self.lua();
        let metatable = match lua.named_registry_value(FILE)? {
            Some(metatable) => metatable,
            None => lua.create_table_from([("__name", FILE)])?,
        };
        lua.set_named_registry_value(FILE, &metatable)?;
        self.replace(&metatable, &[TO_STRING, COLLECT])?;
        if dialect.rules.closing.has_close_metamethod {
            self.replace(&metatable, &[CLOSE])?;
        }
        self.context.set_metatables(metatable.clone(), None)?;
        Ok(metatable)
    }

    /// Returns the metatable for handles that are tables. Each such table hides a userdata, which
    /// closes the file when it is collected.
    fn set_up_tables(&self) -> mlua::Result<Table> {
        let of_userdata = self.lua().create_table()?;
        let of_table = self.lua().create_table_from([("__name", FILE)])?;
        self.fill(&of_userdata, &[COLLECT])?;
        self.fill(&of_table, &[TO_STRING])?;
        self.context.set_metatables(of_userdata, Some(of_table.clone()))?;
        Ok(of_table)
    }

    /// Puts `functions` in `table`. What they replace still serves the files that are not ours.
    fn replace(&self, table: &Table, functions: &[Function]) -> mlua::Result<()> {
        functions.iter().try_for_each(|&function| {
            table.raw_set(function.name, self.replacement(table, function)?)
        })
    }

    /// A closure of `function` that falls back on what `table` now has under the same name.
    fn replacement(&self, table: &Table, function: Function) -> mlua::Result<mlua::Function> {
        let previous: mlua::Value = table.raw_get(function.name)?;
        self.context.closure(function, previous.as_function().cloned())
    }
}

/// The `__index` table of `metatable`, which is made if there is none.
fn methods_of(lua: &Lua, metatable: &Table) -> mlua::Result<Table> {
    if let mlua::Value::Table(methods) = metatable.raw_get("__index")? {
        return Ok(methods);
    }
    let methods = lua.create_table()?;
    metatable.raw_set("__index", &methods)?;
    Ok(methods)
}

/// Makes the three standard files, and the first two the defaults.
fn standard_files(call: &mut Call) -> Outcome {
    let (policy, rules) = (call.policy()?, call.rules());
    let [stdin, stdout] = [Slot::Stdin, Slot::Stdout].map(ValueLocation::Slot);
    for (location, default, handle) in
        [(stdin, INPUT, policy.stdin()), (stdout, OUTPUT, policy.stdout())]
    {
        call.store(location, Stream::standard(handle, rules).into())?;
        call.store(default, Value::Copy(location))?;
    }
    let stderr = Stream::standard(policy.stderr(), rules);
    call.reply([Value::Copy(stdin), Value::Copy(stdout), stderr.into()])
}
