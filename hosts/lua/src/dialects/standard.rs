//! Lua's own io library: its functions, and the rules of each version of Lua.
//!
//! The rules of Lua 5.4 are given in full. Each other version lists only how it differs from the
//! one nearest to it.

use crate::formats::FloatStyle;
use crate::functions::auxiliary::{INPUT, OUTPUT, SELF};
use crate::functions::{control, lines, open, read, write};
use crate::mode::{self, Mode};
use crate::raw::{Function, Version, function};
use crate::rules::{
    ArgumentRules, BadMode, CLOSED_FILE, CannotOpen, ClosingRules, LinesRules, Messages, Numerals,
    OpeningRules, ReadingRules, Rules, WritingRules,
};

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
    function("popen", open::popen),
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

pub(super) fn rules_of(version: Version) -> &'static Rules {
    match version {
        Version::Lua55 => &LUA_55,
        Version::Lua54 => &LUA_54,
        Version::Lua53 => &LUA_53,
        Version::Lua52 => &LUA_52,
        Version::Lua51 => &LUA_51,
        Version::LuaJit => &LUAJIT,
        Version::LuaJit52 => &LUAJIT_52,
    }
}

pub(super) const LUA_54: Rules = Rules {
    handles_are_tables: false,
    opening: OpeningRules {
        open: mode::open,
        open_mode: Mode::strict_but_for_b,
        popen_mode: Mode::of_pipe,
        bad_open_mode: BadMode::BadArgument,
        bad_popen_mode: BadMode::BadArgument,
        cannot_open: CannotOpen::Sentence,
        translates_crlf: cfg!(windows),
    },
    arguments: ArgumentRules {
        converts_numbers: true,
        marks_floats: true,
        fractional_count: Some("number has no integer representation"),
        fractional_offset: Some("number has no integer representation"),
        type_needs_value: true,
        default_expects_string: false,
    },
    reading: ReadingRules {
        needs_star: false,
        has_format_capital_l: true,
        bad_format_type: None,
        numerals: Numerals::Lua,
        drops_cr: false,
        pads_results: false,
    },
    lines: LinesRules {
        takes_formats: true,
        first_format: 2,
        most_formats: 250,
        too_many_formats: (Some(252), "too many arguments"),
        returns_file: true,
        ends_with_nil: false,
    },
    writing: WritingRules {
        floats: FloatStyle::Printf,
        returns_file: true,
        counts_on_failure: false,
    },
    closing: ClosingRules {
        gives_exit_status: true,
        method_has_default: false,
        has_close_metamethod: true,
    },
    messages: Messages {
        has_codes: true,
        bad_argument: None,
        closed_input: "default input file is closed",
        closed_output: "default output file is closed",
        closed_iterator: "file is already closed",
        closing_standard_stream: "cannot close standard file",
    },
};

const LUA_55: Rules = Rules {
    writing: WritingRules {
        floats: FloatStyle::RoundTrip,
        counts_on_failure: true,
        ..LUA_54.writing
    },
    ..LUA_54
};

const LUA_53: Rules = Rules {
    lines: LinesRules { returns_file: false, ..LUA_54.lines },
    closing: ClosingRules { has_close_metamethod: false, ..LUA_54.closing },
    messages: Messages {
        closed_input: "standard input file is closed",
        closed_output: "standard output file is closed",
        ..LUA_54.messages
    },
    ..LUA_54
};

const LUA_52: Rules = Rules {
    opening: OpeningRules {
        open_mode: Mode::strict,
        bad_popen_mode: BadMode::Refused,
        ..LUA_53.opening
    },
    arguments: ArgumentRules {
        marks_floats: false,
        fractional_count: None,
        fractional_offset: Some("not an integer in proper range"),
        ..LUA_53.arguments
    },
    reading: ReadingRules {
        needs_star: true,
        bad_format_type: Some("invalid option"),
        numerals: Numerals::Scanf,
        ..LUA_53.reading
    },
    lines: LinesRules {
        most_formats: 17,
        too_many_formats: (Some(17), "too many options"),
        ..LUA_53.lines
    },
    closing: ClosingRules { method_has_default: true, ..LUA_53.closing },
    ..LUA_53
};

const LUA_51: Rules = Rules {
    opening: OpeningRules {
        open_mode: Mode::like_fopen,
        bad_open_mode: BadMode::Refused,
        cannot_open: CannotOpen::BadArgument,
        ..LUA_52.opening
    },
    arguments: ArgumentRules { fractional_offset: None, ..LUA_52.arguments },
    reading: ReadingRules { has_format_capital_l: false, ..LUA_52.reading },
    lines: LinesRules { takes_formats: false, ..LUA_52.lines },
    writing: WritingRules { returns_file: false, ..LUA_52.writing },
    closing: ClosingRules { gives_exit_status: false, method_has_default: false, ..LUA_52.closing },
    ..LUA_52
};

const LUAJIT: Rules = Rules {
    arguments: ArgumentRules { default_expects_string: true, ..LUA_51.arguments },
    reading: ReadingRules { needs_star: false, has_format_capital_l: true, ..LUA_51.reading },
    lines: LinesRules {
        takes_formats: true,
        first_format: 1,
        most_formats: 119,
        too_many_formats: (None, "too many results to unpack"),
        ends_with_nil: true,
        ..LUA_51.lines
    },
    writing: WritingRules { floats: FloatStyle::LuaJit, ..LUA_51.writing },
    closing: ClosingRules { method_has_default: true, ..LUA_51.closing },
    messages: Messages {
        closed_input: "standard file is closed",
        closed_output: "standard file is closed",
        closed_iterator: CLOSED_FILE,
        ..LUA_51.messages
    },
    ..LUA_51
};

const LUAJIT_52: Rules = Rules {
    writing: WritingRules { returns_file: true, ..LUAJIT.writing },
    closing: ClosingRules { gives_exit_status: true, ..LUAJIT.closing },
    ..LUAJIT
};
