//! `load`, `save` and `replace`: what becomes of the file.

use std::fs;
use std::io;
use std::path::Path;
use std::time::SystemTime;

use uncil_io::module::{FileSystem, MemoryFiles, Mode, Policy};
use uncil_io::{Device, Errors, Fault, Memory, NEWLINE, Options};

use crate::support::{Scratch, named};

fn count_files(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.folder.path()).unwrap().count()
}

#[test]
fn load_is_auto_and_strict_unless_it_is_told_otherwise() {
    let (wide, damaged) = (Scratch::with(b"\xFF\xFEa\0\r\0\n\0"), Scratch::with(b"a\xFF"));
    assert_eq!(Options::new().mode("w").load(&wide.path).unwrap(), "a\n");
    assert_eq!(named("utf8").load(&damaged.path).unwrap_err().offset(), Some(1));
    assert_eq!(named("utf8").errors(Errors::Replace).load(&damaged.path).unwrap(), "a\u{FFFD}");
    assert_eq!(Options::new().load(&Scratch::with(b"").path).unwrap(), "");
}

#[test]
fn a_missing_file_is_made_and_an_unchanged_one_is_not_rewritten() {
    let (scratch, empty) = (Scratch::absent(), Scratch::absent());
    named("latin1").save(&scratch.path, "é\n").unwrap();
    assert_eq!(scratch.contents(), [b"\xE9", NEWLINE.as_bytes()].concat());
    Options::new().save(&empty.path, "").unwrap();
    assert_eq!(empty.contents(), b"");

    let long_ago = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30);
    fs::File::options().write(true).open(&scratch.path).unwrap().set_modified(long_ago).unwrap();
    named("latin1").save(&scratch.path, "é\n").unwrap();
    assert_eq!(scratch.path.metadata().unwrap().modified().unwrap(), long_ago);
}

#[test]
fn a_failure_leaves_the_file_and_nothing_beside_it() {
    let (scratch, absent) = (Scratch::with(b"caf\xE9"), Scratch::absent());
    let error = named("latin1").save(&scratch.path, "café 東").unwrap_err();
    assert_eq!((error.path(), error.offset()), (Some(&*scratch.path), Some(6)));
    assert_eq!((scratch.contents(), count_files(&scratch)), (b"caf\xE9".into(), 1));
    named("latin1").save(&absent.path, "東").unwrap_err();
    Options::new().save(absent.folder.path(), "a").unwrap_err();
    Options::new().save(absent.folder.path().join("new/"), "a").unwrap_err();
    assert_eq!(count_files(&absent), 0);

    let image = Scratch::with(b"\x89PNG\r\n\x1A\n\0\0\0\r");
    assert!(Options::new().save(&image.path, "a").unwrap_err().is_binary());
}

#[test]
fn a_save_obeys_the_policy_over_files_in_memory() {
    let (files, options) = (MemoryFiles::new(), Options::new());
    files.insert("d/a", "x=1\r\n");
    let policy = Policy::new().with_files(files.clone()).max_written(3).max_open(1);
    policy.save(&options, "d/../d/a", "x=123\n").unwrap();
    let error = policy.save(&options, "d/a", "x=12345\n").unwrap_err();
    assert!(matches!(error.fault(), Some(Fault::Quota { name: "max_written", .. })));
    for path in ["../a", "d", "d/a/b"] {
        policy.save(&options, path, "").unwrap_err();
    }
    policy.clone().read_only().save(&options, "d/a", "").unwrap_err();
    policy.clone().max_read(3).load(&options, "d/a").unwrap_err();
    assert_eq!(policy.load(&options, "d/a").unwrap(), "x=123\n");
    assert_eq!((files.get("d/a").unwrap(), files.paths().len()), (b"x=123\r\n".into(), 1));
}

