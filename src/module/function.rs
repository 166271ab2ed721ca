//! A function that scripts call, and the checks on its arguments.

use std::fmt::Display;
use std::sync::MutexGuard;

use super::host::Module;
use super::policy::Policy;
use super::value::Value;
use crate::{Error, File, Handle, Result};

/// The values that a function returns to the script, or its error.
pub(super) type Results = Result<Vec<Value<'static>>>;

/// An entry of [`FUNCTIONS`](super::FUNCTIONS) or [`FILE_METHODS`](super::FILE_METHODS).
#[derive(Debug)]
pub struct Function {
    pub(super) name: &'static str,
    pub(super) required: &'static [&'static str],
    pub(super) optional: &'static [&'static str],
    pub(super) body: fn(&Call<'_>) -> Results,
}

impl Function {
    /// The name that scripts use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The names of the arguments that must be given. A method's first is the file.
    pub fn required(&self) -> &'static [&'static str] {
        self.required
    }

    /// The names of the arguments that may follow.
    pub fn optional(&self) -> &'static [&'static str] {
        self.optional
    }

    /// Checks the arguments and runs the function. It may block.
    ///
    /// An error's [`kind`](Error::kind) names the exception to throw.
    pub fn call(&self, module: &Module, arguments: &[Value<'_>]) -> Result<Vec<Value<'static>>> {
        let (least, most) = (self.required.len(), self.required.len() + self.optional.len());
        if !(least..=most).contains(&arguments.len()) {
            let (fault, bound) =
                if arguments.len() < least { ("least", least) } else { ("most", most) };
            return Err(Error::wrong_type(format_args!(
                "{}() takes at {fault} {bound} arguments, not {}",
                self.name,
                arguments.len()
            )));
        }
        (self.body)(&Call { function: self, policy: module.policy(), arguments })
    }
}

/// One call's arguments, taken by position and checked as they are taken.
pub(super) struct Call<'a> {
    function: &'a Function,
    pub(super) policy: &'a Policy,
    arguments: &'a [Value<'a>],
}

impl<'a> Call<'a> {
    /// The argument at `index`, or null if the script left it out.
    pub(super) fn value(&self, index: usize) -> &'a Value<'a> {
        self.arguments.get(index).unwrap_or(&Value::Null)
    }

    pub(super) fn handle(&self) -> Result<&'a Handle> {
        match self.value(0) {
            Value::File(handle) => Ok(handle),
            _ => Err(self.wrong_type(0, "a file")),
        }
    }

    pub(super) fn file(&self) -> Result<MutexGuard<'a, File>> {
        Ok(self.handle()?.lock())
    }

    /// A boolean argument. Null counts as false.
    pub(super) fn flag(&self, index: usize) -> Result<bool> {
        match self.value(index) {
            Value::Null => Ok(false),
            Value::Bool(flag) => Ok(*flag),
            _ => Err(self.wrong_type(index, "a bool")),
        }
    }

    /// An integer argument that must fit in `T`. `expected` describes that range, for the error.
    pub(super) fn int<T: TryFrom<i64>>(&self, index: usize, expected: &str) -> Result<T> {
        match self.value(index) {
            Value::Int(int) => {
                T::try_from(*int).map_err(|_| self.wrong_value(index, expected, int))
            }
            _ => Err(self.wrong_type(index, "an int")),
        }
    }

    pub(super) fn text(&self, index: usize) -> Result<&'a str> {
        self.optional_text(index)?.ok_or_else(|| self.wrong_type(index, "a string"))
    }

    pub(super) fn blob(&self, index: usize) -> Result<&'a [u8]> {
        match self.value(index) {
            Value::Blob(bytes) => Ok(bytes),
            _ => Err(self.wrong_type(index, "a blob")),
        }
    }

    pub(super) fn optional_text(&self, index: usize) -> Result<Option<&'a str>> {
        match self.value(index) {
            Value::Null => Ok(None),
            Value::Text(text) => Ok(Some(text)),
            _ => Err(self.wrong_type(index, "a string")),
        }
    }

    pub(super) fn wrong_type(&self, index: usize, expected: &str) -> Error {
        Error::wrong_type(self.complaint(index, expected, self.value(index).type_name()))
    }

    pub(super) fn wrong_value(&self, index: usize, expected: &str, found: impl Display) -> Error {
        Error::value(self.complaint(index, expected, found))
    }

    /// The message for a bad argument, which names the function and the parameter.
    fn complaint(&self, index: usize, expected: &str, found: impl Display) -> String {
        let Function { name, required, optional, .. } = self.function;
        let parameter = required.iter().chain(*optional).nth(index).unwrap_or(&"an argument");
        format!("{name}(): {parameter} must be {expected}, not {found}")
    }
}
