//! The methods that our files have beyond Lua's manual. They are named after those of [`File`].

use std::io::ErrorKind;

use uncil_io::{Encoding, File};

use super::auxiliary::{SELF, confirm, reply};
use super::convert::names;
use super::read::read_value;
use crate::raw::{Argument, Call, CallError, Function, Outcome, Value, function};
use crate::refusal::Refusal;
use crate::stream::Stream;

pub(crate) const METHODS: &[Function] = &[
    function("alternatives", |call| describe(call, |file| names(file.alternatives()))),
    function("backline", |call| attempt(call, File::backline)),
    function("canread", |call| probe(call, File::canread)),
    function("canseek", |call| probe(call, File::canseek)),
    function("canwrite", |call| probe(call, File::canwrite)),
    function("certainty", |call| describe(call, |file| Value::string(file.certainty().name()))),
    function("format", format),
    function("getbinary", getbinary),
    function("getencoding", |call| describe(call, |file| Value::string(file.getencoding()))),
    function("peek", peek),
    function("readuntil", readuntil),
    function("reopen", reopen),
    function("seekline", seekline),
    function("setbinary", |call| set(call, setbinary)),
    function("setencoding", |call| set(call, setencoding)),
    function("seterrors", |call| set(call, seterrors)),
    function("setnewline", |call| set(call, setnewline)),
    function("skipline", |call| attempt(call, File::skipline)),
    function("sync", |call| perform(call, File::sync)),
    function("truncate", |call| perform(call, File::truncate)),
];

/// Answers a question such as `canread`. A closed file answers false, instead of raising.
fn probe(call: &mut Call, question: fn(&File) -> bool) -> Outcome {
    let answer = call.file(SELF)?.stream().is_some_and(|stream| stream.probe(question));
    call.reply([Value::Boolean(answer)])
}

/// Returns what `question` says of the file, which must be open.
fn describe(call: &mut Call, question: fn(&File) -> Value) -> Outcome {
    let answer = call.stream(SELF)?.probe(question);
    call.reply([answer])
}

fn format(call: &mut Call) -> Outcome {
    let format = call.stream(SELF)?.with(File::format).map(|format| {
        let (encoding, newline) = (format.encoding_name().into(), format.newline().to_string());
        Value::Record(vec![(c"encoding", encoding), (c"newline", newline)])
    });
    reply(call, format)
}

fn getbinary(call: &mut Call) -> Outcome {
    let binary = call.stream(SELF)?.is_binary();
    call.reply([Value::Boolean(binary)])
}

/// Runs `action`, and returns true, or nil and why it failed.
fn perform(call: &mut Call, action: fn(&mut File) -> uncil_io::Result<()>) -> Outcome {
    let result = call.stream(SELF)?.with(action);
    confirm(call, result)
}

/// The result of a setter. The outer error is a bad argument, which is raised. The inner one is the
/// file's refusal of the change, which is returned.
type Set = Outcome<uncil_io::Result<()>>;

/// Runs `setter`, and returns the file so that calls can be chained.
fn set(call: &mut Call, setter: fn(&Call, &mut Stream) -> Set) -> Outcome {
    let result = setter(call, &mut *call.stream(SELF)?)?;
    reply(call, result.map(|()| Value::Copy(SELF)))
}

fn setbinary(call: &Call, stream: &mut Stream) -> Set {
    match call.argument(2) {
        Argument::Boolean(binary) => Ok(stream.set_binary(binary)),
        _ => Err(CallError::Type(2, c"boolean")),
    }
}

fn setencoding(call: &Call, stream: &mut Stream) -> Set {
    let name = call.parsed::<Encoding>(2)?.name();
    Ok(stream.with(|file| file.setencoding(name)).and_then(|()| stream.set_binary(false)))
}

fn seterrors(call: &Call, stream: &mut Stream) -> Set {
    let errors = call.parsed(2)?;
    Ok(stream.with(|file| {
        file.seterrors(errors);
        Ok(())
    }))
}

fn setnewline(call: &Call, stream: &mut Stream) -> Set {
    let newline = call.parsed(2)?;
    Ok(stream.with(|file| {
        file.setnewline(newline);
        Ok(())
    }))
}

fn peek(call: &mut Call) -> Outcome {
    let ahead = {
        let stream = call.stream(SELF)?;
        let count = usize::try_from(call.count(2)?);
        let count = count.map_err(|_| CallError::argument(2, "the count is negative"))?;
        stream.read(|reader| reader.peek(count))
    };
    reply(call, ahead.map(Value::from))
}

fn readuntil(call: &mut Call) -> Outcome {
    let is_binary = call.stream(SELF)?.is_binary();
    let mut separator = Vec::new();
    let given = call.string(2)?;
    separator.try_reserve_exact(given.len())?;
    separator.extend_from_slice(&given);
    if separator.is_empty() {
        return Err(CallError::argument(2, "the separator is empty"));
    }
    if !is_binary && str::from_utf8(&separator).is_err() {
        return Err(CallError::argument(2, "the separator is not valid utf8"));
    }
    let record = read_value(call, SELF, |_, reader| Ok(reader.until(&separator)?.into()))?;
    reply(call, record)
}

/// Runs an action that says whether it did anything.
fn attempt(call: &mut Call, action: fn(&mut File) -> uncil_io::Result<bool>) -> Outcome {
    let result = call.stream(SELF)?.with(action);
    reply(call, result.map(Value::Boolean))
}

fn reopen(call: &mut Call) -> Outcome {
    let result = call.stream(SELF)?.reopen().map_err(|error| match error.io_kind() {
        // C's words would be "Bad file descriptor", which hide that the file has no name.
        ErrorKind::Unsupported => Refusal { reason: error.reason(), ..error.into() },
        _ => error.into(),
    });
    reply(call, result.map(Value::Boolean))
}

fn seekline(call: &mut Call) -> Outcome {
    let position = {
        let stream = call.stream(SELF)?;
        match call.integer(2, call.rules().arguments.fractional_offset)?.try_into() {
            Ok(offset) => stream.with(|file| file.seekline(offset)).map_err(Refusal::from),
            Err(_) => Err(Refusal::like_c(libc::EINVAL)),
        }
    };
    reply(call, position.map(|position| Value::integer(position.cast_signed())))
}
