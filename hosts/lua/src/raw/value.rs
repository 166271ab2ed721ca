//! Values that go to Lua, and the locations where Lua keeps them.

use std::ffi::{CStr, c_int};

use mlua::ffi;
use uncil_io::Bytes;

use crate::formats::Number;
use crate::stream::Stream;

/// A value to be pushed on Lua's stack.
pub(crate) enum Value {
    Nil,
    Boolean(bool),
    Number(Number),
    String(Bytes),
    /// A new sequence of strings.
    List(Vec<&'static str>),
    /// A new table of strings, each under its name.
    Record(Vec<(&'static CStr, String)>),
    /// A value that Lua already has.
    Copy(ValueLocation),
    /// A new file handle.
    Handle(Box<Stream>),
}

impl Value {
    pub(crate) fn integer(integer: impl Into<i64>) -> Self {
        Self::Number(Number::Integer(integer.into()))
    }

    pub(crate) fn string(text: impl Into<Bytes>) -> Self {
        Self::String(text.into())
    }
}

impl From<Bytes> for Value {
    fn from(bytes: Bytes) -> Self {
        Self::String(bytes)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<Stream> for Value {
    fn from(stream: Stream) -> Self {
        Self::Handle(Box::new(stream))
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nil, T::into)
    }
}

/// An index in the table of values that the functions of one Lua state share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Policy = 1,
    /// The C function in which a protected call runs. In Lua 5.1, making one could itself raise.
    Protector,
    UserdataMetatable,
    /// False, unless handles are tables.
    TableMetatable,
    /// Where the io of Lua 5.1 looks for the way to close a file. False in other versions.
    FileEnvironment,
    Stdin,
    Stdout,
    Input,
    Output,
}

/// Where a call can find a Lua value. Safe code refers to values in this way, as it cannot hold
/// them.
// With a narrower tag a `Reply` has padding, and Valgrind reports the count beside that padding as
// uninitialised.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueLocation {
    /// An index on the call's stack, counting from 1.
    Stack(c_int),
    Slot(Slot),
    /// The first value that an iterator captured, which is one of our files.
    Captured,
}

/// The results of a call. They are checked, and pushed if need be, once the function has returned.
#[derive(Clone, Copy)]
pub(crate) enum Reply {
    /// This many values, which are on the top of the stack.
    Pushed(c_int),
    /// One result: the value at this location.
    Copy(ValueLocation),
    True,
    /// The bytes that the call has offered.
    Offer,
}

/// A safe function, ready to be given to Lua.
#[derive(Clone, Copy)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(super) entry: ffi::lua_CFunction,
}
