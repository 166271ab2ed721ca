//! `lines`, and the iterators that it makes.

use super::auxiliary::{INPUT, SELF};
use super::open::{open_or_raise, opening};
use super::read::{Read, offer_line, read_formats};
use crate::mode::{Mode, Opening};
use crate::raw::{
    Argument, Call, CallError, Function, Outcome, Reply, Value, ValueLocation, function,
};
use crate::refusal::Refusal;
use crate::stream::Stream;

/// `io.lines`.
pub(crate) fn lines_of_name(call: &mut Call) -> Outcome {
    let opening = take_options(call)?;
    let is_named = take_source(call, &opening)?;
    if !is_named {
        return lines(call);
    }
    let iterator = push_iterator(call, true)?;
    if !call.rules().lines.returns_file {
        return Ok(Reply::Copy(iterator));
    }
    // Return the file as a fourth value, which a generic `for` closes however the loop ends.
    call.reply([Value::Copy(iterator), Value::Nil, Value::Nil, Value::Copy(SELF)])
}

/// `file:lines`.
pub(crate) fn lines(call: &mut Call) -> Outcome {
    call.stream(SELF)?;
    let iterator = push_iterator(call, false)?;
    Ok(Reply::Copy(iterator))
}

/// Takes a table of options out from between the name and the formats of `io.lines`.
fn take_options(call: &mut Call) -> Outcome<Opening> {
    if !(call.is_given(1) && matches!(call.argument(2), Argument::Table)) {
        return Ok(Opening::new(Mode::READ));
    }
    let (opening, top) = (opening(call, Mode::READ, 2)?, call.top());
    for index in 2..top {
        call.store(ValueLocation::Stack(index), Value::Copy(ValueLocation::Stack(index + 1)))?;
    }
    call.truncate(top - 1);
    Ok(opening)
}

/// Replaces the first argument of `io.lines` with a file, and says whether it opened one.
pub(crate) fn take_source(call: &mut Call, opening: &Opening) -> Outcome<bool> {
    if call.is_given(1) {
        let stream = open_or_raise(call, opening)?;
        return call.store(SELF, stream.into()).map(|()| true);
    }
    if call.top() == 0 {
        call.push(Value::Copy(INPUT))?;
    } else if call.rules().lines.takes_formats {
        call.store(SELF, Value::Copy(INPUT))?;
    }
    Ok(false)
}

/// Pushes an iterator over the file that is the first argument, by the formats that follow it.
pub(crate) fn push_iterator(call: &mut Call, closes: bool) -> Outcome<ValueLocation> {
    const fn iterator<const CLOSES: bool, const HAS_FORMATS: bool>() -> Function {
        function("lines", next::<CLOSES, HAS_FORMATS>)
    }
    let rules = &call.rules().lines;
    if !rules.takes_formats {
        call.truncate(1);
    }
    if call.top() - 1 > rules.most_formats {
        return Err(match rules.too_many_formats {
            (Some(index), complaint) => CallError::argument(index, complaint),
            (None, message) => CallError::message(message),
        });
    }
    call.push_closure(match (closes, call.top() > 1) {
        (false, false) => iterator::<false, false>(),
        (false, true) => iterator::<false, true>(),
        (true, false) => iterator::<true, false>(),
        (true, true) => iterator::<true, true>(),
    })?;
    Ok(ValueLocation::Stack(call.top()))
}

/// One step of an iterator. Its two settings are constants, so that each kind of iterator is
/// compiled without the tests that it does not need.
#[inline(always)]
fn next<const CLOSES: bool, const HAS_FORMATS: bool>(call: &mut Call) -> Outcome {
    if !HAS_FORMATS && let Some(reply) = offer_line(call) {
        return Ok(reply);
    }
    read_next::<CLOSES, HAS_FORMATS>(call)
}

#[inline(never)]
fn read_next<const CLOSES: bool, const HAS_FORMATS: bool>(call: &mut Call) -> Outcome {
    let last = if HAS_FORMATS { call.load_captured().map(|()| call.top())? } else { 1 };
    match read_formats(call, ValueLocation::Captured, ValueLocation::Captured, 2, last) {
        Ok(Read::Offered(reply)) => Ok(reply),
        Ok(read) => finish(call, read, CLOSES),
        Err(CallError::Argument(index, complaint)) => {
            Err(CallError::Argument(index - 2 + call.rules().lines.first_format, complaint))
        }
        Err(failure) => Err(failure),
    }
}

/// Returns the values of `read`. At the end of the file it ends the loop, and closes the file if
/// the iterator `closes`. An error is raised, since nil would end the loop silently.
fn finish(call: &mut Call, read: Read, closes: bool) -> Outcome {
    match read {
        Read::Failed(error) => return Err(CallError::message(Refusal::from(error).message())),
        Read::Values(values) if !matches!(values[0], Value::Nil) => return call.reply(values),
        _ => {}
    }
    if closes {
        // The file was only read, so closing it can lose nothing.
        drop(call.file(ValueLocation::Captured)?.take_if(|_| true).map(Stream::close));
    }
    call.reply((call.rules().lines.ends_with_nil && !closes).then_some(Value::Nil))
}
