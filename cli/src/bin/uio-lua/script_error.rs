//! The error that ends a script, or keeps one from starting.

use std::io::{self, Write};

use uncil_io::Handle;
use uncil_io_lua::mlua;

/// The message of the error. It is bytes, since a Lua string need not be UTF-8.
pub(crate) struct ScriptError(pub(crate) Vec<u8>);

impl ScriptError {
    /// Lua's own message for code that does not compile.
    pub(crate) fn of_compiling(error: mlua::Error) -> Self {
        match error {
            mlua::Error::SyntaxError { message, .. } => Self(message.into()),
            other => other.into(),
        }
    }

    /// Writes a line to standard error, after any output that waits.
    pub(crate) fn report(&self, prefix: &str) {
        Handle::flush_all();
        let mut stderr = io::stderr().lock();
        for part in [prefix.as_bytes(), &self.0, b"\n"] {
            let _ = stderr.write_all(part);
        }
    }
}

impl<E: std::error::Error> From<E> for ScriptError {
    fn from(error: E) -> Self {
        Self(error.to_string().into())
    }
}
