//! Checked arguments, with the conversions and messages of Lua's auxiliary library.

use std::borrow::Cow;
use std::cell::RefMut;
use std::ffi::c_int;

use uncil_io::Encoding;
use uncil_io::module::Policy;

use crate::Dialect;
use crate::failure::{Failure, Outcome};
use crate::formats::Number;
use crate::raw::{Argument, Call, Place, Slot};
use crate::stream::Stream;

/// The handle that a method is called on.
pub(crate) const SELF: Place = Place::Stack(1);
pub(crate) const INPUT: Place = Place::Slot(Slot::Input);
pub(crate) const OUTPUT: Place = Place::Slot(Slot::Output);

impl Call {
    pub(crate) fn is_given(&self, index: c_int) -> bool {
        !matches!(self.argument(index), Argument::Absent | Argument::Nil)
    }

    /// A string as C would see it: up to the first NUL.
    pub(crate) fn name(&self, index: c_int) -> Outcome<Cow<'_, [u8]>> {
        match self.argument(index) {
            Argument::String(bytes) => {
                Ok(bytes.split(|&byte| byte == 0).next().unwrap_or(bytes).into())
            }
            Argument::Number(number) if self.dialect() != Dialect::Cc => {
                Ok(number.to_string().into_bytes().into())
            }
            _ => Err(Failure::Type(index, c"string")),
        }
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
        .ok_or(Failure::Type(index, c"number"))
    }

    pub(crate) fn integer_or(&self, index: c_int, default: i64) -> Outcome<i64> {
        if !self.is_given(index) {
            return Ok(default);
        }
        let integer = self.number(index)?.to_integer();
        integer.ok_or_else(|| Failure::argument(index, "number has no integer representation"))
    }

    /// The meaning of one of several names. Without a `default`, the argument must be given.
    pub(crate) fn option<T: Copy>(
        &self,
        index: c_int,
        default: Option<&'static str>,
        options: &[(&str, T)],
    ) -> Outcome<T> {
        let name =
            default.map_or_else(|| self.name(index), |default| self.name_or(index, default))?;
        let found = options.iter().find(|(option, _)| option.as_bytes() == &*name);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            Failure::argument(
                index,
                format_args!("invalid option '{}'", String::from_utf8_lossy(&name)),
            )
        })
    }

    pub(crate) fn encoding(&self, index: c_int) -> Outcome<Encoding> {
        String::from_utf8_lossy(&self.name(index)?)
            .parse()
            .map_err(|error| Failure::argument(index, error))
    }

    /// Only a string counts, since scripts pass on stray results such as the count from `gsub`.
    pub(crate) fn optional_encoding(&self, index: c_int) -> Outcome<Option<Encoding>> {
        matches!(self.argument(index), Argument::String(_))
            .then(|| self.encoding(index))
            .transpose()
    }

    pub(crate) fn policy(&self) -> Outcome<Policy> {
        let policy =
            self.cell::<Policy>(Place::Slot(Slot::Policy)).and_then(|cell| cell.borrow().clone());
        policy.ok_or_else(|| Failure::message("the io library is closed"))
    }

    /// The handle at `place`, open or closed.
    #[inline(always)]
    pub(crate) fn handle(&self, place: Place) -> Outcome<RefMut<'_, Option<Stream>>> {
        let cell = self.cell(place).ok_or(Failure::Type(1, c"FILE*"))?;
        self.uncounted.set(c_int::from(place == SELF));
        Ok(cell.borrow_mut())
    }

    /// The open file at `place`.
    #[inline(always)]
    pub(crate) fn stream(&self, place: Place) -> Outcome<RefMut<'_, Stream>> {
        self.stream_from(place, place)
    }

    /// The open file at `origin`, of which there is a quicker `copy` to reach.
    #[inline(always)]
    pub(crate) fn stream_from(&self, origin: Place, copy: Place) -> Outcome<RefMut<'_, Stream>> {
        RefMut::filter_map(self.handle(copy)?, Option::as_mut).map_err(|_| self.closed(origin))
    }

    #[cold]
    fn closed(&self, place: Place) -> Failure {
        Failure::message(match place {
            Place::Captured => "file is already closed",
            INPUT if self.dialect() != Dialect::Cc => "default input file is closed",
            OUTPUT if self.dialect() != Dialect::Cc => "default output file is closed",
            _ => "attempt to use a closed file",
        })
    }
}
