//! The ways to get a file.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::{fs, io};

use super::{File, Lanes, encoding_for};
use crate::buffer::{Buffer, Buffering};
use crate::device::{Ambient, Device, Folder, Mode, Reader, SystemFile, Writer, platform};
use crate::encoding::Encoding;
use crate::text::{Choice, Errors, Newline, Text};
use crate::{Error, Result};

const DEFAULT_LIMIT: usize = 1 << 30;

/// Opens a file with the default [`Options`] and the given [mode](Options::mode).
pub fn open(path: impl AsRef<Path>, mode: &str) -> Result<File> {
    Options::new().mode(mode).open(path)
}

/// Makes a pipe, and returns its reading and writing ends. Both are binary and unbuffered.
pub fn pipe() -> Result<(File, File)> {
    let (reader, writer) = platform::pipe()?;
    let options = Options::new().buffering(Buffering::Size(0));
    Ok((options.clone().mode("rb").wrap_file(reader)?, options.mode("wb").wrap_file(writer)?))
}

/// Makes a temporary file in mode `w+b`; see [`Options::tempfile`].
pub fn tempfile(named: bool) -> Result<File> {
    Options::new().tempfile(named)
}

/// How to open a file.
///
/// The mode and the encoding are checked when a file is opened, before it is touched.
///
/// ```
/// use uncil_io::{Errors, Memory, Newline, Options};
///
/// let lenient = Options::new().encoding("ascii").errors(Errors::Replace).newline(Newline::Keep);
/// let mut file = lenient.wrap(Memory::from(b"caf\xE9\r\n".to_vec()))?;
/// assert_eq!(file.readline_str()?, Some("caf\u{FFFD}\r\n"));
/// # Ok::<(), uncil_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    mode: Option<String>,
    encoding: Option<String>,
    buffering: Buffering,
    newline: Newline,
    errors: Errors,
    limit: usize,
    seek_in_append: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults: to read UTF-8 strictly, with newlines translated.
    pub fn new() -> Self {
        Self {
            mode: None,
            encoding: None,
            buffering: Buffering::default(),
            newline: Newline::default(),
            errors: Errors::default(),
            limit: DEFAULT_LIMIT,
            seek_in_append: false,
        }
    }

    /// Sets the mode: `r` (read), `w` (create or empty, and write) or `a` (create or keep, and
    /// write at the end), then in any order `+` (read and write), `b` (binary) and `x` (fail if
    /// the file exists).
    pub fn mode(self, mode: &str) -> Self {
        Self { mode: Some(mode.to_owned()), ..self }
    }

    /// Names the [`Encoding`]. Without one, a file is UTF-8 unless it has a UTF-16 or UTF-32 BOM.
    pub fn encoding(self, name: &str) -> Self {
        Self { encoding: Some(name.to_owned()), ..self }
    }

    /// Sets the buffering.
    pub fn buffering(self, buffering: Buffering) -> Self {
        Self { buffering, ..self }
    }

    /// Sets how line ends are translated.
    pub fn newline(self, newline: Newline) -> Self {
        Self { newline, ..self }
    }

    /// Sets what happens to bytes that cannot be decoded and text that cannot be encoded.
    pub fn errors(self, errors: Errors) -> Self {
        Self { errors, ..self }
    }

    /// Sets the most bytes that one read may return. The default is 1 GiB.
    pub fn limit(self, bytes: usize) -> Self {
        Self { limit: bytes, ..self }
    }

    /// Lets a seek move the position in mode `a`, as in C. Writes still go to the end.
    pub fn seek_in_append(self, allowed: bool) -> Self {
        Self { seek_in_append: allowed, ..self }
    }

    /// Opens the file at `path`. The default mode is `r`.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<File> {
        self.open_in(&Ambient, path.as_ref())
    }

    /// Makes a file that only its user can open and that is gone once it is closed. If it is
    /// `named`, [`File::path`] gives a name by which it can be opened. The default mode is `w+b`.
    pub fn tempfile(&self, named: bool) -> Result<File> {
        self.tempfile_in(&Ambient, named)
    }

    /// Starts `command` with a pipe from its output in mode `r`, the default, or to its input in
    /// mode `w`. Close the file before waiting for the child.
    pub fn popen(&self, mut command: Command) -> Result<(File, Child)> {
        let plan = self.plan("r")?;
        let (reader, writer) = platform::pipe()?;
        let file = match (plan.mode.read, plan.mode.write) {
            (true, false) => (plan.over(SystemFile::new(reader, true))?, command.stdout(writer)).0,
            (false, true) => (plan.over(SystemFile::new(writer, false))?, command.stdin(reader)).0,
            _ => return Err(Error::value("a pipe to a process goes one way; use mode r or w")),
        };
        Ok((file, command.spawn()?))
    }

    /// Puts a file over `device`, at the offset that it has. The mode, `r` by default, says which
    /// calls are allowed; it creates and empties nothing.
    pub fn wrap(&self, device: impl Device + 'static) -> Result<File> {
        self.plan("r")?.over(device)
    }

    /// [`wrap`](Self::wrap) for a file that is already open.
    pub fn wrap_file(&self, file: fs::File) -> Result<File> {
        let mut plan = self.plan("r")?;
        plan.mode.append |= plan.mode.write && platform::appends(&file);
        let readable = plan.mode.read || platform::is_readable(&file);
        plan.over(SystemFile::new(file, readable))
    }

    /// [`wrap`](Self::wrap) for any reader.
    pub fn wrap_reader(&self, reader: impl Read + Send + 'static) -> Result<File> {
        let plan = self.plan("r")?;
        if plan.mode.write {
            return Err(Error::value("a reader cannot be written to; use mode r"));
        }
        plan.over(Reader(reader))
    }

    /// [`wrap`](Self::wrap) for any writer. The default mode is `w`.
    pub fn wrap_writer(&self, writer: impl Write + Send + 'static) -> Result<File> {
        let plan = self.plan("w")?;
        if plan.mode.read {
            return Err(Error::value("a writer cannot be read from; use mode w"));
        }
        plan.over(Writer(writer))
    }

    pub(crate) fn opens_for_writing(&self) -> Result<bool> {
        Ok(self.plan("r")?.mode.write)
    }

    pub(crate) fn open_in(&self, folder: &dyn Folder, path: &Path) -> Result<File> {
        let open = || {
            let mut plan = self.plan("r")?;
            let device = folder.open(path, plan.mode)?;
            (plan.path, plan.is_empty) = (Some(path.to_owned()), plan.mode.truncate);
            plan.over(device)
        };
        open().map_err(|error| error.in_file(Some(path)))
    }

    pub(crate) fn tempfile_in(&self, folder: &dyn Folder, named: bool) -> Result<File> {
        let plan = self.plan("w+b")?;
        let (device, path) = folder.temporary(named, plan.mode.append)?;
        Plan { path, is_empty: true, ..plan }.over(device)
    }

    /// Checks the options.
    pub(super) fn plan(&self, default_mode: &str) -> Result<Plan<'_>> {
        let mode = Mode::parse(self.mode.as_deref().unwrap_or(default_mode))?;
        let named = self.encoding.as_deref();
        let encoding = named.map(|name| encoding_for(name, mode.read && !mode.truncate));
        Ok(Plan {
            options: self,
            mode,
            encoding: encoding.transpose()?,
            path: None,
            is_empty: false,
        })
    }
}

/// Checked options, and what is known of the file that they are for.
pub(super) struct Plan<'a> {
    options: &'a Options,
    mode: Mode,
    encoding: Option<Encoding>,
    pub(super) path: Option<PathBuf>,
    is_empty: bool,
}

impl Plan<'_> {
    fn over(self, device: impl Device + 'static) -> Result<File> {
        let buffer = self.buffer(device)?;
        Ok(self.finish(buffer))
    }

    pub(super) fn buffer(&self, device: impl Device + 'static) -> io::Result<Buffer> {
        Buffer::new(Box::new(device), self.mode)
    }

    pub(super) fn finish(self, mut buffer: Buffer) -> File {
        let Self { options, mode, encoding, path, is_empty } = self;
        buffer.set_buffering(options.buffering, mode.write);
        if options.seek_in_append {
            buffer.unlock_from_end();
        }
        let mut choice = Choice::new(encoding, buffer.offset());
        if is_empty {
            choice = choice.of_empty_file();
        } else if mode.append {
            choice = choice.of_appended_file();
        }
        let mut text = Text::new(buffer, choice, options.limit);
        (text.newline, text.errors) = (options.newline, options.errors);
        File { text, mode, path, lanes: Lanes::default() }
    }
}
