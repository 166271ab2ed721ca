//! Checking arguments and returning results, as Lua's auxiliary library does.
//!
//! The conversions and messages follow `luaL_checklstring` and its like. A failure of a file is
//! returned as `luaL_fileresult` returns it: nil, a message and a code.

use std::borrow::Cow;
use std::cell::RefMut;
use std::ffi::c_int;
use std::str::FromStr;

use uncil_io::module::Policy;

use crate::formats::Number;
use crate::raw::{Argument, Call, CallError, Handle, OurFile, Outcome, Slot, Value, ValueLocation};
use crate::refusal::{Refusal, quoted, shortened};
use crate::rules::CLOSED_FILE;
use crate::stream::Stream;

/// The file that a method is called on.
pub(crate) const SELF: ValueLocation = ValueLocation::Stack(1);
pub(crate) const INPUT: ValueLocation = ValueLocation::Slot(Slot::Input);
pub(crate) const OUTPUT: ValueLocation = ValueLocation::Slot(Slot::Output);

/// # Strings and numbers
impl Call {
    pub(crate) fn is_given(&self, index: c_int) -> bool {
        !matches!(self.argument(index), Argument::Absent | Argument::Nil)
    }

    pub(crate) fn string(&self, index: c_int) -> Outcome<Cow<'_, [u8]>> {
        let rules = self.rules();
        match self.argument(index) {
            Argument::String(bytes) => Ok(bytes.into()),
            Argument::Number(number) if rules.arguments.converts_numbers => {
                Ok(number.to_text(rules.writing.floats, rules.arguments.marks_floats).into())
            }
            _ => Err(CallError::Type(index, c"string")),
        }
    }

    /// A string as C would see it: up to the first NUL.
    pub(crate) fn name(&self, index: c_int) -> Outcome<Cow<'_, [u8]>> {
        Ok(match self.string(index)? {
            Cow::Borrowed(bytes) => bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())].into(),
            numeral => numeral,
        })
    }

    pub(crate) fn name_or(&self, index: c_int, default: &'static str) -> Outcome<Cow<'_, [u8]>> {
        if self.is_given(index) { self.name(index) } else { Ok(default.as_bytes().into()) }
    }

    pub(crate) fn number(&self, index: c_int) -> Outcome<Number> {
        match self.argument(index) {
            Argument::Number(number) => Some(number),
            Argument::String(text) => self.to_number(text),
            _ => None,
        }
        .ok_or(CallError::Type(index, c"number"))
    }

    /// The argument as an integer. A number with a fraction raises `complaint` or, if that is
    /// `None`, is truncated.
    pub(crate) fn integer(&self, index: c_int, complaint: Option<&str>) -> Outcome<i64> {
        let number = self.number(index)?;
        match (number.to_integer(), complaint) {
            (Some(integer), _) => Ok(integer),
            (None, Some(complaint)) => Err(CallError::argument(index, complaint)),
            (None, None) => Ok(number.to_float() as i64),
        }
    }

    pub(crate) fn count(&self, index: c_int) -> Outcome<i64> {
        self.integer(index, self.rules().arguments.fractional_count)
    }

    /// Looks the argument up in `options`, as `luaL_checkoption` does. Without a `default`, the
    /// argument must be given.
    pub(crate) fn option<T: Copy>(
        &self,
        index: c_int,
        default: Option<&'static str>,
        options: &[(&str, T)],
    ) -> Outcome<T> {
        let name = match default {
            Some(default) => self.name_or(index, default)?,
            None => self.name(index)?,
        };
        match options.iter().find(|(option, _)| option.as_bytes() == &*name) {
            Some(&(_, meaning)) => Ok(meaning),
            None => Err(CallError::argument(
                index,
                [b"invalid option '", shortened(&name), b"'"].concat(),
            )),
        }
    }

    /// Parses the argument as a name that the library knows, such as that of an encoding.
    pub(crate) fn parsed<T: FromStr<Err: ToString>>(&self, index: c_int) -> Outcome<T> {
        let parsed = quoted(&self.name(index)?).parse();
        parsed.map_err(|error: T::Err| CallError::argument(index, error.to_string()))
    }
}

/// # Files
impl Call {
    pub(crate) fn policy(&self) -> Outcome<Policy> {
        self.try_policy().ok_or_else(|| CallError::message("the io library is closed"))
    }

    /// Our file at `location`, open or closed.
    #[inline(always)]
    pub(crate) fn file(&self, location: ValueLocation) -> Outcome<&OurFile> {
        self.file_from(location, location)
    }

    /// Like [`file`](Self::file), but looks at `copy`, which holds the same file and is quicker to
    /// reach. `location` still tells which argument the file was.
    #[inline(always)]
    pub(crate) fn file_from(
        &self,
        location: ValueLocation,
        copy: ValueLocation,
    ) -> Outcome<&OurFile> {
        match self.find_handle(copy) {
            Some(Handle::Ours(file)) => {
                self.is_method.set(matches!(location, SELF | ValueLocation::Captured));
                Ok(file)
            }
            Some(Handle::Foreign { .. }) => Err(CallError::Foreign(location)),
            None => Err(CallError::Type(1, c"FILE*")),
        }
    }

    /// Our open file at `location`.
    #[inline(always)]
    pub(crate) fn stream(&self, location: ValueLocation) -> Outcome<RefMut<'_, Stream>> {
        self.file(location)?.stream().ok_or_else(|| self.closed(location))
    }

    /// Whether the file at `location` is open, whoever opened it. A value that is no file gives
    /// `None`.
    pub(crate) fn is_open(&self, location: ValueLocation) -> Option<bool> {
        self.find_handle(location).map(|handle| match handle {
            Handle::Ours(file) => file.stream().is_some(),
            Handle::Foreign { is_open } => is_open,
        })
    }

    /// The error for using the closed file at `location`.
    #[cold]
    pub(crate) fn closed(&self, location: ValueLocation) -> CallError {
        let messages = &self.rules().messages;
        CallError::message(match location {
            ValueLocation::Captured => messages.closed_iterator,
            INPUT => messages.closed_input,
            OUTPUT => messages.closed_output,
            _ => CLOSED_FILE,
        })
    }
}

/// Returns the value, or nil and why there is none.
pub(crate) fn reply(call: &mut Call, result: Result<Value, impl Into<Refusal>>) -> Outcome {
    match result {
        Ok(value) => call.reply([value]),
        Err(error) => refuse(call, error.into()),
    }
}

/// Returns true, or nil and why not.
pub(crate) fn confirm(call: &mut Call, result: uncil_io::Result<()>) -> Outcome {
    reply(call, result.map(|()| Value::Boolean(true)))
}

pub(crate) fn refuse(call: &mut Call, refusal: Refusal) -> Outcome {
    refuse_and_add(call, refusal, None)
}

/// Returns nil, why, and then `extra`. A mistake in the script raises instead.
pub(crate) fn refuse_and_add(call: &mut Call, refusal: Refusal, extra: Option<Value>) -> Outcome {
    if refusal.is_mistake {
        return Err(CallError::message(refusal.reason));
    }
    let code = refusal.code.filter(|_| call.rules().messages.has_codes).map(Value::integer);
    let extra = extra.map(|extra| [code.is_none().then_some(Value::Nil), Some(extra)]);
    let details = code.into_iter().chain(extra.into_iter().flatten().flatten());
    call.reply([Value::Nil, Value::string(refusal.message())].into_iter().chain(details))
}
