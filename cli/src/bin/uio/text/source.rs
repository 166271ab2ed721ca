//! A file that is read several times over, each time perhaps in another encoding.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use uncil_io::{Detection, Encoding, Errors, File, Newline, Options};

use super::hints::Hints;
use super::line_kind::{LineKind, LineTally};
use super::repair::{Repairer, is_fallback};
use crate::interrupt;
use crate::replace::Stamp;

/// Most files are no longer than this, and so come from the system once.
const HEAD_LEN: usize = 64 * 1024;

/// How much is judged of each part of a file that is not read whole.
const PART_LEN: u64 = 4 * 1024 * 1024;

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

    /// Also gives the state of the file before any of it was read.
    pub(crate) fn open_stamped(path: &Path) -> io::Result<(Self, Stamp)> {
        let file = fs::File::open(path)?;
        let stamp = Stamp::of(&file)?;
        Ok((Self::new(file)?, stamp))
    }

    /// Keeps what can be read only once in a temporary file.
    pub(crate) fn spool(mut stream: impl Read) -> io::Result<Self> {
        let head = read_head(&mut stream)?;
        if head.len() < HEAD_LEN {
            return Ok(Self(Arc::new(Shared { file: None, head })));
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut head.chain(stream), &mut file)?;
        Ok(Self(Arc::new(Shared { file: Some(file), head })))
    }

    /// A copy in UTF-8, for which the lines that are not UTF-8 are read in `fallback`.
    pub(super) fn repaired(&self, fallback: Encoding) -> io::Result<Self> {
        Self::spool(Repairer::new(BufReader::with_capacity(HEAD_LEN, self.bytes()), fallback))
    }

    fn new(file: fs::File) -> io::Result<Self> {
        let head = read_head(&file)?;
        Ok(Self(Arc::new(Shared { file: Some(file).filter(|_| head.len() == HEAD_LEN), head })))
    }

    /// All of a small file.
    pub(crate) fn whole(&self) -> Option<&[u8]> {
        Some(&self.0.head[..]).filter(|_| self.0.file.is_none())
    }

    /// What all of it is.
    pub(crate) fn detect(&self, hints: &Hints) -> io::Result<Detection> {
        let mut detector = hints.detector();
        if let Some(bytes) = self.whole() {
            detector.push(bytes);
            return Ok(detector.finish());
        }
        let (mut bytes, mut piece) = (self.bytes(), vec![0; HEAD_LEN]);
        while let (false, len @ 1..) = (detector.is_binary(), bytes.read(&mut piece)?) {
            detector.push(&piece[..len]);
        }
        Ok(detector.finish())
    }

    /// The legacy encodings that the lines that are not UTF-8 may be in, the likeliest first.
    pub(crate) fn guess_fallback(&self, hints: &Hints) -> io::Result<Vec<Encoding>> {
        let mut detector = hints.detector();
        self.for_each_line(|line| {
            if LineKind::of(line) == LineKind::Legacy {
                detector.push(line);
            }
        })?;
        let found = detector.finish();
        let likely = found.encoding().into_iter().chain(found.alternatives().iter().copied());
        Ok(likely.filter(|&one| is_fallback(one)).collect())
    }

    /// Whether it has both UTF-8 and lines of legacy text, as against stray or cut bytes.
    pub(crate) fn is_mixed(&self) -> io::Result<bool> {
        let (mut sound, mut letters, mut most_in_a_line) = (0, 0, 0);
        self.for_each_line(|line| {
            let tally = LineTally::of(line);
            if tally.kind() != LineKind::Legacy || line.starts_with("\u{FEFF}".as_bytes()) {
                sound += tally.sound;
            }
            letters += tally.legacy_letters();
            most_in_a_line = tally.legacy_letters().max(most_in_a_line);
        })?;
        Ok(sound > 0 && (most_in_a_line > 1 || letters > sound))
    }

    /// A very long line comes as several.
    fn for_each_line(&self, mut take: impl FnMut(&[u8])) -> io::Result<()> {
        let (mut bytes, mut line) = (BufReader::new(self.bytes()), Vec::new());
        while (&mut bytes).take(HEAD_LEN as u64).read_until(b'\n', &mut line)? > 0 {
            line.split_inclusive(|&byte| byte == b'\r').for_each(&mut take);
            line.clear();
        }
        Ok(())
    }

    /// What its start and its lines from `offset` on are, going by a bounded part of each. Gives
    /// `None` if the start is plain ASCII, since the evidence may then lie between them.
    pub(crate) fn detect_with_part(
        &self,
        offset: u64,
        hints: &Hints,
    ) -> io::Result<Option<Detection>> {
        let lines = |start, most: u64| {
            let (mut bytes, mut part) =
                (SourceReader { source: self.clone(), offset: start }.take(most), Vec::new());
            bytes.read_to_end(&mut part)?;
            let last_end = memchr::memrchr2(b'\n', b'\r', &part).filter(|_| bytes.limit() == 0);
            part.truncate(last_end.map_or(part.len(), |end| end + 1));
            io::Result::Ok(part)
        };
        let start = lines(0, offset.min(PART_LEN))?;
        if start.is_ascii() && offset > PART_LEN {
            return Ok(None);
        }
        let mut detector = hints.detector();
        detector.push(&start);
        detector.push(&lines(offset, PART_LEN)?);
        Ok(Some(detector.finish()))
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
        } else if let Some(mut file) = file.as_ref() {
            file.seek(SeekFrom::Start(self.offset))?;
            file.read(into)?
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
