//! The standard streams, each one handle for the whole process.

use std::io::{self, IsTerminal, SeekFrom};
use std::sync::{LazyLock, OnceLock};

use super::handle::Handle;
use super::options::Options;
use crate::buffer::{BufferOver, Buffering, Sharing};
use crate::device::platform::{self, StandardStream};
use crate::device::{Device, Owned, Standard};

static STDIN: OnceLock<Handle> = OnceLock::new();
static C_STDIN: OnceLock<Handle> = OnceLock::new();
static STDOUT: OnceLock<Handle> = OnceLock::new();
static C_STDOUT: OnceLock<Handle> = OnceLock::new();
static STDERR: OnceLock<Handle> = OnceLock::new();
static C_STDERR: OnceLock<Handle> = OnceLock::new();

/// Standard input, as UTF-8 text. Waiting for it first flushes a standard output that is a
/// terminal, so that a prompt shows.
pub fn stdin() -> Handle {
    let device = || Prompting(StandardStream::new(Standard::Input));
    STDIN.get_or_init(|| standard("stdin", Buffering::Default, Sharing::Input, device)).clone()
}

/// Standard input through C's `stdin` and its buffer, for an interpreter that also reads there. It
/// reads ahead only to the end of a line, so the two can take turns by lines.
pub fn c_stdin() -> Handle {
    C_STDIN
        .get_or_init(|| standard("stdin", Buffering::Default, Sharing::Input, platform::c_stdin))
        .clone()
}

/// Standard output, as UTF-8 text. Its buffer is not that of `println!`, so flush between the two.
pub fn stdout() -> Handle {
    let device = || StandardStream::new(Standard::Output);
    STDOUT.get_or_init(|| standard("stdout", Buffering::Default, Sharing::Output, device)).clone()
}

/// Standard output through C's `stdout` and its buffer, for an interpreter whose `print` writes
/// there. The two then keep their order. If C code assigns another stream to `stdout`, the output
/// goes there.
pub fn c_stdout() -> Handle {
    let device = || platform::c_output(Standard::Output);
    C_STDOUT
        .get_or_init(|| standard("stdout", Buffering::Default, Sharing::OutputBuffer, device))
        .clone()
}

/// Standard error, as unbuffered UTF-8 text.
pub fn stderr() -> Handle {
    let device = || StandardStream::new(Standard::Error);
    STDERR.get_or_init(|| standard("stderr", Buffering::Size(0), Sharing::Output, device)).clone()
}

/// Standard error through C's `stderr`, as [`c_stdout`] goes through `stdout`.
pub fn c_stderr() -> Handle {
    let device = || platform::c_output(Standard::Error);
    C_STDERR
        .get_or_init(|| standard("stderr", Buffering::Size(0), Sharing::OutputBuffer, device))
        .clone()
}

/// Makes the handle of a standard stream.
fn standard<D: Device + 'static>(
    name: &str,
    buffering: Buffering,
    sharing: Sharing,
    device: impl Fn() -> D,
) -> Handle {
    let options = Options::new().buffering(buffering);
    let mut plan =
        options.plan(if sharing == Sharing::Input { "r" } else { "w" }).expect("a valid mode");
    plan.path = Some(format!("<{name}>").into());
    // A descriptor that is closed or broken reports that when it is used.
    let mut buffer = BufferOver::new(Owned::new(device()), plan.mode)
        .unwrap_or_else(|_| BufferOver::stream(Owned::new(device()), plan.mode));
    buffer.share(sharing);
    Handle::new(plan.over_buffer(buffer))
}

/// Standard input. Before each read it flushes standard output, if that is a terminal.
struct Prompting(StandardStream);

impl Device for Prompting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        static IS_WATCHED: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
        if *IS_WATCHED {
            let outputs = [&STDOUT, &C_STDOUT].into_iter().filter_map(OnceLock::get);
            for mut output in outputs.filter_map(Handle::try_lock) {
                let _ = output.flush();
            }
        }
        self.0.read(buffer)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }

    fn as_file(&self) -> Option<&std::fs::File> {
        self.0.as_file()
    }
}
