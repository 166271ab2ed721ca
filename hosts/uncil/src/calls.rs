//! A call from a script, and the values that it returns.
//!
//! Safety, for the two functions that the interpreter calls: `view` is the calling thread's, and
//! values are alive for the call.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::sync::LazyLock;

use uncil_io::module::{FILE_METHODS, FUNCTIONS, Function, MemoryFiles, Module, Policy, Value};

use crate::arguments::from_script;
use crate::ffi::{Status, Tuple, View};
use crate::object::{self, Contents};
use crate::runtime::{Runtime, new_module};
use crate::vm::{Local, Outcome, Ref, Vm};

/// What the methods of a file run under. They act on a file that is open already, which has its own
/// quotas, so they are spared the search for their runtime's policy. This one allows nothing.
static NO_ACCESS: LazyLock<Module> = LazyLock::new(|| {
    new_module(Policy::new().with_files(MemoryFiles::new()).read_only().without_pipes())
});

fn wrap<'call, const IS_METHOD: bool>(
    vm: Vm<'call>,
    function: &'static Function,
    prototype: Ref<'_>,
) -> Outcome<Local<'call>> {
    let arity = (function.required().len(), function.optional().len());
    vm.function(function.name(), arity, call_function::<IS_METHOD>, function, prototype)
}

unsafe extern "C" fn call_function<const IS_METHOD: bool>(
    view: *mut View,
    arguments: Tuple,
    data: *const c_void,
) -> Status {
    // SAFETY: see the top of the file. `wrap` made this function, with a `Function`.
    let (vm, function, arguments, prototype) = unsafe {
        let vm = Vm::new(view);
        (vm, &*data.cast::<Function>(), vm.arguments(&arguments), vm.bound())
    };
    vm.serve(|| match IS_METHOD {
        true => call(&NO_ACCESS, function, &arguments, prototype),
        false => call(&Runtime::module(vm)?, function, &arguments, prototype),
    })
}

unsafe extern "C" fn call_iterator(view: *mut View, _: Tuple, _: *const c_void) -> Status {
    // SAFETY: see the top of the file. `Vm::function` made this function.
    let iterator = unsafe { Vm::new(view).bound() };
    iterator.vm.serve(|| next_line(iterator))
}

fn call(
    module: &Module,
    function: &Function,
    arguments: &[Ref<'_>],
    prototype: Ref<'_>,
) -> Outcome<()> {
    let vm = prototype.vm;
    let arguments = arguments.iter().copied().map(from_script).collect::<Outcome<Vec<_>>>()?;
    let results = vm.paused(|| function.call(module, &arguments))??;
    results.into_iter().try_for_each(|value| to_script(vm, value, prototype)?.push())
}

/// Pushes the next line. To push nothing ends a loop.
fn next_line(iterator: Ref<'_>) -> Outcome<()> {
    let vm = iterator.vm;
    if let Value::Lines(mut lines) = from_script(iterator)?
        && let Some(line) = vm.paused(|| lines.next())?
    {
        to_script(vm, line?, vm.null().as_ref())?.push()?;
    }
    Ok(())
}

pub(crate) fn to_script<'call>(
    vm: Vm<'call>,
    value: Value<'static>,
    prototype: Ref<'_>,
) -> Outcome<Local<'call>> {
    match value {
        Value::Bool(flag) => Ok(vm.bool(flag)),
        Value::Int(int) => Ok(vm.int(int)),
        Value::Text(text) => vm.string(&text),
        Value::Blob(bytes) => vm.blob(&bytes),
        Value::Array(items) => {
            let items = items.into_iter().map(|item| to_script(vm, item, prototype));
            vm.array(&items.collect::<Outcome<Vec<_>>>()?)
        }
        Value::Table(entries) => {
            let table = vm.table()?;
            for (name, value) in entries {
                table.set(&name, &to_script(vm, value, prototype)?)?;
            }
            Ok(table)
        }
        Value::File(ref handle) => {
            handle.set_on_loss(Runtime::on_loss(vm));
            object::new(vm, prototype, Contents::Value(value))
        }
        Value::Lines(_) => {
            let iterator = object::new(vm, vm.null().as_ref(), Contents::Value(value))?;
            vm.function("io.file.lines.next", (0, 0), call_iterator, &(), iterator.as_ref())
        }
        _ => Ok(vm.null()),
    }
}

pub(crate) fn export_module(vm: Vm<'_>) -> Outcome<()> {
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
