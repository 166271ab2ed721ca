//! What a host controls: its own files, quotas, its standard streams, and the end of a script.

use std::io::ErrorKind::{self, FileTooLarge, PermissionDenied, QuotaExceeded, StorageFull};
use std::io::{self, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;

use uncil_io::module::{FileSystem, Host, Mask, MemoryFiles, Mode, Module, Policy, Value};
use uncil_io::{Buffering, Device, Error, File, Handle, Memory, Newline, Options, Result};

use crate::support::{all, deadline, line, message, named};

fn in_memory() -> (Policy, MemoryFiles) {
    let files = MemoryFiles::new();
    (Policy::new().with_files(files.clone()), files)
}

fn open(policy: &Policy, path: &str, mode: &str) -> Result<File> {
    policy.open(&Options::new().mode(mode), path)
}

fn module(policy: Policy) -> Module {
    Host::with_policy(Mask::IO, policy).require("io").unwrap()
}

#[track_caller]
fn refusal<T>(result: Result<T>) -> ErrorKind {
    let error = result.err().expect("an error");
    assert_eq!(error.kind(), uncil_io::ErrorKind::Io);
    error.io_kind()
}

/// Files that all lead to one device.
struct Always(Memory);

impl FileSystem for Always {
    fn open(&self, _: &Path, _: Mode) -> io::Result<Box<dyn Device>> {
        Ok(Box::new(self.0.clone()))
    }
}

mod files {
    use super::*;

    #[test]
    fn each_mode_does_in_memory_what_it_does_on_a_disk() {
        for mode in ["r", "r+", "w", "w+", "a", "a+", "wx", "ax"] {
            for before in [None, Some(&b"\xFF\xFEo\0l\0d\0"[..])] {
                let (folder, (policy, files)) = (tempfile::tempdir().unwrap(), in_memory());
                let path = folder.path().join("a");
                if let Some(bytes) = before {
                    std::fs::write(&path, bytes).unwrap();
                    files.insert("a", bytes);
                }
                let outcome = |file: Result<File>| {
                    let mut file = file.map_err(|error| error.io_kind())?;
                    Ok::<_, ErrorKind>((file.write("n").ok(), file.readall_text().ok()))
                };
                assert_eq!(outcome(open(&policy, "a", mode)), outcome(uncil_io::open(&path, mode)));
                assert_eq!(files.get("a"), std::fs::read(path).ok(), "{mode}");
            }
        }
    }

    #[test]
    fn a_folder_is_there_while_a_file_is_in_it() {
        let (policy, files) = in_memory();
        files.insert("/a/b/c", "");
        files.insert("a.txt", "");
        let folders = [".", "a", "a/b/", "a/b/c", "a/bc", ".."].map(|it| policy.is_folder(it));
        assert_eq!(folders, [true, true, true, false, false, false]);
        assert_eq!(refusal(open(&policy, "a", "w")), ErrorKind::IsADirectory);
        assert_eq!(refusal(open(&policy, "a.txt/b", "w")), ErrorKind::NotADirectory);
        assert_eq!(files.paths(), ["a/b/c", "a.txt"].map(PathBuf::from));
    }

    #[test]
    fn a_host_is_asked_only_for_plain_paths_below_its_top() {
        struct Log(mpsc::Sender<PathBuf>);
        impl FileSystem for Log {
            fn open(&self, path: &Path, _: Mode) -> io::Result<Box<dyn Device>> {
                self.0.send(path.into()).unwrap();
                Ok(Box::new(Memory::new()))
            }
        }
        let (log, asked) = mpsc::channel();
        let policy = Policy::new().with_files(Log(log));
        for path in ["..", "../a", "a/../../a", "/a"] {
            assert_eq!(refusal(open(&policy, path, "w")), PermissionDenied, "{path}");
            assert!(policy.create_folders(path).is_err());
        }
        for path in ["", ".", "a/..", &"a".repeat(5000)] {
            assert!(open(&policy, path, "r").is_err());
        }
        open(&policy, "./a//b/../c", "r").unwrap();
        assert_eq!(asked.try_iter().collect::<Vec<_>>(), [Path::new("a/c")]);
        assert_eq!(refusal(policy.tempfile(&Options::new(), false)), PermissionDenied);
        assert!(policy.is_confined() && !policy.allows_processes());
    }

    #[test]
    fn temporary_files_are_among_the_hosts_until_they_are_closed() {
        let (policy, files) = in_memory();
        let unnamed = policy.tempfile(&Options::new(), false).unwrap();
        let mut named = policy.tempfile(&Options::new(), true).unwrap();
        named.write(b"kept").and_then(|_| named.flush()).unwrap();
        assert!(unnamed.as_file().is_none() && files.paths() == [named.path().unwrap()]);
        assert_eq!(all(&mut policy.open(&Options::new(), named.path().unwrap()).unwrap()), "kept");
        named.close().unwrap();
        assert!(files.paths().is_empty());
    }

    #[test]
    fn threads_that_append_lose_nothing() {
        let (_deadline, (policy, files)) = (deadline(), in_memory());
        let options = Options::new().mode("ab").buffering(Buffering::Size(0));
        thread::scope(|threads| {
            for _ in 0..4 {
                let mut file = policy.open(&options, "log").unwrap();
                threads.spawn(move || (0..20_000).try_for_each(|_| file.writebyte(1).map(drop)));
            }
        });
        assert_eq!(files.get("log").unwrap().len(), 80_000);
    }

    #[test]
    fn memory_with_a_cap_fills_up_like_a_disk() {
        let memory = Memory::new().max_len(4);
        let options = Options::new().mode("wb").buffering(Buffering::Size(0));
        let mut file = options.wrap(memory.clone()).unwrap();
        file.seek(SeekFrom::Start(200_000_000)).unwrap();
        assert_eq!([refusal(file.write(b"x")), refusal(file.truncate())], [StorageFull; 2]);
        file.seek(SeekFrom::Start(1)).unwrap();
        assert_eq!(refusal(file.write(b"abcde")), StorageFull);
        assert_eq!(memory.contents(), b"\0abc");
    }
}

mod quotas {
    use super::*;

    #[test]
    fn all_that_is_open_counts_until_it_is_closed_or_dropped() {
        let (policy, files) = in_memory();
        let policy = policy.max_open(3);
        files.insert("old", "kept");
        assert!(open(&policy, "missing", "r").is_err() && open(&policy, "a", "q").is_err());
        let (mut first, temporary) =
            (open(&policy, "a", "w").unwrap(), policy.tempfile(&Options::new(), false).unwrap());
        assert_eq!(refusal(policy.pipe()), QuotaExceeded);
        first.close().and_then(|()| first.close()).unwrap();
        let _pipe = policy.pipe().unwrap();
        drop(first);
        assert_eq!(
            message(open(&policy.clone(), "new", "w")),
            "new: this would pass the host's quota of 3 open files (max_open)"
        );
        assert!(
            open(&policy, "old", "w").is_err() && policy.tempfile(&Options::new(), true).is_err()
        );
        assert_eq!((files.paths().len(), files.get("old").unwrap()), (2, b"kept".into()));
        drop(temporary);
        open(&policy, "new", "w").unwrap();
    }

    #[test]
    fn only_a_file_that_is_new_counts_as_created() {
        let (policy, files) = in_memory();
        let (policy, options) = (policy.max_created(3), Options::new());
        files.insert("old", "kept");
        for mode in ["a", "a+", "r+", "w", "w+"] {
            open(&policy, "old", mode).unwrap();
        }
        policy.save(&options, "old", "text").unwrap();
        assert!(open(&policy, "old", "wx").is_err() && open(&policy, "old/a", "w").is_err());

        open(&policy, "first", "wx").unwrap();
        policy.save(&options, "second", "").unwrap();
        drop(policy.tempfile(&options, true).unwrap());
        let refusals = [
            refusal(open(&policy, "more", "a")),
            refusal(policy.save(&options, "more", "")),
            refusal(policy.tempfile(&options, false)),
        ];
        assert_eq!((refusals, files.paths().len()), ([QuotaExceeded; 3], 3));
        open(module(policy).policy(), "of a new host", "w").unwrap();
    }

    #[test]
    fn each_new_folder_counts_as_created() {
        let folder = tempfile::tempdir().unwrap();
        let policy = Policy::new().max_created(3);
        policy.create_folders(folder.path().join("a/b")).unwrap();
        assert_eq!(refusal(policy.create_folders(folder.path().join("a/b/c/d"))), QuotaExceeded);
        assert!(!folder.path().join("a/b/c/d").exists());
    }

    #[test]
    fn every_way_to_write_fails_at_once_and_whole() {
        let writes: [fn(&mut File, &str) -> bool; 5] = [
            |file, text| file.write(text).is_ok(),
            |file, text| file.writeline(&text[1..]).is_ok(),
            |file, text| file.raw().write_all(text.as_bytes()).is_ok(),
            |file, text| file.utf8().write_all(text.as_bytes()).is_ok(),
            |file, text| file.setbinary(true).and_then(|()| file.write(text.as_bytes())).is_ok(),
        ];
        for (index, write) in writes.into_iter().enumerate() {
            for (mode, encoding) in [("w", "utf8"), ("a", "utf8"), ("w+", "latin1")] {
                // Short writes are buffered, and long ones go straight to the device.
                for len in [10, 100_000] {
                    let (policy, files) = in_memory();
                    let policy = policy.max_written(4 * len as u64 - 1);
                    let options = named(encoding).mode(mode).newline(Newline::Lf);
                    let mut file = policy.open(&options, "a").unwrap();
                    let outcomes = [len, len, len, len, len - 1, 1]
                        .map(|len| write(&mut file, &"x".repeat(len)));
                    assert_eq!(outcomes, [true, true, true, false, true, false], "{index} {mode}");
                    file.close().unwrap();
                    assert_eq!(files.get("a").unwrap().len(), 4 * len - 1);
                }
            }
        }
    }

    #[test]
    fn only_growth_costs_and_holes_are_growth() {
        let (policy, files) = in_memory();
        let policy = policy.max_written(10);
        files.insert("a", "12345");
        let mut file = open(&policy, "a", "r+b").unwrap();
        file.write(b"abcdefg").unwrap(); // 2
        file.seek(SeekFrom::Start(1 << 40)).unwrap();
        assert_eq!([refusal(file.writebyte(1)), refusal(file.truncate())], [QuotaExceeded; 2]);
        file.seek(SeekFrom::Start(9)).and_then(|_| file.writebyte(b'h')).unwrap(); // 5
        file.seek(SeekFrom::Start(12)).and_then(|_| file.truncate()).unwrap(); // 7
        assert_eq!(files.get("a").unwrap(), b"abcdefg\0\0h\0\0");
        open(&policy, "a", "wb").unwrap().write(b"new").unwrap(); // 10
        assert_eq!(
            message(policy.tempfile(&Options::new(), false).unwrap().write(b"x")),
            "this would pass the host's quota of 10 bytes written (max_written)"
        );
        policy.pipe().map(|(_reader, mut writer)| writer.write(b"free").unwrap()).unwrap();
    }

    #[test]
    fn a_bom_and_a_last_escape_sequence_are_paid_with_the_text() {
        for (encoding, bytes) in
            [("utf16", &b"\xFF\xFE\x42\x30"[..]), ("iso-2022-jp", b"\x1B$B$\"\x1B(B")]
        {
            for (mode, is_enough) in [("w", false), ("w", true), ("a", false), ("a", true)] {
                let (policy, files) = in_memory();
                let policy = policy.max_written(bytes.len() as u64 - u64::from(!is_enough));
                let mut file = policy.open(&named(encoding).mode(mode), "a").unwrap();
                assert_eq!(file.write("あ").is_ok(), is_enough);
                file.close().unwrap();
                assert_eq!(files.get("a").unwrap(), if is_enough { bytes } else { b"" });
            }
        }
    }

    #[test]
    fn what_the_device_refuses_costs_nothing() {
        let policy = Policy::new().with_files(Always(Memory::new().max_len(3))).max_written(6);
        let mut file =
            policy.open(&Options::new().mode("wb").buffering(Buffering::Size(0)), "a").unwrap();
        file.seek(SeekFrom::Start(4)).unwrap();
        for _ in 0..3 {
            let refusals =
                [file.write(b"ab").map(drop), file.writeline(b"a").map(drop), file.truncate()];
            assert_eq!(refusals.map(refusal), [StorageFull; 3]);
        }
    }

    #[test]
    fn files_never_grow_by_more_than_the_quota() {
        for seed in 0..500 {
            let (mut dice, (policy, files)) = (fastrand::Rng::with_seed(seed), in_memory());
            let policy = policy.max_written(200);
            let reopen = |dice: &mut fastrand::Rng| {
                let options = named(dice.choice(["utf8", "iso-2022-jp"]).unwrap());
                let options = options.mode(dice.choice(["w", "w+", "a", "a+"]).unwrap());
                policy.open(&options, dice.choice(["a", "b"]).unwrap()).unwrap()
            };
            let mut open_files = [(); 3].map(|()| reopen(&mut dice));
            for _ in 0..80 {
                let file = &mut open_files[dice.usize(..3)];
                match dice.u8(..8) {
                    0 => std::mem::replace(file, reopen(&mut dice)).close().unwrap(),
                    1 => drop(file.seek(SeekFrom::Start(dice.u64(..120))).unwrap()),
                    2 => file.flush().unwrap(),
                    3 => drop(file.truncate()),
                    4 => drop(file.read(2)),
                    _ => drop(file.write(dice.choice(["a", "あ", "abcdefgh"]).unwrap())),
                }
                let total: usize = ["a", "b"].iter().flat_map(|it| files.get(it)).flatten().count();
                assert!(total <= 200, "seed {seed}");
            }
            open_files.iter_mut().try_for_each(File::close).unwrap();
        }
    }

    #[test]
    fn no_read_returns_more_than_its_quota() {
        let (_deadline, (policy, files)) = (deadline(), in_memory());
        files.insert("a", "12345\n");
        let stdin = Handle::new(Options::new().wrap_reader(&b"12345\n"[..]).unwrap());
        let policy = policy.with_stdin(stdin.clone()).max_read(4);
        let (reader, mut writer) = policy.pipe().unwrap();
        writer.write(b"12345\n").and_then(|_| writer.close()).unwrap();
        for handle in [open(&policy, "a", "r").unwrap().into(), reader.into(), policy.stdin()] {
            let mut file = handle.lock();
            let reads = [file.read(5), file.peek(5), file.readline(), file.readall()];
            assert_eq!(reads.map(refusal), [FileTooLarge; 4]);
            assert!(message(file.readall()).ends_with("quota of 4 bytes in one read (max_read)"));
            assert_eq!(file.read(4).unwrap().unwrap().as_bytes(), b"1234");
        }
        assert_eq!(stdin.lock().limit(), 1 << 30);
        let mut file = policy.open(&Options::new().limit(2), "a").unwrap();
        assert!(message(file.read(3)).contains("limit of 2 bytes"));
    }

    #[test]
    fn a_file_that_is_reopened_keeps_its_quotas_and_counts_once() {
        let (policy, files) = in_memory();
        let policy = policy.max_open(1).max_written(3).max_read(4);
        files.insert("log", "same");
        let mut file = open(&policy, "log", "a+").unwrap();
        assert_eq!((all(&mut file), file.reopen().unwrap()), ("same".into(), false));
        // Only its identity tells this file from the first.
        files.insert("log", "same");
        assert!(file.reopen().unwrap());
        file.write("abc").unwrap();
        assert_eq!(
            [refusal(file.write("d")), refusal(open(&policy, "log", "r"))],
            [QuotaExceeded; 2]
        );
        file.seek(SeekFrom::Start(0)).unwrap();
        assert!(message(file.readall()).ends_with("(max_read)"));
        file.seek(SeekFrom::End(0)).unwrap();
        assert!(message(file.lines_backward().next().unwrap()).ends_with("(max_read)"));
        file.close().unwrap();
        assert_eq!(files.get("log").unwrap(), b"sameabc");
        open(&policy, "log", "r").unwrap();
    }

    #[test]
    fn each_host_has_quotas_of_its_own() {
        let policy = in_memory().0.max_open(1).max_written(1);
        let hosts = [module(policy.clone()), module(policy)];
        let mut files = [0, 1].map(|it| open(hosts[it].policy(), &it.to_string(), "w").unwrap());
        assert!(files.iter_mut().all(|file| file.write("a").is_ok() && file.write("b").is_err()));
        assert_eq!(refusal(hosts[0].clone().call("tempfile", &[])), QuotaExceeded);
    }

    #[test]
    fn a_pipe_to_a_process_is_a_pipe() {
        let start = |policy: Policy| policy.popen(&Options::new(), std::process::Command::new("-"));
        assert_eq!(refusal(start(Policy::new().max_open(0))), QuotaExceeded);
        assert_eq!(refusal(start(Policy::new().without_pipes())), PermissionDenied);
        let io = module(Policy::new().without_pipes());
        assert_eq!(message(io.call("pipe", &[])), "the host allows no pipes");
    }
}

mod streams {
    use super::*;

    fn two_hosts(policy: Policy) -> [Module; 2] {
        [module(policy.clone().read_only()), module(policy.with_files(MemoryFiles::new()))]
    }

    #[test]
    fn what_a_script_does_to_its_output_affects_its_host_alone() {
        let captured = Memory::new();
        let options = named("latin1").mode("w").newline(Newline::CrLf);
        let shared = Handle::new(options.wrap(captured.clone()).unwrap());
        let [first, second] = two_hosts(Policy::new().with_stdout(shared.clone()));
        let write = |io: &Module, text| io.policy().stdout().lock().write(text);

        first.policy().stdout().lock().setencoding("iso-2022-jp").unwrap();
        write(&first, "あ").and_then(|_| write(&second, "é\n")).unwrap();
        second.policy().stdout().lock().setbinary(true).unwrap();
        write(&first, "あ").and_then(|_| shared.lock().write("è")).unwrap();
        first.call("file.close", &[first.constants().remove(2).1]).unwrap();
        assert!(write(&first, "x").is_err() && first.policy().stdout().lock().tell().is_err());
        second.policy().stdout().lock().write(b"\xFF").unwrap();
        write(&module(first.policy().clone()), "ê").unwrap();
        shared.lock().close().unwrap();
        assert!(!second.policy().stdout().lock().isopen());
        assert_eq!(captured.contents(), b"\x1B$B$\"\x1B(B\xE9\r\n\x1B$B$\"\x1B(B\xE8\xFF\xEA");
    }

    #[test]
    fn hosts_take_turns_on_one_input_and_lose_none_of_it() {
        let input = Options::new().wrap_reader(&b"\xC3\xA9\n\xE9\n\xC3\xA9\nlast"[..]).unwrap();
        let hosts = two_hosts(Policy::new().with_stdin(input));
        let [first, second] = hosts.map(|io| io.policy().stdin());
        second.lock().setencoding("latin1").unwrap();
        assert_eq!([&first, &second, &first].map(|it| line(&mut it.lock())), ["é\n"; 3]);
        first.lock().close().unwrap();
        assert_eq!(line(&mut second.lock()), "last");
    }

    #[test]
    fn the_streams_of_the_process_outlive_a_confined_script() {
        let policy = Policy::new().read_only();
        policy.stderr().lock().setencoding("latin1").unwrap();
        let stderr = module(policy).policy().stderr();
        assert_eq!(stderr.lock().getencoding(), "latin1");
        stderr.lock().close().unwrap();
        let own = uncil_io::stderr();
        assert_ne!(own, stderr);
        let own = own.lock();
        assert_eq!((own.isopen(), own.getencoding()), (true, "utf8"));
    }

    #[test]
    fn a_stream_is_closed_with_its_last_handle_whoever_used_it_last() {
        let (policy, files) = in_memory();
        let stream = policy.tempfile(&Options::new(), true).unwrap();
        policy.with_stdout(stream).stdout().lock().close().unwrap();
        assert!(files.paths().is_empty());
    }
}

mod ending {
    use super::*;

    fn written(io: &Module, path: &str) -> Value<'static> {
        let file = io.call("open", &[path.into(), "w".into()]).unwrap().remove(0);
        io.call("file.write", &[file.clone(), "text".into()]).unwrap();
        file
    }

    #[test]
    fn close_all_closes_the_files_of_one_host_and_flushes_its_output() {
        let ((policy, files), captured) = (in_memory(), Memory::new());
        let stdout = Options::new().mode("w").wrap(captured.clone()).unwrap();
        let policy = policy.max_open(4).with_stdout(stdout);
        let (io, other) = (module(policy.clone()), module(policy));
        let kept = written(&other, "other");
        for _ in 0..2 {
            let mut left =
                vec![written(&io, "a"), io.call("tempfile", &[true.into()]).unwrap().remove(0)];
            left.extend(io.call("pipe", &[]).unwrap());
            io.policy().stdout().lock().write("out").unwrap();
            io.close_all().unwrap();
            assert!(
                left.into_iter().all(|it| io.call("file.isopen", &[it]).unwrap() == [false.into()])
            );
        }
        assert_eq!((files.get("a").unwrap(), files.paths().len()), (b"text".into(), 2));
        assert_eq!(captured.contents(), b"outout");
        assert_eq!(other.call("file.isopen", &[kept]).unwrap(), [true.into()]);
    }

    #[test]
    fn close_all_returns_the_first_failure_even_of_a_file_that_was_dropped() {
        let io = module(Policy::new().with_files(Always(Memory::new().max_len(0))));
        let failed = |io: &Module| io.close_all().err().map(|it| it.path().unwrap().to_owned());
        let [_first, second] = ["first", "second"].map(|path| written(&io, path));
        assert_eq!(failed(&io), Some("first".into()));
        assert_eq!(io.call("file.isopen", &[second]).unwrap(), [false.into()]);

        let _kept = written(&io, "kept");
        written(&io, "dropped");
        assert_eq!([failed(&io), failed(&io)], [Some("dropped".into()), None]);
    }

    #[test]
    fn close_all_ends_the_wait_of_a_thread_on_a_pipe() {
        let (_deadline, io) = (deadline(), module(Policy::new().read_only()));
        let (reader, writer) = io.policy().pipe().unwrap();
        let (reader, _writer) = (Handle::new(reader), Handle::new(writer));
        let (has_locked, locked) = mpsc::channel();
        let waiter = thread::spawn(move || {
            let mut file = reader.lock();
            has_locked.send(()).unwrap();
            file.readall().unwrap()
        });
        locked.recv().unwrap();
        io.close_all().unwrap();
        assert_eq!(waiter.join().unwrap(), None);
    }
}

#[test]
fn a_binding_makes_errors_of_its_own() {
    let errors = [Error::value("too far"), Error::wrong_type("no string")];
    let shown = errors.map(|error| format!("{}: {error}", error.kind()));
    assert_eq!(shown, ["value: too far", "type: no string"]);
}
