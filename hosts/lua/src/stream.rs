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

/// A file of the library, with what a Lua handle adds to it: a mode of its own, a `FILE` for C
/// code, and the dialect's rules.
pub(crate) struct Stream {
    file: SharedFile,
    /// Whether reads may be served from a preview. A standard stream may not, since other code
    /// reads it too. Nor may a writable file, since `popen` flushes those without going through
    /// this stream.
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
    /// One of the policy's three standard streams. If it `is_of_the_process`, and not one that the
    /// host made, it stays open even after its handle is collected.
    Standard {
        is_of_the_process: bool,
    },
    Process(Child),
}

/// What the strings that a script reads and writes stand for. The stream keeps this itself, since a
/// standard stream's file is shared with code that may use it in another mode.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Bytes,
    /// Bytes in which LF stands for the file's CRLF.
    TranslatedBytes,
    Text,
}

/// Whether the stream may have unflushed output, which decides whether a seek flushes and whether a
/// close reports an error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    /// Nothing has been written since the last seek.
    Unchanged,
    Written,
    /// A flush has failed, and nothing has been written since.
    FailureReported,
}

/// The part of the ready bytes that a read takes, counted from their start.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    /// How many bytes the read moves past.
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

    /// A stream on a file that it alone uses, unlike a standard stream.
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
        // The `FILE` may have a duplicate of the pipe. Close it before the wait, or the child might
        // never see the end of its input.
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

    /// Closes the file, or flushes a standard stream, where no error can be returned to the script,
    /// as in a finalizer.
    pub(crate) fn release(self) {
        if self.is_standard() {
            return self.flush_unseen();
        }
        let _ = self.file.handle().close_unseen();
        let _ = self.close();
    }

    /// Flushes a standard stream where no error can be returned. If that fails the bytes stay, and
    /// the handle reports their loss when it ends. Another thread may be blocked while it holds the
    /// lock, so this waits for the lock only if this stream has written something.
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

    /// Puts the file in this stream's mode. Returns whether it must go back to text mode
    /// afterwards, as a standard stream must for its other users.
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

    /// The range of the preview that has not been read. It can be empty even if the file has not
    /// ended.
    #[inline(always)]
    pub(crate) fn previewed(&self) -> Range<usize> {
        self.file.previewed()
    }

    /// Shows `measure` the bytes that are ready, and copies the part that it chooses to the start
    /// of `copy`, without consuming it. Returns `None` if it chooses nothing, or more than fits. If
    /// the stream may preview, the bytes after that part are copied too.
    ///
    /// The bytes are as they were before any CRLF is translated. This waits only if none are ready,
    /// and `measure` sees none at the end of the file.
    #[inline(always)]
    pub(crate) fn look_ahead(
        &self,
        copy: &mut [u8],
        measure: impl FnOnce(&[u8]) -> Option<Cut>,
    ) -> Result<Option<Cut>> {
        // `utf8` and `raw` work in either mode, so the file's mode need not be switched.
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
        // Show only one byte more than could be copied. A followed file may be holding a huge
        // unfinished line, which would otherwise be searched again at each poll.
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
        // As in C's stdio, an empty write succeeds on any file, even a read-only one. A writable
        // text file still gets it, since there an empty write means to keep the BOM.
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
        // `File::write` reports an I/O error as soon as it occurs, which the `utf8` view does not.
        Ok(text) if !text.is_empty() => file.write(text).map(drop),
        // The view takes all or nothing, and lets a character be split between writes.
        _ => Ok(file.utf8().write(bytes).map(drop)?),
    }
}

#[inline(never)]
fn write_with_crlf(file: &mut File, bytes: &[u8]) -> Result<()> {
    file.write(&translated(bytes, Breaks::Lf, Newline::CrLf)?).map(drop)
}
