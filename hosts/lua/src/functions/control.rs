//! The standard calls that move no data: describing, seeking, flushing and closing.

use std::io::SeekFrom;

use uncil_io::Buffering;

use super::auxiliary::{OUTPUT, SELF, confirm, refuse, reply};
use super::open::exit_results;
use crate::raw::{Call, CallError, Outcome, Value, ValueLocation};
use crate::refusal::Refusal;
use crate::rules::CLOSED_FILE;
use crate::stream::Stream;

/// `io.type`.
pub(crate) fn kind(call: &mut Call) -> Outcome {
    if call.top() == 0 && call.rules().arguments.type_needs_value {
        return Err(CallError::argument(1, "value expected"));
    }
    let kind = call.is_open(SELF).map(|is_open| if is_open { "file" } else { "closed file" });
    call.reply([kind.map_or(Value::Nil, Value::string)])
}

pub(crate) fn to_string(call: &mut Call) -> Outcome {
    let file = call.file(SELF)?;
    let text =
        if file.stream().is_some() { format!("file ({file:p})") } else { "file (closed)".into() };
    call.reply([Value::string(text)])
}

/// `io.close`.
pub(crate) fn close_or_default(call: &mut Call) -> Outcome {
    close(call, if call.top() == 0 { OUTPUT } else { SELF })
}

/// `file:close`.
pub(crate) fn close_method(call: &mut Call) -> Outcome {
    if call.rules().closing.method_has_default { close_or_default(call) } else { close(call, SELF) }
}

fn close(call: &mut Call, location: ValueLocation) -> Outcome {
    let (file, rules) = (call.file(location)?, call.rules());
    match file.take_if(|stream| !stream.is_standard()).map(Stream::close) {
        Some(Ok(Some(status))) if rules.closing.gives_exit_status => {
            call.reply(exit_results(status))
        }
        Some(closed) => confirm(call, closed.map(drop)),
        None if file.stream().is_none() => Err(CallError::message(CLOSED_FILE)),
        None => refuse(call, Refusal::new(rules.messages.closing_standard_stream)),
    }
}

/// `__gc` and `__close`, which cannot return an error to the script. They close the file, or only
/// flush it if `stays` says that it must remain open.
pub(crate) fn release(call: &mut Call, stays: fn(&Stream) -> bool) -> Outcome {
    let file = call.file(SELF)?;
    if let Some(stream) = file.take_if(|stream| !stays(stream)) {
        stream.release();
    } else if let Some(stream) = file.stream() {
        stream.flush_unseen();
    }
    call.reply([])
}

pub(crate) fn flush(call: &mut Call, location: ValueLocation) -> Outcome {
    let flushed = call.stream(location)?.flush();
    confirm(call, flushed)
}

/// Parses the arguments of `seek`. Returns `None` for a negative offset from the start.
pub(crate) fn seek_target(call: &Call) -> Outcome<Option<SeekFrom>> {
    type Target = fn(i64) -> Option<SeekFrom>;
    let origins: [(_, Target); 3] = [
        ("set", |offset| offset.try_into().ok().map(SeekFrom::Start)),
        ("cur", |offset| Some(SeekFrom::Current(offset))),
        ("end", |offset| Some(SeekFrom::End(offset))),
    ];
    let target = call.option(2, Some("cur"), &origins)?;
    let complaint = call.rules().arguments.fractional_offset;
    Ok(target(if call.is_given(3) { call.integer(3, complaint)? } else { 0 }))
}

pub(crate) fn seek(call: &mut Call) -> Outcome {
    let offset = {
        let mut stream = call.stream(SELF)?;
        // No file has this offset, so it fails as a negative one does in C.
        stream.seek(seek_target(call)?.unwrap_or(SeekFrom::Start(u64::MAX)))
    };
    reply(call, offset.map(|offset| Value::integer(offset.cast_signed())))
}

pub(crate) fn setvbuf(call: &mut Call) -> Outcome {
    /// The smallest full buffer. A script's size is only a hint, and C libraries use no less than
    /// this.
    const SMALLEST: usize = 1 << 12;
    const USUAL: i64 = 1 << 16;
    let result = {
        let stream = call.stream(SELF)?;
        let modes =
            [("no", Some(Buffering::Size(0))), ("line", Some(Buffering::Line)), ("full", None)];
        let mode = call.option(2, None, &modes)?;
        let size = if call.is_given(3) { call.count(3)? } else { USUAL };
        let full = Buffering::Size(usize::try_from(size).unwrap_or(0).max(SMALLEST));
        stream.with(|file| file.setbuffering(mode.unwrap_or(full)))
    };
    confirm(call, result)
}
