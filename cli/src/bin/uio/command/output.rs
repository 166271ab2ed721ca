//! Where `uio cat` writes: a stream, or a file that is replaced only on success.

use std::path::{self, Path, PathBuf};
use std::{fs, io};

use uncil_io::replace::{NewFile, Stamp};
use uncil_io::{Encoding, Handle, Options, Result};

use crate::interrupt;
use crate::system::{self, Special};
use crate::tree::STDIN;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) struct Output {
    pub(super) file: Handle,
    pub(super) name: PathBuf,
    destination: Destination,
}

enum Destination {
    /// The output is written directly. The handle identifies its file, to compare with the inputs.
    Stream(Option<same_file::Handle>),
    /// The output goes to `replacement`, which takes the place of `target` only on commit. If the
    /// target is also an input, `as_input` is its stamp from before it was read.
    File { replacement: NewFile, target: PathBuf, as_input: Option<Stamp> },
}

impl Output {
    pub(super) fn standard() -> Self {
        let destination = Destination::Stream(same_file::Handle::stdout().ok());
        Self { file: uncil_io::stdout(), name: "<stdout>".into(), destination }
    }

    /// Opens the output `name`. A read-only file is refused, unless it is one of `inputs` and so is
    /// being converted in place.
    pub(super) fn open(name: &Path, inputs: &[PathBuf]) -> Result<Self> {
        // Follow symbolic links, so that the file behind a link is replaced and the link stays.
        let mut target = name.to_owned();
        for _ in 0..MOST_LINKS {
            match system::special(&target)? {
                Some(Special::StandardOutput) => return Ok(Self::standard()),
                Some(Special::Stream(file)) => return Self::stream(name, file),
                None => {}
            }
            let Ok(link) = fs::read_link(&target) else { break };
            target.set_file_name(link);
        }
        match target.metadata() {
            // A device or a FIFO cannot be replaced, and has no contents to lose.
            Ok(found) if !found.is_file() => {
                Self::stream(name, fs::File::options().write(true).open(target)?)
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound || names_a_folder(&target) => {
                Err(error.into())
            }
            Ok(_) if system::is_read_only(&target) && !is_among(&target, inputs) => {
                Err(io::Error::new(io::ErrorKind::PermissionDenied, "is read-only").into())
            }
            _ => {
                interrupt::clear_up_first()?;
                let replacement = NewFile::begin(&target)?;
                let file = replacement.file().try_clone()?;
                Self::over(file, name, Destination::File { replacement, target, as_input: None })
            }
        }
    }

    fn stream(name: &Path, file: fs::File) -> Result<Self> {
        let behind = same_file::Handle::from_file(file.try_clone()?).ok();
        Self::over(file, name, Destination::Stream(behind))
    }

    fn over(file: fs::File, name: &Path, destination: Destination) -> Result<Self> {
        let file = Options::new().mode("w").wrap_file(file)?.into();
        Ok(Self { file, name: name.into(), destination })
    }

    /// Whether reading `input` would never end, because the output adds to it.
    pub(super) fn adds_to(&self, input: &same_file::Handle) -> bool {
        matches!(&self.destination, Destination::Stream(Some(output)) if output == input)
    }

    /// Whether `input` is the file to be replaced. If so, this stamps it, and the commit fails
    /// should another program change it in the meantime.
    pub(super) fn claims(&mut self, input: &same_file::Handle) -> bool {
        let Destination::File { target, as_input, .. } = &mut self.destination else {
            return false;
        };
        let (Ok(input), Ok(target)) = (Stamp::of(input.as_file()), Stamp::of_path(target)) else {
            return false;
        };
        if input.is_same_file(&target) {
            as_input.get_or_insert(input);
        }
        input.is_same_file(&target)
    }

    /// Closes the output and, if it is a file, puts it in place. `encoding` is that of the text
    /// that was written.
    pub(super) fn commit(self, encoding: Encoding) -> Result<()> {
        self.file.lock().close()?;
        let Destination::File { replacement, target, as_input } = self.destination else {
            return Ok(());
        };
        replacement.seal(|name| name.parse().ok() == Some(encoding))?;
        replacement.sync()?;
        // Ctrl-C may also have ended the program that was piping the input. The output would then
        // be incomplete, and must not replace the target.
        if interrupt::is_pending() {
            return Err(io::Error::from(io::ErrorKind::Interrupted).into());
        }
        replacement.commit(as_input.as_ref())?;
        NewFile::sync_name(&target);
        Ok(())
    }
}

fn is_among(file: &Path, inputs: &[PathBuf]) -> bool {
    let Ok(file) = Stamp::of_path(file) else { return false };
    let stamp = |input: &PathBuf| match input.as_os_str() == STDIN {
        true => Stamp::of(same_file::Handle::stdin()?.as_file()),
        false => Stamp::of_path(&fs::canonicalize(input)?),
    };
    inputs.iter().flat_map(stamp).any(|input| input.is_same_file(&file))
}

/// Whether `path` can only be a folder, as `a/` and `a/.` can. This looks at the text, since `Path`
/// takes both for `a`.
fn names_a_folder(path: &Path) -> bool {
    let path = path.to_string_lossy();
    matches!(path.rsplit(path::is_separator).next(), Some("" | "." | ".."))
}
