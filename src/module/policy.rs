//! What a script may touch.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use crate::buffer::Quota;
use crate::device::{Ambient, Checked, FileSystem};
use crate::file::{Terms, ViewLimits};
use crate::{Error, File, Handle, Options, Result};

/// Limits on a script's files and processes, and its standard streams.
///
/// A refusal is an [`Io`](crate::ErrorKind::Io) error. Its [`io_kind`](Error::io_kind) is
/// `PermissionDenied`, unless a quota says otherwise.
///
/// Clones of a policy share its quotas. Each [`Host`](super::Host) that is given the policy starts
/// with fresh quotas of its own.
#[derive(Clone, Default)]
#[must_use]
pub struct Policy {
    root: Option<Arc<dyn FileSystem>>,
    read_only: bool,
    no_processes: bool,
    no_pipes: bool,
    isolates_streams: bool,
    terms: Terms,
    stdin: Stream,
    stdout: Stream,
    stderr: Stream,
}

/// One of the three standard streams.
#[derive(Clone, Default)]
struct Stream {
    /// The stream that the embedder supplied, to be used instead of the process's own.
    given: Option<Handle>,
    /// A private view of the stream, made on first use. Scripts get it when their settings and
    /// their `close` must not affect the stream's other users.
    view: Arc<OnceLock<Handle>>,
}

impl Stream {
    fn new(given: Option<Handle>) -> Self {
        Self { given, view: Arc::default() }
    }

    /// A stream with no view yet, whose next view will start from the current one's settings.
    fn renewed(&self) -> Self {
        Self::new(self.view.get().or(self.given.as_ref()).cloned())
    }
}

/// # Making a policy
impl Policy {
    /// No limits, and the streams of the process.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes paths relative to `folder`, and refuses any that is absolute or that leaves the folder
    /// by `..` or a symbolic link. Temporary files are made in it. This also forbids processes.
    ///
    /// Needs the feature `sandbox`.
    #[cfg(all(feature = "sandbox", any(unix, windows)))]
    pub fn with_root(self, folder: impl AsRef<Path>) -> Result<Self> {
        let root = crate::device::Root::new(folder.as_ref()).map_err(in_file(folder.as_ref()))?;
        Ok(Self { root: Some(Arc::new(root)), ..self }.with_new_views())
    }

    /// Gives scripts `files` instead of the real file system. As with a root folder, paths must be
    /// relative and cannot leave the top, and processes are forbidden.
    pub fn with_files(self, files: impl FileSystem + 'static) -> Self {
        Self { root: Some(Arc::new(Checked(files))), ..self }.with_new_views()
    }

    /// Forbids writing files, including temporary ones. It also forbids processes, which could
    /// write them. Pipes and the standard streams can still be written.
    pub fn read_only(self) -> Self {
        Self { read_only: true, ..self }.with_new_views()
    }

    /// Forbids starting processes.
    pub fn without_processes(self) -> Self {
        Self { no_processes: true, ..self }
    }

    /// Forbids pipes, including those to processes, because a script could wait on one for ever.
    pub fn without_pipes(self) -> Self {
        Self { no_pipes: true, ..self }
    }

    /// Lets scripts have at most `files` open at a time, counting pipe ends and temporary files but
    /// not the standard streams. One more fails with `QuotaExceeded`, and creates nothing.
    pub fn max_open(mut self, files: usize) -> Self {
        self.terms.max_open = Some(Quota::new("max_open", files as u64, "open files"));
        self
    }

    /// Lets scripts add at most `bytes` to files in all, holes and temporary files included. A
    /// write that would pass that fails at once with `QuotaExceeded`, and writes nothing.
    ///
    /// Overwriting existing bytes costs nothing, and truncating a file does not restore the quota.
    /// Pipes and the standard streams do not count.
    pub fn max_written(mut self, bytes: u64) -> Self {
        self.terms.max_written = Some(Quota::new("max_written", bytes, "bytes written"));
        self
    }

    /// Lets scripts create at most `files` in all, counting temporary files and folders. One more
    /// fails with `QuotaExceeded`. Overwriting a file costs nothing, and removing one does not
    /// restore the quota.
    pub fn max_created(mut self, files: u64) -> Self {
        self.terms.max_created = Some(Quota::new("max_created", files, "files created"));
        self
    }

