//! `write` and `print`.

use std::ffi::c_int;
use std::ops::Range;

use uncil_io::{ErrorKind, File, Result};

use crate::failure::{Failure, Outcome, Refusal};
use crate::raw::{Argument, Call, Place, Slot};
use crate::stream::Stream;

/// Writes the arguments from `first` on to the file at `target`, and returns that.
#[inline(always)]
pub(crate) fn write(call: &mut Call, target: Place, first: c_int) -> Outcome {
    let arguments = first..call.top() + 1;
    // A default file is fetched once, to be both used and returned.
    let early_reply = matches!(target, Place::Slot(_)).then(|| call.reply_with(target));
    let written = {
        let place = if early_reply.is_some() { Place::Stack(arguments.end) } else { target };
        let mut stream = call.stream_from(target, place)?;
        if stream.is_binary() {
            write_each(call, &mut stream, arguments)
        } else {
            write_joined(call, &mut stream, arguments)
        }
    };
    match written {
        Ok(None) => early_reply.unwrap_or_else(|| call.reply_with(target)),
        Ok(Some(index)) => Err(Failure::Type(index, c"string")),
        Err(error) => Refusal::from(error).reply(call),
    }
}

/// The closures are forced inline, because calling them would cost as much as the writes do.
#[inline(always)]
fn write_each(call: &Call, stream: &mut Stream, arguments: Range<c_int>) -> Result<Option<c_int>> {
    stream.writing(
        #[inline(always)]
        |file| {
            for_each_text(
                call,
                arguments,
                #[inline(always)]
                |text| write_bytes(file, text),
            )
        },
    )
}

#[inline(always)]
fn write_bytes(file: &mut File, bytes: &[u8]) -> Result<()> {
    match bytes {
        &[separator] => file.writebyte(separator).map(drop),
        _ => file.write(bytes).map(drop),
    }
}

/// Makes one write of all the arguments, so that one that cannot be encoded leaves out the others.
#[inline(never)]
fn write_joined(
    call: &Call,
    stream: &mut Stream,
    arguments: Range<c_int>,
) -> Result<Option<c_int>> {
    if arguments.len() == 1 {
        return for_each_text(call, arguments, |text| stream.write(text));
    }
    let mut joined = Vec::new();
    let stopped_at = for_each_text(call, arguments, |text| {
        Ok(joined.try_reserve(text.len()).map(|()| joined.extend(text))?)
    })?;
    if !joined.is_empty() {
        stream.write(&joined)?;
    }
    Ok(stopped_at)
}

/// Lends each argument as text. Returns the index of one that is neither a string nor a number.
#[inline(always)]
fn for_each_text(
    call: &Call,
    arguments: Range<c_int>,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<Option<c_int>> {
    for index in arguments {
        match call.argument(index) {
            // C's stdio lets any file take nothing.
            Argument::String([]) => {}
            Argument::String(text) => take(text)?,
            Argument::Number(number) => number.with_text(&mut take)?,
            _ => return Ok(Some(index)),
        }
    }
    Ok(None)
}

/// Lua's `print`, on the standard output that `io.write` uses.
pub(crate) fn print(call: &mut Call) -> Outcome {
    let count = call.top();
    for index in 1..=count {
        call.push_display(index)?;
        if let Argument::String(text) = call.argument(count + 1) {
            on_stdout(call, |stdout| {
                if index > 1 { stdout.write(b"\t") } else { Ok(()) }
                    .and_then(|()| stdout.write(text))
            })?;
        }
        call.truncate(count);
    }
    on_stdout(call, |stdout| stdout.write(b"\n").and_then(|()| stdout.flush()))?;
    call.reply([])
}

/// Like Lua's `print`, this ignores a fault of the device. Text that would go missing raises.
fn on_stdout(call: &Call, write: impl FnOnce(&mut Stream) -> Result<()>) -> Outcome<()> {
    match call.stream(Place::Slot(Slot::Stdout)).map(|mut stdout| write(&mut stdout)) {
        Ok(Err(error)) if error.kind() == ErrorKind::Encoding => {
            Err(Failure::message(error.to_string()))
        }
        _ => Ok(()),
    }
}
