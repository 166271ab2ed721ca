//! Options by name, as a script gives them in a table or an object, and the conversions that take
//! such a table in place of an encoding.

use std::borrow::Cow;

use super::value::Value;
use crate::{Error, Options, Result};

#[derive(Clone, Copy)]
enum Key {
    Encoding,
    Newline,
    Errors,
    Follow,
}

const KEYS: [(&str, Key); 4] = [
    ("encoding", Key::Encoding),
    ("newline", Key::Newline),
    ("errors", Key::Errors),
    ("follow", Key::Follow),
];

impl Options {
    /// Sets `encoding`, `newline` or `errors` to a string, or `follow` to a bool. Null changes
    /// nothing, and any other key is an error.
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
            _ => wrong_type("a string"),
        }
    }

    /// [`Encoding::decode`](crate::Encoding::decode), by the options `encoding` and `errors`. It is
    /// an error to have set `newline` or `follow`, which are for files.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
        let (encoding, errors) = self.for_conversion()?;
        encoding.decode(bytes, errors)
    }

    /// [`Encoding::encode`](crate::Encoding::encode) in the same way. `text` is bytes, because a
    /// script's string may not be UTF-8. What is not counts as text that cannot be encoded.
    pub fn encode<'a>(&self, text: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        let (encoding, errors) = self.for_conversion()?;
        match simdutf8::compat::from_utf8(text) {
            Ok(text) => encoding.encode(text, errors),
            Err(invalid) => {
                let text =
                    errors.mend(text).map_err(|error| error.at(invalid.valid_up_to() as u64))?;
                Ok(encoding.encode(&text, errors)?.into_owned().into())
            }
        }
    }
}
