//! What Lua reads from a file: bytes, UTF-8 text, or bytes with each CRLF turned into LF.

use std::io::{self, BufRead, SeekFrom};

use uncil_io::lines::{Breaks, LineTranslator};
use uncil_io::{Bytes, Data, Encoding, File, Newline, Result};

/// A locked file, for the length of one read.
pub(crate) struct StreamReader<'a> {
    pub(crate) file: &'a mut File,
    /// Whether the file is binary, and its CRLFs are to be read as LF.
    pub(crate) translates: bool,
}

impl StreamReader<'_> {
    pub(crate) fn line(&mut self) -> Result<Option<Bytes>> {
        self.file.readline().and_then(|line| self.translated(line))
    }

    pub(crate) fn rest(&mut self) -> Result<Bytes> {
        Ok(self.file.readall().and_then(|rest| self.translated(rest))?.unwrap_or_default())
    }

    pub(crate) fn count(&mut self, count: usize) -> Result<Option<Bytes>> {
        if !self.translates || count == 0 {
            return Ok(self.file.read(count)?.map(Bytes::from));
        }
        self.gather(|taken| count - taken.len())
    }

    /// What [`count`](Self::count) would give.
    pub(crate) fn peek(&mut self, count: usize) -> Result<Option<Bytes>> {
        if !self.translates {
            return Ok(self.file.peek(count)?.map(Bytes::from));
        }
        // An attempt that fails is undone, so the answer goes out as its error.
        self.attempt(|reader| Err::<(), _>(reader.count(count))).err().unwrap_or(Ok(None))
    }

    /// Reads up to and including `separator`, which in text mode must be UTF-8.
    pub(crate) fn until(&mut self, separator: &[u8]) -> Result<Option<Bytes>> {
        if self.translates && memchr::memchr2(b'\r', b'\n', separator).is_some() {
            return self.gather(|taken| usize::from(!taken.ends_with(separator)));
        }
        let record = match str::from_utf8(separator) {
            Ok(separator) if !self.file.getbinary() => self.file.readuntil(separator)?,
            _ => self.file.readuntil(separator)?,
        };
        self.translated(record)
    }

    /// Runs `scan` on the input, and passes it the most bytes that it may take. If it fails,
    /// nothing is consumed.
    pub(crate) fn scan<T>(
        &mut self,
        scan: impl FnOnce(&mut dyn BufRead, usize) -> io::Result<T>,
    ) -> Result<T> {
        let limit = self.file.limit();
        let scanned = self.file.attempt(|file| {
            if file.getbinary() {
                scan(&mut file.raw(), limit)
            } else {
                scan(&mut file.utf8(), limit)
            }
        });
        scanned.or_else(|error| {
            if error.kind() == io::ErrorKind::FileTooLarge {
                // Let the file make the error, since only it knows whether the limit is a host's
                // quota.
                self.file.check_limit(limit.saturating_add(1))?;
            }
            Err(error.into())
        })
    }

    /// If `reads` fails, all that it consumed is unread again.
    pub(crate) fn attempt<T, E>(
        &mut self,
        reads: impl FnOnce(&mut StreamReader<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let translates = self.translates;
        self.file.attempt(|file| reads(&mut StreamReader { file, translates }))
    }

    /// Like [`attempt`](Self::attempt), for a read that may be huge. If the file can seek, the read
    /// is undone by seeking back, so no copy of it need be kept.
    pub(crate) fn attempt_large<T, E>(
        &mut self,
        reads: impl FnOnce(&mut StreamReader<'_>) -> Result<T, E>,
    ) -> Result<Result<T, E>> {
        if !(self.file.canseek() && self.file.canread()) {
            return Ok(self.attempt(reads));
        }
        let start = self.file.tell()?;
        let result = reads(self);
        if result.is_err() && self.file.tell()? != start {
            self.file.seek(SeekFrom::Start(start))?;
        }
        Ok(result)
    }

    /// Reads bytes, turning each CRLF into LF. `missing` is shown what has been read so far, and
    /// returns how many more bytes it wants, or 0 to stop.
    fn gather(&mut self, missing: impl Fn(&[u8]) -> usize) -> Result<Option<Bytes>> {
        self.file.attempt(|file| {
            let mut taken = Vec::new();
            while let wanted @ 1.. = missing(&taken) {
                let Some(piece) = file.read_blob(wanted)? else { break };
                let has_ended = piece.len() < wanted;
                let mut piece = translated(&piece, Breaks::CrLf, Newline::Lf)?;
                if !has_ended && piece.ends_with(b"\r") && is_at_lf(file)? {
                    piece.pop();
                }
                file.check_limit(taken.len() + piece.len())?;
                taken.try_reserve(piece.len())?;
                taken.extend(piece);
                if has_ended {
                    break;
                }
            }
            Ok((!taken.is_empty()).then(|| taken.into()))
        })
    }

    fn translated(&self, data: Option<Data>) -> Result<Option<Bytes>> {
        Ok(match data {
            Some(data) if self.translates => {
                Some(translated(data.as_bytes(), Breaks::CrLf, Newline::Lf)?.into())
            }
            data => data.map(Bytes::from),
        })
    }
}

fn is_at_lf(file: &mut File) -> Result<bool> {
    Ok(file.raw().fill_buf()?.starts_with(b"\n"))
}

/// `bytes` with `newline` for each of the `breaks`, as C's text mode on Windows reads or writes
/// them.
pub(crate) fn translated(bytes: &[u8], breaks: Breaks, newline: Newline) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    output.try_reserve_exact(bytes.len() + memchr::memchr_iter(b'\n', bytes).count())?;
    let mut translator = LineTranslator::new(Encoding::UTF8, breaks, newline);
    translator.push(bytes, &mut output)?;
    translator.finish(&mut output)?;
    Ok(output)
}
