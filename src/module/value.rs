//! The values that pass between a script and the module.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Bytes, Data, Handle, Result};

/// An argument or a result. An argument may borrow its text from the interpreter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value. An optional argument that is null counts as left out.
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A string.
    Text(Cow<'a, str>),
    /// A blob.
    Blob(Bytes),
    /// An array, as `alternatives` gives.
    Array(Vec<Value<'a>>),
    /// The entries of a table or an object. `open` takes one in place of an encoding, and `format`
    /// returns one.
    Table(Vec<(Cow<'a, str>, Value<'a>)>),
    /// A file, whose prototype has [`FILE_METHODS`](super::FILE_METHODS).
    File(Handle),
    /// The iterator that the method `lines` returns.
    Lines(LineIterator),
    /// A value of any other type, by the name that an error message should use for the type.
    Other(&'static str),
}

impl Value<'_> {
    pub(super) fn type_name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "bool",
            Self::Int(_) => "int",
            Self::Text(_) => "string",
            Self::Blob(_) => "blob",
            Self::Array(_) => "array",
            Self::Table(_) => "table",
            Self::File(_) => "file",
            Self::Lines(_) => "iterator",
            Self::Other(name) => name,
        }
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value<'_> {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<Vec<u8>> for Value<'_> {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Blob(bytes.into())
    }
}

impl From<Option<Data>> for Value<'_> {
    fn from(data: Option<Data>) -> Self {
        match data {
            None => Self::Null,
            Some(Data::Text(text)) => Self::Text(text.into()),
            Some(Data::Blob(blob)) => Self::Blob(blob),
        }
    }
}

/// The lines of a script's file. It ends after the first error. Clones are the same iterator.
#[derive(Clone, Debug)]
pub struct LineIterator(Arc<LineSource>);

#[derive(Debug)]
struct LineSource {
    file: Handle,
    has_failed: AtomicBool,
}

impl LineIterator {
    pub(super) fn new(file: Handle) -> Self {
        Self(Arc::new(LineSource { file, has_failed: AtomicBool::new(false) }))
    }
}

impl Iterator for LineIterator {
    type Item = Result<Value<'static>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.0.has_failed.load(Ordering::Relaxed) {
            return None;
        }
        let line = self.0.file.lock().readline().transpose()?;
        if line.is_err() {
            self.0.has_failed.store(true, Ordering::Relaxed);
        }
        Some(line.map(|line| Some(line).into()))
    }
}

impl PartialEq for LineIterator {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
