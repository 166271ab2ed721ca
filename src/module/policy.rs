//! What a script may touch.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::Arc;
use std::{fmt, io};

use crate::device::{Ambient, FileType, Folder};
use crate::{Error, File, Handle, Options, Result};

/// Limits on a script's files and processes, and its standard streams.
///
/// A refusal is an [`Io`](crate::ErrorKind::Io) error whose [`io_kind`](Error::io_kind) is
/// `PermissionDenied`.
#[derive(Clone, Default)]
#[must_use]
pub struct Policy {
    root: Option<Arc<dyn Folder>>,
    read_only: bool,
    no_processes: bool,
    stdin: Option<Handle>,
    stdout: Option<Handle>,
    stderr: Option<Handle>,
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
        Ok(Self { root: Some(Arc::new(root)), ..self })
    }

    /// Forbids writing files, temporary ones too, and so also processes. Pipes and the standard
    /// streams can still be written.
    pub fn read_only(self) -> Self {
        Self { read_only: true, ..self }
    }

    /// Forbids starting processes.
    pub fn without_processes(self) -> Self {
        Self { no_processes: true, ..self }
    }

    /// Gives scripts this standard input.
    pub fn with_stdin(self, stream: impl Into<Handle>) -> Self {
        Self { stdin: Some(stream.into()), ..self }
    }

    /// Gives scripts this standard output.
    pub fn with_stdout(self, stream: impl Into<Handle>) -> Self {
        Self { stdout: Some(stream.into()), ..self }
    }

    /// Gives scripts this standard error.
    pub fn with_stderr(self, stream: impl Into<Handle>) -> Self {
        Self { stderr: Some(stream.into()), ..self }
    }
}

/// # Acting for a script
impl Policy {
    /// Whether paths are relative to a root.
    pub fn has_root(&self) -> bool {
        self.root.is_some()
    }

    /// Whether access to files is limited, by a root or to reading.
    pub fn is_confined(&self) -> bool {
        self.has_root() || self.read_only
    }

    /// Whether a script may start a process, which no limit on files would bind.
    pub fn allows_processes(&self) -> bool {
        !self.no_processes && !self.is_confined()
    }

    /// The script's standard input.
    pub fn stdin(&self) -> Handle {
        self.stdin.clone().unwrap_or_else(crate::stdin)
    }

    /// The script's standard output.
    pub fn stdout(&self) -> Handle {
        self.stdout.clone().unwrap_or_else(crate::stdout)
    }

    /// The script's standard error.
    pub fn stderr(&self) -> Handle {
        self.stderr.clone().unwrap_or_else(crate::stderr)
    }

    /// [`Options::open`], if the policy allows it.
    pub fn open(&self, options: &Options, path: impl AsRef<Path>) -> Result<File> {
        let path = path.as_ref();
        if self.read_only && options.opens_for_writing().map_err(in_file(path))? {
            self.check_writable().map_err(in_file(path))?;
        }
        // Beside the cost of an interpreter, one more look at the file is nothing.
        let mut file = options.open_in(self.folder(), path)?;
        file.preview_bom();
        Ok(file)
    }

    /// [`Options::tempfile`], if the policy allows it. In a root, the name is relative to it.
    pub fn tempfile(&self, options: &Options, named: bool) -> Result<File> {
        self.check_writable()?;
        options.tempfile_in(self.folder(), named)
    }

    /// [`Options::popen`], if the policy allows it. Every [`Handle`] is flushed first, so that the
    /// child sees what the script has written.
    pub fn popen(&self, options: &Options, command: Command) -> Result<(File, Child)> {
        if !self.allows_processes() {
            return Err(Error::io(ErrorKind::PermissionDenied, "the host allows no processes"));
        }
        Handle::flush_all();
        options.popen(command)
    }

    /// Makes a folder and its missing parents, if the policy allows it.
    pub fn create_folders(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.check_writable()
            .and_then(|()| self.folder().create_folders(path))
            .map_err(in_file(path))
    }

    /// Whether `path` is a folder that the policy lets a script see.
    pub fn is_folder(&self, path: impl AsRef<Path>) -> bool {
        matches!(self.folder().file_type(path.as_ref()), Ok(FileType::Folder))
    }

    fn folder(&self) -> &dyn Folder {
        self.root.as_deref().unwrap_or(&Ambient)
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

fn in_file<E: Into<Error>>(path: &Path) -> impl Fn(E) -> Error {
    move |error| error.into().in_file(Some(path))
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Policy")
            .field("has_root", &self.has_root())
            .field("read_only", &self.read_only)
            .field("allows_processes", &self.allows_processes())
            .finish_non_exhaustive()
    }
}
