//! The functions that scripts call. They learn how a dialect differs from its `Rules`.

pub(crate) mod auxiliary;
pub(crate) mod control;
pub(crate) mod convert;
pub(crate) mod extensions;
pub(crate) mod lines;
pub(crate) mod open;
pub(crate) mod read;
pub(crate) mod write;
