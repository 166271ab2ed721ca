//! Getting a file by a name, a pipe or a process, and choosing the default files.

use std::collections::BTreeMap;
use std::ffi::{OsString, c_int};
use std::process::{Command, ExitStatus};

use uncil_io::module::Value as OptionValue;
use uncil_io::{Encoding, File};

use super::auxiliary::{SELF, refuse, reply};
use crate::c_library;
use crate::formats::Number;
use crate::mode::{Mode, Opening, os_string};
use crate::raw::{Argument, Call, CallError, Outcome, Reply, Value, ValueLocation};
use crate::refusal::{Refusal, quoted, shortened};
use crate::rules::{BadMode, CLOSED_FILE, CannotOpen};
use crate::stream::Stream;

/// The result of opening a file. The outer error is raised, and the inner refusal is returned to
/// the script.
pub(crate) type Opened = Outcome<Result<Stream, Refusal>>;

/// `io.open`.
pub(crate) fn open(call: &mut Call) -> Outcome {
    let rules = &call.rules().opening;
    let stream = open_first_argument(call, rules.open_mode, rules.bad_open_mode, open_stream)?;
    reply(call, stream.map(Value::from))
}

/// Checks the arguments of `io.open` or `io.popen`, and gives them to `open`.
fn open_first_argument(
    call: &Call,
    parse_mode: fn(&[u8]) -> Option<Mode>,
    bad_mode: BadMode,
    open: fn(&Call, &[u8], &Opening) -> Opened,
) -> Opened {
    let name = call.name(1)?;
    let stream = match (parse_mode(&call.name_or(2, "r")?), bad_mode) {
        (Some(mode), _) => open(call, &name, &opening(call, mode, 3)?)?,
        (None, BadMode::Refused) => Err(Refusal::like_c(libc::EINVAL)),
        (None, BadMode::BadArgument) => return Err(CallError::argument(2, "invalid mode")),
        (None, BadMode::Raises(message)) => return Err(CallError::message(message)),
    };
    Ok(stream.map_err(|refusal| refusal.about(&name)))
}

/// `mode`, with the encoding or the table of options that is argument `index`. Any other value is
/// ignored, since scripts pass on stray results such as the count from `gsub`.
pub(crate) fn opening(call: &Call, mode: Mode, index: c_int) -> Outcome<Opening> {
    let mut opening = Opening::new(mode);
    match call.argument(index) {
        Argument::String(_) => {
            opening.options = opening.options.encoding(call.parsed::<Encoding>(index)?.name());
            opening.is_text = true;
        }
        Argument::Table => call.try_each_field(index, |key, value| {
            set_option(&mut opening, key, option_value(call, value))
                .map_err(|complaint| CallError::argument(index, complaint))
        })?,
        _ => {}
    }
    Ok(opening)
}

/// The value at `index`, which may be a list of names.
fn option_value(call: &Call, index: c_int) -> OptionValue<'static> {
    let simple = |index| match call.argument(index) {
        Argument::String(text) => OptionValue::Text(quoted(text).into_owned().into()),
        Argument::Boolean(flag) => OptionValue::Bool(flag),
        _ => OptionValue::Other(call.type_name(index)),
    };
    if !matches!(call.argument(index), Argument::Table) {
        return simple(index);
    }
    let mut items = BTreeMap::new();
    let listed = call.try_each_field(index, |key, value| {
        let Argument::Number(place) = key else { return Err(()) };
        let place = match place {
            Number::Integer(place) => place,
            Number::Float(place) => place as i64,
        };
        items.insert(place, simple(value));
        Ok(())
    });
    listed
        .map_or(OptionValue::Other("table"), |()| OptionValue::Array(items.into_values().collect()))
}

fn set_option(
    opening: &mut Opening,
    key: Argument<'_>,
    value: OptionValue<'_>,
) -> Result<(), String> {
    let Argument::String(key) = key else {
        return Err("options need names, as in {encoding = 'utf8'}".into());
    };
    // The library checks an encoding only when it opens a file, too late to blame this argument.
    if let (b"encoding", OptionValue::Text(name)) = (key, &value) {
        name.parse::<Encoding>().map_err(|error| error.to_string())?;
    }
    let options = opening.options.clone().set(&quoted(key), value);
    opening.options = options.map_err(|error| error.reason())?;
    // Any option but `follow` has a meaning only for text, and so makes this a text file.
    opening.is_text |= key != b"follow";
    Ok(())
}

