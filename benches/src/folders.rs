//! `uio` on many small files, against the tools that each do one of its jobs.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use crate::commands::{UIO, succeed};
use crate::corpus::Corpus;
use crate::race::{Race, Races};

const LINES_IN_A_FILE: usize = 30;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    if let Some(race) = races.job("`uio check -f utf8`, 20,000 small files") {
        let folder = Folder::new(corpus, 20_000, ["en.utf8", "ja.utf8"], b"\n");
        folder.race(race, "check -f utf8", "isutf8", Restore::Once);
    }
    if let Some(race) = races.job("`uio convert --newline lf`, 20,000 small files") {
        let folder = Folder::new(corpus, 20_000, ["en.utf8", "ja.utf8"], b"\r\n");
        folder.race(race, "convert --newline lf", "dos2unix -q", Restore::BeforeEachRun);
    }
    if let Some(race) = races.job("`uio detect`, 2,000 small legacy files") {
        let folder = Folder::new(corpus, 2000, ["ru.windows-1251", "ja.shift_jis"], b"\n");
        folder.race(race, "detect", "uchardet", Restore::Once);
    }
}

#[derive(PartialEq)]
enum Restore {
    Once,
    BeforeEachRun,
}

struct Folder {
    path: PathBuf,
    /// Each is named by its index.
    files: Vec<Vec<u8>>,
}

impl Folder {
    /// Cuts `count` files from the inputs, half from each.
    fn new(corpus: &Corpus, count: usize, inputs: [&'static str; 2], line_end: &[u8]) -> Self {
        let mut files = Vec::new();
        for name in inputs {
            let bytes = fs::read(corpus.input(name).path).unwrap();
            let lines: Vec<_> = bytes.split(|&byte| byte == b'\n').collect();
            let pieces = lines.chunks_exact(LINES_IN_A_FILE).cycle().take(count / 2);
            files.extend(pieces.map(|lines| [&lines.join(line_end), line_end].concat()));
        }
        Self { path: corpus.scratch("folder"), files }
    }

    /// Writes the files afresh, and leaves the disk with nothing more to do.
    fn restore(&self) {
        if self.path.exists() {
            fs::remove_dir_all(&self.path).unwrap();
        }
        fs::create_dir(&self.path).unwrap();
        for (index, bytes) in self.files.iter().enumerate() {
            fs::write(self.path.join(index.to_string()), bytes).unwrap();
        }
        succeed(&mut Command::new("sync"));
    }

    /// Both programs get the names of all the files, since the peers cannot walk a folder.
    fn race(&self, race: Race, arguments: &str, peer: &str, restore: Restore) {
        let (peer, peer_arguments) = peer.split_once(' ').unwrap_or((peer, ""));
        if Command::new(peer).arg("--help").stdin(Stdio::null()).output().is_err() {
            return race.skip(&format!("`{peer}` is not installed"));
        }
        let prepare = |mut command: Command, arguments: &str| {
            let names = (0..self.files.len()).map(|index| index.to_string());
            command.args(arguments.split_whitespace()).args(names).current_dir(&self.path);
            move || succeed(&mut command)
        };
        self.restore();
        race.run_prepared(
            self.files.iter().map(|bytes| bytes.len() as u64).sum(),
            || {
                if restore == Restore::BeforeEachRun {
                    self.restore();
                }
            },
            &mut prepare(Command::new(&*UIO), arguments),
            &mut [(&format!("`{peer}`"), &mut prepare(Command::new(peer), peer_arguments))],
        );
    }
}
