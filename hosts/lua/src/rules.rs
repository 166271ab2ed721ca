//! The ways in which one io library differs from another. Each version of Lua, and CC:Tweaked, is
//! one value of [`Rules`], which the shared functions consult.

use std::ffi::c_int;

use uncil_io::File;
use uncil_io::module::Policy;

use crate::formats::FloatStyle;
use crate::mode::{Mode, Opening};
use crate::refusal::Refusal;

pub(crate) struct Rules {
    /// A handle is a table, which C code cannot take, instead of a userdata.
    pub(crate) handles_are_tables: bool,
    pub(crate) opening: OpeningRules,
    pub(crate) arguments: ArgumentRules,
    pub(crate) reading: ReadingRules,
    pub(crate) lines: LinesRules,
    pub(crate) writing: WritingRules,
    pub(crate) closing: ClosingRules,
    pub(crate) messages: Messages,
}

pub(crate) struct OpeningRules {
    pub(crate) open: fn(&Policy, &[u8], &Opening) -> Result<File, Refusal>,
    pub(crate) open_mode: fn(&[u8]) -> Option<Mode>,
    pub(crate) popen_mode: fn(&[u8]) -> Option<Mode>,
    pub(crate) bad_open_mode: BadMode,
    pub(crate) bad_popen_mode: BadMode,
    pub(crate) cannot_open: CannotOpen,
    /// Without `b`, a file of bytes reads CRLF as LF and writes LF as CRLF, as in C on Windows.
    pub(crate) translates_crlf: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum BadMode {
    /// Raises `bad argument #2 (invalid mode)`.
    BadArgument,
    Raises(&'static str),
    /// Returns nil and `Invalid argument`, which is C's answer.
    Refused,
}

/// What `io.lines`, `io.input` and `io.output` raise if they cannot open a file.
#[derive(Clone, Copy)]
pub(crate) enum CannotOpen {
    /// `cannot open file 'name' (reason)`
    Sentence,
    /// `bad argument #1 (name: reason)`
    BadArgument,
    /// `name: reason`
    Plain,
}

pub(crate) struct ArgumentRules {
    /// A number is taken where a string is wanted.
    pub(crate) converts_numbers: bool,
    /// When a number is taken as a string, a whole float ends in `.0`.
    pub(crate) marks_floats: bool,
    /// What a count with a fraction raises. Without a message, the fraction is dropped.
    pub(crate) fractional_count: Option<&'static str>,
    /// The same for the offset of a seek.
    pub(crate) fractional_offset: Option<&'static str>,
    /// `io.type` raises if it is given no argument.
    pub(crate) type_needs_value: bool,
    /// `io.input` and `io.output` say that a wrong value is no string, instead of no file.
    pub(crate) default_expects_string: bool,
}

pub(crate) struct ReadingRules {
    /// A format must start with `*`.
    pub(crate) needs_star: bool,
    pub(crate) has_format_capital_l: bool,
    /// What a format that is no string or number raises, if that is not a type error.
    pub(crate) bad_format_type: Option<&'static str>,
    pub(crate) numerals: Numerals,
    /// `l` drops a CR before the LF.
    pub(crate) drops_cr: bool,
    /// Formats after one that gave nil give nil too, instead of nothing.
    pub(crate) pads_results: bool,
}

/// What the format `n` reads.
#[derive(Clone, Copy)]
pub(crate) enum Numerals {
    /// What Lua source can have.
    Lua,
    /// What C's `scanf` takes for a `double`.
    Scanf,
    Nothing,
}

pub(crate) struct LinesRules {
    /// Without this, formats are ignored, and nil does not stand for the default input.
    pub(crate) takes_formats: bool,
    /// The position that an iterator's messages give to its first format.
    pub(crate) first_format: c_int,
    pub(crate) most_formats: c_int,
    /// The error for more than `most_formats`: the argument that it blames, if any, and the
    /// message.
    pub(crate) too_many_formats: (Option<c_int>, &'static str),
    /// `io.lines(name)` also returns the file, for the `for` loop to close.
    pub(crate) returns_file: bool,
    /// At the end, an iterator that leaves its file open returns nil instead of nothing.
    pub(crate) ends_with_nil: bool,
}

pub(crate) struct WritingRules {
    pub(crate) floats: FloatStyle,
    /// A write returns its file instead of true.
    pub(crate) returns_file: bool,
    /// A failed write also returns how many bytes it wrote.
    pub(crate) counts_on_failure: bool,
}

pub(crate) struct ClosingRules {
    /// Closing a pipe to a process returns how that ended, instead of true.
    pub(crate) gives_exit_status: bool,
    /// The method `close`, called with no file, closes the default output.
    pub(crate) method_has_default: bool,
    /// A file can be the value of a `<close>` variable.
    pub(crate) has_close_metamethod: bool,
}

pub(crate) struct Messages {
    /// A failure has C's error number as its third result.
    pub(crate) has_codes: bool,
    /// Words the error for a bad argument, given its position (not counting the file) and the
    /// complaint. With `None`, Lua words it.
    pub(crate) bad_argument: Option<fn(c_int, &str) -> String>,
    pub(crate) closed_input: &'static str,
    pub(crate) closed_output: &'static str,
    pub(crate) closed_iterator: &'static str,
    pub(crate) closing_standard_stream: &'static str,
}

/// What every dialect raises for a call on a closed handle.
pub(crate) const CLOSED_FILE: &str = "attempt to use a closed file";
