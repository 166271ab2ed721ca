//! An open Lua file, without anything of Lua's API.

use std::io::{BufRead, SeekFrom, Write};
use std::mem;
use std::ops::Range;
use std::process::{Child, ExitStatus};

use uncil_io::lines::Breaks;
use uncil_io::{File, Handle, Newline, OnLoss, Result};

use crate::c_file::CFile;
use crate::mode::Mode;
use crate::preview::SharedFile;
use crate::rules::Rules;
use crate::stream_reader::{StreamReader, translated};

/// A buffer for joining arguments is kept between calls if it is no larger than this.
const KEPT_JOIN_BUFFER: usize = 1 << 16;

pub(crate) struct Stream {
    file: SharedFile,
    /// Not for a standard stream, which others use, nor for a file that `popen` would flush.
    may_preview: bool,
    role: Role,
    pub(crate) rules: &'static Rules,
    pub(crate) c_file: CFile,
    form: Form,
    output: Output,
    join_buffer: Vec<u8>,
    was_reopened: bool,
}

enum Role {
    File {
        appends: bool,
    },
    /// One that `is_of_the_process` lives on, whoever lets go of it.
    Standard {
        is_of_the_process: bool,
    },
    Process(Child),
}

/// What the strings of a stream are. It is kept here, since a standard stream is shared with code
/// that has its own mode for it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Bytes,
    /// Bytes in which LF stands for the file's CRLF.
    TranslatedBytes,
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// Nothing has been written since the last seek.
    Unchanged,
    Written,
    /// A flush has failed, and nothing has been written since.
    FailureReported,
}

/// How much of the bytes that are ready a read wants.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub(crate) consumed: usize,
    /// How many of those are the result: a line may leave out its end.
    pub(crate) shown: usize,
}

/// # Opening and closing
impl Stream {
    pub(crate) fn file(file: File, mode: Mode, rules: &'static Rules) -> Self {
        Self::own(file, mode, Role::File { appends: mode.access.starts_with('a') }, rules)
    }

    pub(crate) fn process((file, child): (File, Child), mode: Mode, rules: &'static Rules) -> Self {
        Self::own(file, mode, Role::Process(child), rules)
    }

    pub(crate) fn standard(handle: Handle, rules: &'static Rules) -> Self {
        use uncil_io::{c_stderr, c_stdin, c_stdout, stderr, stdin, stdout};
        let is_of_the_process = [stdin, stdout, stderr, c_stdin, c_stdout, c_stderr]
            .iter()
            .any(|stream| stream() == handle);
        let form = if rules.opening.translates_crlf { Form::TranslatedBytes } else { Form::Bytes };
        Self::new(handle, Role::Standard { is_of_the_process }, form, rules)
    }

    fn own(mut file: File, mode: Mode, role: Role, rules: &'static Rules) -> Self {
        // As with C's stdio, a signal ends a wait, so that the interpreter can act on Ctrl-C.
        file.setinterruptible(true);
        let form = if !file.getbinary() {
            Form::Text
        } else if rules.opening.translates_crlf && !mode.has_b {
            Form::TranslatedBytes
        } else {
            Form::Bytes
        };
        Self::new(file.into(), role, form, rules)
    }

    fn new(handle: Handle, role: Role, form: Form, rules: &'static Rules) -> Self {
        handle.set_on_loss(OnLoss::Report);
        let may_preview = !matches!(role, Role::Standard { .. }) && !handle.lock().canwrite();
        let file = SharedFile::new(handle);
        let c_file = match role {
            _ if rules.handles_are_tables => CFile::placeholder(),
            Role::Standard { is_of_the_process: true } => CFile::of_the_process(&file),
            Role::Standard { .. } => CFile::new(&file, false),
            _ => CFile::new(&file, true),
        };
        Self {
            file,
            may_preview,
            role,
            rules,
            c_file,
            form,
            output: Output::Unchanged,
            join_buffer: Vec::new(),
            was_reopened: false,
        }
    }

    pub(crate) fn reopen(&mut self) -> Result<bool> {
        let has_changed = self.with(File::reopen)?;
        if has_changed {
            self.was_reopened = true;
            self.c_file.hide_descriptor();
        }
        Ok(has_changed)
    }

