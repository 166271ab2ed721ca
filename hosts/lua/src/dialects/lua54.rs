//! The io library of Lua 5.4, and the extensions for encodings.

use std::io::SeekFrom;

use uncil_io::{Buffering, File};

use crate::arguments::{INPUT, OUTPUT, SELF};
use crate::failure::{Failure, Outcome, Refusal, reply};
use crate::open::{self, known_mode, open_or_raise, raise_if_misused};
use crate::raw::{Argument, Call, Function, Place, function};
use crate::read::{self, push_iterator};
use crate::stream::Stream;
use crate::value::Value;
use crate::{Dialect, process, write};

/// The functions that every dialect has.
pub(crate) const COMMON: &[Function] = &[
    function("close", |call| close(call, if call.top() == 0 { OUTPUT } else { SELF })),
    function("flush", |call| flush(call, OUTPUT)),
    function("input", |call| default_file(call, INPUT, "r")),
    function("output", |call| default_file(call, OUTPUT, "w")),
    function("type", kind),
];

pub(crate) const FUNCTIONS: &[Function] = &[
    function("lines", lines),
    function("open", open),
    function("pipe", pipe),
    function("popen", process::popen),
    function("read", |call| read::read(call, INPUT, 1)),
    function("tmpfile", tmpfile),
    function("write", |call| write::write(call, OUTPUT, 1)),
];

pub(crate) const COMMON_METHODS: &[Function] =
    &[function("close", |call| close(call, SELF)), function("flush", |call| flush(call, SELF))];

pub(crate) const METHODS: &[Function] = &[
    function("lines", read::lines),
    function("read", |call| read::read(call, SELF, 2)),
    function("seek", seek),
    function("setvbuf", setvbuf),
    function("write", |call| write::write(call, SELF, 2)),
    function("canread", |call| probe(call, File::canread)),
    function("canseek", |call| probe(call, File::canseek)),
    function("canwrite", |call| probe(call, File::canwrite)),
    function("getbinary", getbinary),
    function("getencoding", getencoding),
    function("setbinary", setbinary),
    function("setencoding", setencoding),
];

pub(crate) const TO_STRING: Function = function("__tostring", to_string);

pub(crate) const FINALIZERS: &[Function] = &[
    function("__close", |call| release(call, Stream::is_standard)),
    // Finalizers that run later may still write to the streams of the process.
    function("__gc", |call| release(call, Stream::is_of_the_process)),
];

fn open(call: &mut Call) -> Outcome {
    let name = call.name(1)?.into_owned();
    let mut mode = call.name_or(2, "r")?.into_owned();
    // Lua takes any number of them.
    mode.dedup_by(|one, other| [*one, *other] == *b"bb");
    let mode = known_mode(&mode, &["r", "w", "a", "r+", "w+", "a+"]);
    let mode = mode.ok_or_else(|| Failure::argument(2, "invalid mode"))?;
    let stream = open::open(call, &name, mode, call.optional_encoding(3)?)?;
    reply(call, stream.map(Value::Handle).map_err(|refusal| refusal.about(&name)))
}

fn tmpfile(call: &mut Call) -> Outcome {
    let file = call.policy()?.tempfile(&open::options("w+", None), false);
    reply(call, file.map(|file| Value::Handle(Stream::file(file, false))))
}

fn pipe(call: &mut Call) -> Outcome {
    match uncil_io::pipe() {
        Ok(ends) => {
            call.reply(<[File; 2]>::from(ends).map(|end| Value::Handle(Stream::file(end, false))))
        }
        Err(error) => Refusal::from(error).reply(call),
    }
}

fn kind(call: &mut Call) -> Outcome {
    if call.top() == 0 && call.dialect() != Dialect::Cc {
        return Err(Failure::argument(1, "value expected"));
    }
    let kind =
        call.handle(SELF).ok().map(|handle| if handle.is_some() { "file" } else { "closed file" });
    call.reply([kind.map_or(Value::Nil, Value::string)])
}

fn to_string(call: &mut Call) -> Outcome {
    let text = match &*call.handle(SELF)? {
        Some(stream) => format!("file ({stream:p})"),
        None => "file (closed)".into(),
    };
    call.reply([Value::string(text)])
}

fn default_file(call: &mut Call, default: Place, mode: &str) -> Outcome {
    match call.argument(1) {
        Argument::Absent | Argument::Nil => {}
        Argument::String(_) | Argument::Number(_) => {
            let stream = open_or_raise(call, &call.name(1)?, mode)?;
            call.store(default, Value::Handle(stream))?;
        }
        Argument::Other => {
            call.stream(SELF)?;
            call.store(default, Value::Copy(SELF))?;
        }
    }
    call.reply_with(default)
}

