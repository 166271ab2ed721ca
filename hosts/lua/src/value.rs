//! What a function gives back to Lua.

use uncil_io::{Bytes, Data};

use crate::formats::Number;
use crate::raw::Place;
use crate::stream::Stream;

pub(crate) enum Value {
    Nil,
    Boolean(bool),
    Number(Number),
    String(Bytes),
    /// A value that Lua already has.
    Copy(Place),
    /// A new file handle.
    Handle(Stream),
}

impl Value {
    pub(crate) fn integer(integer: impl Into<i64>) -> Self {
        Self::Number(Number::Integer(integer.into()))
    }

    pub(crate) fn string(text: impl Into<Bytes>) -> Self {
        Self::String(text.into())
    }
}

impl From<Data> for Value {
    fn from(data: Data) -> Self {
        Self::String(data.into())
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nil, T::into)
    }
}
