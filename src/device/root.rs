//! A folder that no path can leave.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::{Dir, OpenOptions};

use super::ambient::open_to_look_back;
use super::device::Device;
use super::file_system::{FileSystem, plain, random_name};
use super::mode::Mode;
use super::system_file::SystemFile;

pub(crate) struct Root(Arc<Dir>);

impl Root {
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        Ok(Self(Arc::new(Dir::open_ambient_dir(path, cap_std::ambient_authority())?)))
    }
}

// `cap-std` keeps names inside the folder, and `plain` refuses what is not made of names.
impl FileSystem for Root {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        let path = plain(path)?;
        open_to_look_back(
            mode,
            || self.is_special(path),
            |mode| {
                let mut options = OpenOptions::new();
                options
                    .read(mode.read)
                    .write(mode.write)
                    .append(mode.append)
                    .truncate(mode.truncate);
                options.create(mode.create).create_new(mode.exclusive);
                Ok(self.0.open_with(path, &options)?.into_std())
            },
        )
    }

    fn is_folder(&self, path: &Path) -> bool {
        plain(path).is_ok_and(|path| self.0.is_dir(path))
    }

    fn is_special(&self, path: &Path) -> bool {
        plain(path).and_then(|path| self.0.metadata(path)).is_ok_and(|it| !it.is_file())
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        self.0.create_dir_all(plain(path)?)
    }

    // `tempfile` works on paths, which would reach the root by a way that is not confined.
    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        let name = random_name();
        let mut options = OpenOptions::new();
        options.read(true).write(true).append(mode.append).create_new(true);
        #[cfg(unix)]
        cap_std::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = self.0.open_with(&name, &options)?.into_std();
        if !named {
            self.0.remove_file(&name)?;
            return Ok((Box::new(SystemFile::new(file, true)), None));
        }
        let (folder, doomed) = (Arc::clone(&self.0), name.clone());
        Ok((Box::new(SystemFile::temporary(file, move || folder.remove_file(doomed))), Some(name)))
    }
}
