//! Builds the tables, metatables and standard handles of one Lua state.

use mlua::{Lua, Table};
use uncil_io::module::Policy;

use crate::Dialect;
use crate::arguments::{INPUT, OUTPUT, SELF};
use crate::dialects::{cc, lua54};
use crate::failure::Outcome;
use crate::raw::{Call, Function, Place, Slot, function, new_cell};
use crate::stream::Stream;
use crate::value::Value;

pub(crate) struct Library<'lua> {
    pub(crate) lua: &'lua Lua,
    slots: Table,
    dialect: Dialect,
}

impl<'lua> Library<'lua> {
    pub(crate) fn new(lua: &'lua Lua, policy: Policy, dialect: Dialect) -> mlua::Result<Self> {
        let slots = lua.create_sequence_from([false; Slot::Output as usize])?;
        let library = Self { lua, slots, dialect };
        let finalizer = library.table(&[&[function("__gc", drop_policy)]])?;
        library.set(Slot::Policy, new_cell(lua, policy, finalizer)?)?;

        let methods = if dialect == Dialect::Cc { cc::METHODS } else { lua54::METHODS };
        let metatable = library.table(&[&[lua54::TO_STRING]])?;
        metatable.set("__name", "FILE*")?;
        metatable.set("__index", library.table(&[lua54::COMMON_METHODS, methods])?)?;
        if dialect == Dialect::Cc {
            library.set(Slot::CellMetatable, library.table(&[lua54::FINALIZERS])?)?;
            library.set(Slot::TableMetatable, metatable)?;
        } else {
            library.fill(&metatable, lua54::FINALIZERS)?;
            library.set(Slot::CellMetatable, metatable)?;
        }
        Ok(library)
    }

    /// Makes the table `io`, and sets the default files. Call it once.
    pub(crate) fn io(&self) -> mlua::Result<Table> {
        let own = if self.dialect == Dialect::Cc { cc::FUNCTIONS } else { lua54::FUNCTIONS };
        let io = self.table(&[lua54::COMMON, own])?;
        let handles: mlua::MultiValue = self.function(function("io", standard_handles))?.call(())?;
        for (name, handle) in ["stdin", "stdout", "stderr"].into_iter().zip(handles) {
            io.set(name, handle)?;
        }
        Ok(io)
    }

    pub(crate) fn function(&self, function: Function) -> mlua::Result<mlua::Function> {
        function.instantiate(self.lua, &self.slots, self.dialect)
    }

    pub(crate) fn fill(&self, table: &Table, functions: &[Function]) -> mlua::Result<()> {
        functions
            .iter()
            .try_for_each(|&function| table.set(function.name, self.function(function)?))
    }

    pub(crate) fn table(&self, lists: &[&[Function]]) -> mlua::Result<Table> {
        let table = self.lua.create_table()?;
        lists.iter().try_for_each(|functions| self.fill(&table, functions))?;
        Ok(table)
    }

    fn set(&self, slot: Slot, value: impl mlua::IntoLua) -> mlua::Result<()> {
        self.slots.raw_set(slot as i64, value)
    }
}

fn standard_handles(call: &mut Call) -> Outcome {
    let policy = call.policy()?;
    let [stdin, stdout] = [Slot::Stdin, Slot::Stdout].map(Place::Slot);
    for (place, default, handle) in
        [(stdin, INPUT, policy.stdin()), (stdout, OUTPUT, policy.stdout())]
    {
        call.store(place, Value::Handle(Stream::standard(handle)))?;
        call.store(default, Value::Copy(place))?;
    }
    call.reply([
        Value::Copy(stdin),
        Value::Copy(stdout),
        Value::Handle(Stream::standard(policy.stderr())),
    ])
}

fn drop_policy(call: &mut Call) -> Outcome {
    call.cell::<Policy>(SELF).map(|cell| cell.take());
    call.reply([])
}
