//! A folder that no path can leave.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use cap_std::fs::{Dir, OpenOptions};

use super::folder::{FileType, Folder};
use super::mode::Mode;
use super::platform;
use super::system_file::SystemFile;

pub(crate) struct Root(Arc<Dir>);

impl Root {
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        Ok(Self(Arc::new(Dir::open_ambient_dir(path, cap_std::ambient_authority())?)))
    }
}

/// `cap-std` keeps names inside the folder. This refuses what is not made of names.
fn plain(path: &Path) -> io::Result<&Path> {
    let refusal = "a path in a root must be relative, and name no drive or device";
    let checked = platform::is_plain_path(path).then_some(path);
    checked.ok_or_else(|| io::Error::new(io::ErrorKind::PermissionDenied, refusal))
}

impl Folder for Root {
    fn open_as(&self, path: &Path, mode: Mode) -> io::Result<fs::File> {
        let mut options = OpenOptions::new();
        options.read(mode.read).write(mode.write).append(mode.append).truncate(mode.truncate);
        options.create(mode.creates()).create_new(mode.exclusive);
        Ok(self.0.open_with(plain(path)?, &options)?.into_std())
    }

    fn file_type(&self, path: &Path) -> io::Result<FileType> {
        self.0.metadata(plain(path)?).map(|found| FileType::new(found.is_file(), found.is_dir()))
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        self.0.create_dir_all(plain(path)?)
    }

    // `tempfile` works on paths, which would reach the root by a way that is not confined.
    fn temporary(&self, named: bool, append: bool) -> io::Result<(SystemFile, Option<PathBuf>)> {
        let name = PathBuf::from(format!(".tmp{:016x}", RandomState::new().hash_one(())));
        let mut options = OpenOptions::new();
        options.read(true).write(true).append(append).create_new(true);
        #[cfg(unix)]
        cap_std::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = self.0.open_with(&name, &options)?.into_std();
        if !named {
            self.0.remove_file(&name)?;
            return Ok((SystemFile::new(file, true), None));
        }
        let (folder, doomed) = (Arc::clone(&self.0), name.clone());
        Ok((SystemFile::temporary(file, move || folder.remove_file(doomed)), Some(name)))
    }
}
