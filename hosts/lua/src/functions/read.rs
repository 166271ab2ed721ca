//! `read`, and the way in which every read reaches Lua.
//!
//! A read that fails must consume nothing, even if it is Lua that has no memory for the result.
//! There are three paths, and each is tried only if the one before cannot serve the read:
//!
//! - `offer_previewed` takes a line or a count from the file's preview, without locking the file.
//! - `read_ready` locks the file, and copies the bytes that its buffer has ready.
//! - `read_values` reads anything, and undoes the read if it fails or Lua has no room.
//!
//! The first two *offer* their bytes, which are consumed only once Lua has made its string.

use std::ffi::{CString, c_int};

use uncil_io::{Bytes, Error, File};

use super::auxiliary::refuse;
use crate::c_library;
use crate::formats::{self, Number};
use crate::raw::{
    Argument, Call, CallError, Handle, OurFile, Outcome, Reply, Value, ValueLocation,
};
use crate::rules::Numerals;
use crate::stream::{Cut, Stream};
use crate::stream_reader::StreamReader;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Line { keeps_end: bool },
    Count(usize),
    All,
    Number,
}

pub(super) const LINE: Format = Format::Line { keeps_end: false };

impl Format {
    #[inline]
    fn parse(call: &Call, index: c_int) -> Outcome<Self> {
        let rules = &call.rules().reading;
        let text = match (call.argument(index), rules.bad_format_type) {
            // A negative count wraps round, as it does in C.
            (Argument::Number(_), _) => return Ok(Self::Count(call.count(index)? as usize)),
            (Argument::String(text), _) => text,
            (_, Some(complaint)) => return Err(CallError::argument(index, complaint)),
            (_, None) => return Err(CallError::Type(index, c"string")),
        };
        let letters = match text.strip_prefix(b"*") {
            None if rules.needs_star => return Err(CallError::argument(index, "invalid option")),
            letters => letters.unwrap_or(text),
        };
        match letters.first() {
            Some(b'l') => Ok(LINE),
            Some(b'L') if rules.has_format_capital_l => Ok(Self::Line { keeps_end: true }),
            Some(b'a') => Ok(Self::All),
            Some(b'n') => Ok(Self::Number),
            _ => Err(CallError::argument(index, "invalid format")),
        }
    }

    fn size(self) -> Size {
        match self {
            Self::All | Self::Count(0x1_0000..) => Size::Large,
            _ => Size::Small,
        }
    }

    fn read(self, call: &Call, reader: &mut StreamReader<'_>) -> uncil_io::Result<Value> {
        let rules = &call.rules().reading;
        Ok(match self {
            Self::Line { keeps_end: true } => reader.line()?.into(),
            Self::Line { keeps_end: false } => {
                reader.line()?.map(|line| line.slice(..text_len(&line, rules.drops_cr))).into()
            }
            Self::Count(count) => reader.count(count)?.into(),
            Self::All => reader.rest()?.into(),
            Self::Number => read_number(call, reader, rules.numerals)?.into(),
        })
    }

    /// The part of `ready` that this format takes. Returns `None` if `ready` is too short, or if
    /// the format needs the general path.
    #[inline(always)]
    fn cut(self, stream: &Stream, ready: &[u8]) -> Option<Cut> {
        let consumed = match self {
            Self::Line { keeps_end: false } => {
                let line = &ready[..=memchr::memchr(b'\n', ready)?];
                let drops_cr = stream.rules.reading.drops_cr || stream.translates_crlf();
                return Some(Cut { consumed: line.len(), shown: text_len(line, drops_cr) });
            }
            _ if stream.translates_crlf() => return None,
            Self::Line { .. } => memchr::memchr(b'\n', ready)? + 1,
            Self::Count(count) if stream.is_binary() => ready.get(..count)?.len(),
            Self::Count(count) => {
                let starts_character = |&at: &usize| !matches!(ready[at], 0x80..0xC0);
                (0..ready.len()).filter(starts_character).nth(count)?
            }
            Self::All | Self::Number => return None,
        };
        Some(Cut { consumed, shown: consumed })
    }
}

