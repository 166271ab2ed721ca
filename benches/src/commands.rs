//! `uio cat` against `iconv`, as whole processes.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use crate::corpus::Corpus;
use crate::race::{Races, size_of};

/// The input and output encodings, and iconv's names for them.
const JOBS: [(&str, &str, [&str; 2]); 4] = [
    ("ja.shift_jis", "utf8", ["CP932", "UTF-8"]),
    ("ru.windows-1251", "utf8", ["CP1251", "UTF-8"]),
    ("ja.utf16le", "utf8", ["UTF-16LE", "UTF-8"]),
    ("ja.utf8", "utf16le", ["UTF-8", "UTF-16LE"]),
];

pub(crate) static UIO: LazyLock<PathBuf> = LazyLock::new(|| {
    let build = ["build", "--quiet", "--release", "--package", "uncil-io-cli", "--bin", "uio"];
    succeed(Command::new(env!("CARGO")).args(build));
    // This program is in `release/deps`.
    env::current_exe().unwrap().ancestors().nth(2).unwrap().join("uio")
});

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for (name, to, [iconv_from, iconv_to]) in JOBS {
        let Some(race) = races.job(format_args!("`uio cat`, {name} to {to}")) else {
            continue;
        };
        let (input, mut ours, mut peer) =
            (corpus.input(name), Command::new(&*UIO), Command::new("iconv"));
        ours.args(["cat", "-f", input.encoding, "-t", to]).arg(&input.path);
        peer.args(["-f", iconv_from, "-t", iconv_to]).arg(&input.path);
        race.run(
            size_of(&input.path),
            &mut || succeed(&mut ours),
            &mut [("`iconv`", &mut || succeed(&mut peer))],
        );
    }
}

pub(crate) fn succeed(command: &mut Command) -> usize {
    assert!(command.stdout(Stdio::null()).status().unwrap().success(), "{command:?} failed");
    1
}