/// Replaces the file name of `io.lines` with a handle, and says whether it opened one.
pub(crate) fn take_lines_source(call: &mut Call) -> Outcome<bool> {
    let is_named = call.is_given(1);
    let source = if is_named {
        Value::Handle(open_or_raise(call, &call.name(1)?, "r")?)
    } else {
        Value::Copy(INPUT)
    };
    if call.top() == 0 { call.push(source) } else { call.store(SELF, source) }.map(|()| is_named)
}

fn lines(call: &mut Call) -> Outcome {
    if !take_lines_source(call)? {
        return read::lines(call);
    }
    push_iterator(call, true)?;
    // The fourth value of a `for` is closed however the loop ends.
    call.reply([Value::Copy(Place::Stack(call.top())), Value::Nil, Value::Nil, Value::Copy(SELF)])
}

fn close(call: &mut Call, place: Place) -> Outcome {
    let stream = call.handle(place)?.take_if(|stream| !stream.is_standard());
    match stream.map(Stream::close) {
        Some(Ok(Some(status))) => call.reply(process::describe(status)),
        Some(closed) => reply(call, closed.map(|_| Value::Boolean(true))),
        None if call.handle(place)?.is_none() => {
            Err(Failure::message("attempt to use a closed file"))
        }
        None if call.dialect() == Dialect::Cc => {
            Refusal::new("attempt to close standard stream").reply(call)
        }
        None => Refusal::new("cannot close standard file").reply(call),
    }
}

/// Closes a file whose result nobody will see, or only flushes it if it `stays`.
fn release(call: &mut Call, stays: fn(&Stream) -> bool) -> Outcome {
    let mut handle = call.handle(SELF)?;
    let _ = match handle.take_if(|stream| !stays(stream)) {
        Some(stream) => stream.close().map(drop),
        None => handle.as_ref().map_or(Ok(()), Stream::flush),
    };
    drop(handle);
    call.reply([])
}

fn flush(call: &mut Call, place: Place) -> Outcome {
    let flushed = call.stream(place)?.flush();
    reply(call, flushed.map(|()| Value::Boolean(true)))
}

/// The arguments of `seek`, unless they are before the start of any file.
pub(crate) fn seek_target(call: &Call) -> Outcome<Option<SeekFrom>> {
    type Target = fn(i64) -> Option<SeekFrom>;
    let places: [(_, Target); 3] = [
        ("set", |offset| offset.try_into().ok().map(SeekFrom::Start)),
        ("cur", |offset| Some(SeekFrom::Current(offset))),
        ("end", |offset| Some(SeekFrom::End(offset))),
    ];
    Ok(call.option(2, Some("cur"), &places)?(call.integer_or(3, 0)?))
}

fn seek(call: &mut Call) -> Outcome {
    let offset = {
        let mut stream = call.stream(SELF)?;
        // No file has this offset, so it fails as a negative one does in C.
        stream.seek(seek_target(call)?.unwrap_or(SeekFrom::Start(u64::MAX)))
    };
    reply(call, offset.map(|offset| Value::integer(offset as i64)))
}

fn setvbuf(call: &mut Call) -> Outcome {
    /// The size is a hint, and C libraries use no less than this.
    const SMALLEST: usize = 4096;
    let result = {
        let stream = call.stream(SELF)?;
        let modes =
            [("no", Some(Buffering::Size(0))), ("line", Some(Buffering::Line)), ("full", None)];
        let mode = call.option(2, None, &modes)?;
        let size = usize::try_from(call.integer_or(3, 16 * SMALLEST as i64)?).unwrap_or(0);
        stream.with(|file| file.setbuffering(mode.unwrap_or(Buffering::Size(size.max(SMALLEST)))))
    };
    reply(call, result.map(|()| Value::Boolean(true)))
}

/// A closed file can do nothing, and says so without an error.
fn probe(call: &mut Call, question: fn(&File) -> bool) -> Outcome {
    let answer = call.handle(SELF)?.as_ref().is_some_and(|stream| stream.probe(question));
    call.reply([Value::Boolean(answer)])
}

fn getbinary(call: &mut Call) -> Outcome {
    let binary = call.stream(SELF)?.is_binary();
    call.reply([Value::Boolean(binary)])
}

fn getencoding(call: &mut Call) -> Outcome {
    let name = call.stream(SELF)?.probe(File::getencoding);
    call.reply([Value::string(name)])
}

fn setbinary(call: &mut Call) -> Outcome {
    let result = {
        let mut stream = call.stream(SELF)?;
        stream.set_binary(call.boolean(2).ok_or(Failure::Type(2, c"boolean"))?)
    };
    reply(call, result.map(|()| Value::Copy(SELF)))
}

fn setencoding(call: &mut Call) -> Outcome {
    let result = {
        let mut stream = call.stream(SELF)?;
        let name = call.encoding(2)?.name();
        stream.with(|file| file.setencoding(name)).and_then(|()| stream.set_binary(false))
    };
    let result = raise_if_misused(result)?;
    reply(call, result.map(|()| Value::Copy(SELF)))
}
