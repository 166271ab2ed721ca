//! Whether ten times the input takes ten times as long.

use std::fs;
use std::io::{self, SeekFrom, Write};
use std::path::Path;

use uncil_io::Options;
use uncil_io::module::{Host, Mask};
use uncil_io_lua::Dialect;
use uncil_io_lua::mlua::Lua;

use crate::corpus::{Corpus, Input};
use crate::race::{Races, size_of, time};
use crate::reading::count_our_lines;

const FACTOR: usize = 10;

/// The usual count of steps in a [`Habit`].
const STEPS: usize = 2000;

type Job = fn(&Input) -> usize;

/// Takes so many steps with a file at the path, and returns how many bytes that has by then.
type Habit = fn(&Path, usize) -> usize;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    whole_files(races, corpus);
    habits(races, corpus);
}

fn whole_files(races: &Races, corpus: &Corpus) {
    let jobs: [(&str, &str, Job); 3] = [
        ("lines", "\n", count_our_lines),
        ("one giant line", " ", count_our_lines),
        ("`read(1)`", "\n", count_characters),
    ];
    for (name, line_end, job) in jobs {
        let Some(race) = races.job(format_args!("{name}, ten times the input")) else {
            continue;
        };
        // Ten times this is within the limit on one value.
        let small = corpus.variant("ja.utf8", |text| {
            let end = text.bytes().take(100_000_000).rposition(|byte| byte == b'\n');
            text[..end.unwrap_or(0)].replace('\n', line_end)
        });
        let large = Input { path: corpus.scratch("large"), ..small };
        let mut file = fs::File::create(&large.path).unwrap();
        for _ in 0..FACTOR {
            io::copy(&mut fs::File::open(&small.path).unwrap(), &mut file).unwrap();
        }
        let speed = |input: &Input| {
            let best = (0..2).map(|_| time(&mut || job(input)).0).fold(f64::MAX, f64::min);
            size_of(&input.path) as f64 / best
        };
        race.report(speed(&large), "ours on the usual input", speed(&small));
    }
}

fn count_characters(input: &Input) -> usize {
    let mut file = input.open("r");
    std::iter::from_fn(|| file.read_text(1).unwrap()).count()
}

/// Uses in which each step could easily go over all that came before it.
fn habits(races: &Races, corpus: &Corpus) {
    let habits: [(&str, Habit); 8] = [
        ("reopen a log with `a` and `auto`", reopen_log),
        ("poll a binary line that grows", poll_growing_line),
        ("poll `skipline` on a damaged line that grows", skip_growing_line),
        ("`format()` after each record, no line end", format_after_each_record),
        ("`readuntil`, a long separator that nearly matches", nearly_match),
        ("`backline` and a read, in ISO-2022-JP that is mostly ASCII", step_back_and_read),
        ("poll a line of text that grows, in Lua", poll_in_lua),
        ("`splice`, every line changed", splice_every_line),
    ];
    for (name, habit) in habits {
        let Some(race) = races.job(format_args!("{name}, ten times the input")) else {
            continue;
        };
        let path = corpus.scratch("habit");
        let speed = |steps| {
            let speeds = (0..3).map(|_| {
                fs::write(&path, "").unwrap();
                let (seconds, bytes) = time(&mut || habit(&path, steps));
                bytes as f64 / seconds
            });
            speeds.fold(0.0, f64::max)
        };
        race.report(speed(FACTOR * STEPS), "ours on the usual input", speed(STEPS));
    }
}

/// What each step adds or reads.
const RECORD: &str = "2026-01-01 12:00:00 INFO the request was served in 12 ms from the cache;";

fn reopen_log(path: &Path, steps: usize) -> usize {
    let append = |_| {
        let mut log = Options::new().mode("a").encoding("auto").open(path).unwrap();
        let len = log.writeline(RECORD).unwrap();
        log.close().map(|()| len).unwrap()
    };
    (0..steps).map(append).sum()
}

fn poll_growing_line(path: &Path, steps: usize) -> usize {
    let mut writer = fs::File::create(path).unwrap();
    let mut follower = Options::new().mode("rb").follow(true).open(path).unwrap();
    for _ in 0..steps {
        writer.write_all(RECORD.as_bytes()).unwrap();
        assert_eq!(follower.readline_bytes().unwrap(), None);
    }
    writer.write_all(b"\n").unwrap();
    follower.readline_bytes().unwrap().unwrap().len()
}

fn skip_growing_line(path: &Path, steps: usize) -> usize {
    let (mut writer, piece) = (fs::File::create(path).unwrap(), RECORD.repeat(10));
    let mut follower = Options::new().follow(true).open(path).unwrap();
    writer.write_all(b"bad \xFF").unwrap();
    for _ in 0..steps {
        writer.write_all(piece.as_bytes()).unwrap();
        assert!(!follower.skipline().unwrap());
    }
    writer.write_all(b"\n").unwrap();
    assert!(follower.skipline().unwrap());
    follower.tell().unwrap() as usize
}

fn step_back_and_read(path: &Path, steps: usize) -> usize {
    fs::write(path, "\x1B$B$\"\x1B(B\n".to_owned() + &format!("{RECORD}\n").repeat(steps)).unwrap();
    let (mut file, mut len) = (Options::new().encoding("iso-2022-jp").open(path).unwrap(), 0);
    file.seek(SeekFrom::End(0)).unwrap();
    while file.backline().unwrap() {
        len += file.readline().unwrap().unwrap().as_bytes().len();
        file.backline().unwrap();
    }
    len
}

fn poll_in_lua(path: &Path, steps: usize) -> usize {
    let script = "local path, steps = ...
        local log, piece = io.open(path, 'w'), ('x'):rep(500)
        local follower = io.open(path, 'r', {follow = true, encoding = 'utf8'})
        for _ = 1, steps do log:write(piece):flush(); assert(not follower:read()) end
        log:write('\\n'):close()
        return #follower:read()";
    let lua = Lua::new();
    uncil_io_lua::install(&lua, &Host::new(Mask::ALL), Dialect::Lua54).unwrap();
    lua.load(script).call((path, steps)).unwrap()
}

fn format_after_each_record(path: &Path, steps: usize) -> usize {
    fs::write(path, RECORD.repeat(steps)).unwrap();
    let (mut file, mut records) = (uncil_io::open(path, "r").unwrap(), 0);
    while file.readuntil(";").unwrap().is_some() {
        file.format().unwrap();
        records += 1;
    }
    records * RECORD.len()
}

/// The separator grows with the file.
fn nearly_match(path: &Path, steps: usize) -> usize {
    let separator = "a".repeat(steps) + "b";
    let text = "a".repeat(steps * RECORD.len()) + &separator;
    fs::write(path, &text).unwrap();
    let mut file = uncil_io::open(path, "r").unwrap();
    file.readuntil(&*separator).unwrap().unwrap();
    file.offset().unwrap() as usize
}

/// A line is added too, so that the lines cannot just be paired.
fn splice_every_line(_: &Path, steps: usize) -> usize {
    let old: String = (0..10 * steps).map(|number| format!("{number} {RECORD}\n")).collect();
    let new = format!("a new line\n{}", old.replace("INFO", "WARN"));
    Options::new().splice(old.as_bytes(), &new).unwrap().len()
}
