//! The io library of CC:Tweaked: Lua 5.4's functions, with its own checks, paths and messages.

use std::io::ErrorKind;

use uncil_io::module::Policy;
use uncil_io::{Buffering, File};

use super::lua54::{seek_target, take_lines_source};
use crate::arguments::{INPUT, OUTPUT, SELF};
use crate::failure::{Failure, Outcome, Refusal, reply};
use crate::open::{known_mode, open_with, options, os_string};
use crate::raw::{Call, Function, Place, function};
use crate::read::{self, push_iterator};
use crate::stream::Stream;
use crate::value::Value;
use crate::write;

pub(crate) const FUNCTIONS: &[Function] = &[
    function("lines", |call| take_lines_source(call).and_then(|opened| lines(call, opened))),
    function("open", io_open),
    function("read", |call| read(call, INPUT, 1)),
    function("write", |call| write(call, OUTPUT, 1)),
];

pub(crate) const METHODS: &[Function] = &[
    function("lines", |call| lines(call, false)),
    function("read", |call| read(call, SELF, 2)),
    function("seek", seek),
    function("setvbuf", |call| call.reply([])),
    function("write", |call| write(call, SELF, 2)),
];

pub(crate) fn restate(failure: Failure, call: &Call) -> Failure {
    let (index, complaint) = match failure {
        Failure::Argument(index, complaint) => (index, complaint),
        Failure::Type(index, expected) => {
            let found = if index > call.top() { "nil" } else { call.type_name(index) };
            (
                index,
                format!(
                    "{} expected, got {found}",
                    expected.to_string_lossy().trim_end_matches('*')
                ),
            )
        }
        other => return other,
    };
    Failure::Message(format!("bad argument #{} ({complaint})", index - call.uncounted.get()))
}

fn io_open(call: &mut Call) -> Outcome {
    let name = call.name(1)?.into_owned();
    let mode = known_mode(&call.name_or(2, "r")?, &["r", "w", "a", "r+", "w+"]);
    let stream =
        open(&call.policy()?, &name, mode.ok_or_else(|| Failure::message("Unsupported mode"))?);
    reply(call, stream.map(Value::Handle))
}

/// Opens `name`, which starts at the root. A refusal names the path.
pub(crate) fn open(policy: &Policy, name: &[u8], mode: &str) -> Result<Stream, Refusal> {
    let parts = normalize(name);
    let path = parts.join(&b'/');
    let refuse = |reason: &str| Refusal::new(reason).about(&[b"/", &path[..]].concat());
    if parts.first().is_some_and(|part| part == b"..") {
        return Err(refuse("Invalid Path"));
    }
    if parts.is_empty() || policy.is_folder(os_string(&path)) {
        return Err(refuse(if mode == "r" { "Not a file" } else { "Cannot write to directory" }));
    }
    let open = || {
        let parent = os_string(&parts[..parts.len() - 1].join(&b'/'));
        if !mode.starts_with('r') && !parent.is_empty() && !policy.is_folder(&parent) {
            policy.create_folders(parent)?;
        }
        let buffering = if mode == "r" { Buffering::Default } else { Buffering::Size(0) };
        open_with(policy, &path, mode, &options(mode, None).buffering(buffering))
    };
    open().map_err(|error| match error.io_kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory if mode.starts_with('r') => {
            refuse("No such file")
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => refuse("Access denied"),
        _ => refuse(&error.reason()),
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

fn read(call: &mut Call, source: Place, first: i32) -> Outcome {
    if !call.stream(source)?.probe(File::canread) {
        return Refusal::new("Not opened for reading").reply(call);
    }
    read::read(call, source, first)
}

fn lines(call: &mut Call, closes: bool) -> Outcome {
    if !call.stream(SELF)?.probe(File::canread) {
        return Refusal::new("file is not readable").reply(call);
    }
    push_iterator(call, closes)?;
    call.reply_with(Place::Stack(call.top()))
}

fn write(call: &mut Call, target: Place, first: i32) -> Outcome {
    if !call.stream(target)?.probe(File::canwrite) {
        return Refusal::new("file is not writable").reply(call);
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
            seek_target(call)?.ok_or_else(negative).and_then(|to| {
                stream.seek(to).map_err(|error| match error.io_kind() {
                    ErrorKind::InvalidInput => negative(),
                    _ => error.into(),
                })
            })
        }
    };
    reply(call, offset.map(|offset| Value::integer(offset as i64)))
}
