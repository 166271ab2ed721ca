//! The module as scripts see it, built by walking the tables of [`uncil_io::module`].

use std::sync::LazyLock;

use uncil_io::ErrorKind;
use uncil_io::module::{FILE_METHODS, FUNCTIONS, Function, Host, Mask, Module, Policy, Value};

use crate::exports::{call_function, call_iterator};
use crate::ffi;
use crate::object::{self, Locked};
use crate::vm::{Failure, Local, Outcome, Ref, Vm};

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    let policy = Policy::new().with_stdin(uncil_io::c_stdin()).with_stdout(uncil_io::c_stdout());
    // The interpreter has applied its own mask by the time that it calls this library.
    Host::with_policy(Mask::IO, policy).require("io").expect("the mask allows io")
});

pub(crate) fn export(vm: Vm<'_>) -> Outcome<()> {
    let prototype = file_prototype(vm)?;
    vm.export("file", &prototype)?;
    for function in FUNCTIONS {
        vm.export(function.name(), &wrap(vm, function, prototype.as_ref())?)?;
    }
    for (name, value) in MODULE.constants() {
        vm.export(name, &to_script(vm, value, prototype.as_ref())?)?;
    }
    Ok(())
}

pub(crate) fn file_prototype(vm: Vm<'_>) -> Outcome<Local<'_>> {
    let prototype = vm.object()?;
    prototype.set("__name", &vm.string("io.file")?)?;
    for method in FILE_METHODS {
        prototype.set(method.name(), &wrap(vm, method, prototype.as_ref())?)?;
    }
    Ok(prototype)
}

fn wrap<'call>(
    vm: Vm<'call>,
    function: &'static Function,
    prototype: Ref<'_>,
) -> Outcome<Local<'call>> {
    let arity = (function.required().len(), function.optional().len());
    vm.function(function.name(), arity, call_function, function, prototype)
}

pub(crate) fn call(function: &Function, arguments: &[Ref<'_>], prototype: Ref<'_>) -> Outcome<()> {
    let vm = prototype.vm;
    let arguments = arguments.iter().copied().map(from_script).collect::<Outcome<Vec<_>>>()?;
    let results = vm.paused(|| function.call(&MODULE, &arguments))??;
    results.into_iter().try_for_each(|value| to_script(vm, value, prototype)?.push())
}

/// Pushes the next line. To push nothing ends a loop.
pub(crate) fn next_line(iterator: Ref<'_>) -> Outcome<()> {
    let vm = iterator.vm;
    if let Value::Lines(mut lines) = from_script(iterator)?
        && let Some(line) = vm.paused(|| lines.next())?
    {
        to_script(vm, line?, vm.null().as_ref())?.push()?;
    }
    Ok(())
}

fn from_script(value: Ref<'_>) -> Outcome<Value<'_>> {
    Ok(match value.kind() {
        ffi::TYPE_NULL => Value::Null,
        ffi::TYPE_BOOL => value.is_true().into(),
        ffi::TYPE_INT => value.int()?.into(),
        ffi::TYPE_STRING => str::from_utf8(value.string()?).map(Value::from).map_err(|_| {
            Failure::new(
                ErrorKind::Encoding,
                "the string has a surrogate or a code point past U+10FFFF",
            )
        })?,
        ffi::TYPE_BLOB => Value::Blob(value.blob()?.into()),
        ffi::TYPE_OPAQUE => match Locked::new(value)? {
            Some(mut object) => object.slot().value.clone(),
            None => Value::Other("opaque"),
        },
        ffi::TYPE_FLOAT => Value::Other("float"),
        ffi::TYPE_ARRAY => Value::Other("array"),
        ffi::TYPE_TABLE => Value::Other("table"),
        ffi::TYPE_FUNCTION => Value::Other("function"),
        _ => Value::Other("object"),
    })
}

fn to_script<'call>(
    vm: Vm<'call>,
    value: Value<'static>,
    prototype: Ref<'_>,
) -> Outcome<Local<'call>> {
    match value {
        Value::Bool(flag) => Ok(vm.bool(flag)),
        Value::Int(int) => Ok(vm.int(int)),
        Value::Text(text) => vm.string(&text),
        Value::Blob(bytes) => vm.blob(&bytes),
        Value::File(_) => object::new(vm, prototype, value),
        Value::Lines(_) => {
            let iterator = object::new(vm, vm.null().as_ref(), value)?;
            vm.function("io.file.lines.next", (0, 0), call_iterator, &(), iterator.as_ref())
        }
        _ => Ok(vm.null()),
    }
}