    /// Closes a file that is not a standard stream, and then waits for its process if it has one.
    pub(crate) fn close(self) -> Result<Option<ExitStatus>> {
        let is_reported = self.output == Output::FailureReported;
        let closed = self.file.lock().close();
        // This may hold the pipe open too.
        drop(self.c_file);
        let status = match self.role {
            Role::Process(mut child) => Some(child.wait()?),
            _ => None,
        };
        match closed {
            // As in C, bytes that a flush has failed to write are not reported twice.
            Err(error) if !is_reported => Err(error),
            _ => Ok(status),
        }
    }

    /// Lets go of the file where the script cannot be given a result.
    pub(crate) fn release(self) {
        if self.is_standard() {
            return self.flush_unseen();
        }
        let _ = self.file.handle().close_unseen();
        let _ = self.close();
    }

    /// Flushes a standard stream. If that fails the bytes stay, and its handle reports them when it
    /// ends. Another thread may be stuck on the stream, so this waits only for output of our own.
    pub(crate) fn flush_unseen(&self) {
        let file = match self.output {
            Output::Unchanged => self.file.handle().try_lock().filter(|file| file.canread()),
            _ => Some(self.file.lock()),
        };
        let _ = file.map(|mut file| file.flush());
    }
}

/// # Probes and modes
impl Stream {
    pub(crate) fn is_standard(&self) -> bool {
        matches!(self.role, Role::Standard { .. })
    }

    pub(crate) fn is_of_the_process(&self) -> bool {
        matches!(self.role, Role::Standard { is_of_the_process: true })
    }

    /// Whether the host has closed the file.
    #[inline(always)]
    pub(crate) fn is_revoked(&self) -> bool {
        self.file.handle().is_revoked()
    }

    pub(crate) fn was_reopened(&self) -> bool {
        self.was_reopened
    }

    pub(crate) fn appends(&self) -> bool {
        matches!(self.role, Role::File { appends: true })
    }

    #[inline]
    pub(crate) fn is_binary(&self) -> bool {
        self.form != Form::Text
    }

    /// Whether strings go to the file as they are.
    #[inline]
    pub(crate) fn is_verbatim(&self) -> bool {
        self.form == Form::Bytes
    }

    #[inline]
    pub(crate) fn translates_crlf(&self) -> bool {
        self.form == Form::TranslatedBytes
    }

    /// Asks the file something that depends on neither its mode nor its position.
    pub(crate) fn probe<T>(&self, question: impl FnOnce(&File) -> T) -> T {
        question(&self.file.handle().lock())
    }

    pub(crate) fn set_binary(&mut self, binary: bool) -> Result<()> {
        self.with(|file| file.setbinary(binary))?;
        self.form = if binary { Form::Bytes } else { Form::Text };
        Ok(())
    }

    /// Runs `work` on the file, in this stream's mode.
    #[inline(always)]
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        let mut file = self.file.lock();
        let must_restore = file.getbinary() != self.is_binary() && self.impose_mode(&mut file)?;
        let result = work(&mut file);
        if must_restore {
            file.setbinary(false)?;
        }
        result
    }

    /// Returns whether the file is to go back to text mode, in which other users expect it.
    #[inline(never)]
    fn impose_mode(&self, file: &mut File) -> Result<bool> {
        file.setbinary(self.is_binary()).map(|()| self.is_binary() && self.is_standard())
    }
}

