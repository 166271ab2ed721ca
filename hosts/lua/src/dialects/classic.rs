//! The input and output functions of Lua 2.1. Their current files are `io`'s default files.

use std::ffi::c_int;

use crate::formats::{self, Field, FieldKind, Item, Number};
use crate::functions::auxiliary::{self, INPUT, OUTPUT};
use crate::functions::open::{open_stream, opening};
use crate::functions::read::read_value;
use crate::mode::Mode;
use crate::raw::{
    Argument, Call, CallError, Function, Outcome, Slot, Value, ValueLocation, function,
};
use crate::refusal::Refusal;
use crate::stream::Stream;
use crate::stream_reader::StreamReader;

pub(super) const GLOBALS: &[Function] = &[
    function("readfrom", |call| redirect(call, INPUT, Slot::Stdin, &["r"])),
    function("writeto", |call| redirect(call, OUTPUT, Slot::Stdout, &["w"])),
    function("appendto", |call| redirect(call, OUTPUT, Slot::Stdout, &["ax", "a"])),
    function("read", read),
    function("write", write),
];

/// Makes the named file the `current` one or, given no name, the `standard` stream. Returns which
/// of `modes` opened it, counting from 1. Returns nil if none did, or if the old file could not be
/// flushed or closed.
fn redirect(
    call: &mut Call,
    current: ValueLocation,
    standard: Slot,
    modes: &[&'static str],
) -> Outcome {
    let (mut next, mut number) = (Value::Copy(ValueLocation::Slot(standard)), 1);
    let mut is_whole = true;
    if call.is_given(1) {
        // Flush the old output first. The new file may be the same one, and its buffered bytes
        // would otherwise be written after it has been emptied.
        if let (OUTPUT, Ok(output)) = (current, call.stream(current)) {
            is_whole = output.is_standard()
                || output.with(|file| file.setbinary(true).and_then(|()| file.flush())).is_ok();
        }
        let Some((stream, tries)) = open_in_any(call, modes)? else {
            return call.reply([Value::Nil]);
        };
        (next, number) = (stream.into(), tries);
    }
    let old = call.file(current).ok().and_then(|file| file.take_if(|stream| !stream.is_standard()));
    is_whole &= old.is_none_or(|stream| stream.close().is_ok());
    call.store(current, next)?;
    call.reply([is_whole.then_some(Number::Integer(number)).into()])
}

/// Opens the first argument in the first of `modes` that works, and gives that mode's number.
fn open_in_any(call: &Call, modes: &[&'static str]) -> Outcome<Option<(Stream, i64)>> {
    let name = call.name(1)?;
    for (tries, &mode) in (1..).zip(modes) {
        match open_stream(call, &name, &opening(call, Mode::plain(mode), 2)?)? {
            Ok(stream) => return Ok(Some((stream, tries))),
            // A mistake raises only for the last mode. `auto` needs a file that exists, so it is a
            // mistake with `ax` but may work with `a`.
            Err(refusal) if refusal.is_mistake && tries == modes.len() as i64 => {
                return Err(CallError::message(refusal.reason));
            }
            Err(_) => {}
        }
    }
    Ok(None)
}

fn format(call: &Call, index: c_int, parse: fn(&[u8]) -> Option<Field>) -> Outcome<Option<Field>> {
    let parse =
        || parse(&call.name(index)?).ok_or_else(|| CallError::argument(index, "invalid format"));
    call.is_given(index).then(parse).transpose()
}

/// Returns the value, or nil and a message. The message lets a script tell an error from the end of
/// the file, which is a bare nil.
fn reply(call: &mut Call, result: uncil_io::Result<Value>) -> Outcome {
    auxiliary::reply(call, result.map_err(|error| Refusal::from(error).with_code(None)))
}

fn read(call: &mut Call) -> Outcome {
    let field = format(call, 1, Field::for_reading)?;
    let value = read_value(call, INPUT, |call, reader| match field {
        Some(field) => read_field(call, reader, field),
        None => read_item(call, reader),
    })?;
    reply(call, value)
}

fn read_item(call: &Call, reader: &mut StreamReader<'_>) -> uncil_io::Result<Value> {
    Ok(match reader.scan(formats::item)? {
        None => Value::Nil,
        Some(Item::Quoted(text)) => Value::string(text),
        Some(Item::Word(word)) => {
            call.to_number(&word).map_or_else(|| Value::string(word), Value::Number)
        }
    })
}

fn read_field(call: &Call, reader: &mut StreamReader<'_>, field: Field) -> uncil_io::Result<Value> {
    let text = match (field.width, field.kind) {
        (Some(width), _) => reader.count(width)?,
        (None, FieldKind::String) => reader.scan(formats::word)?.map(Into::into),
        (None, _) => Some(reader.scan(|input, _| formats::numeral(input))?.into()),
    };
    let number = || call.to_number(text.as_ref()?);
    Ok(match field.kind {
        FieldKind::Float => number().map(|number| Number::Float(number.to_float())).into(),
        FieldKind::Integer => number().and_then(Number::to_integer).map(Number::Integer).into(),
        FieldKind::String => text.map_or(Value::Nil, Value::String),
    })
}

fn write(call: &mut Call) -> Outcome {
    let field = format(call, 2, Field::for_writing)?.unwrap_or(Field::PLAIN);
    let written = {
        let digits;
        let text = match (call.argument(1), field.kind) {
            (Argument::String(text), FieldKind::String) => text,
            (Argument::Number(_), _) | (_, FieldKind::Float | FieldKind::Integer) => {
                digits = field.number(call.number(1)?);
                &digits
            }
            _ => return Err(CallError::Type(1, c"string")),
        };
        let mut output = call.stream(OUTPUT)?;
        let is_counted = |byte: &&u8| output.is_binary() || !matches!(byte, 0x80..0xC0);
        match field.width.map(|_| field.justify(text, text.iter().filter(is_counted).count())) {
            None => output.write(text).map(|()| Value::integer(1)),
            Some(Ok(padded)) => output.write(&padded).map(|()| Value::integer(1)),
            Some(Err(asterisks)) => output.write(&asterisks).map(|()| Value::Nil),
        }
    };
    reply(call, written)
}
