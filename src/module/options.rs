//! Options by name, as a script gives them in a table or an object.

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
}
