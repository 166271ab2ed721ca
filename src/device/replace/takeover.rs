//! The moment at which a new file takes the name of one that other programs may be using.
//!
//! No system has a rename that fails if the old file has changed. So the old file is held open
//! across the rename, and checked again afterwards. If it has changed, it is swapped back where the
//! system can do that. Otherwise it is copied to a new name, which the error gives.

use std::path::Path;
use std::{fs, io, thread};

use super::platform;
use super::stamp::{self, Stamp};
use super::temporary::{Temporary, folder_of};

/// Renames `name` to `target`. If `old` is given, a change to `target` since that stamp was taken
/// is an error, and is not silently lost.
pub(super) fn take_over(name: Temporary, target: &Path, old: Option<&Stamp>) -> io::Result<()> {
    let mut failures = 0;
    loop {
        let held = old.map(|old| Held::new(target, old)).transpose()?;
        // Holding the file may be what made the first try fail.
        let held = held.filter(|held| failures == 0 && platform::can_rename_over(&held.file));
        if let Some(held) = &held
            && let new = Stamp::of_path(&name)?
            && platform::swap(&name, target).is_ok()
        {
            return held.after_swap(&name, &new);
        }
        match platform::rename(&name, target) {
            Ok(()) => {
                name.forget();
                return held.map_or(Ok(()), |held| held.after_rename());
            }
            Err(error) => {
                drop(held);
                thread::sleep(platform::pause_before_retry(&error, failures).ok_or(error)?);
                failures += 1;
            }
        }
    }
}

/// The old file, held open during the rename. Where the system allows, this makes a program that
/// wants to write to it wait.
struct Held<'a> {
    file: fs::File,
    target: &'a Path,
    stamp: &'a Stamp,
}

impl<'a> Held<'a> {
    fn new(target: &'a Path, stamp: &'a Stamp) -> io::Result<Self> {
        Ok(Self { file: stamp.hold_at_rest(target)?, target, stamp })
    }

    fn is_intact(&self) -> bool {
        is_intact(&self.file, self.stamp)
    }

    /// Checks that nothing wrote to the old file before it lost its name, and rescues it otherwise.
    fn after_rename(&self) -> io::Result<()> {
        if self.is_intact() { Ok(()) } else { Err(self.rescue(Ok(&self.file))) }
    }

    /// Checks the file that a swap has moved from the target to `name`. If it has been written to,
    /// or is another file that an editor has just saved, it is swapped back.
    fn after_swap(&self, name: &Path, new: &Stamp) -> io::Result<()> {
        match Stamp::of_path(name) {
            Ok(displaced) if displaced.is_same_file(self.stamp) && self.is_intact() => {
                return Ok(());
            }
            // Another run has removed `name`, taking it for the leftover of a killed process.
            Err(error) if error.kind() == io::ErrorKind::NotFound => return self.after_rename(),
            _ => {}
        }
        let is_back = platform::swap(name, self.target).is_ok();
        let displaced = platform::open_to_inspect(name);
        match &displaced {
            // Between the two swaps, a program may have written to the new file too.
            Ok(file) if is_back && is_intact(file, new) => Err(stamp::changed()),
            _ => Err(self.rescue(displaced.as_ref().map_err(|error| error.kind().into()))),
        }
    }

    /// Saves a copy of a `file` that has been written to and is losing its name. Returns the error
    /// that tells the user where the copy is.
    fn rescue(&self, file: io::Result<&fs::File>) -> io::Error {
        platform::let_writers_finish(&self.file);
        let copied = file.and_then(|mut file| {
            let mut builder = tempfile::Builder::new();
            let mut copy = builder.prefix("uio-rescued-").tempfile_in(folder_of(self.target))?;
            io::copy(&mut file, &mut copy)?;
            Ok(self.target.with_file_name(copy.keep()?.1.file_name().unwrap_or_default()))
        });
        let fate = match copied {
            Ok(path) => format!("compare it with {}, which has the change", path.display()),
            Err(error) => format!("the change could not be saved: {error}"),
        };
        io::Error::other(format!("it changed just as it was replaced; {fate}"))
    }
}

