//! Options that have been checked, and the making of a file from them.

use std::path::PathBuf;

use super::layers::Layers;
use super::state::File;
use crate::buffer::records::ReadRules;
use crate::buffer::{BufferOver, Buffering};
use crate::device::{Backend, Device, Mode, Owned};
use crate::encoding::{Encoding, Errors};
use crate::text::{FileEncoding, Newline, Text, TextState};
use crate::{Error, Result};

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
    pub(super) path: Option<PathBuf>,
    pub(super) is_empty: bool,
}

impl Plan {
    pub(super) fn over(self, device: impl Device + 'static) -> Result<File> {
        self.over_backend(Owned::new(device))
    }

    pub(super) fn over_backend<D: Backend>(self, backend: D) -> Result<File<D>> {
        let buffer = BufferOver::new(backend, self.mode)?;
        if let Some(encoding) = self.encoding {
            check_auto(encoding, self.mode.read || buffer.is_seekable())?;
        }
        Ok(self.over_buffer(buffer))
    }

    pub(super) fn over_buffer<D: Backend>(self, mut buffer: BufferOver<D>) -> File<D> {
        let Self { settings, mode, encoding, path, is_empty } = self;
        buffer.set_buffering(settings.buffering);
        if settings.seek_in_append {
            buffer.unlock_from_end();
        }
        // In mode `a`, the text for `auto` to judge is what the file has already.
        let mut encoding = FileEncoding::new(encoding, if mode.read { buffer.offset() } else { 0 });
        if settings.bom {
            encoding = encoding.with_bom();
        }
        if is_empty {
            encoding = encoding.of_empty_file();
        } else if mode.append {
            encoding = encoding.of_appended_file();
        }
        let state = TextState::new(encoding, settings.newline, settings.errors, buffer.offset());
        let layers = Layers::new(mode, Text::new(state, settings.rules), buffer);
        File { layers, path, failed_seek: None }
    }
}

/// The encoding of that name, if the file can use it.
pub(super) fn encoding_for(name: &str, has_text: bool) -> Result<Encoding> {
    let encoding = name.parse()?;
    check_auto(encoding, has_text).map(|()| encoding)
}

fn check_auto(encoding: Encoding, has_text: bool) -> Result<()> {
    if encoding == Encoding::AUTO && !has_text {
        return Err(Error::value("encoding 'auto' needs text to read; name the encoding to write"));
    }
    Ok(())
}
