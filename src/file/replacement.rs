//! A file that takes the place of another when it is finished.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use super::file::File;
use super::options::{Options, Plan};
use crate::device::SystemFile;
use crate::device::replace::{NewFile, Target};
use crate::encoding::Encoding;
use crate::{Error, Result};

impl Options {
    /// Starts a new version of the file at `path`, which need not exist. The mode is `w`, or `wb`
    /// if that has been set. Needs the feature `replace`.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = &folder.path().join("names.txt");
    /// std::fs::write(path, b"\xFF\xFEa\0\r\0\n\0")?;
    /// let mut old = Options::new().encoding("auto").open(path)?;
    /// let mut new = Options::new().format(old.format()?).replace(path)?;
    /// while let Some(line) = old.readline_str()? {
    ///     new.write(&line.to_uppercase())?;
    /// }
    /// old.close()?;
    /// new.commit()?;
    /// assert_eq!(std::fs::read(path)?, b"\xFF\xFEA\0\r\0\n\0");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn replace(&self, path: impl AsRef<Path>) -> Result<Replacement> {
        let path = path.as_ref();
        let begin = || {
            let plan = self.plan("w")?;
            if plan.mode.read || !plan.mode.truncate || plan.mode.exclusive {
                return Err(Error::value("a replacement is a new file; use mode w or wb"));
            }
            let target = Target::behind(path)?;
            let new = target.begin()?;
            let device = SystemFile::new(new.file().try_clone()?, false);
            let file = Plan { path: Some(path.into()), is_empty: true, ..plan }.over(device)?;
            Ok(Replacement { file, new, target })
        };
        begin().map_err(|error| error.in_file(Some(path)))
    }
}

/// A [`File`] that [replaces](crate#replacing-a-file) another at its [`commit`](Self::commit); see
/// [`Options::replace`]. If it is dropped instead, the old file stays and the new one is removed.
#[must_use = "nothing is replaced until `commit`"]
pub struct Replacement {
    file: File,
    new: NewFile,
    target: Target,
}

impl Replacement {
    /// Closes the file, waits until it is on the disk, and swaps it in. This fails, and leaves the
    /// old file in place, if the old file has changed since [`Options::replace`] or has a writer.
    pub fn commit(self) -> Result<()> {
        let Self { mut file, new, target } = self;
        // Refuse a file that the caller has closed: that close may have failed and lost some text.
        file.check_open()?;
        let (is_binary, encoding) = (file.getbinary(), file.getencoding().parse::<Encoding>()?);
        file.close()?;
        let is_right = |name: &str| is_binary || name.parse().ok() == Some(encoding);
        target.commit(new, is_right).map_err(|error| Error::from(error).in_file(file.path()))
    }
}

impl Deref for Replacement {
    type Target = File;

    fn deref(&self) -> &File {
        &self.file
    }
}

impl DerefMut for Replacement {
    fn deref_mut(&mut self) -> &mut File {
        &mut self.file
    }
}

impl fmt::Debug for Replacement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replacement").field("file", &self.file).finish_non_exhaustive()
    }
}