/// Opens a file as the dialect does. A refusal may not yet name the file.
pub(crate) fn open_stream(call: &Call, name: &[u8], opening: &Opening) -> Opened {
    let rules = call.rules();
    let file = (rules.opening.open)(&call.policy()?, name, opening);
    Ok(file.map(|file| Stream::file(file, opening.mode, rules)))
}

/// Opens the file that the first argument names, for a function that raises when it cannot.
pub(crate) fn open_or_raise(call: &Call, opening: &Opening) -> Outcome<Stream> {
    let name = call.name(1)?;
    open_stream(call, &name, opening)?.map_err(|refusal| match call.rules().opening.cannot_open {
        CannotOpen::Sentence => CallError::message(
            [b"cannot open file '", shortened(&name), b"' (", refusal.reason.as_bytes(), b")"]
                .concat(),
        ),
        CannotOpen::BadArgument => CallError::argument(1, refusal.about(&name).message()),
        CannotOpen::Plain => CallError::message(refusal.about(&name).message()),
    })
}

/// `io.tmpfile`.
pub(crate) fn tmpfile(call: &mut Call) -> Outcome {
    let (mode, rules) = (Mode::binary("w+"), call.rules());
    let file = call.policy()?.tempfile(&Opening::new(mode).to_options(), false);
    reply(call, file.map(|file| Stream::file(file, mode, rules).into()))
}

/// `io.pipe`.
pub(crate) fn pipe(call: &mut Call) -> Outcome {
    let rules = call.rules();
    let end = |file: File, access| Stream::file(file, Mode::binary(access), rules).into();
    match call.policy()?.pipe() {
        Ok((reader, writer)) => call.reply([end(reader, "r"), end(writer, "w")]),
        Err(error) => refuse(call, error.into()),
    }
}

/// `io.input` and `io.output`.
pub(crate) fn default_file(call: &mut Call, default: ValueLocation, mode: Mode) -> Outcome {
    let expects_string = call.rules().arguments.default_expects_string;
    let file = match call.argument(1) {
        Argument::Absent | Argument::Nil => return Ok(Reply::Copy(default)),
        Argument::String(_) | Argument::Number(_) => {
            open_or_raise(call, &Opening::new(mode))?.into()
        }
        other => match call.is_open(SELF) {
            Some(true) => Value::Copy(SELF),
            Some(false) => return Err(CallError::message(CLOSED_FILE)),
            None if expects_string && !matches!(other, Argument::Userdata) => {
                return Err(CallError::Type(1, c"string"));
            }
            None => return Err(CallError::Type(1, c"FILE*")),
        },
    };
    call.store(default, file)?;
    Ok(Reply::Copy(default))
}

/// `io.popen`.
pub(crate) fn popen(call: &mut Call) -> Outcome {
    let rules = &call.rules().opening;
    let stream = open_first_argument(call, rules.popen_mode, rules.bad_popen_mode, start_process)?;
    reply(call, stream.map(Value::from))
}

fn start_process(call: &Call, command: &[u8], opening: &Opening) -> Opened {
    let policy = call.policy()?;
    // Flush C's streams, so that the child sees what the script has written through the
    // interpreter's own io as well as through ours.
    c_library::flush_all();
    Ok(os_string(command).and_then(|command| {
        let started = policy.popen(&opening.to_options(), shell(command))?;
        Ok(Stream::process(started, opening.mode, call.rules()))
    }))
}

#[cfg(unix)]
fn shell(command: OsString) -> Command {
    use std::os::unix::process::CommandExt;
    let mut shell = Command::new("/bin/sh");
    shell.arg0("sh").arg("-c").arg(command);
    shell
}

/// As in C, the command is passed on unquoted. `cmd` does not understand the quoting that
/// `Command::arg` would add.
#[cfg(windows)]
fn shell(command: OsString) -> Command {
    use std::os::windows::process::CommandExt;
    let mut shell = Command::new(std::env::var_os("COMSPEC").unwrap_or_else(|| "cmd.exe".into()));
    shell.arg("/c").raw_arg(command);
    shell
}

/// The three results of `os.execute`.
pub(crate) fn exit_results(status: ExitStatus) -> [Value; 3] {
    let success = if status.success() { Value::Boolean(true) } else { Value::Nil };
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return [success, Value::string("signal"), Value::integer(signal)];
    }
    [success, Value::string("exit"), Value::integer(status.code().unwrap_or(-1))]
}
