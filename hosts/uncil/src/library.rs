//! The module as scripts see it, built by walking the tables of [`uncil_io::module`].

use uncil_io::module::{FILE_METHODS, FUNCTIONS};

use crate::calls::{to_script, wrap};
use crate::runtime::Runtime;
use crate::vm::{Local, Outcome, Vm};

pub(crate) fn export(vm: Vm<'_>) -> Outcome<()> {
    Runtime::start(vm)?;
    let constants = Runtime::module(vm)?.constants();
    let prototype = file_prototype(vm)?;
    vm.export("file", &prototype)?;
    for function in FUNCTIONS {
        vm.export(function.name(), &wrap::<false>(vm, function, prototype.as_ref())?)?;
    }
    for (name, value) in constants {
        vm.export(name, &to_script(vm, value, prototype.as_ref())?)?;
    }
    Ok(())
}

pub(crate) fn file_prototype(vm: Vm<'_>) -> Outcome<Local<'_>> {
    let prototype = vm.object()?;
    prototype.set("__name", &vm.string("io.file")?)?;
    for method in FILE_METHODS {
        prototype.set(method.name(), &wrap::<true>(vm, method, prototype.as_ref())?)?;
    }
    Ok(prototype)
}
