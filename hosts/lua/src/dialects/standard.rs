//! The functions of Lua's own io library, and our extensions.

use crate::functions::arguments::{INPUT, OUTPUT, SELF};
use crate::functions::{control, lines, open, process, read, write};
use crate::mode::Mode;
use crate::raw::{Function, function};

/// The functions that every dialect has.
pub(super) const COMMON_FUNCTIONS: &[Function] = &[
    function("close", control::close_or_default),
    function("flush", |call| control::flush(call, OUTPUT)),
    function("input", |call| open::default_file(call, INPUT, Mode::READ)),
    function("output", |call| open::default_file(call, OUTPUT, Mode::WRITE)),
    function("type", control::kind),
];

pub(super) const COMMON_METHODS: &[Function] = &[
    function("close", control::close_method),
    function("flush", |call| control::flush(call, SELF)),
];

pub(super) const FUNCTIONS: &[Function] = &[
    function("lines", lines::lines_of_name),
    function("open", open::open),
    function("pipe", open::pipe),
    function("popen", process::popen),
    function("read", |call| read::read(call, INPUT, 1)),
    function("tmpfile", open::tmpfile),
    function("write", |call| write::write(call, OUTPUT, 1)),
];

pub(super) const METHODS: &[Function] = &[
    function("lines", lines::lines),
    function("read", |call| read::read(call, SELF, 2)),
    function("seek", control::seek),
    function("setvbuf", control::setvbuf),
    function("write", |call| write::write(call, SELF, 2)),
];
