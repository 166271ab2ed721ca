//! Opening the inputs, which may be files or streams.
//!
//! Most commands read a file several times: to detect its encoding, to survey it, and to convert
//! it. A [`Source`] allows any number of such passes, even from several threads at once.

use std::fs;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use uncil_io::replace::Stamp;
use uncil_io::{Detection, Encoding, Handle, Inquiry};

use crate::hints::Hints;
use crate::interrupt;
use crate::tree::{Kind, STDIN};

/// How many bytes at the start of a file are kept in memory. Most files fit, and so are read from
/// the system only once, however many passes are made.
const HEAD_LEN: usize = 64 * 1024;

/// From this size on, a file is worth a second thread.
const LARGE: u64 = 4 << 20;

/// The contents of an input, which can be read any number of times. Clones share one open file.
#[derive(Clone)]
pub(crate) struct Source(Arc<Shared>);

struct Shared {
    /// `None` if all of it is in `head`.
    file: Option<fs::File>,
    head: Vec<u8>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Self::new(fs::File::open(path)?)
    }

    /// Also returns a stamp from before the first read, by which a later commit can tell whether
    /// another program has changed the file.
    pub(crate) fn open_stamped(path: &Path) -> io::Result<(Self, Stamp)> {
        let file = fs::File::open(path)?;
        let stamp = Stamp::of(&file)?;
        Ok((Self::new(file)?, stamp))
    }

    /// Reads `stream` to its end, into memory or a temporary file, so that it can be read again.
    pub(crate) fn spool(mut stream: impl Read) -> io::Result<Self> {
        let head = read_head(&mut stream)?;
        if head.len() < HEAD_LEN {
            return Ok(Self(Arc::new(Shared { file: None, head })));
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut head.chain(stream), &mut file)?;
        Ok(Self(Arc::new(Shared { file: Some(file), head })))
    }

    fn new(file: fs::File) -> io::Result<Self> {
        let head = read_head(&file)?;
        Ok(Self(Arc::new(Shared { file: Some(file).filter(|_| head.len() == HEAD_LEN), head })))
    }

    /// The whole contents, if they are short enough to be kept in memory.
    pub(crate) fn whole(&self) -> Option<&[u8]> {
        Some(&self.0.head[..]).filter(|_| self.0.file.is_none())
    }

    /// The start of a file that is long enough to be worth a second thread.
    pub(crate) fn head_of_large(&self) -> Option<&[u8]> {
        let len = self.0.file.as_ref()?.metadata().ok()?.len();
        (len >= LARGE).then_some(&self.0.head)
    }

    /// Detects the encoding from the whole input.
    pub(crate) fn detect(&self, hints: &Hints) -> uncil_io::Result<Detection> {
        Inquiry::new(&hints.options(Encoding::AUTO))?.detect(&mut self.buffered())
    }

    pub(crate) fn bytes(&self) -> SourceReader {
        SourceReader { source: self.clone(), offset: 0 }
    }

    pub(crate) fn buffered(&self) -> BufReader<SourceReader> {
        BufReader::with_capacity(self.whole().map_or(HEAD_LEN, <[u8]>::len).max(1), self.bytes())
    }
}

fn read_head(input: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD_LEN);
    input.take(HEAD_LEN as u64).read_to_end(&mut head).map(|_| head)
}

/// One pass over a [`Source`], with an offset of its own.
pub(crate) struct SourceReader {
    source: Source,
    offset: u64,
}

impl Read for SourceReader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if interrupt::is_pending() {
            return Err(io::Error::other("interrupted"));
        }
        let Shared { file, head } = &*self.source.0;
        let len = if self.offset < head.len() as u64 {
            (&head[self.offset as usize..]).read(into)?
        } else if let Some(file) = file {
            // Read at an explicit offset, since other threads may be reading the same open file.
            #[cfg(unix)]
            let read_at = std::os::unix::fs::FileExt::read_at;
            #[cfg(windows)]
            let read_at = std::os::windows::fs::FileExt::seek_read;
            read_at(file, into, self.offset)?
        } else {
            0
        };
        self.offset += len as u64;
        Ok(len)
    }
}

impl Seek for SourceReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, delta) = match to {
            SeekFrom::Start(offset) => (offset, 0),
            SeekFrom::Current(delta) => (self.offset, delta),
            SeekFrom::End(delta) => match &self.source.0.file {
                Some(file) => (file.metadata()?.len(), delta),
                None => (self.source.0.head.len() as u64, delta),
            },
        };
        self.offset = base.checked_add_signed(delta).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}

/// Opens `path`, or standard input, to read its bytes once.
pub(crate) fn open_once(path: &Path) -> uncil_io::Result<Handle> {
    if path.as_os_str() == STDIN {
        return Ok(uncil_io::stdin());
    }
    Ok(uncil_io::open(path, "rb")?.into())
}

/// The file behind `path`, if it is a regular one and not empty.
pub(crate) fn file_with_data(path: &Path) -> Option<same_file::Handle> {
    let has_data = |found: fs::Metadata| found.is_file() && found.len() > 0;
    // Check the metadata before opening: to open a FIFO can block, or wake its writer.
    let input = match path {
        _ if path.as_os_str() == STDIN => same_file::Handle::stdin(),
        _ if path.metadata().is_ok_and(has_data) => same_file::Handle::from_path(path),
        _ => return None,
    };
    input.ok().filter(|input| input.as_file().metadata().is_ok_and(has_data))
}

/// Opens an input of a known `kind` for several passes. A stream is read to its end first.
pub(crate) fn open_listed(path: &Path, kind: Kind) -> io::Result<Source> {
    match kind {
        Kind::Stream if path.as_os_str() == STDIN => Source::spool(uncil_io::stdin().lock().raw()),
        Kind::Stream => Source::spool(fs::File::open(path)?),
        _ => Source::open(path),
    }
}

/// [`open_listed`] for a path that no listing has looked at.
pub(crate) fn open_any(path: &Path) -> io::Result<Source> {
    open_listed(path, if is_stream(path)? { Kind::Stream } else { Kind::Named })
}

/// Whether `path` is standard input, or anything else that is not a regular file.
pub(crate) fn is_stream(path: &Path) -> io::Result<bool> {
    Ok(path.as_os_str() == STDIN || !path.metadata()?.is_file())
}
