//! The ways to get a file. [`Options`] are first checked, which gives a [`Plan`], and the plan then
//! makes the file. So a mistake in the options is found before a file is created or emptied.

use std::fs;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::Arc;

use super::file::File;
use super::layers::Layers;
use super::origin::{Origin, Terms};
use crate::buffer::records::ReadRules;
use crate::buffer::{BufferOver, Buffering, Quota};
use crate::detect::Hints;
use crate::device::{
    Ambient, Backend, Borrowed, Device, FileSystem, Mode, Owned, ReadDevice, ReadSeekDevice,
    SystemFile, WriteDevice, platform,
};
use crate::encoding::{Encoding, Errors};
use crate::lines::Newline;
use crate::stream::Request;
use crate::text::{Format, TextLayer, TextState};
use crate::{Error, Result};

const DEFAULT_LIMIT: usize = 1 << 30;

/// Opens a file with the default [`Options`] and the given [mode](Options::mode).
pub fn open(path: impl AsRef<Path>, mode: &str) -> Result<File> {
    Options::new().mode(mode).open(path)
}

/// Makes a pipe, and returns its reading and writing ends. Both are binary and unbuffered.
pub fn pipe() -> Result<(File, File)> {
    Options::new().pipe()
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
    pub(super) encoding: Option<String>,
    prefer: Vec<String>,
    candidates: Vec<String>,
    assumes_text: bool,
    pub(super) settings: Settings,
    pub(super) terms: Terms,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults: to read UTF-8 strictly, with newlines translated.
    pub fn new() -> Self {
        let settings = Settings {
            buffering: Buffering::default(),
            newline: Newline::default(),
            errors: Errors::default(),
            rules: ReadRules { limit: DEFAULT_LIMIT, follow: false },
            seek_in_append: false,
            bom: false,
        };
        let (prefer, candidates, terms) = Default::default();
        Self {
            mode: None,
            encoding: None,
            prefer,
            candidates,
            assumes_text: false,
            settings,
            terms,
        }
    }

    /// Sets the mode: `r` (read), `w` (create or empty, and write) or `a` (create or keep, and
    /// write at the end), then in any order `+` (read and write), `b` (binary) and `x` (fail if
    /// the file exists).
    pub fn mode(self, mode: &str) -> Self {
        Self { mode: Some(mode.to_owned()), ..self }
    }

    /// Sets the [`Encoding`], which may be given by any of its names. Without one,
    /// a file is UTF-8 unless it has a UTF-16 or UTF-32 BOM.
    pub fn encoding(mut self, encoding: impl AsRef<str>) -> Self {
        (self.encoding, self.settings.bom) = (Some(encoding.as_ref().to_owned()), false);
        self
    }

    /// Lists encodings that `auto` prefers. If one of them is plausible, `auto` takes it and does
    /// not count that as a guess. Text that is clearly in another encoding is still read as that.
    ///
    /// Setting this or [`candidates`](Self::candidates) makes `auto` the default encoding.
    pub fn prefer(self, encodings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { prefer: encodings.into_iter().map(|name| name.as_ref().into()).collect(), ..self }
    }

    /// Lists the only legacy encodings that `auto` tries. An empty list sets no limit.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// let options = Options::new().candidates(["cp1250"]);
    /// assert_eq!(options.decode(b"x\xE8")?, "xč");
    /// assert_eq!(options.decode(b"x\xC3\xA8")?, "xè");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn candidates(self, encodings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let candidates = encodings.into_iter().map(|name| name.as_ref().into()).collect();
        Self { candidates, ..self }
    }

    /// Makes `auto` read the file as text, even if it looks like binary data.
    pub fn assume_text(self, assumes_text: bool) -> Self {
        Self { assumes_text, ..self }
    }

    /// Sets the encoding, the BOM and the line end to those of another file. [`Newline::Keep`]
    /// stays if it has been set, since text that was read that way has its line ends already.
    pub fn format(self, format: Format) -> Self {
        let keeps = self.settings.newline == Newline::Keep;
        let newline = if keeps { Newline::Keep } else { format.newline() };
        let mut options = self.encoding(format.encoding()).newline(newline);
        options.settings.bom = format.bom();
        options
    }

    /// Sets the buffering.
    pub fn buffering(mut self, buffering: Buffering) -> Self {
        self.settings.buffering = buffering;
        self
    }

    /// Sets how line ends are translated.
    pub fn newline(mut self, newline: Newline) -> Self {
        self.settings.newline = newline;
        self
    }

    /// Sets what happens to bytes that cannot be decoded and text that cannot be encoded.
    pub fn errors(mut self, errors: Errors) -> Self {
        self.settings.errors = errors;
        self
    }

    /// Sets the most bytes that one read may return. The default is 1 GiB.
    pub fn limit(mut self, bytes: usize) -> Self {
        self.settings.rules.limit = bytes;
        self
    }

    /// Reads a file that is still being written, as `tail -f` does. Whatever is unfinished at the
    /// end of the file is held back, as if it had not arrived yet: part of a character, a final CR
    /// that an LF may follow and, for the calls that read a line or a record, one that lacks its
    /// end.
    ///
    /// ```
    /// use uncil_io::{Memory, Options};
    ///
    /// let log = Memory::new();
    /// let mut writer = Options::new().mode("a").wrap(log.clone())?;
    /// let mut follower = Options::new().follow(true).wrap(log)?;
    /// writer.write("disk fu").and_then(|_| writer.flush())?;
    /// assert_eq!(follower.readline_str()?, None);
    /// writer.writeline("ll").and_then(|_| writer.flush())?;
    /// assert_eq!(follower.readline_str()?, Some("disk full\n"));
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn follow(mut self, follow: bool) -> Self {
        self.settings.rules.follow = follow;
        self
    }

    /// Lets a seek move the position in mode `a`, as in C. Writes still go to the end.
    pub fn seek_in_append(mut self, allowed: bool) -> Self {
        self.settings.seek_in_append = allowed;
        self
    }

    /// Opens the file at `path`. The default mode is `r`.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<File> {
        self.open_in(Arc::new(Ambient), path.as_ref())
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

    /// Makes a file over `device`, starting at the device's current offset. The mode, `r` by
    /// default, only says which calls are allowed; it creates and empties nothing.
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
        self.plan_to_read()?.over(ReadDevice(reader))
    }

    /// [`wrap`](Self::wrap) for a reader that can seek, such as a `Cursor`.
    pub fn wrap_seekable(&self, reader: impl Read + Seek + Send + 'static) -> Result<File> {
        self.plan_to_read()?.over(ReadSeekDevice(reader))
    }

    /// [`wrap`](Self::wrap) for any writer. The default mode is `w`.
    pub fn wrap_writer(&self, writer: impl Write + Send + 'static) -> Result<File> {
        self.plan_to_write()?.over(WriteDevice(writer))
    }

    /// [`wrap_reader`](Self::wrap_reader) for a reader that borrows or is not `Send`, such as a
    /// `&[u8]` or `std::io::stdin().lock()`.
    pub fn reader<'a>(&self, reader: impl Read + 'a) -> Result<File<Borrowed<'a>>> {
        self.plan_to_read()?.over_backend(Borrowed::reader(reader))
    }

    /// [`wrap_seekable`](Self::wrap_seekable) for a reader that borrows or is not `Send`.
    pub fn seekable_reader<'a>(&self, reader: impl Read + Seek + 'a) -> Result<File<Borrowed<'a>>> {
        self.plan_to_read()?.over_backend(Borrowed::seekable_reader(reader))
    }

    /// [`wrap_writer`](Self::wrap_writer) for a writer that borrows or is not `Send`, such as a
    /// `&mut Vec<u8>`. The borrow ends when the file is dropped.
    pub fn writer<'a>(&self, writer: impl Write + 'a) -> Result<File<Borrowed<'a>>> {
        self.plan_to_write()?.over_backend(Borrowed::writer(writer))
    }

    /// The encoding and the error policy, which are the options that apply to text in memory.
    pub(crate) fn for_conversion(&self) -> Result<(Option<Encoding>, Errors)> {
        let Settings { newline, rules, errors, .. } = self.settings;
        if !matches!(newline, Newline::Native | Newline::Keep) || rules.follow {
            return Err(Error::value("the options newline and follow apply only to a file"));
        }
        Ok((self.encoding.as_deref().map(str::parse).transpose()?, errors))
    }

    pub(crate) fn hints(&self) -> Result<Hints> {
        let parse = |name: &String| {
            let named = Some(name.parse()?).filter(|&named| named != Encoding::AUTO);
            named.ok_or_else(|| Error::value("auto cannot be a hint; name an encoding"))
        };
        let parse_all = |names: &[String]| names.iter().map(parse).collect::<Result<_>>();
        let (prefer, candidates) = (parse_all(&self.prefer)?, parse_all(&self.candidates)?);
        Ok(Hints { prefer, candidates, is_text: self.assumes_text })
    }

    /// These options, with the quotas of a host's `terms` added.
    pub(crate) fn under(&self, terms: Terms) -> Self {
        let limit = self.settings.rules.limit.min(terms.max_read.unwrap_or(usize::MAX));
        Self { terms, ..self.clone() }.limit(limit)
    }

    pub(crate) fn pipe(self) -> Result<(File, File)> {
        let options = self.buffering(Buffering::Size(0));
        let (reading, writing) = (options.plan("rb")?, options.plan("wb")?);
        let (reader, writer) = platform::pipe()?;
        let (reader, writer) = (SystemFile::new(reader, true), SystemFile::new(writer, false));
        Ok((reading.over(reader)?, writing.over(writer)?))
    }

    pub(crate) fn opens_for_writing(&self) -> Result<bool> {
        Ok(self.plan("r")?.mode.write)
    }

    pub(crate) fn open_in(&self, files: Arc<dyn FileSystem>, path: &Path) -> Result<File> {
        let open = || {
            let mut plan = self.plan("r")?;
            let device = self.terms.open(&*files, path, plan.mode)?;
            (plan.path, plan.is_empty) = (Some(path.to_owned()), plan.mode.truncate);
            plan.origin.files = Some(files);
            plan.over_backend(Owned::from_box(device))
        };
        open().map_err(|error| error.in_file(Some(path)))
    }

    pub(crate) fn tempfile_in(&self, files: &dyn FileSystem, named: bool) -> Result<File> {
        let plan = self.plan("w+b")?;
        let create = || files.temporary(named, plan.mode);
        let (device, path) = Quota::spend(self.terms.max_created.as_deref(), 1, create)?;
        Plan { path, is_empty: true, ..plan }.over_backend(Owned::from_box(device))
    }

    /// Checks the options, and counts the file as open before anything is created.
    pub(super) fn plan(&self, default_mode: &str) -> Result<Plan> {
        let mode = Mode::parse(self.mode.as_deref().unwrap_or(default_mode))?;
        let encoding = self.encoding.as_deref().map(|name| encoding_for(name, !mode.truncate));
        let (settings, hints) = (self.settings, self.hints()?);
        let by_hints = (hints.names_any() && !mode.truncate).then_some(Encoding::AUTO);
        let encoding = encoding.transpose()?.or(by_hints);
        let origin = Origin::claim(&self.terms)?;
        Ok(Plan { settings, mode, encoding, hints, path: None, is_empty: false, origin })
    }

    fn plan_to_read(&self) -> Result<Plan> {
        let plan = Some(self.plan("r")?).filter(|plan| !plan.mode.write);
        plan.ok_or_else(|| Error::value("a reader cannot be written to; use mode r"))
    }

    fn plan_to_write(&self) -> Result<Plan> {
        let plan = Some(self.plan("w")?).filter(|plan| !plan.mode.read);
        plan.ok_or_else(|| Error::value("a writer cannot be read from; use mode w"))
    }
}