#[test]
fn a_hosts_own_files_are_written_over_and_restored_after_a_failure() {
    struct OneFile(Memory);
    impl FileSystem for OneFile {
        fn open(&self, _: &Path, mode: Mode) -> io::Result<Box<dyn Device>> {
            let mut file = self.0.clone();
            if mode.truncate {
                file.set_len(0)?;
            }
            Ok(Box::new(file))
        }
    }
    let memory = Memory::from(&b"a\r\n"[..]).max_len(6);
    let policy = Policy::new().with_files(OneFile(memory.clone()));
    policy.save(&Options::new(), "a", "a\nb\n").unwrap();
    policy.save(&Options::new(), "a", "far too long\n").unwrap_err();
    assert_eq!(memory.contents(), b"a\r\nb\r\n");
}

#[cfg(feature = "replace")]
mod in_one_step {
    use super::*;

    #[test]
    fn a_replacement_shows_only_at_its_commit() {
        let scratch = Scratch::with(b"old");
        let start = || {
            let mut new = named("latin1").replace(&scratch.path).unwrap();
            new.write("né").and_then(|_| new.flush()).unwrap();
            new
        };
        drop(start());
        assert_eq!((scratch.contents(), count_files(&scratch)), (b"old".into(), 1));

        let new = start();
        scratch.grow(b"er");
        assert!(new.commit().unwrap_err().to_string().contains("it changed while"));
        assert_eq!((scratch.contents(), count_files(&scratch)), (b"older".into(), 1));

        start().commit().unwrap();
        assert_eq!((scratch.contents(), count_files(&scratch)), (b"n\xE9".into(), 1));
        Options::new().mode("a").replace(&scratch.path).unwrap_err();
    }

    #[test]
    fn a_file_that_appears_before_the_commit_is_not_written_over() {
        let scratch = Scratch::with(b"");
        std::fs::remove_file(&scratch.path).unwrap();
        let new = named("latin1").replace(&scratch.path).unwrap();
        std::fs::write(&scratch.path, "theirs").unwrap();
        assert!(new.commit().unwrap_err().to_string().contains("it changed while"));
        assert_eq!((scratch.contents(), count_files(&scratch)), (b"theirs".into(), 1));
    }

    #[test]
    fn a_protected_file_is_saved_only_by_one_who_could_write_to_it() {
        let scratch = Scratch::with(b"old");
        let mut permissions = scratch.path.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&scratch.path, permissions).unwrap();
        let may_write = fs::File::options().write(true).open(&scratch.path).is_ok();
        assert_eq!(Options::new().save(&scratch.path, "new").is_ok(), may_write);
        assert_eq!(scratch.contents(), if may_write { b"new" } else { b"old" });
    }

    #[test]
    #[cfg(unix)]
    fn the_mode_and_a_symbolic_link_stay_and_a_reader_keeps_the_old_text() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let scratch = Scratch::with(b"old");
        let (link, mut reader) = (scratch.folder.path().join("link"), scratch.open("r"));
        fs::set_permissions(&scratch.path, fs::Permissions::from_mode(0o751)).unwrap();
        symlink("file", &link).unwrap();
        Options::new().save(&link, "new").unwrap();
        assert!(link.is_symlink() && scratch.contents() == b"new");
        assert_eq!(scratch.path.metadata().unwrap().permissions().mode() & 0o777, 0o751);
        assert_eq!(crate::support::all(&mut reader), "old");
    }

    #[test]
    #[cfg(all(unix, feature = "sandbox"))]
    fn a_save_in_a_root_follows_links_only_inside_it() {
        use std::os::unix::fs::symlink;
        let outside = Scratch::with(b"secret");
        let root = outside.folder.path().join("root");
        fs::create_dir_all(root.join("d")).unwrap();
        for (link, to) in [("d/in", "../a"), ("out", "../file"), ("up", ".."), ("new", "../new")] {
            symlink(to, root.join(link)).unwrap();
        }
        symlink(&outside.path, root.join("absolute")).unwrap();
        let policy = Policy::new().with_root(&root).unwrap();
        for text in ["made", "edited"] {
            policy.save(&Options::new(), "d/in", text).unwrap();
            assert_eq!(fs::read(root.join("a")).unwrap(), text.as_bytes());
        }
        for path in ["out", "up/file", "up/new", "new", "absolute", "../file", "..", "d", ""] {
            policy.save(&Options::new(), path, "x").unwrap_err();
        }
        assert_eq!((outside.contents(), count_files(&outside)), (b"secret".into(), 2));
    }
}
