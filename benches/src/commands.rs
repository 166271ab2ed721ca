//! `uio cat` against `iconv` and Python, as whole processes.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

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
    rare_encodings(races, corpus);
    convert(races, corpus);
    if let Some(race) = races.job("`uio cat`, ru.windows-1251 read as utf8, `--errors replace`") {
        let (input, mut peer) = (corpus.input("ru.windows-1251"), Command::new("python3"));
        peer.args(["-I", "-S", "-c", PYTHON_REPLACE]);
        cat(race, &input, "-f utf8 --errors replace", "CPython's `decode`", peer);
    }
}

/// One of each family of encodings that `encoding_rs` lacks. iconv makes the input.
fn rare_encodings(races: &Races, corpus: &Corpus) {
    for (name, encoding) in [
        ("ja.utf8", "shift_jisx0213"),
        ("ja.utf8", "euc-jisx0213"),
        ("ja.utf8", "iso-2022-jp-2"),
        ("ja.utf8", "johab"),
        ("ja.utf8", "utf-7"),
        ("ja.utf8", "utf-7-imap"),
    ] {
        let Some(race) = races.job(format_args!("`uio cat`, {name} from {encoding}")) else {
            continue;
        };
        let input = Input { path: corpus.scratch("rare"), encoding };
        let mut maker = Command::new("iconv");
        maker.args(["-c", "-f", "UTF-8", "-t", encoding, "-o"]).arg(&input.path);
        // It fails if it has left characters out.
        maker.arg(corpus.input(name).path).status().unwrap();
        let mut peer = Command::new("iconv");
        peer.args(["-c", "-f", encoding, "-t", "UTF-8"]);
        cat(race, &input, &format!("-c -f {encoding}"), "`iconv`", peer);
    }
}

/// Set `TMPDIR` to a folder in memory, or this measures the disk.
fn convert(races: &Races, corpus: &Corpus) {
    for (name, encoding) in
        [("ja.shift_jis", "CP932"), ("ru.windows-1251", "CP1251"), ("de.windows-1252", "CP1252")]
    {
        let Some(race) = races.job(format_args!("`uio convert`, {name}")) else { continue };
        let (input, copy) = (corpus.input(name), corpus.scratch("copy"));
        let (mut ours, mut peer) = (Command::new(&*UIO), Command::new("iconv"));
        ours.args(["convert", "-t", "utf8", "-f", encoding]).arg(&copy);
        peer.args(["-t", "UTF-8", "-f", encoding, "-o"])
            .args([corpus.scratch("output"), copy.clone()]);
        race.run_prepared(
            size_of(&input.path),
            || _ = fs::copy(&input.path, &copy).unwrap(),
            &mut || succeed(&mut ours),
            &mut [("`iconv -o`", &mut || succeed(&mut peer))],
        );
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
