//! `write` and `print`.

use std::ffi::c_int;
use std::ops::RangeInclusive;

use uncil_io::{Error, ErrorKind, Result};

use super::auxiliary::refuse_and_add;
use crate::raw::{Argument, Call, CallError, Outcome, Reply, Slot, Value, ValueLocation};
use crate::stream::Stream;

/// Writes the arguments from `first` on to the file at `target`, as one piece. So another process
/// that appends cannot come between them, and if one cannot be encoded, none is written.
#[inline(always)]
pub(crate) fn write(call: &mut Call, target: ValueLocation, first: c_int) -> Outcome {
    let last = call.top();
    let copy = call.anchor(target, last);
    let (written, returns_file) = {
        let mut stream =
            call.file_from(target, copy)?.stream().ok_or_else(|| call.closed(target))?;
        (write_arguments(call, &mut stream, first, last), stream.rules.writing.returns_file)
    };
    match written {
        Ok(None) if returns_file => Ok(Reply::Copy(copy)),
        Ok(None) => Ok(Reply::True),
        Ok(Some(index)) => Err(CallError::Type(index, c"string")),
        Err(error) => report(call, error),
    }
}

#[cold]
fn report(call: &mut Call, error: Error) -> Outcome {
    let count = call.rules().writing.counts_on_failure.then(|| error.accepted() as i64);
    refuse_and_add(call, error.into(), count.map(Value::integer))
}

/// Writes arguments `first` to `last`. If one is neither a string nor a number, this writes only
/// those before it, and returns its index.
#[inline(always)]
fn write_arguments(
    call: &Call,
    stream: &mut Stream,
    first: c_int,
    last: c_int,
) -> Result<Option<c_int>> {
    // Most calls write one value, or a value and a newline, and need not copy it to join them.
    let is_line = last == first + 1
        && stream.is_verbatim()
        && matches!(call.argument(last), Argument::String(b"\n"));
    if !is_line && last != first {
        return write_joined(call, stream, first..=last);
    }
    let floats = stream.rules.writing.floats;
    match call.argument(first) {
        Argument::String(text) => write_piece(stream, text, is_line)?,
        Argument::Number(number) => {
            number.with_text(floats, |text| write_piece(stream, text, is_line))?;
        }
        _ => return Ok(Some(first)),
    }
    Ok(None)
}

#[inline(always)]
fn write_piece(stream: &mut Stream, text: &[u8], is_line: bool) -> Result<()> {
    if is_line { stream.write_line(text) } else { stream.write(text) }
}

#[inline(never)]
fn write_joined(
    call: &Call,
    stream: &mut Stream,
    arguments: RangeInclusive<c_int>,
) -> Result<Option<c_int>> {
    let floats = stream.rules.writing.floats;
    stream.write_joined(|joined| {
        let mut add = |text: &[u8]| joined.try_reserve(text.len()).map(|()| joined.extend(text));
        for index in arguments {
            match call.argument(index) {
                Argument::String(text) => add(text)?,
                Argument::Number(number) => number.with_text(floats, &mut add)?,
                _ => return Ok(Some(index)),
            }
        }
        Ok(None)
    })
}

/// Lua's `print`, on the standard output that `io.write` uses.
pub(crate) fn print(call: &mut Call) -> Outcome {
    let count = call.top();
    for index in 1..=count {
        call.push_display(index)?;
        if let Argument::String(text) = call.argument(count + 1) {
            let separator: &[u8] = if index > 1 { b"\t" } else { b"" };
            on_stdout(call, |stdout| stdout.write(separator).and_then(|()| stdout.write(text)))?;
        }
        call.truncate(count);
    }
    on_stdout(call, |stdout| stdout.write(b"\n").and_then(|()| stdout.flush()))?;
    call.reply([])
}

/// Runs `write` on standard output. Like Lua's `print`, this ignores an I/O error. An encoding
/// error is raised, since the text would otherwise go missing unnoticed.
fn on_stdout(call: &Call, write: impl FnOnce(&mut Stream) -> Result<()>) -> Outcome<()> {
    match call.stream(ValueLocation::Slot(Slot::Stdout)).map(|mut stdout| write(&mut stdout)) {
        Ok(Err(error)) if error.kind() == ErrorKind::Encoding => {
            Err(CallError::message(error.to_string()))
        }
        _ => Ok(()),
    }
}