/// # Reading, writing and seeking
impl Stream {
    #[inline(always)]
    pub(crate) fn read<T>(
        &self,
        work: impl FnOnce(&mut StreamReader<'_>) -> Result<T>,
    ) -> Result<T> {
        let translates = self.translates_crlf();
        self.with(
            #[inline(always)]
            |file| work(&mut StreamReader { file, translates }),
        )
    }

    /// The part of the last copy that comes next. It may be empty anywhere.
    #[inline(always)]
    pub(crate) fn previewed(&self) -> Range<usize> {
        self.file.previewed()
    }

    /// Lends `measure` the bytes that are ready, as they are before any CRLF is translated, and
    /// puts at least those that it asks for at the start of `copy`, if they fit. It waits only if
    /// no bytes are ready, and they are empty at the end of the file.
    #[inline(always)]
    pub(crate) fn look_ahead(
        &self,
        copy: &mut [u8],
        measure: impl FnOnce(&[u8]) -> Option<Cut>,
    ) -> Result<Option<Cut>> {
        // The views work in either mode, so the file's own can stay.
        let (mut file, is_text) = (self.file.lock(), !self.is_binary());
        let limit = file.limit();
        let (mut text, mut bytes);
        let ready = if is_text {
            text = file.utf8();
            text.fill_buf()?
        } else {
            bytes = file.raw();
            bytes.fill_buf()?
        };
        let most = ready.len().min(copy.len()).min(limit);
        // A follower may be holding a huge line, which must not be searched again at each poll.
        let ready = &ready[..ready.len().min(most + 1)];
        let Some(cut) = measure(ready).filter(|cut| cut.consumed <= most) else { return Ok(None) };
        let len = if self.may_preview { most } else { cut.consumed };
        copy[..len].copy_from_slice(&ready[..len]);
        if self.may_preview {
            self.file.start_preview(len, is_text);
        }
        Ok(Some(cut))
    }

    /// Takes `len` bytes of the preview, if it has that many left.
    #[inline(always)]
    pub(crate) fn take_previewed(&self, len: usize) -> bool {
        self.file.take_previewed(len)
    }

    /// Consumes `bytes`, if they are still what [`look_ahead`](Self::look_ahead) starts with.
    #[inline(always)]
    pub(crate) fn consume_if_next(&self, bytes: &[u8]) -> bool {
        #[inline(always)]
        fn consume(mut input: impl BufRead, bytes: &[u8]) -> bool {
            let is_next = input.fill_buf().is_ok_and(|ready| ready.starts_with(bytes));
            if is_next {
                input.consume(bytes.len());
            }
            is_next
        }
        let mut file = self.file.lock();
        if self.is_binary() { consume(file.raw(), bytes) } else { consume(file.utf8(), bytes) }
    }

    /// Writes one string, which in text mode is UTF-8 that may be cut anywhere.
    #[inline(always)]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        // C's stdio lets any file take nothing. To a text file, it means to keep the BOM.
        if bytes.is_empty() && (self.is_binary() || !self.probe(File::canwrite)) {
            return Ok(());
        }
        self.output = Output::Written;
        let form = self.form;
        self.with(
            #[inline(always)]
            |file| match form {
                Form::Bytes => file.write(bytes).map(drop),
                Form::TranslatedBytes => write_with_crlf(file, bytes),
                Form::Text => write_text(file, bytes),
            },
        )
    }

    /// Writes `bytes` and an LF as one piece. The stream must be [verbatim](Self::is_verbatim).
    #[inline(always)]
    pub(crate) fn write_line(&mut self, bytes: &[u8]) -> Result<()> {
        self.output = Output::Written;
        self.with(
            #[inline(always)]
            |file| file.writeline(bytes).map(drop),
        )
    }

    /// Writes what `join` puts together as one piece.
    #[inline(always)]
    pub(crate) fn write_joined<T>(
        &mut self,
        join: impl FnOnce(&mut Vec<u8>) -> Result<T>,
    ) -> Result<T> {
        let mut joined = mem::take(&mut self.join_buffer);
        joined.clear();
        let result = join(&mut joined).and_then(|value| self.write(&joined).map(|()| value));
        if joined.capacity() <= KEPT_JOIN_BUFFER {
            self.join_buffer = joined;
        }
        result
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.with(File::flush).inspect_err(|_| self.output = Output::FailureReported)
    }

    /// Like `fseek`, this flushes even when it does not move.
    pub(crate) fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        if self.output != Output::Unchanged {
            self.flush()?;
            self.output = Output::Unchanged;
        }
        self.with(|file| if to == SeekFrom::Current(0) { file.tell() } else { file.seek(to) })
    }
}

#[inline(never)]
fn write_text(file: &mut File, bytes: &[u8]) -> Result<()> {
    match str::from_utf8(bytes) {
        // Unlike the view, this reports a fault of the device as soon as it shows.
        Ok(text) if !text.is_empty() => file.write(text).map(drop),
        // The view takes all or nothing, and lets a character be split between writes.
        _ => Ok(file.utf8().write(bytes).map(drop)?),
    }
}

#[inline(never)]
fn write_with_crlf(file: &mut File, bytes: &[u8]) -> Result<()> {
    file.write(&translated(bytes, Breaks::Lf, Newline::CrLf)?).map(drop)
}
