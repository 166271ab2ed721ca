//! A file that is read several times over, each time perhaps in another encoding.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use uncil_io::{Detection, Detector, Encoding, Errors, File, Newline, Options};

use crate::interrupt;
use crate::replace::Stamp;

/// Most files are no longer than this, and so come from the system once.
const HEAD_LEN: usize = 64 * 1024;

#[derive(Clone)]
pub(crate) struct Source(Arc<Shared>);

struct Shared {
    file: fs::File,
    head: Vec<u8>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Self::new(fs::File::open(path)?)
    }

    /// Also gives the state of the file before any of it was read.
    pub(crate) fn open_stamped(path: &Path) -> io::Result<(Self, Stamp)> {
        let file = fs::File::open(path)?;
        let stamp = Stamp::of(&file)?;
        Ok((Self::new(file)?, stamp))
    }

    /// Keeps what can be read only once in a temporary file.
    pub(crate) fn spool(mut stream: impl Read) -> io::Result<Self> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut stream, &mut file)?;
        file.rewind()?;
        Self::new(file)
    }

    fn new(file: fs::File) -> io::Result<Self> {
        let mut head = Vec::with_capacity(HEAD_LEN);
        (&file).take(HEAD_LEN as u64).read_to_end(&mut head)?;
        Ok(Self(Arc::new(Shared { file, head })))
    }

    /// All of a small file.
    pub(crate) fn whole(&self) -> Option<&[u8]> {
        Some(&self.0.head[..]).filter(|head| head.len() < HEAD_LEN)
    }

    /// What all of it is.
    pub(crate) fn detect(&self) -> io::Result<Detection> {
        if let Some(bytes) = self.whole() {
            return Ok(uncil_io::detect(bytes));
        }
        let (mut detector, mut bytes, mut piece) =
            (Detector::new(), self.bytes(), vec![0; HEAD_LEN]);
        while let (false, len @ 1..) = (detector.is_binary(), bytes.read(&mut piece)?) {
            detector.push(&piece[..len]);
        }
        Ok(detector.finish())
    }

    pub(crate) fn bytes(&self) -> SourceReader {
        SourceReader { source: self.clone(), offset: 0 }
    }

    /// Its text, with the line ends as they are.
    pub(crate) fn text(&self, encoding: Encoding, errors: Errors) -> uncil_io::Result<File> {
        let options = Options::new().encoding(encoding).errors(errors);
        options.newline(Newline::Keep).wrap_seekable(self.bytes())
    }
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
        } else if head.len() < HEAD_LEN {
            0
        } else {
            let mut file = file;
            file.seek(SeekFrom::Start(self.offset))?;
            file.read(into)?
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
            SeekFrom::End(delta) => (self.source.0.file.metadata()?.len(), delta),
        };
        self.offset = base.checked_add_signed(delta).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}
