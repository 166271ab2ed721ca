//! The input and output functions of Lua 2.1. Their current files are `io`'s default files.

use uncil_io::File;

use crate::arguments::{INPUT, OUTPUT};
use crate::failure::{Failure, Outcome, Refusal};
use crate::formats::{self, Field, FieldKind, Item, Number};
use crate::open::open;
use crate::raw::{Argument, Call, Function, Place, Slot, function};
use crate::stream::{Stream, scan};
use crate::value::Value;

pub(crate) const GLOBALS: &[Function] = &[
    function("readfrom", |call| redirect(call, INPUT, Slot::Stdin, &["r"])),
    function("writeto", |call| redirect(call, OUTPUT, Slot::Stdout, &["w"])),
    function("appendto", |call| redirect(call, OUTPUT, Slot::Stdout, &["ax", "a"])),
    function("read", read),
    function("write", write),
];

/// Changes a current file. Returns which of `modes` opened it, counting from 1, or nil.
fn redirect(call: &mut Call, current: Place, standard: Slot, modes: &[&str]) -> Outcome {
    let (mut next, mut number) = (Value::Copy(Place::Slot(standard)), 1);
    let mut is_whole = true;
    if call.is_given(1) {
        // The new file may be the current one, whose last bytes must not arrive after it is emptied.
        if let (OUTPUT, Ok(output)) = (current, call.stream(current)) {
            is_whole = output.is_standard()
                || output.with(|file| file.setbinary(true).and_then(|()| file.flush())).is_ok();
        }
        let Some((stream, tries)) = open_in_any(call, modes)? else {
            return call.reply([Value::Nil]);
        };
        (next, number) = (Value::Handle(stream), tries);
    }
    let old = call.handle(current)?.take_if(|stream| !stream.is_standard());
    is_whole &= old.is_none_or(|stream| stream.close().is_ok());
    call.store(current, next)?;
    call.reply([is_whole.then_some(Number::Integer(number)).into()])
}

fn open_in_any(call: &Call, modes: &[&str]) -> Outcome<Option<(Stream, i64)>> {
    let (name, encoding) = (call.name(1)?, call.optional_encoding(2)?);
    for (tries, mode) in (1..).zip(modes) {
        if let Ok(stream) = open(call, &name, mode, encoding)? {
            return Ok(Some((stream, tries)));
        }
    }
    Ok(None)
}

fn format(call: &Call, index: i32, parse: fn(&[u8]) -> Option<Field>) -> Outcome<Option<Field>> {
    let parse =
        || parse(&call.name(index)?).ok_or_else(|| Failure::argument(index, "invalid format"));
    call.is_given(index).then(parse).transpose()
}

/// A fault of the file also gives a message, so that it is not taken for the end.
fn reply(call: &mut Call, result: uncil_io::Result<Value>) -> Outcome {
    crate::failure::reply(call, result.map_err(|error| Refusal { code: None, ..error.into() }))
}

fn read(call: &mut Call) -> Outcome {
    let field = format(call, 1, Field::for_reading)?;
    let value = call.stream(INPUT)?.with(|file| match field {
        Some(field) => read_field(call, file, field),
        None => read_item(call, file),
    });
    reply(call, value)
}

fn read_item(call: &Call, file: &mut File) -> uncil_io::Result<Value> {
    Ok(match scan(file, formats::item)? {
        None => Value::Nil,
        Some(Item::Quoted(text)) => Value::string(text),
        Some(Item::Word(word)) => {
            call.to_number(&word).map_or_else(|| Value::string(word), Value::Number)
        }
    })
}

fn read_field(call: &Call, file: &mut File, field: Field) -> uncil_io::Result<Value> {
    let text = match (field.width, field.kind) {
        (Some(width), _) => file.read(width)?.map(uncil_io::Bytes::from),
        (None, FieldKind::String) => scan(file, formats::word)?.map(Into::into),
        (None, _) => Some(scan(file, formats::numeral)?.into()),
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
            (Argument::Absent | Argument::Nil | Argument::Other, FieldKind::String) => {
                return Err(Failure::Type(1, c"string"));
            }
            _ => {
                digits = field.number(call.number(1)?);
                &digits
            }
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
