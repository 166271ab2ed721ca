//! A log shipper. It prints each line of a log in any encoding as UTF-8, follows the log as it is
//! rotated, and keeps a checkpoint so that the next run goes on where this one stopped.
//!
//! `cargo run --example resume [LOG CHECKPOINT]`
//!
//! The checkpoint is saved after its lines have been sent. So a crash can send some lines twice,
//! but loses none.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, thread};

use uncil_io::{Errors, File, Options, Result};

const PAUSE: Duration = Duration::from_millis(100);

/// The most lines between two checkpoints.
const BATCH: usize = 10_000;

/// A file is known by this many of its first bytes, which a rename and a copy both keep.
const HEAD_LEN: u64 = 256;

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let mut output = io::stdout().lock();
    let mut shipper = match &arguments[..] {
        [log, checkpoint] => Shipper::start(log, checkpoint)?,
        [] => return demonstrate(&mut output),
        _ => return Err(io::Error::other("usage: resume [LOG CHECKPOINT]").into()),
    };
    loop {
        if !shipper.ship(&mut output)? {
            thread::sleep(PAUSE);
        }
    }
}

fn options() -> Options {
    Options::new().encoding("auto").errors(Errors::Replace)
}

struct Shipper<'a> {
    log: File,
    /// The rotated log, while it has lines that were not sent before it got its new name.
    backlog: Option<File>,
    checkpoint: &'a Path,
}

impl<'a> Shipper<'a> {
    fn start(path: &Path, checkpoint: &'a Path) -> Result<Self> {
        let log = options().follow(true).open(path)?;
        let mut shipper = Self { log, backlog: None, checkpoint };
        if let Some(saved) = Checkpoint::load(checkpoint)?
            && !saved.resume(&mut shipper.log)?
        {
            shipper.find_backlog()?;
        }
        Ok(shipper)
    }

    /// Looks for the checkpoint in `LOG.1`, where `logrotate` moves or copies a log.
    fn find_backlog(&mut self) -> Result<()> {
        let mut rotated = self.log.path().expect("it was opened by name").as_os_str().to_owned();
        rotated.push(".1");
        if let (Some(saved), Ok(mut old)) =
            (Checkpoint::load(self.checkpoint)?, options().open(rotated))
        {
            self.backlog = saved.resume(&mut old)?.then_some(old);
        }
        Ok(())
    }

    /// Sends a batch of lines. Returns false if there is nothing to do for now.
    fn ship(&mut self, output: &mut impl Write) -> Result<bool> {
        // A log that has been cut is back at its start, and only its copy has the last lines.
        if self.backlog.is_none() && self.log.reopen()? && self.log.tell()? == 0 {
            self.find_backlog()?;
        }
        let file = self.backlog.as_mut().unwrap_or(&mut self.log);
        let mut batch = String::new();
        for line in file.lines_text().take(BATCH) {
            // The last line of a rotated file may lack its end.
            batch += line?.trim_end_matches('\n');
            batch.push('\n');
        }
        if batch.is_empty() {
            return Ok(self.backlog.take().is_some());
        }
        output.write_all(batch.as_bytes())?;
        output.flush()?;
        Checkpoint::of(file)?.save(self.checkpoint)?;
        Ok(true)
    }
}

/// A place in a file. An offset is exact in any encoding.
struct Checkpoint {
    offset: u64,
    head: Vec<u8>,
}

impl Checkpoint {
    fn of(file: &mut File) -> Result<Self> {
        let offset = file.tell()?;
        Ok(Self { offset, head: head(file, offset.min(HEAD_LEN))? })
    }

    /// Moves `file` to this place, if that is in it.
    fn resume(&self, file: &mut File) -> Result<bool> {
        let is_same_file = head(file, self.head.len() as u64)? == self.head;
        if is_same_file {
            file.seek(SeekFrom::Start(self.offset))?;
        }
        Ok(is_same_file)
    }

    fn load(path: &Path) -> Result<Option<Self>> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => bytes?,
        };
        let (offset, head) = bytes.split_first_chunk().ok_or(io::Error::other("bad checkpoint"))?;
        Ok(Some(Self { offset: u64::from_le_bytes(*offset), head: head.into() }))
    }

    /// Replaces the file at `path` in one step, so that a crash leaves the old or the new.
    fn save(&self, path: &Path) -> Result<()> {
        let mut draft = tempfile::NamedTempFile::new_in(path.with_file_name("."))?;
        draft.write_all(&[&self.offset.to_le_bytes(), &self.head[..]].concat())?;
        draft.as_file().sync_all()?;
        draft.persist(path).map(drop).map_err(|failed| failed.error.into())
    }
}

/// Up to `len` bytes from the start of `file`. Its path may name another file by now.
fn head(file: &File, len: u64) -> io::Result<Vec<u8>> {
    let (mut system_file, mut head) = (file.as_file().expect("it is on a disk"), Vec::new());
    let offset = system_file.stream_position()?;
    system_file.rewind()?;
    system_file.take(len).read_to_end(&mut head)?;
    system_file.seek(SeekFrom::Start(offset))?;
    Ok(head)
}

/// Ships a log of its own, across restarts and rotations.
fn demonstrate(output: &mut impl Write) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [path, rotated, checkpoint] =
        ["log", "log.1", "saved"].map(|name| folder.path().join(name));
    let add = |text: &str| Options::new().mode("a").encoding("utf16").open(&path)?.write(text);
    let mut catch_up = |shipper: &mut Shipper<'_>| {
        while shipper.ship(output)? {}
        Result::<()>::Ok(())
    };

    add("一\n二")?;
    catch_up(&mut Shipper::start(&path, &checkpoint)?)?;
    add("十\n三\n")?;
    let mut shipper = Shipper::start(&path, &checkpoint)?;
    catch_up(&mut shipper)?;

    // Renamed, and then copied and cut, while the shipper runs.
    add("四")?;
    fs::rename(&path, &rotated)?;
    add("五\n")?;
    catch_up(&mut shipper)?;
    add("六\n")?;
    fs::copy(&path, &rotated).and_then(|_| fs::write(&path, ""))?;
    add("七\n")?;
    catch_up(&mut shipper)?;
    drop(shipper);

    // Renamed while it does not.
    add("八\n")?;
    fs::rename(&path, &rotated)?;
    add("九\n")?;
    catch_up(&mut Shipper::start(&path, &checkpoint)?)
}

#[test]
fn each_line_is_sent_once() {
    let mut sent = Vec::new();
    demonstrate(&mut sent).unwrap();
    assert_eq!(str::from_utf8(&sent), Ok("一\n二十\n三\n四\n五\n六\n七\n八\n九\n"));
}
