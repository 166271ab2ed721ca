//! `io.popen`.

use std::process::{Command, ExitStatus};

use crate::failure::{Failure, Outcome, reply};
use crate::open::{options, os_string, raise_if_misused};
use crate::raw::Call;
use crate::stream::Stream;
use crate::value::Value;

pub(crate) fn popen(call: &mut Call) -> Outcome {
    let command = call.name(1)?.into_owned();
    let mode = match &*call.name_or(2, "r")? {
        b"r" => "r",
        b"w" => "w",
        _ => return Err(Failure::argument(2, "invalid mode")),
    };
    let options = options(mode, call.optional_encoding(3)?);
    let started = raise_if_misused(call.policy()?.popen(&options, shell(&command)))?;
    let stream = started.map(Stream::process).map_err(|refusal| refusal.about(&command));
    reply(call, stream.map(Value::Handle))
}

fn shell(command: &[u8]) -> Command {
    let (program, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let mut shell = Command::new(program);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::arg0(&mut shell, "sh");
    shell.arg(flag).arg(os_string(command));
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
