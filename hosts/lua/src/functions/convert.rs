//! `io.decode`, `io.encode` and `io.detect`, which work on strings and need no file.

use std::borrow::Cow;

use uncil_io::{Encoding, Options};

use super::open::opening;
use super::results::reply;
use crate::mode::Mode;
use crate::raw::{Argument, Call, Failure, Function, Outcome, Value, function};

pub(crate) const FUNCTIONS: &[Function] =
    &[function("decode", decode), function("detect", detect), function("encode", encode)];

fn decode(call: &mut Call) -> Outcome {
    let text = options(call)?.decode(&call.string(1)?).and_then(|text| match text {
        Cow::Borrowed(text) => string(text.as_bytes().into()),
        Cow::Owned(text) => string(text.into_bytes().into()),
    });
    reply(call, text)
}

fn encode(call: &mut Call) -> Outcome {
    let bytes = options(call)?.encode(&call.string(1)?).and_then(string);
    reply(call, bytes)
}

fn detect(call: &mut Call) -> Outcome {
    let hints = match call.argument(2) {
        Argument::Table => options(call)?,
        _ => Options::new(),
    };
    let found =
        hints.detect(&call.string(1)?).map_err(|error| Failure::argument(2, error.reason()))?;
    let name = found.encoding().map(|encoding| Value::string(encoding.name()));
    call.reply([name.into(), Value::string(found.certainty().name()), names(found.alternatives())])
}

pub(super) fn names(encodings: &[Encoding]) -> Value {
    Value::List(encodings.iter().map(|encoding| encoding.name()).collect())
}

/// The second argument. Unlike `io.open`, these have no old callers whose stray values to ignore.
fn options(call: &Call) -> Outcome<Options> {
    match call.argument(2) {
        Argument::Absent | Argument::Nil | Argument::String(_) | Argument::Table => {
            Ok(opening(call, Mode::READ, 2)?.options)
        }
        _ => Err(Failure::Type(2, c"string")),
    }
}

/// A copy that fails, instead of aborting, if there is no memory for it.
fn string(bytes: Cow<'_, [u8]>) -> uncil_io::Result<Value> {
    let Cow::Borrowed(bytes) = bytes else { return Ok(Value::string(bytes.into_owned())) };
    let mut copy = Vec::new();
    copy.try_reserve_exact(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(Value::string(copy))
}