/// The length of `line` without its end.
#[inline(always)]
fn text_len(line: &[u8], drops_cr: bool) -> usize {
    match line {
        [text @ .., b'\r', b'\n'] if drops_cr => text.len(),
        [text @ .., b'\n'] | text => text.len(),
    }
}

fn read_number(
    call: &Call,
    reader: &mut StreamReader<'_>,
    numerals: Numerals,
) -> uncil_io::Result<Option<Number>> {
    Ok(match numerals {
        Numerals::Lua => call.to_number(&reader.scan(|input, _| formats::numeral(input))?),
        Numerals::Scanf => reader
            .scan(formats::scanf_numeral)?
            .and_then(|numeral| c_library::leading_float(&CString::new(numeral).ok()?))
            .map(|(float, _)| Number::Float(float)),
        Numerals::Nothing => None,
    })
}

/// The result of a read that raises no error.
pub(super) enum Read {
    /// One string has been offered, and this reply delivers it.
    Offered(Reply),
    /// The file has ended. Only a read of one value gives this.
    End,
    /// One value for each format, up to the first that is nil.
    Values(Vec<Value>),
    Failed(Error),
}

/// `io.read` and `file:read`: reads the file at `source` by the formats from argument `first` on.
#[inline(always)]
pub(crate) fn read(call: &mut Call, source: ValueLocation, first: c_int) -> Outcome {
    let last = call.top();
    let copy = call.anchor(source, last);
    match read_formats(call, source, copy, first, last)? {
        Read::Offered(reply) => Ok(reply),
        Read::End => call.reply([Value::Nil]),
        Read::Values(values) => call.reply(values),
        Read::Failed(error) => refuse(call, error.into()),
    }
}

/// Reads the file at `source` by the formats in arguments `first` to `last`. `copy` holds the same
/// file, and is captured or on the stack.
#[inline(always)]
pub(super) fn read_formats(
    call: &mut Call,
    source: ValueLocation,
    copy: ValueLocation,
    first: c_int,
    last: c_int,
) -> Outcome<Read> {
    let file = call.file_from(source, copy)?;
    let stream = file.stream().ok_or_else(|| call.closed(source))?;
    if first < last {
        drop(stream);
        return read_several(call, copy, first, last);
    }
    let format = if first == last { Format::parse(call, first)? } else { LINE };
    if let Some(read) = read_ready(call, (copy, file), &stream, format) {
        return Ok(read);
    }
    drop(stream);
    read_one(call, copy, format)
}

/// Offers the next line of the file that an iterator has captured, if it has been previewed. Most
/// reads are this one, so it does without the rest of [`read_formats`].
#[inline(always)]
pub(super) fn offer_line(call: &Call) -> Option<Reply> {
    let Handle::Ours(file) = call.find_handle(ValueLocation::Captured)? else { return None };
    offer_previewed(call, (ValueLocation::Captured, file), &*file.stream()?, LINE)
}

#[inline(always)]
fn offer_previewed(
    call: &Call,
    (location, file): (ValueLocation, &OurFile),
    stream: &Stream,
    format: Format,
) -> Option<Reply> {
    let rest = stream.previewed();
    call.offer((location, file), rest.start, format.cut(stream, file.copy.borrow().get(rest)?)?)
}

/// Serves a read from bytes that have been read already, if it can.
#[inline(always)]
fn read_ready(
    call: &Call,
    (location, file): (ValueLocation, &OurFile),
    stream: &Stream,
    format: Format,
) -> Option<Read> {
    if matches!(format, Format::All | Format::Number | Format::Count(0 | 0x1000..)) {
        return None;
    }
    if let Some(reply) = offer_previewed(call, (location, file), stream, format) {
        return Some(Read::Offered(reply));
    }
    let mut has_ended = false;
    let cut = stream.look_ahead(&mut *file.copy.borrow_mut(), |ready| {
        has_ended = ready.is_empty();
        format.cut(stream, ready)
    });
    match cut {
        Err(error) => Some(Read::Failed(error)),
        // A terminal reports its end only once, so it must not be read again. A seekable file goes
        // on to the general path, which may continue in a file that has replaced it.
        Ok(_) if has_ended && !stream.probe(File::canseek) => Some(Read::End),
        Ok(cut) => call.offer((location, file), 0, cut?).map(Read::Offered),
    }
}

