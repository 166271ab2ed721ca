//! Options that have been checked, and the making of a file from them.

use std::path::PathBuf;

use super::file::File;
use super::layers::Layers;
use super::origin::Origin;
use crate::buffer::records::ReadRules;
use crate::buffer::{BufferOver, Buffering};
use crate::detect::Hints;
use crate::device::{Backend, Device, Mode, Owned};
use crate::encoding::{Encoding, Errors};
use crate::lines::Newline;
use crate::stream::Request;
use crate::text::{TextLayer, TextState};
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
