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
                    Value::String(line.slice(..line_len(call, &line, keeps_end)))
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
fn line_len(call: &Call, line: &[u8], keeps_end: bool) -> usize {
    match line {
        _ if keeps_end => line.len(),
        [text @ .., b'\r', b'\n'] if call.dialect() == Dialect::Cc => text.len(),
        [text @ .., b'\n'] | text => text.len(),
    }
}

/// A read gives one short line as the reply itself, or else adds values to a list: one for each
/// format, up to the first that is nil.
type Read = uncil_io::Result<Option<Reply>>;

/// Reads one line. This is the loop that matters, so it does without an allocation.
#[inline(always)]
fn read_line(call: &Call, stream: &Stream, keeps_end: bool, values: &mut Vec<Value>) -> Read {
    stream.with(
        #[inline(always)]
        |file| {
            let line = file.readline_bytes()?.map(|line| &line[..line_len(call, line, keeps_end)]);
            match line.and_then(|line| call.stage(line)) {
                None => add_copy(line, values).map(|()| None),
                reply => Ok(reply),
            }
        },
    )
}

#[cold]
fn add_copy(line: Option<&[u8]>, values: &mut Vec<Value>) -> uncil_io::Result<()> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(line.map_or(0, <[u8]>::len))?;
    copy.extend_from_slice(line.unwrap_or_default());
    values.push(line.map_or(Value::Nil, |_| Value::string(copy)));
    Ok(())
}

/// Reads by the formats from argument `first` on. If the file fails, nothing is consumed.
fn read_formats(
    call: &Call,
    stream: &Stream,
    first: c_int,
    values: &mut Vec<Value>,
) -> Outcome<Read> {
    let last = call.top();
    if first >= last {
        return Ok(match if first == last { Format::parse(call, first)? } else { LINE } {
            Format::Line { keeps_end } => read_line(call, stream, keeps_end, values),
            format => stream
                .with(|file| format.read(call, file))
                .map(|value| values.push(value))
                .map(|()| None),
        });
    }
    // A format is checked only when its turn comes, as in Lua's own io.
    let read_each = |file: &mut File| {
        for index in first..=last {
            match Format::parse(call, index) {
                Ok(format) => values.push(format.read(call, file)?),
                Err(failure) => return Ok(Some(failure)),
            }
            if matches!(values.last(), Some(Value::Nil)) {
                break;
            }
        }
        Ok(None)
    };
    let result = stream.with(|file| file.attempt(read_each));
    if call.dialect() == Dialect::Cc {
        values.resize_with((first..=last).count(), || Value::Nil);
    }
    match result {
        Ok(Some(failure)) => Err(failure),
        result => Ok(result.map(|_| None)),
    }
}

/// Reads from the file at `source`, by the formats from argument `first` on.
pub(crate) fn read(call: &mut Call, source: Place, first: c_int) -> Outcome {
    let mut values = Vec::new();
    let read = read_formats(call, &*call.stream(source)?, first, &mut values)?;
    match read {
        Ok(Some(reply)) => Ok(reply),
        Ok(None) => call.reply(values),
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

#[inline(always)]
fn next<const CLOSES: bool, const HAS_FORMATS: bool>(call: &mut Call) -> Outcome {
    let mut values = Vec::new();
    let read = if HAS_FORMATS {
        call.load_captured()?;
        let stream = call.stream(Place::Captured)?;
        call.uncounted.set(1);
        read_formats(call, &stream, 2, &mut values)?
    } else {
        read_line(call, &*call.stream(Place::Captured)?, false, &mut values)
    };
    match read {
        Ok(Some(reply)) => Ok(reply),
        Ok(None) => end_or_reply(call, values, CLOSES),
        Err(error) => Err(Failure::message(Refusal::from(error).text())),
    }
}

fn end_or_reply(call: &mut Call, values: Vec<Value>, closes: bool) -> Outcome {
    if !matches!(values[0], Value::Nil) {
        return call.reply(values);
    }
    if closes {
        // The file was only read, so closing it can lose nothing.
        drop(call.handle(Place::Captured)?.take().map(Stream::close));
    }
    call.reply([])
}

/// `file:lines`.
pub(crate) fn lines(call: &mut Call) -> Outcome {
    call.stream(SELF)?;
    push_iterator(call, false)?;
    call.reply_with(Place::Stack(call.top()))
}
