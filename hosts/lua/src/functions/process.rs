//! `io.popen`.

use std::ffi::OsString;
use std::process::{Command, ExitStatus};

use super::open::{Opened, open_first_argument};
use super::results::reply;
use crate::c_library;
use crate::mode::{Opening, os_string};
use crate::raw::{Call, Outcome, Value};
use crate::stream::Stream;

pub(crate) fn popen(call: &mut Call) -> Outcome {
    let rules = &call.rules().opening;
    let stream = open_first_argument(call, rules.popen_mode, rules.bad_popen_mode, start)?;
    reply(call, stream.map(Value::from))
}

fn start(call: &Call, command: &[u8], opening: &Opening) -> Opened {
    let policy = call.policy()?;
    // The child is to see what the interpreter's own files hold, as well as ours.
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

/// As in C, the command goes on as it is: `cmd` does not know the quoting of other programs.
#[cfg(windows)]
fn shell(command: OsString) -> Command {
    use std::os::windows::process::CommandExt;
    let mut shell = Command::new(std::env::var_os("COMSPEC").unwrap_or_else(|| "cmd.exe".into()));
    shell.arg("/c").raw_arg(command);
    shell
}

/// The three results of `os.execute`.
pub(crate) fn describe(status: ExitStatus) -> [Value; 3] {
    let success = if status.success() { Value::Boolean(true) } else { Value::Nil };
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return [success, Value::string("signal"), Value::integer(signal)];
    }
    [success, Value::string("exit"), Value::integer(status.code().unwrap_or(-1))]
}
