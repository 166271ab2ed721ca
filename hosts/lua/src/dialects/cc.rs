//! The io library of CC:Tweaked: Lua 5.4's functions, with its own checks, paths and messages.

use std::ffi::c_int;
use std::io::ErrorKind;

use uncil_io::module::Policy;
use uncil_io::{Buffering, File};

use super::standard::LUA_54;
use crate::functions::auxiliary::{INPUT, OUTPUT, SELF, refuse, reply};
use crate::functions::{control, lines, open, read, write};
use crate::mode::{Mode, Opening, check_length, os_string};
use crate::raw::{Call, Function, Outcome, Reply, Value, ValueLocation, function};
use crate::refusal::Refusal;
use crate::rules::{
    ArgumentRules, BadMode, CLOSED_FILE, CannotOpen, Messages, Numerals, OpeningRules,
    ReadingRules, Rules,
};

pub(super) const RULES: Rules = Rules {
    handles_are_tables: true,
    opening: OpeningRules {
        open: open_in_root,
        open_mode: |mode| Mode::among(mode, &["r", "w", "a", "r+", "w+"]),
        bad_open_mode: BadMode::Raises("Unsupported mode"),
        cannot_open: CannotOpen::Plain,
        translates_crlf: false,
        ..LUA_54.opening
    },
    arguments: ArgumentRules {
        converts_numbers: false,
        type_needs_value: false,
        ..LUA_54.arguments
    },
    reading: ReadingRules {
        numerals: Numerals::Nothing,
        drops_cr: true,
        pads_results: true,
        ..LUA_54.reading
    },
    messages: Messages {
        has_codes: false,
        bad_argument: Some(|position, complaint| format!("bad argument #{position} ({complaint})")),
        closed_input: CLOSED_FILE,
        closed_output: CLOSED_FILE,
        closing_standard_stream: "attempt to close standard stream",
        ..LUA_54.messages
    },
    ..LUA_54
};

pub(super) const FUNCTIONS: &[Function] = &[
    function("lines", |call| {
        let opened = lines::take_source(call, &Opening::new(Mode::READ))?;
        lines(call, opened)
    }),
    function("open", |call| {
        // CC:Tweaked has no encodings, so a third argument is ignored.
        call.truncate(2);
        open::open(call)
    }),
    function("read", |call| read(call, INPUT, 1)),
    function("write", |call| write(call, OUTPUT, 1)),
];

pub(super) const METHODS: &[Function] = &[
    function("lines", |call| lines(call, false)),
    function("read", |call| read(call, SELF, 2)),
    function("seek", seek),
    function("setvbuf", |call| call.reply([])),
    function("write", |call| write(call, SELF, 2)),
];

/// Opens `name`, which starts at the root. A refusal names the path.
fn open_in_root(policy: &Policy, name: &[u8], opening: &Opening) -> Result<File, Refusal> {
    check_length(name)?;
    let (parts, access) = (normalize(name), opening.mode.access);
    let path = parts.join(&b'/');
    let refuse = |reason: &str| Refusal::new(reason).about(&[b"/", &path[..]].concat());
    let path = os_string(&path)?;
    let parent = match &parts[..] {
        [b"..", ..] => return Err(refuse("Invalid Path")),
        [parent @ .., _] if !policy.is_folder(&path) => os_string(&parent.join(&b'/'))?,
        _ if access == "r" => return Err(refuse("Not a file")),
        _ => return Err(refuse("Cannot write to directory")),
    };
    let buffering = if access == "r" { Buffering::Default } else { Buffering::Size(0) };
    let open = || policy.open(&opening.to_options().buffering(buffering), &path);
    // A write creates missing folders. The open is tried first, so that one that fails for another
    // reason, such as a quota, leaves no new folders behind.
    let opened = open().or_else(|error| match error.io_kind() {
        ErrorKind::NotFound if !access.starts_with('r') && !parent.is_empty() => {
            policy.create_folders(&parent).and_then(|()| open())
        }
        _ => Err(error),
    });
    opened.map_err(|error| match error.io_kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory if access.starts_with('r') => {
            refuse("No such file")
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => refuse("Access denied"),
        kind => {
            Refusal { is_over_quota: kind == ErrorKind::QuotaExceeded, ..refuse(&error.reason()) }
        }
    })
}

/// The parts of a path, in which `..` is left only at the start.
fn normalize(name: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    for part in name.split(|byte| b"/\\".contains(byte)) {
        match part {
            b"" | b"." => {}
            b".." if parts.last().is_some_and(|last| last != b"..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts
}

fn read(call: &mut Call, source: ValueLocation, first: c_int) -> Outcome {
    if !call.stream(source)?.probe(File::canread) {
        return refuse(call, Refusal::new("Not opened for reading"));
    }
    read::read(call, source, first)
}

fn lines(call: &mut Call, closes: bool) -> Outcome {
    if !call.stream(SELF)?.probe(File::canread) {
        return refuse(call, Refusal::new("file is not readable"));
    }
    let iterator = lines::push_iterator(call, closes)?;
    Ok(Reply::Copy(iterator))
}

fn write(call: &mut Call, target: ValueLocation, first: c_int) -> Outcome {
    if !call.stream(target)?.probe(File::canwrite) {
        return refuse(call, Refusal::new("file is not writable"));
    }
    write::write(call, target, first)
}

fn seek(call: &mut Call) -> Outcome {
    let offset = {
        let mut stream = call.stream(SELF)?;
        let negative = || Refusal::new("Position is negative");
        if stream.is_standard() || stream.appends() {
            Err(Refusal::new("file is not seekable"))
        } else {
            control::seek_target(call)?.ok_or_else(negative).and_then(|to| {
                stream.seek(to).map_err(|error| match error.io_kind() {
                    ErrorKind::InvalidInput => negative(),
                    _ => error.into(),
                })
            })
        }
    };
    reply(call, offset.map(|offset| Value::integer(offset.cast_signed())))
}
