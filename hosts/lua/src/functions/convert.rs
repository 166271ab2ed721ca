//! The functions that work on whole strings, and need no open file.

use std::borrow::Cow;
use std::ffi::{OsString, c_int};

use uncil_io::module::Policy;
use uncil_io::{Encoding, Options};

use super::auxiliary::reply;
use super::open::opening;
use crate::mode::{Mode, os_string};
use crate::raw::{Argument, Call, CallError, Function, Outcome, Value, function};
use crate::refusal::Refusal;

pub(crate) const FUNCTIONS: &[Function] = &[
    function("decode", decode),
    function("detect", detect),
    function("encode", encode),
    function("load", load),
    function("save", save),
];

fn decode(call: &mut Call) -> Outcome {
    let text = options(call, 2)?.decode(&call.string(1)?).and_then(|text| match text {
        Cow::Borrowed(text) => string(text.as_bytes().into()),
        Cow::Owned(text) => string(text.into_bytes().into()),
    });
    reply(call, text)
}

fn encode(call: &mut Call) -> Outcome {
    let bytes = options(call, 2)?.encode(&call.string(1)?).and_then(string);
    reply(call, bytes)
}

fn detect(call: &mut Call) -> Outcome {
    let hints = match call.argument(2) {
        Argument::Table => options(call, 2)?,
        _ => Options::new(),
    };
    let found =
        hints.detect(&call.string(1)?).map_err(|error| CallError::argument(2, error.reason()))?;
    let name = found.encoding().map(|encoding| Value::string(encoding.name()));
    call.reply([name.into(), Value::string(found.certainty().name()), names(found.alternatives())])
}

fn load(call: &mut Call) -> Outcome {
    let text = with_path(call, 2, |policy, options, path| Ok(policy.load(options, path)?))?;
    reply(call, text.map(Value::string))
}

fn save(call: &mut Call) -> Outcome {
    let saved = {
        let text = call.string(2)?;
        with_path(call, 3, |policy, options, path| Ok(policy.save(options, path, &*text)?))?
    };
    reply(call, saved.map(|()| Value::Boolean(true)))
}

/// Runs `action` on the file that the first argument names, with the options at `index`.
fn with_path<T>(
    call: &Call,
    index: c_int,
    action: impl FnOnce(&Policy, &Options, OsString) -> Result<T, Refusal>,
) -> Outcome<Result<T, Refusal>> {
    let (name, options, policy) = (call.name(1)?, options(call, index)?, call.policy()?);
    let result = os_string(&name).and_then(|path| action(&policy, &options, path));
    Ok(result
        .map_err(|refusal| if refusal.code.is_some() { refusal.about(&name) } else { refusal }))
}

pub(super) fn names(encodings: &[Encoding]) -> Value {
    Value::List(encodings.iter().map(|encoding| encoding.name()).collect())
}

/// The encoding or the table of options at `index`. A value of another type raises. `io.open` must
/// ignore one for the sake of existing scripts, but these functions are new.
fn options(call: &Call, index: c_int) -> Outcome<Options> {
    match call.argument(index) {
        Argument::Absent | Argument::Nil | Argument::String(_) | Argument::Table => {
            Ok(opening(call, Mode::READ, index)?.options)
        }
        _ => Err(CallError::Type(index, c"string")),
    }
}

/// Makes a string value. If the bytes must be copied and there is no memory, this fails instead of
/// aborting.
fn string(bytes: Cow<'_, [u8]>) -> uncil_io::Result<Value> {
    let Cow::Borrowed(bytes) = bytes else { return Ok(Value::string(bytes.into_owned())) };
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(Value::string(copy))
}
