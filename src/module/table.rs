//! Every function of the module: its name, its arguments and what it does.

use std::borrow::Cow;
use std::io::SeekFrom;
use std::str::FromStr;

use super::function::{Call, Function, Results};
use super::host::Module;
use super::value::{LineIterator, Value};
use crate::buffer::offset_from;
use crate::{Buffering, DataRef, Encoding, Error, File, Options, Result};

/// The functions of the module.
pub static FUNCTIONS: &[Function] = &[
    Function {
        name: "open",
        required: &["filename", "mode"],
        optional: &["encoding", "buffer"],
        body: open,
    },
    Function { name: "pipe", required: &[], optional: &[], body: pipe },
    Function {
        name: "tempfile",
        required: &[],
        optional: &["named", "mode", "encoding", "buffer"],
        body: tempfile,
    },
    Function { name: "decode", required: &["bytes"], optional: &["encoding"], body: decode },
    Function { name: "encode", required: &["text"], optional: &["encoding"], body: encode },
    Function { name: "detect", required: &["bytes"], optional: &["options"], body: detect },
    Function { name: "load", required: &["filename"], optional: &["encoding"], body: load },
    Function { name: "save", required: &["filename", "text"], optional: &["encoding"], body: save },
];

/// The functions of the prototype `io.file`: its methods, and `__close`.
pub static FILE_METHODS: &[Function] = &[
    method("alternatives", FILE, |call| one(names(call.file()?.alternatives()))),
    method("backline", FILE, |call| one(call.file()?.backline()?)),
    method("canread", FILE, |call| one(call.file()?.canread())),
    method("canseek", FILE, |call| one(call.file()?.canseek())),
    method("canwrite", FILE, |call| one(call.file()?.canwrite())),
    method("certainty", FILE, |call| one(call.file()?.certainty().name())),
    method("close", FILE, |call| none(call.file()?.close())),
    method("__close", FILE, |call| none(call.handle()?.close_unseen())),
    method("flush", FILE, |call| none(call.file()?.flush())),
    method("format", FILE, format),
    method("getbinary", FILE, |call| one(call.file()?.getbinary())),
    method("getencoding", FILE, |call| one(call.file()?.getencoding())),
    method("iseof", FILE, |call| one(call.file()?.iseof()?)),
    method("isopen", FILE, |call| one(call.file()?.isopen())),
    method("lines", FILE, |call| one(Value::Lines(LineIterator::new(call.handle()?.clone())))),
    method("peek", &["fd", "size"], |call| one(call.file()?.peek(size(call, 1)?)?)),
    method("read", &["fd", "size"], |call| one(call.file()?.read(size(call, 1)?)?)),
    method("readall", FILE, |call| one(call.file()?.readall()?)),
    method("readbyte", FILE, |call| one(call.file()?.readbyte()?.map_or(-1, i64::from))),
    method("readline", FILE, |call| one(call.file()?.readline()?)),
    method("readuntil", &["fd", "separator"], |call| one(call.file()?.readuntil(data(call)?)?)),
    method("reopen", FILE, |call| one(call.file()?.reopen()?)),
    Function { name: "seek", required: &["fd", "offset"], optional: &["whence"], body: seek },
    method("seekline", &["fd", "offset"], seekline),
    method("setbinary", &["fd", "flag"], |call| none(call.file()?.setbinary(call.flag(1)?))),
    method("setencoding", &["fd", "encoding"], |call| {
        none(call.file()?.setencoding(call.text(1)?))
    }),
    method("seterrors", &["fd", "errors"], |call| set(call, File::seterrors)),
    method("setnewline", &["fd", "newline"], |call| set(call, File::setnewline)),
    method("skipline", FILE, |call| one(call.file()?.skipline()?)),
    method("sync", FILE, |call| none(call.file()?.sync())),
    method("tell", FILE, |call| one(call.file()?.tell()? as i64)),
    method("truncate", FILE, |call| none(call.file()?.truncate())),
    method("write", &["fd", "data"], |call| count(call.file()?.write(data(call)?))),
    method("writebyte", &["fd", "byte"], |call| {
        count(call.file()?.writebyte(call.int(1, "from 0 to 255")?))
    }),
    method("writeline", &["fd", "data"], |call| count(call.file()?.writeline(data(call)?))),
];

