//! A folder that no path can leave.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::{Dir, OpenOptions};

use super::device::Device;
use super::file_system::{FileSystem, Mode, random_name, require_plain};
use super::system_file::{SystemFile, open_readable_if_possible};

/// The real files below one folder. No path can leave the folder, by `..` or by a symbolic link.
pub(crate) struct Root {
    folder: Arc<Dir>,
    #[cfg_attr(not(feature = "replace"), allow(dead_code))]
    path: PathBuf,
}

impl Root {
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        let folder = Dir::open_ambient_dir(path, cap_std::ambient_authority())?.into();
        Ok(Self { folder, path: std::path::absolute(path)? })
    }
}

// `cap-std` keeps paths inside the folder. `require_plain` first refuses absolute paths, and the
// names that Windows takes for drives and devices.
impl FileSystem for Root {
    fn open(&self, path: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
        let path = require_plain(path)?;
        open_readable_if_possible(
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
                Ok(self.folder.open_with(path, &options)?.into_std())
            },
        )
    }

    // Replacing a file needs calls on paths that `cap-std` lacks. So `cap-std` only finds the
    // folder that the file is in. Those calls then get a path to that folder, and a file name that
    // is not a symbolic link.
    #[cfg(feature = "replace")]
    fn replace(&self, path: &Path) -> io::Result<super::file_system::Commit<'_>> {
        use super::replace::target::{Target, follow_links};
        let path = follow_links(require_plain(path)?, |link| self.folder.read_link(link))?;
        let inside = self.folder.canonicalize(require_plain(&path)?.with_file_name("."))?;
        let folder = self.folder.open_dir(&inside)?;
        let outside = path_of_descriptor(&folder).unwrap_or_else(|| self.path.join(inside));
        let target = Target::at(outside.join(path.file_name().unwrap_or_default()))?;
        Ok(Box::new(move |bytes| {
            let _still_open = folder;
            target.write(bytes)
        }))
    }

    fn is_folder(&self, path: &Path) -> bool {
        require_plain(path).is_ok_and(|path| self.folder.is_dir(path))
    }

    fn is_special(&self, path: &Path) -> bool {
        require_plain(path)
            .and_then(|path| self.folder.metadata(path))
            .is_ok_and(|it| !it.is_file())
    }

    fn create_folders(&self, path: &Path) -> io::Result<()> {
        self.folder.create_dir_all(require_plain(path)?)
    }

    // The crate `tempfile` is not used, because it works on ordinary paths, which are not confined.
    fn temporary(&self, named: bool, mode: Mode) -> io::Result<(Box<dyn Device>, Option<PathBuf>)> {
        let name = random_name();
        let mut options = OpenOptions::new();
        options.read(true).write(true).append(mode.append).create_new(true);
        #[cfg(unix)]
        cap_std::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = self.folder.open_with(&name, &options)?.into_std();
        if !named {
            self.folder.remove_file(&name)?;
            return Ok((Box::new(SystemFile::new(file, true)), None));
        }
        let (folder, doomed) = (Arc::clone(&self.folder), name.clone());
        Ok((Box::new(SystemFile::temporary(file, move || folder.remove_file(doomed))), Some(name)))
    }
}

/// A path that leads to the open `folder`, even if another program moves it or one above it.
#[cfg(feature = "replace")]
fn path_of_descriptor(folder: &Dir) -> Option<PathBuf> {
    #[cfg(unix)]
    let number = Some(std::os::fd::AsRawFd::as_raw_fd(folder));
    #[cfg(not(unix))]
    let (number, _) = (None::<i32>, folder);
    Some(PathBuf::from(format!("/proc/self/fd/{}", number?))).filter(|path| path.is_dir())
}
