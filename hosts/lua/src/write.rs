//! `write` and `print`.

use std::ffi::c_int;

use uncil_io::File;

use crate::failure::{Failure, Outcome, Refusal};
use crate::raw::{Argument, Call, Place, Slot};
use crate::stream::Stream;

/// Writes the arguments from `first` on to the file at `target`, and returns that.
#[inline]
pub(crate) fn write(call: &mut Call, target: Place, first: c_int) -> Outcome {
    let written = {
        let mut stream = call.stream(target)?;
        if stream.is_binary() {
            write_each(call, &mut stream, first)
        } else {
            write_joined(call, &mut stream, first)
        }
    };
    match written {
        Ok(checked) => checked.and_then(|()| call.reply_with(target)),
        Err(error) => Refusal::from(error).reply(call),
    }
}

#[inline]
fn write_each(call: &Call, stream: &mut Stream, first: c_int) -> uncil_io::Result<Outcome<()>> {
    stream.writing(|file: &mut File| {
        let mut digits = Vec::new();
        for index in first..call.top() + 1 {
            file.write(match text_of(call, index, &mut digits) {
                Ok(text) => text,
                Err(failure) => return Ok(Err(failure)),
            })?;
        }
        Ok(Ok(()))
    })
}

/// Makes one write of all the arguments, so that one that cannot be encoded leaves out the others.
fn write_joined(call: &Call, stream: &mut Stream, first: c_int) -> uncil_io::Result<Outcome<()>> {
    let (mut joined, mut digits) = (Vec::new(), Vec::new());
    for index in first..=call.top() {
        let text = match text_of(call, index, &mut digits) {
            Ok(text) if first == call.top() => return stream.write(text).map(Ok),
            Ok(text) => text,
            Err(failure) => return Ok(Err(failure)),
        };
        joined.try_reserve(text.len())?;
        joined.extend_from_slice(text);
    }
    stream.write(&joined).map(Ok)
}

#[inline]
fn text_of<'a>(call: &'a Call, index: c_int, digits: &'a mut Vec<u8>) -> Outcome<&'a [u8]> {
    match call.argument(index) {
        Argument::String(text) => Ok(text),
        Argument::Number(number) => {
            digits.clear();
            digits.reserve(32);
            number.write(digits);
            Ok(digits)
        }
        _ => Err(Failure::Type(index, c"string")),
    }
}

/// Lua's `print`, on the standard output that `io.write` uses. Like Lua's, it ignores errors.
pub(crate) fn print(call: &mut Call) -> Outcome {
    const STDOUT: Place = Place::Slot(Slot::Stdout);
    let count = call.top();
    for index in 1..=count {
        call.push_display(index)?;
        if let (Ok(mut stdout), Argument::String(text)) =
            (call.stream(STDOUT), call.argument(count + 1))
        {
            let separator: &[u8] = if index > 1 { b"\t" } else { b"" };
            let _ = stdout.write(separator).and_then(|()| stdout.write(text));
        }
        call.truncate(count);
    }
    if let Ok(mut stdout) = call.stream(STDOUT) {
        let _ = stdout.write(b"\n").and_then(|()| stdout.flush());
    }
    call.reply([])
}