    /// Lowers the [`limit`](Options::limit) of every file, pipe and standard input to `bytes`. A
    /// read of more fails with `FileTooLarge`, and consumes nothing.
    pub fn max_read(mut self, bytes: usize) -> Self {
        self.terms.max_read = Some(bytes);
        self.with_new_views()
    }

    /// Gives scripts this standard input.
    pub fn with_stdin(self, stream: impl Into<Handle>) -> Self {
        Self { stdin: Stream::new(Some(stream.into())), ..self }
    }

    /// Gives scripts this standard output.
    pub fn with_stdout(self, stream: impl Into<Handle>) -> Self {
        Self { stdout: Stream::new(Some(stream.into())), ..self }
    }

    /// Gives scripts this standard error.
    pub fn with_stderr(self, stream: impl Into<Handle>) -> Self {
        Self { stderr: Stream::new(Some(stream.into())), ..self }
    }

    /// Gives each host its own mode and encoding for the standard streams, and lets it close them
    /// only for itself. A confined policy does that already.
    pub fn isolate_streams(self) -> Self {
        Self { isolates_streams: true, ..self }
    }

    /// Arranges for new views of the standard streams after a limit has changed. A view that
    /// already exists would keep the old limits.
    fn with_new_views(self) -> Self {
        let [stdin, stdout, stderr] =
            [&self.stdin, &self.stdout, &self.stderr].map(Stream::renewed);
        Self { stdin, stdout, stderr, ..self }
    }

    /// A policy with the same limits, whose quotas, open files and stream views are shared with no
    /// other host.
    pub(super) fn for_new_host(self) -> Self {
        // If this policy came from a host, that host's scripts may have changed or closed its
        // views. The new host must not inherit that, so it starts from the streams that were given.
        let is_hosted = self.terms.owner.is_some();
        let [stdin, stdout, stderr] = [&self.stdin, &self.stdout, &self.stderr]
            .map(|old| if is_hosted { Stream::new(old.given.clone()) } else { old.renewed() });
        Self { terms: self.terms.for_new_owner(), stdin, stdout, stderr, ..self }
    }
}

/// # Acting for a script
impl Policy {
    /// Whether scripts are kept inside a root folder, or inside a [`FileSystem`] of the host's.
    pub fn has_root(&self) -> bool {
        self.root.is_some()
    }

    /// Whether access to files is limited, by a root or to reading.
    pub fn is_confined(&self) -> bool {
        self.has_root() || self.read_only
    }

    /// Whether a script may start a process. A confined policy never allows it, because the process
    /// would escape the limits on files.
    pub fn allows_processes(&self) -> bool {
        !self.no_processes && !self.is_confined()
    }

    /// The script's standard input.
    ///
    /// Under a confined policy, a script that closes one of the three streams or changes its
    /// settings affects neither the process nor any other host. It also cannot seek in a stream of
    /// the process, or truncate it.
    pub fn stdin(&self) -> Handle {
        self.stream(&self.stdin, crate::stdin, self.terms.max_read)
    }

    /// The script's standard output.
    pub fn stdout(&self) -> Handle {
        self.stream(&self.stdout, crate::stdout, None)
    }

    /// The script's standard error.
    pub fn stderr(&self) -> Handle {
        self.stream(&self.stderr, crate::stderr, None)
    }

    /// [`Options::open`], if the policy allows it.
    pub fn open(&self, options: &Options, path: impl AsRef<Path>) -> Result<File> {
        let path = path.as_ref();
        if self.read_only && options.opens_for_writing().map_err(in_file(path))? {
            self.check_writable().map_err(in_file(path))?;
        }
        // Look for a BOM now. The extra read is cheap beside the cost of an interpreter.
        let mut file = options.under(self.terms.clone()).open_in(self.files(), path)?;
        file.preview_bom();
        Ok(file)
    }

    /// [`Options::load`], if the policy allows it.
    pub fn load(&self, options: &Options, path: impl AsRef<Path>) -> Result<String> {
        options.under(self.terms.clone()).load_in(self.files(), path.as_ref())
    }

