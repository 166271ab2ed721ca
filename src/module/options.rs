//! Options by name, as a script gives them in a table or an object, and the conversions that take
//! such a table in place of an encoding.

use std::borrow::Cow;

use super::value::Value;
use crate::detect::Hints;
use crate::stream::{self, Request};
use crate::{Decoder, Detection, Detector, Encoding, Error, Errors, Options, Result};

#[derive(Clone, Copy)]
enum Key {
    Encoding,
    Newline,
    Errors,
    Follow,
    Prefer,
    Candidates,
}

const KEYS: [(&str, Key); 6] = [
    ("encoding", Key::Encoding),
    ("newline", Key::Newline),
    ("errors", Key::Errors),
    ("follow", Key::Follow),
    ("prefer", Key::Prefer),
    ("candidates", Key::Candidates),
];

/// The keys that [`Options::set`] takes, for a binding that cannot list those of a table.
pub fn option_names() -> impl Iterator<Item = &'static str> {
    KEYS.iter().map(|&(name, _)| name)
}

impl Options {
    /// Sets one option by name. Null changes nothing, and an unknown key is an error.
    ///
    /// - `encoding`, `newline` and `errors` take a string.
    /// - `follow` takes a bool.
    /// - `prefer` and `candidates` take names, as an array or as one string with commas between
    ///   them.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// let options = Options::new().set("newline", "crlf".into())?.set("follow", true.into())?;
    /// assert!(options.set("encodng", "utf8".into()).is_err());
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn set(self, key: &str, value: Value<'_>) -> Result<Self> {
        let wrong_type = |expected| {
            let found = value.type_name();
            Err(Error::wrong_type(format_args!("option '{key}' must be {expected}, not {found}")))
        };
        match (Error::choose("option", key, &KEYS)?, &value) {
            (_, Value::Null) => Ok(self),
            (Key::Encoding, Value::Text(name)) => Ok(self.encoding(name)),
            (Key::Newline, Value::Text(name)) => Ok(self.newline(name.parse()?)),
            (Key::Errors, Value::Text(name)) => Ok(self.errors(name.parse()?)),
            (Key::Follow, Value::Bool(follow)) => Ok(self.follow(*follow)),
            (Key::Follow, _) => wrong_type("a bool"),
            (key @ (Key::Prefer | Key::Candidates), _) => {
                let Some(names) = names(&value) else { return wrong_type("a list of names") };
                let options = match key {
                    Key::Prefer => self.prefer(names),
                    _ => self.candidates(names),
                };
                options.hints().map(|_| options)
            }
            _ => wrong_type("a string"),
        }
    }

    /// Like [`Encoding::decode`](crate::Encoding::decode), with the options `encoding` and `errors`
    /// and the detection hints. It is an error to have set `newline` or `follow`, which are for
    /// files.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
        match self.for_decoding()? {
            (auto, hints, errors) if auto == Encoding::AUTO => {
                stream::by_hints(hints, bytes, errors)
            }
            (named, _, errors) => named.decode(bytes, errors),
        }
    }

    /// A [`Decoder`] that uses the same options as [`decode`](Self::decode).
    pub fn decoder(&self) -> Result<Decoder> {
        let (encoding, hints, errors) = self.for_decoding()?;
        Ok(Decoder::with(Request { hints, ..Request::named(encoding) }, errors))
    }

    /// The settings for decoding. With no encoding named, hints imply `auto`, and no hints UTF-8.
    fn for_decoding(&self) -> Result<(Encoding, Hints, Errors)> {
        let ((encoding, errors), hints) = (self.for_conversion()?, self.hints()?);
        let default = if hints.names_any() { Encoding::AUTO } else { Encoding::UTF8 };
        Ok((encoding.unwrap_or(default), hints, errors))
    }

    /// Like [`detect`](crate::detect()), with the detection hints in these options.
    pub fn detect(&self, bytes: &[u8]) -> Result<Detection> {
        let mut detector = Detector::with(self.hints()?);
        detector.push(bytes);
        Ok(detector.finish())
    }

    /// Like [`Encoding::encode`](crate::Encoding::encode), with the options `encoding` and
    /// `errors`. `text` is bytes, because a script's string may not be UTF-8. The `errors` policy
    /// applies to any bytes that are not.
    pub fn encode<'a>(&self, text: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        let (encoding, errors) = self.for_conversion()?;
        let encoding = encoding.unwrap_or(Encoding::UTF8);
        match simdutf8::compat::from_utf8(text) {
            Ok(text) => encoding.encode(text, errors),
            Err(invalid) => {
                let text = errors
                    .text_to_write(text)
                    .map_err(|error| error.at(invalid.valid_up_to() as u64))?;
                Ok(encoding.encode(&text, errors)?.into_owned().into())
            }
        }
    }
}

/// The names in an array of strings, or in one string with commas. `None` for any other value.
fn names<'a>(list: &'a Value<'_>) -> Option<Vec<&'a str>> {
    let name = |item: &'a Value<'_>| match item {
        Value::Text(name) => Some(&**name),
        _ => None,
    };
    match list {
        Value::Text(names) => Some(names.split(',').map(str::trim).collect()),
        Value::Array(items) => items.iter().map(name).collect(),
        _ => None,
    }
}