impl Module {
    /// Calls a function by its name within the module, such as `open` or `file.read`.
    pub fn call(&self, name: &str, arguments: &[Value<'_>]) -> Result<Vec<Value<'static>>> {
        let (table, short) =
            name.strip_prefix("file.").map_or((FUNCTIONS, name), |method| (FILE_METHODS, method));
        match table.iter().find(|function| function.name() == short) {
            Some(function) => function.call(self, arguments),
            None => Err(Error::value(format_args!("io has no function '{name}'"))),
        }
    }
}

/// The arguments of a method that takes only the file.
const FILE: &[&str] = &["fd"];

const fn method(
    name: &'static str,
    required: &'static [&'static str],
    body: fn(&Call<'_>) -> Results,
) -> Function {
    Function { name, required, optional: &[], body }
}

fn open(call: &Call<'_>) -> Results {
    let (path, mode) = (call.text(0)?, call.text(1)?);
    one(shared(call.policy.open(&options(call, mode)?, path)?))
}

fn pipe(call: &Call<'_>) -> Results {
    let (reader, writer) = call.policy.pipe()?;
    Ok(vec![shared(reader), shared(writer)])
}

fn tempfile(call: &Call<'_>) -> Results {
    let (named, mode) = (call.flag(0)?, call.optional_text(1)?.unwrap_or("w+b"));
    let file = call.policy.tempfile(&options(call, mode)?, named)?;
    let name = file.path().map(|path| path.to_string_lossy().into_owned().into());
    Ok(vec![shared(file), name.unwrap_or(Value::Null)])
}

fn decode(call: &Call<'_>) -> Results {
    let text = encoding(call, 1)?.decode(call.blob(0)?)?;
    one(text.into_owned())
}

fn encode(call: &Call<'_>) -> Results {
    let bytes = encoding(call, 1)?.encode(call.text(0)?.as_bytes())?;
    one(bytes.into_owned())
}

fn detect(call: &Call<'_>) -> Results {
    let found = encoding(call, 1)?.detect(call.blob(0)?)?;
    let name = found.encoding().map_or(Value::Null, |encoding| encoding.name().into());
    Ok(vec![name, found.certainty().name().into(), names(found.alternatives())])
}

fn load(call: &Call<'_>) -> Results {
    one(call.policy.load(&encoding(call, 1)?, call.text(0)?)?)
}

fn save(call: &Call<'_>) -> Results {
    none(call.policy.save(&encoding(call, 2)?, call.text(0)?, call.text(1)?))
}

fn format(call: &Call<'_>) -> Results {
    let format = call.file()?.format()?;
    let newline = format.newline().to_string();
    one(Value::Table(vec![
        ("encoding".into(), format.encoding_name().into()),
        ("newline".into(), newline.into()),
    ]))
}

fn names(encodings: &[Encoding]) -> Value<'static> {
    Value::Array(encodings.iter().map(|encoding| encoding.name().into()).collect())
}

/// Changes a setting whose choices are lower-case strings.
fn set<T: FromStr<Err = Error>>(call: &Call<'_>, change: fn(&mut File, T)) -> Results {
    let (mut file, choice) = (call.file()?, call.text(1)?.parse()?);
    file.check_open()?;
    change(&mut file, choice);
    Ok(Vec::new())
}

fn seek(call: &Call<'_>) -> Results {
    const EXPECTED: &str = r#"0, 1, 2, "set", "cur" or "end""#;
    let (mut file, offset) = (call.file()?, call.int(1, "an int")?);
    let whence = match call.value(2) {
        Value::Null | Value::Int(0) => "set",
        Value::Int(1) => "cur",
        Value::Int(2) => "end",
        Value::Int(other) => return Err(call.wrong_value(2, EXPECTED, other)),
        Value::Text(name) => name,
        other => return Err(call.wrong_value(2, EXPECTED, other.type_name())),
    };
    let to = match whence {
        "set" => SeekFrom::Start(from_start(&file, offset)?),
        "cur" => SeekFrom::Current(offset),
        "end" => SeekFrom::End(offset),
        other => return Err(call.wrong_value(2, EXPECTED, format_args!("{other:?}"))),
    };
    none(file.seek(to).map(drop))
}

fn seekline(call: &Call<'_>) -> Results {
    let mut file = call.file()?;
    let offset = from_start(&file, call.int(1, "an int")?)?;
    one(file.seekline(offset)? as i64)
}

/// Refuses a negative offset, as the file itself would.
fn from_start(file: &File, offset: i64) -> Result<u64> {
    offset_from(0, offset).map_err(|error| error.in_file(file.path()))
}

/// The options for `open` and `tempfile`, from `mode` and their `encoding` and `buffer` arguments.
fn options(call: &Call<'_>, mode: &str) -> Result<Options> {
    const EXPECTED: &str = r#"an int or "line""#;
    let entries = entries(call, 2)?;
    let options = Options::new().mode(mode).buffering(match call.value(3) {
        Value::Null => Buffering::Default,
        Value::Int(_) => Buffering::Size(size(call, 3)?),
        Value::Text(name) if name == "line" => Buffering::Line,
        Value::Text(other) => return Err(call.wrong_value(3, EXPECTED, format_args!("{other:?}"))),
        _ => return Err(call.wrong_type(3, EXPECTED)),
    });
    // Uncil's manual says that a binary file ignores the encoding.
    let mut entries =
        entries.into_iter().filter(|(key, _)| key != "encoding" || !mode.contains('b'));
    entries.try_fold(options, |options, (key, value)| options.set(&key, value))
}

/// The options from the `encoding` argument of a function that returns no file, such as `decode`.
fn encoding(call: &Call<'_>, index: usize) -> Result<Options> {
    let mut entries = entries(call, index)?.into_iter();
    entries.try_fold(Options::new(), |options, (key, value)| options.set(&key, value))
}

/// An `encoding` argument as the entries of a table. A string is short for a table with only the
/// key `encoding`.
fn entries<'a>(call: &Call<'a>, index: usize) -> Result<Vec<(Cow<'a, str>, Value<'a>)>> {
    match call.value(index) {
        Value::Table(entries) => Ok(entries.clone()),
        name @ (Value::Null | Value::Text(_)) => Ok(vec![("encoding".into(), name.clone())]),
        _ => Err(call.wrong_type(index, "a string or a table")),
    }
}

/// A size argument. One that is too large for `usize` is clamped.
fn size(call: &Call<'_>, index: usize) -> Result<usize> {
    Ok(call.int::<u64>(index, "0 or more")?.try_into().unwrap_or(usize::MAX))
}

/// The argument after the file, which must be a string or a blob.
fn data<'a>(call: &Call<'a>) -> Result<DataRef<'a>> {
    match call.value(1) {
        Value::Text(text) => Ok(DataRef::Text(text)),
        Value::Blob(blob) => Ok(DataRef::Blob(blob)),
        _ => Err(call.wrong_type(1, "a string or a blob")),
    }
}

fn shared(file: File) -> Value<'static> {
    Value::File(file.into())
}

fn none(result: Result<()>) -> Results {
    result.map(|()| Vec::new())
}

fn one(value: impl Into<Value<'static>>) -> Results {
    Ok(vec![value.into()])
}

fn count(written: Result<usize>) -> Results {
    one(written? as i64)
}