/// The options that need no check.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub(super) buffering: Buffering,
    pub(super) newline: Newline,
    pub(super) errors: Errors,
    pub(super) rules: ReadRules,
    pub(super) seek_in_append: bool,
    /// An encoding such as `utf16be` is to write its BOM.
    pub(super) bom: bool,
}

/// Checked options, and what is known of the file that they are for.
pub(super) struct Plan {
    pub(super) settings: Settings,
    pub(super) mode: Mode,
    pub(super) encoding: Option<Encoding>,
    pub(super) hints: Hints,
    pub(super) path: Option<PathBuf>,
    /// The file has just been created or emptied, so it has no BOM to look for.
    pub(super) is_empty: bool,
    pub(super) origin: Origin,
}

impl Plan {
    /// Makes the file, over a device that it owns.
    pub(super) fn over(self, device: impl Device + 'static) -> Result<File> {
        self.over_backend(Owned::new(device))
    }

    pub(super) fn over_backend<D: Backend>(self, backend: D) -> Result<File<D>> {
        let buffer = BufferOver::new(backend, self.mode)?;
        if let Some(encoding) = self.encoding {
            check_auto(encoding, self.mode.read || buffer.is_seekable())?;
        }
        let mut file = self.over_buffer(buffer);
        // Skip the early look for a BOM in a file that is only read, to save system calls.
        if file.canwrite() {
            file.preview_bom();
        }
        Ok(file)
    }

    pub(super) fn over_buffer<D: Backend>(self, mut buffer: BufferOver<D>) -> File<D> {
        let Self { settings, mode, encoding, hints, path, is_empty, origin } = self;
        buffer.charge_to(origin.terms.max_written.clone());
        buffer.set_buffering(settings.buffering);
        if settings.seek_in_append {
            buffer.unlock_from_end();
        }
        let request = Request { encoding, bom: settings.bom, hints };
        let state = TextState::new(request, settings.newline, settings.errors, is_empty, &buffer);
        let layers = Layers::new(mode, TextLayer::new(state, settings.rules), buffer);
        File { layers, path, origin, failed_seek: None }
    }
}

/// The encoding called `name`. It is an error if that is `auto` and the file has no text to judge.
pub(super) fn encoding_for(name: &str, has_text: bool) -> Result<Encoding> {
    let encoding = name.parse()?;
    check_auto(encoding, has_text).map(|()| encoding)
}

fn check_auto(encoding: Encoding, has_text: bool) -> Result<()> {
    if encoding == Encoding::AUTO && !has_text {
        return Err(Error::auto_cannot_write());
    }
    Ok(())
}
