//! `reopen`: following a name while its file is renamed, replaced or cut.

use std::fs;
use std::io::{self, BufRead, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use uncil_io::module::{FileSystem, Mode, Policy};
use uncil_io::{Device, Errors, File, Newline, Options};

use crate::model::device::Scripted;
use crate::support::{Scratch, line, message, named, over, trickle};

fn follower(log: &Scratch, options: Options) -> File {
    options.follow(true).open(&log.path).unwrap()
}

fn lines(file: &mut File) -> Vec<String> {
    file.lines().map(|line| line.unwrap().to_string()).collect()
}

/// Gives the name to a new file with `bytes`, and returns the old one, open for more.
fn rotate(log: &Scratch, bytes: &[u8]) -> fs::File {
    let old = fs::File::options().append(true).open(&log.path).unwrap();
    let renamed = tempfile::tempdir_in(&log.folder).unwrap().keep().join("old");
    fs::rename(&log.path, renamed).unwrap();
    fs::write(&log.path, bytes).unwrap();
    old
}

#[test]
fn the_rest_of_a_renamed_file_comes_first_by_any_kind_of_read() {
    let reads: [fn(&mut File) -> Vec<String>; 4] = [
        lines,
        |file| std::iter::from_fn(|| file.attempt(File::readline_text).unwrap()).collect(),
        |file| file.utf8().lines().map(|line| line.unwrap() + "\n").collect(),
        |file| {
            let next = || if file.iseof().unwrap() { None } else { file.readline_text().unwrap() };
            std::iter::from_fn(next).collect()
        },
    ];
    for read in reads {
        let log = Scratch::with(b"one\ntwo\nunfinished");
        let mut file = follower(&log, named("auto"));
        assert_eq!((line(&mut file), file.reopen().unwrap()), ("one\n".into(), false));
        rotate(&log, b"\xFF\xFE\xE9\0\n\0x\0");
        assert_eq!((file.reopen().unwrap(), file.reopen().unwrap()), (true, false));
        let found = [read(&mut file), read(&mut file)].concat();
        let found: Vec<_> = found.iter().map(|line| line.trim_end()).collect();
        assert_eq!(found, ["two", "unfinished", "é"]);
        assert_eq!((file.getencoding(), file.tell().unwrap()), ("utf16le", 6));
        assert!(!file.reopen().unwrap());
    }
}

#[test]
fn a_follower_stays_for_as_long_as_the_writer_may() {
    for mode in ["r", "rb"] {
        let log = Scratch::with(b"a\nb");
        let mut file = follower(&log, Options::new().mode(mode));
        let mut writer = rotate(&log, b"");
        assert!(file.reopen().unwrap());
        assert_eq!(lines(&mut file), ["a\n"]);
        writer.write_all(b"c\n").unwrap();
        assert_eq!(lines(&mut file), ["bc\n"]);

        // A log that is rotated while it is empty.
        rotate(&log, b"d\n");
        assert!(file.reopen().unwrap());
        assert_eq!(file.tell().unwrap(), 0);
        assert_eq!(lines(&mut file), ["d\n"]);
    }
}

#[test]
fn a_second_rotation_waits_for_the_first_to_be_read() {
    let log = Scratch::with(b"a\n");
    let mut file = follower(&log, Options::new());
    rotate(&log, b"b\n");
    assert!(file.reopen().unwrap());
    rotate(&log, b"c\n");
    assert!(!file.reopen().unwrap());
    assert_eq!(lines(&mut file), ["a\n", "b\n"]);
    assert!(file.reopen().unwrap());
    assert_eq!(lines(&mut file), ["c\n"]);
}

#[test]
fn a_new_file_with_the_same_bytes_is_new() {
    let log = Scratch::with(b"header\n");
    let mut file = log.open("r");
    line(&mut file);
    rotate(&log, b"header\n");
    assert_eq!((file.reopen().unwrap(), lines(&mut file)), (true, vec!["header\n".into()]));
}

#[test]
fn a_cut_is_noticed_whatever_the_file_has_grown_to() {
    let old = "old line\n".repeat(1000);
    for new in ["", "old line\n", &"new line\n".repeat(1000), &"newer line\n".repeat(2000)] {
        let ways_to_the_end: [fn(&mut File); 3] = [
            |file| drop(lines(file)),
            |file| drop(file.seek(SeekFrom::End(0))),
            |file| drop(file.seekline(8995)),
        ];
        for reach_end in ways_to_the_end {
            let log = Scratch::with(old.as_bytes());
            let mut file = follower(&log, Options::new());
            reach_end(&mut file);
            fs::write(&log.path, new).unwrap();
            assert_eq!((file.reopen().unwrap(), file.reopen().unwrap()), (true, false));
            assert!(lines(&mut file).concat() == new);
        }
    }
}

#[test]
fn a_read_does_not_go_on_in_the_middle_of_new_contents() {
    let log = Scratch::with(b"old\n");
    let mut file = follower(&log, Options::new());
    assert_eq!((line(&mut file), file.reopen().unwrap()), ("old\n".into(), false));
    fs::write(&log.path, "a longer line\n").unwrap();
    assert_eq!((file.readline().unwrap(), file.reopen().unwrap()), (None, true));
    assert_eq!(lines(&mut file), ["a longer line\n"]);

    // To seek to the start is to know of the change.
    fs::write(&log.path, "another long line\n").unwrap();
    file.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!((line(&mut file), file.reopen().unwrap()), ("another long line\n".into(), false));
}

#[test]
fn the_encoding_is_decided_afresh_and_the_settings_stay() {
    for options in [Options::new(), named("auto")] {
        let log = Scratch::with(b"\xFE\xFF\0a\0\n");
        let mut file = follower(&log, options);
        assert_eq!(line(&mut file), "a\n");
        file.setnewline(Newline::Keep);
        file.seterrors(Errors::Replace);
        fs::write(&log.path, b"\xEF\xBB\xBF\xC3\xA9\xFF\r\nunfinished").unwrap();
        assert_eq!(
            (file.reopen().unwrap(), lines(&mut file)),
            (true, vec!["é\u{FFFD}\r\n".into()])
        );
    }
}

#[test]
fn a_writer_moves_at_once_and_destroys_nothing() {
    for mode in ["a", "w", "wx", "a+"] {
        let log = Scratch::absent();
        let mut file = log.open(mode);
        file.write("old").unwrap();
        assert!(!file.reopen().unwrap());
        let old = rotate(&log, b"theirs ");
        assert!(file.reopen().unwrap());
        file.write("new").and_then(|_| file.flush()).unwrap();
        assert_eq!((old.metadata().unwrap().len(), log.contents()), (3, b"theirs new".into()));
        assert!(!file.reopen().unwrap(), "{mode}");
    }
}

#[test]
fn its_own_changes_are_no_cut() {
    let log = Scratch::with(b"one\ntwo\n");
    let mut file = log.open("r+");
    line(&mut file);
    file.write("2").and_then(|_| file.truncate()).unwrap();
    assert_eq!((file.reopen().unwrap(), file.tell().unwrap()), (false, 5));
}

#[test]
fn a_path_that_names_no_file_is_waited_for() {
    let log = Scratch::with(b"a\n");
    let mut file = log.open("a+");
    fs::rename(&log.path, log.path.with_extension("1")).unwrap();
    assert!(!file.reopen().unwrap() && !log.path.exists());
    fs::create_dir(&log.path).unwrap();
    assert_eq!((file.reopen().unwrap(), line(&mut file)), (false, "a\n".into()));
}

#[test]
fn a_device_with_no_identity_is_known_by_its_bytes() {
    struct OneFile(Arc<Mutex<Scripted>>);

    impl FileSystem for OneFile {
        fn open(&self, _: &Path, _: Mode) -> io::Result<Box<dyn Device>> {
            Ok(Box::new(self.0.lock().unwrap().clone()))
        }
    }

    let device = |bytes| Scripted::new(bytes, true, &[2]);
    let current = Arc::new(Mutex::new(device(b"one\nrest")));
    let policy = Policy::new().with_files(OneFile(current.clone()));
    let mut file = policy.open(&Options::new().follow(true), "log").unwrap();
    assert_eq!((line(&mut file), file.reopen().unwrap()), ("one\n".into(), false));
    *current.lock().unwrap() = device(b"another line\n");
    assert_eq!((file.reopen().unwrap(), file.reopen().unwrap()), (true, false));
    assert_eq!(lines(&mut file), ["rest", "another line\n"]);
}

#[test]
fn it_needs_a_file_that_was_opened_by_name() {
    let mut stream = trickle(b"a\n", 1, Options::new());
    assert_eq!(message(stream.reopen()), "the file is a stream, which cannot seek");
    assert_eq!(line(&mut stream), "a\n");
    assert_eq!(message(over(b"", Options::new()).reopen()), "the file was not opened by name");
}

#[test]
#[cfg_attr(not(all(unix, feature = "sandbox")), ignore = "needs links and a root")]
fn a_root_still_confines_it() {
    #[cfg(all(unix, feature = "sandbox"))]
    {
        let (log, outside) = (Scratch::with(b"inside\n"), Scratch::with(b"outside\n"));
        let policy = Policy::new().with_root(&log.folder).unwrap().max_open(1);
        let mut file = policy.open(&Options::new(), "file").unwrap();
        rotate(&log, b"new\n");
        assert!(file.reopen().unwrap());
        fs::remove_file(&log.path).unwrap();
        std::os::unix::fs::symlink(&outside.path, &log.path).unwrap();
        assert_eq!(file.reopen().unwrap_err().io_kind(), io::ErrorKind::PermissionDenied);
        assert_eq!(lines(&mut file), ["inside\n", "new\n"]);
    }
}

#[test]
fn a_follower_that_seeks_to_the_end_stays_in_step_with_the_units() {
    let log = Scratch::with(b"\xFF\xFEa\0\n\0b");
    let mut file = follower(&log, Options::new());
    assert_eq!(file.seekline(99).unwrap(), 6);
    log.grow(b"\0c\0\n\0");
    assert_eq!(lines(&mut file), ["bc\n"]);
}