    /// [`Options::save`], if the policy allows it. Only the growth of the file counts towards
    /// [`max_written`](Self::max_written). `text` is bytes, as for [`Options::encode`].
    pub fn save(
        &self,
        options: &Options,
        path: impl AsRef<Path>,
        text: impl AsRef<[u8]>,
    ) -> Result<()> {
        let path = path.as_ref();
        self.check_writable().map_err(in_file(path))?;
        options.under(self.terms.clone()).save_bytes_in(self.files(), path, text.as_ref())
    }

    /// [`Options::tempfile`], if the policy allows it. In a root, the name is relative to it.
    pub fn tempfile(&self, options: &Options, named: bool) -> Result<File> {
        self.check_writable()?;
        options.under(self.terms.clone()).tempfile_in(&*self.files(), named)
    }

    /// [`pipe`](crate::pipe), if the policy allows it.
    pub fn pipe(&self) -> Result<(File, File)> {
        self.for_pipe(&Options::new())?.pipe()
    }

    /// [`Options::popen`], if the policy allows it. Every [`Handle`] is flushed first, so that the
    /// child sees what the script has written.
    pub fn popen(&self, options: &Options, command: Command) -> Result<(File, Child)> {
        if !self.allows_processes() {
            return Err(Error::io(ErrorKind::PermissionDenied, "the host allows no processes"));
        }
        let options = self.for_pipe(options)?;
        Handle::flush_all();
        options.popen(command)
    }

    /// Makes a folder and its missing parents, if the policy allows it.
    pub fn create_folders(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.check_writable().map_err(in_file(path))?;
        self.terms.create_folders(&*self.files(), path).map_err(in_file(path))
    }

    /// Whether `path` is a folder that the policy lets a script see.
    pub fn is_folder(&self, path: impl AsRef<Path>) -> bool {
        self.files().is_folder(path.as_ref())
    }

    pub(super) fn close_all(&self) -> Result<()> {
        let closed = self.terms.owner.as_deref().map_or(Ok(()), Handle::close_all);
        let flushed = [self.stdout(), self.stderr()].map(|stream| {
            let mut file = stream.lock();
            if file.canwrite() { file.flush() } else { Ok(()) }
        });
        flushed.into_iter().fold(closed, Result::and)
    }

    /// The handle that scripts get for `stream`: the shared one, or a private view if the policy
    /// isolates or limits it.
    fn stream(
        &self,
        stream: &Stream,
        of_process: fn() -> Handle,
        max_read: Option<usize>,
    ) -> Handle {
        let shared = stream.given.clone().unwrap_or_else(of_process);
        let limits = ViewLimits { max_read, is_confined: self.is_confined() };
        if !self.isolates_streams && limits == ViewLimits::default() {
            return shared;
        }
        stream.view.get_or_init(|| shared.new_view(limits)).clone()
    }

    /// `options` with the limits that apply to a pipe, or an error if pipes are forbidden.
    fn for_pipe(&self, options: &Options) -> Result<Options> {
        if self.no_pipes {
            return Err(Error::io(ErrorKind::PermissionDenied, "the host allows no pipes"));
        }
        // Bytes written to a pipe take no disk space, so they do not count towards `max_written`.
        Ok(options.under(Terms { max_written: None, ..self.terms.clone() }))
    }

    fn files(&self) -> Arc<dyn FileSystem> {
        self.root.clone().unwrap_or_else(|| Arc::new(Ambient))
    }

    fn check_writable(&self) -> io::Result<()> {
        if self.read_only {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "the host allows only reading",
            ));
        }
        Ok(())
    }
}

/// A function for `map_err` that adds `path` to the error.
fn in_file<E: Into<Error>>(path: &Path) -> impl Fn(E) -> Error {
    move |error| error.into().in_file(Some(path))
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy")
            .field("has_root", &self.has_root())
            .field("read_only", &self.read_only)
            .field("allows_processes", &self.allows_processes())
            .field("allows_pipes", &!self.no_pipes)
            .field("terms", &self.terms)
            .finish_non_exhaustive()
    }
}
