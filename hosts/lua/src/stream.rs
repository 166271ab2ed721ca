//! An open Lua file, without anything of Lua.

use std::io::{BufRead, SeekFrom, Write};
use std::process::{Child, ExitStatus};

use uncil_io::{File, Handle, Result};

pub(crate) struct Stream {
    handle: Handle,
    role: Role,
    /// Kept here, since a standard stream is shared with code that has its own mode for it.
    binary: bool,
    /// Something has been written since the last seek.
    is_dirty: bool,
}

enum Role {
    File { appends: bool },
    Standard,
    Process(Child),
}

impl Stream {
    pub(crate) fn file(file: File, appends: bool) -> Self {
        Self::new(file.getbinary(), file.into(), Role::File { appends })
    }

    pub(crate) fn standard(handle: Handle) -> Self {
        Self::new(true, handle, Role::Standard)
    }

    pub(crate) fn process((file, child): (File, Child)) -> Self {
        Self::new(file.getbinary(), file.into(), Role::Process(child))
    }

    fn new(binary: bool, handle: Handle, role: Role) -> Self {
        Self { handle, role, binary, is_dirty: false }
    }

    pub(crate) fn is_standard(&self) -> bool {
        matches!(self.role, Role::Standard)
    }

    /// Whether it lives as long as the process, whoever lets go of it.
    pub(crate) fn is_of_the_process(&self) -> bool {
        let of_the_process = [
            uncil_io::stdin,
            uncil_io::stdout,
            uncil_io::stderr,
            uncil_io::c_stdin,
            uncil_io::c_stdout,
        ];
        self.is_standard() && of_the_process.iter().any(|stream| stream() == self.handle)
    }

    pub(crate) fn appends(&self) -> bool {
        matches!(self.role, Role::File { appends: true })
    }

    #[inline]
    pub(crate) fn is_binary(&self) -> bool {
        self.binary
    }

    /// Asks the file something that does not depend on its mode.
    pub(crate) fn probe<T>(&self, question: impl FnOnce(&File) -> T) -> T {
        question(&self.handle.lock())
    }

    /// Runs `work` on the file, in this stream's mode.
    #[inline(always)]
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        let mut file = self.handle.lock();
        let is_borrowed = file.getbinary() != self.binary && self.impose_mode(&mut file)?;
        let result = work(&mut file);
        if is_borrowed {
            file.setbinary(false)?;
        }
        result
    }

    /// Returns whether the file is to go back to text mode, in which other users expect it.
    #[inline(never)]
    fn impose_mode(&self, file: &mut File) -> Result<bool> {
        file.setbinary(self.binary).map(|()| self.binary && self.is_standard())
    }

    pub(crate) fn set_binary(&mut self, binary: bool) -> Result<()> {
        self.with(|file| file.setbinary(binary))?;
        self.binary = binary;
        Ok(())
    }

    /// Lets `write` write any number of strings, which in text mode are UTF-8 cut anywhere.
    #[inline(always)]
    pub(crate) fn writing<T>(&mut self, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
        self.is_dirty = true;
        self.with(write)
    }

    /// Writes one string.
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writing(|file| {
            if file.getbinary() {
                file.write(bytes).map(drop)
            } else if let Ok(text) = str::from_utf8(bytes) {
                // Unlike the view, this reports a fault of the device as soon as it shows.
                file.write(text).map(drop)
            } else {
                Ok(file.utf8().write_all(bytes)?)
            }
        })
    }

    pub(crate) fn flush(&self) -> Result<()> {
        self.with(File::flush)
    }

    /// Like `fseek`, this flushes even when it does not move.
    pub(crate) fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        if self.is_dirty {
            self.flush()?;
            self.is_dirty = false;
        }
        self.with(|file| if to == SeekFrom::Current(0) { file.tell() } else { file.seek(to) })
    }

    /// Closes the file, and then waits for its process if it has one.
    pub(crate) fn close(self) -> Result<Option<ExitStatus>> {
        let closed = if self.is_standard() { self.flush() } else { self.handle.lock().close() };
        let status = match self.role {
            Role::Process(mut child) => Some(child.wait()?),
            _ => None,
        };
        closed.map(|()| status)
    }
}

/// Lets `scan` read what Lua sees as the bytes of the file. If it fails, nothing is consumed.
pub(crate) fn scan<T>(
    file: &mut File,
    scan: impl FnOnce(&mut dyn BufRead) -> std::io::Result<T>,
) -> Result<T> {
    Ok(file.attempt(|file| {
        if file.getbinary() { scan(&mut file.raw()) } else { scan(&mut file.utf8()) }
    })?)
}
