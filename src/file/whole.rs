//! Reading a whole text, and saving an edit of it.

use std::borrow::Cow;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::options::Options;
use crate::buffer::Quota;
use crate::device::{Ambient, FileSystem};
use crate::encoding::Encoding;
use crate::stream::{self, Request};
use crate::{Bytes, Result};

/// The most raw bytes that one byte of text can come from: an ASCII character in UTF-32.
const MOST_BYTES_PER_BYTE: usize = 4;

/// # Whole texts
///
/// The default encoding of these is `auto`. They ignore the mode and `follow`.
impl Options {
    /// The text of the file at `path`.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<String> {
        self.load_in(Arc::new(Ambient), path.as_ref())
    }

    /// Saves `text` in the file at `path`, keeping the old bytes of all the text that has not
    /// changed; see [`splice`](Self::splice).
    ///
    /// The file is [replaced](crate#replacing-a-file) in one step. It is left alone if nothing has
    /// changed or if this fails, and it is made if it is missing.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = &folder.path().join("settings.ini");
    /// std::fs::write(path, b"\xEF\xBB\xBFdebug=10\r\n")?;
    /// let options = Options::new();
    /// options.save(path, options.load(path)?.replace("10", "0") + "log=1\n")?;
    /// assert_eq!(std::fs::read(path)?, b"\xEF\xBB\xBFdebug=0\r\nlog=1\r\n");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, text: impl AsRef<str>) -> Result<()> {
        self.save_in(Arc::new(Ambient), path.as_ref(), text.as_ref())
    }

    /// Encodes `text` as an edit of `old`: all the text that has not changed keeps its old bytes.
    /// The result borrows `old` if nothing has changed. [Editing a file](crate#editing-a-file) has
    /// the rules.
    ///
    /// Bad bytes in `old` are compared as U+FFFD, whatever `errors` is. So if `text` was read under
    /// [`Skip`](crate::Errors::Skip) or [`Escape`](crate::Errors::Escape), they count as edited,
    /// and are not kept.
    ///
    /// ```
    /// use uncil_io::Options;
    ///
    /// // Shift_JIS has two codes for 髙, and a write would give the other one.
    /// let old = b"\xEE\xE0=1 \xFF\r\n";
    /// let new = Options::new().encoding("shift_jis").splice(old, "髙=東 \u{FFFD}\n")?;
    /// assert_eq!(*new, *b"\xEE\xE0=\x93\x8C \xFF\r\n");
    /// # Ok::<(), uncil_io::Error>(())
    /// ```
    pub fn splice<'a>(&self, old: &'a [u8], text: &str) -> Result<Cow<'a, [u8]>> {
        let encoding = self.encoding.as_deref().map_or(Ok(Encoding::AUTO), str::parse)?;
        let request =
            Request { encoding: Some(encoding), bom: self.settings.bom, hints: self.hints()? };
        stream::splice(old, text, request, self.settings.errors, self.settings.newline)
    }

    pub(crate) fn load_in(&self, files: Arc<dyn FileSystem>, path: &Path) -> Result<String> {
        let mut options = self.clone().mode("r").follow(false);
        options.encoding.get_or_insert_with(|| Encoding::AUTO.name().into());
        Ok(options.open_in(files, path)?.readall_text()?.unwrap_or_default())
    }

    /// [`Self::save_in`] for a script's string, which may not be UTF-8.
    pub(crate) fn save_bytes_in(
        &self,
        files: Arc<dyn FileSystem>,
        path: &Path,
        text: &[u8],
    ) -> Result<()> {
        match simdutf8::basic::from_utf8(text) {
            Ok(text) => self.save_in(files, path, text),
            Err(_) => {
                let text = self.settings.errors.text_to_write(text);
                self.save_in(files, path, &text.map_err(|error| error.in_file(Some(path)))?)
            }
        }
    }

    fn save_in(&self, files: Arc<dyn FileSystem>, path: &Path, text: &str) -> Result<()> {
        let save = || {
            let commit = files.replace(path)?;
            let old = self.bytes_in(Arc::clone(&files), path)?;
            let new = self.splice(old.as_deref().unwrap_or_default(), text)?;
            if old.is_some() && matches!(new, Cow::Borrowed(_)) {
                return Ok(());
            }
            // As with a write, the quota is charged only for what the file grows by.
            let growth = new.len().saturating_sub(old.as_ref().map_or(0, Bytes::len)) as u64;
            Quota::spend(self.terms.max_written.as_deref(), growth, || {
                let created = u64::from(old.is_none());
                Quota::spend(self.terms.max_created.as_deref(), created, || commit(&new))
            })
        };
        save().map_err(|error: crate::Error| error.in_file(Some(path)))
    }

    /// The bytes of a file that is not too long to load, or `None` if there is no such file.
    fn bytes_in(&self, files: Arc<dyn FileSystem>, path: &Path) -> Result<Option<Bytes>> {
        let limit = self.settings.rules.limit.saturating_add(1).saturating_mul(MOST_BYTES_PER_BYTE);
        match self.clone().mode("rb").follow(false).limit(limit).open_in(files, path) {
            Err(error) if error.io_kind() == ErrorKind::NotFound => Ok(None),
            file => Ok(Some(file?.readall_blob()?.unwrap_or_default())),
        }
    }
}
