//! `uio cat` against `iconv` and Python, as whole processes.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use crate::corpus::{Corpus, Input};
use crate::race::{Race, Races, Runner, size_of};

/// What is done with the input, its name, the arguments of `uio cat`, and those of `iconv`.
const JOBS: [(&str, &str, &str, &str); 7] = [
    ("to utf8", "ja.shift_jis", "-f shift_jis", "-f CP932 -t UTF-8"),
    ("to utf8", "ru.windows-1251", "-f windows-1251", "-f CP1251 -t UTF-8"),
    ("to utf8", "ja.utf16le", "-f utf16le", "-f UTF-16LE -t UTF-8"),
    ("to utf16le", "ja.utf8", "-f utf8 -t utf16le", "-f UTF-8 -t UTF-16LE"),
    ("to ascii, `-c`", "ru.utf8", "-c -f utf8 -t ascii", "-c -f UTF-8 -t ASCII"),
    (
        "to `ascii//TRANSLIT`",
        "ru.utf8",
        "-f utf8 -t ascii//TRANSLIT",
        "-f UTF-8 -t ASCII//TRANSLIT",
    ),
    ("read as utf8, `-c`", "ru.windows-1251", "-c -f utf8", "-c -f UTF-8 -t UTF-8"),
];

/// Only reads and decodes, which is less than `uio` has to do.
const PYTHON_REPLACE: &str = "import sys; open(sys.argv[1], 'rb').read().decode(errors='replace')";

pub(crate) static UIO: LazyLock<PathBuf> = LazyLock::new(|| {
    let build = ["build", "--quiet", "--release", "--package", "uncil-io-cli", "--bin", "uio"];
    succeed(Command::new(env!("CARGO")).args(build));
    // This program is in `release/deps`.
    env::current_exe().unwrap().ancestors().nth(2).unwrap().join("uio")
});

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for (job, name, ours, iconv) in JOBS {
        if let Some(race) = races.job(format_args!("`uio cat`, {name} {job}")) {
            let mut peer = Command::new("iconv");
            // In most other locales, it spells Cyrillic as question marks.
            peer.args(iconv.split(' ')).env("LC_ALL", "C");
            cat(race, &corpus.input(name), ours, "`iconv`", peer);
        }
    }
    if let Some(race) = races.job("`uio cat`, ru.windows-1251 read as utf8, `--errors replace`") {
        let (input, mut peer) = (corpus.input("ru.windows-1251"), Command::new("python3"));
        peer.args(["-I", "-S", "-c", PYTHON_REPLACE]);
        cat(race, &input, "-f utf8 --errors replace", "CPython's `decode`", peer);
    }
}

fn cat(race: Race, input: &Input, arguments: &str, peer_name: &str, mut peer: Command) {
    let mut ours = Command::new(&*UIO);
    ours.arg("cat").args(arguments.split(' ')).arg(&input.path);
    peer.arg(&input.path);
    let peers: &mut [(_, Runner<'_>)] = &mut [(peer_name, &mut || succeed(&mut peer))];
    race.run(size_of(&input.path), &mut || succeed(&mut ours), peers);
}

pub(crate) fn succeed(command: &mut Command) -> usize {
    assert!(command.stdout(Stdio::null()).status().unwrap().success(), "{command:?} failed");
    1
}
