//! The module as scripts see it, and their calls to it.
//!
//! The functions and methods come from the tables of [`uncil_io::module`], so none is listed here.
//! Each call converts its arguments, runs with the interpreter paused, and converts its results
//! back.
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

/// The module that the methods of a file run under. A method acts on an open file, which carries
/// its own quotas, so it need not look up its runtime's policy. This stand-in gives no access to
/// files.
static NO_ACCESS: LazyLock<Module> = LazyLock::new(|| {
    new_module(Policy::new().with_files(MemoryFiles::new()).read_only().without_pipes())
});

/// Makes a function of the interpreter that calls `function`. The files that it returns get
/// `prototype`.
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

/// Pushes the next line. At the end of the file it pushes nothing, which ends a `for` loop.
fn next_line(iterator: Ref<'_>) -> Outcome<()> {
    let vm = iterator.vm;
    if let Value::Lines(mut lines) = from_script(iterator)?
        && let Some(line) = vm.paused(|| lines.next())?
    {
        to_script(vm, line?, vm.null().as_ref())?.push()?;
    }
    Ok(())
}

/// Converts a result to a value of the interpreter. A file gets `prototype`, which has its methods.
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

/// Gives the module that is being loaded its functions, its constants and the prototype `file`.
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