fn is_intact(file: &fs::File, stamp: &Stamp) -> bool {
    // Look for a writer first. One that has closed the file by then has already changed its stamp,
    // so the second test catches it.
    !platform::has_writer(file) && Stamp::of(file).is_ok_and(|now| now.has_same_contents(stamp))
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::path::PathBuf;

    use super::*;

    /// A folder with the file `target`, and the file `name` that is to replace it.
    struct Scene {
        folder: tempfile::TempDir,
        target: PathBuf,
        name: PathBuf,
        old: Stamp,
        new: Stamp,
    }

    impl Scene {
        fn new() -> Self {
            let folder = tempfile::tempdir().unwrap();
            let [(target, old), (name, new)] = ["old", "new"].map(|text| {
                let path = folder.path().join(text);
                fs::write(&path, text).unwrap();
                let stamp = Stamp::of_path(&path).unwrap();
                (path, stamp)
            });
            Self { folder, target, name, old, new }
        }

        /// Holds the old file as a system does that cannot make writers wait.
        fn hold(&self) -> Held<'_> {
            let file = fs::File::open(&self.target).unwrap();
            Held { file, target: &self.target, stamp: &self.old }
        }

        fn open(&self) -> fs::File {
            fs::File::options().append(true).open(&self.target).unwrap()
        }

        fn swap(&self) {
            platform::swap(&self.name, &self.target).unwrap();
        }

        /// The contents of the target, and of the copy that the error names.
        fn outcome(&self, result: io::Result<()>) -> (String, Option<String>) {
            let message = result.unwrap_err().to_string();
            let start = message.find("uio-rescued-");
            let copy = start.map(|start| message[start..].split(',').next().unwrap());
            let read = |path: &Path| fs::read_to_string(path).unwrap();
            (read(&self.target), copy.map(|copy| read(&self.folder.path().join(copy))))
        }
    }

    #[test]
    #[cfg_attr(windows, ignore = "no writer can open a held file")]
    fn an_append_just_before_a_rename_is_rescued() {
        let scene = Scene::new();
        let held = scene.hold();
        scene.open().write_all(b"+").unwrap();
        platform::rename(&scene.name, &scene.target).unwrap();
        assert_eq!(scene.outcome(held.after_rename()), ("new".into(), Some("old+".into())));
    }

    #[test]
    #[cfg_attr(not(target_os = "linux"), ignore = "the system cannot tell")]
    fn a_file_that_is_opened_just_before_a_swap_is_put_back() {
        let scene = Scene::new();
        let (held, mut writer) = (scene.hold(), scene.open());
        scene.swap();
        let result = held.after_swap(&scene.name, &scene.new);
        drop(held);
        writer.write_all(b"+").unwrap();
        assert_eq!(scene.outcome(result), ("old+".into(), None));
    }

    #[test]
    #[cfg_attr(not(any(target_os = "linux", target_os = "macos")), ignore = "needs a swap")]
    fn a_file_that_is_saved_by_a_rename_just_before_a_swap_is_put_back() {
        let scene = Scene::new();
        let (held, saved) = (scene.hold(), scene.folder.path().join("saved"));
        fs::write(&saved, "saved").unwrap();
        fs::rename(saved, &scene.target).unwrap();
        scene.swap();
        let result = held.after_swap(&scene.name, &scene.new);
        assert_eq!(scene.outcome(result), ("saved".into(), None));
    }

    #[test]
    #[cfg_attr(not(any(target_os = "linux", target_os = "macos")), ignore = "needs a swap")]
    fn appends_on_both_sides_of_a_swap_are_both_kept() {
        let scene = Scene::new();
        let held = scene.hold();
        scene.open().write_all(b"1").unwrap();
        scene.swap();
        scene.open().write_all(b"2").unwrap();
        let result = held.after_swap(&scene.name, &scene.new);
        assert_eq!(scene.outcome(result), ("old1".into(), Some("new2".into())));
    }
}
