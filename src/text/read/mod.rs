//! Reading text.
//!
//! The [`Reader`] lasts from call to call. It holds a `Window` of text that has been decoded ahead.
//! A call that the window cannot serve as it is starts a [`Reading`], which decodes more. Each kind
//! of call is a function of that, in a module of its own.
//!
//! Every such function first measures what it wants, decoding as it goes, and moves the window's
//! cursor only when nothing more can fail. That is why a failed read consumes nothing.

pub(crate) mod chars;
mod line_index;
pub(crate) mod lines;
mod reader;
mod reading;
pub(crate) mod records;
pub(crate) mod utf8;
mod value;
mod window;

pub(crate) use reader::{Mark, Reader};
pub(crate) use reading::Reading;