#[inline(never)]
fn read_one(call: &mut Call, source: ValueLocation, format: Format) -> Outcome<Read> {
    read_values(call, source, format.size(), &|call, reader| Ok(vec![format.read(call, reader)?]))
}

#[inline(never)]
fn read_several(
    call: &mut Call,
    source: ValueLocation,
    first: c_int,
    last: c_int,
) -> Outcome<Read> {
    // As in Lua's own io, a bad format raises only when its turn comes, after the reads before it.
    let formats: Vec<_> = (first..=last).map_while(|at| Format::parse(call, at).ok()).collect();
    let size = formats.iter().map(|format| format.size()).max().unwrap_or(Size::Small);
    let mut read = read_values(call, source, size, &|call, reader| {
        let mut values = Vec::with_capacity(formats.len());
        for format in &formats {
            values.push(format.read(call, reader)?);
            if matches!(values.last(), Some(Value::Nil)) {
                break;
            }
        }
        Ok(values)
    })?;
    if let Read::Values(values) = &mut read {
        let next = first + values.len() as c_int;
        if next <= last && !matches!(values.last(), Some(Value::Nil)) {
            Format::parse(call, next)?;
        }
        if call.rules().reading.pads_results {
            values.resize_with((first..=last).count(), || Value::Nil);
        }
    }
    Ok(read)
}

/// Whether it would be costly for the file to keep a copy of all that a read takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Size {
    Small,
    Large,
}

type Reads<'a> = &'a dyn Fn(&Call, &mut StreamReader<'_>) -> uncil_io::Result<Vec<Value>>;

/// Runs `reads`, and consumes nothing if it fails or if Lua has no room for what it gives.
fn read_values(
    call: &mut Call,
    source: ValueLocation,
    size: Size,
    reads: Reads<'_>,
) -> Outcome<Read> {
    if let Some(read) = try_values(call, source, size, reads)? {
        return Ok(read);
    }
    // Collect garbage and try again, as Lua does before it reports that memory has run out.
    call.collect_garbage()?;
    try_values(call, source, size, reads)?.ok_or(CallError::OutOfMemory)
}

/// One try of [`read_values`]. Returns `None` if Lua has no room for the values.
fn try_values(
    call: &Call,
    source: ValueLocation,
    size: Size,
    reads: Reads<'_>,
) -> Outcome<Option<Read>> {
    let read_if_room = |reader: &mut StreamReader<'_>| match reads(call, reader) {
        Ok(values) if has_room(call, &values) => Ok(values),
        result => Err(result.err()),
    };
    let stream = call.stream(source)?;
    let result = stream.read(|reader| match size {
        // A large read is undone by seeking back. After a `reopen` it may cross into another file,
        // where the old offset means nothing, so a copy is kept instead.
        Size::Large if !stream.was_reopened() => reader.attempt_large(read_if_room),
        _ => Ok(reader.attempt(read_if_room)),
    });
    Ok(match result {
        Ok(Ok(values)) => Some(Read::Values(values)),
        Ok(Err(error)) => error.map(Read::Failed),
        Err(error) => Some(Read::Failed(error)),
    })
}

/// Whether Lua could allocate the strings among `values`.
fn has_room(call: &Call, values: &[Value]) -> bool {
    /// More than the header of a string, and the stack frame in which it is made.
    const OVERHEAD: usize = 256;
    let sizes = values.iter().filter_map(|value| match value {
        Value::String(bytes) => Some(Bytes::len(bytes) + OVERHEAD),
        _ => None,
    });
    sizes.reduce(usize::saturating_add).is_none_or(|size| call.has_room_for(size))
}

/// Reads one value with `read`. As with `file:read`, nothing is consumed if that fails.
pub(crate) fn read_value(
    call: &mut Call,
    source: ValueLocation,
    read: impl Fn(&Call, &mut StreamReader<'_>) -> uncil_io::Result<Value>,
) -> Outcome<uncil_io::Result<Value>> {
    Ok(
        match read_values(call, source, Size::Small, &|call, reader| Ok(vec![read(call, reader)?]))?
        {
            Read::Values(mut values) => Ok(values.remove(0)),
            Read::Failed(error) => Err(error),
            Read::Offered(_) | Read::End => Ok(Value::Nil),
        },
    )
}
