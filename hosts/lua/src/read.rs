//! `read` and `lines`.

use std::ffi::c_int;

use uncil_io::{Bytes, File};

use crate::arguments::SELF;
use crate::failure::{Failure, Outcome, Refusal};
use crate::raw::{Argument, Call, Function, Place, Reply, function};
use crate::stream::{self, Stream};
use crate::value::Value;
use crate::{Dialect, formats};

/// The iterator keeps the formats as upvalues, of which Lua allows 255.
const MAX_LINES_FORMATS: c_int = 250;

#[derive(Clone, Copy)]
enum Format {
    Line { keeps_end: bool },
    Count(usize),
    All,
    Number,
}

const LINE: Format = Format::Line { keeps_end: false };

impl Format {
    fn parse(call: &Call, index: c_int) -> Outcome<Self> {
        let text = match call.argument(index) {
            // A negative count wraps round, as it does in C.
            Argument::Number(_) => return Ok(Self::Count(call.integer_or(index, 0)? as usize)),
            Argument::String(text) => text,
            _ => return Err(Failure::Type(index, c"string")),
        };
        match text.strip_prefix(b"*").unwrap_or(text).first() {
            Some(b'l') => Ok(LINE),
            Some(b'L') => Ok(Self::Line { keeps_end: true }),
            Some(b'a') => Ok(Self::All),
            Some(b'n') => Ok(Self::Number),
            _ => Err(Failure::argument(index, "invalid format")),
        }
    }

    fn read(self, call: &Call, file: &mut File) -> uncil_io::Result<Value> {
        Ok(match self {
            Self::Line { keeps_end } => {
                file.readline()?.map(Bytes::from).map_or(Value::Nil, |line| {
                    Value::String(
                        line.slice(..line_len(&line, keeps_end, call.dialect() == Dialect::Cc)),
                    )
                })
            }
            Self::Count(count) => file.read(count)?.into(),
            Self::All => Value::String(file.readall()?.map(Bytes::from).unwrap_or_default()),
            Self::Number if call.dialect() == Dialect::Cc => Value::Nil,
            Self::Number => call.to_number(&stream::scan(file, formats::numeral)?).into(),
        })
    }
}

#[inline]
fn line_len(line: &[u8], keeps_end: bool, drops_cr: bool) -> usize {
    match line {
        _ if keeps_end => line.len(),
        [text @ .., b'\r', b'\n'] if drops_cr => text.len(),
        [text @ .., b'\n'] | text => text.len(),
    }
}

/// What a read came to.
enum Found {
    /// One line, which the call has taken as its result.
    Line(Reply),
    /// A value for each format, up to the first that is nil.
    Values(Vec<Value>),
}

/// Reads one line. This is the loop that matters, so it does without an allocation.
#[inline]
fn read_line(call: &Call, stream: &Stream, keeps_end: bool) -> uncil_io::Result<Found> {
    stream.with(|file| {
        let Some(line) = file.readline_bytes()? else { return Ok(Found::Values(vec![Value::Nil])) };
        let drops_cr = line.ends_with(b"\r\n") && call.dialect() == Dialect::Cc;
        let line = &line[..line_len(line, keeps_end, drops_cr)];
        if let Some(reply) = call.stage(line) {
            return Ok(Found::Line(reply));
        }
        let mut copy = Vec::new();
        copy.try_reserve_exact(line.len())?;
        copy.extend_from_slice(line);
        Ok(Found::Values(vec![Value::string(copy)]))
    })
}

/// Reads by the formats from argument `first` on. If the file fails, nothing is consumed.
fn read_formats(call: &Call, stream: &Stream, first: c_int) -> Outcome<uncil_io::Result<Found>> {
    let last = call.top();
    let only = if first < last {
        None
    } else if first == last {
        Some(Format::parse(call, first)?)
    } else {
        Some(LINE)
    };
    match only {
        Some(Format::Line { keeps_end }) => return Ok(read_line(call, stream, keeps_end)),
        Some(format) => {
            return Ok(stream
                .with(|file| format.read(call, file))
                .map(|value| Found::Values(vec![value])));
        }
        None => {}
    }
    let mut values = Vec::new();
    // A format is checked only when its turn comes, as in Lua's own io.
    let read_each = |file: &mut File| {
        for index in first..=last {
            match Format::parse(call, index) {
                Ok(format) => values.push(format.read(call, file)?),
                Err(failure) => return Ok(Err(failure)),
            }
            if matches!(values.last(), Some(Value::Nil)) {
                break;
            }
        }
        Ok(Ok(()))
    };
    let result = stream.with(|file| file.attempt(read_each));
    if call.dialect() == Dialect::Cc {
        values.resize_with((first..=last).count(), || Value::Nil);
    }
    match result {
        Ok(checked) => checked.map(|()| Ok(Found::Values(values))),
        Err(error) => Ok(Err(error)),
    }
}

/// Reads from the file at `source`, by the formats from argument `first` on.
pub(crate) fn read(call: &mut Call, source: Place, first: c_int) -> Outcome {
    let found = read_formats(call, &*call.stream(source)?, first)?;
    match found {
        Ok(Found::Line(reply)) => Ok(reply),
        Ok(Found::Values(values)) => call.reply(values),
        Err(error) => Refusal::from(error).reply(call),
    }
}

/// Pushes an iterator over the handle that is the first argument, by the formats that follow it.
pub(crate) fn push_iterator(call: &mut Call, closes: bool) -> Outcome<()> {
    const fn iterator<const CLOSES: bool, const HAS_FORMATS: bool>() -> Function {
        function("lines", next::<CLOSES, HAS_FORMATS>)
    }
    if call.top() - 1 > MAX_LINES_FORMATS {
        return Err(Failure::argument(MAX_LINES_FORMATS + 2, "too many arguments"));
    }
    call.push_closure(match (closes, call.top() > 1) {
        (false, false) => iterator::<false, false>(),
        (false, true) => iterator::<false, true>(),
        (true, false) => iterator::<true, false>(),
        (true, true) => iterator::<true, true>(),
    })
}

#[inline]
fn next<const CLOSES: bool, const HAS_FORMATS: bool>(call: &mut Call) -> Outcome {
    let found = if HAS_FORMATS {
        call.load_captured()?;
        let stream = call.stream(Place::Captured)?;
        call.uncounted.set(1);
        read_formats(call, &stream, 2)?
    } else {
        read_line(call, &*call.stream(Place::Captured)?, false)
    };
    match found.map_err(|error| Failure::message(Refusal::from(error).text()))? {
        Found::Line(reply) => Ok(reply),
        Found::Values(values) if !matches!(values[0], Value::Nil) => call.reply(values),
        Found::Values(_) => {
            if CLOSES {
                // The file was only read, so closing it can lose nothing.
                drop(call.handle(Place::Captured)?.take().map(Stream::close));
            }
            call.reply([])
        }
    }
}

/// `file:lines`.
pub(crate) fn lines(call: &mut Call) -> Outcome {
    call.stream(SELF)?;
    push_iterator(call, false)?;
    call.reply_with(Place::Stack(call.top()))
}
