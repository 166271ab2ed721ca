//! Reading lines from the end of a file to its start.

use std::fs;
use std::hint::black_box;
use std::io::{BufRead, SeekFrom};

use rev_buf_reader::RevBufReader;
use rev_lines::RevLines;

use crate::corpus::{Corpus, Input};
use crate::race::{Race, Races, size_of};
use crate::reading::BUFFER;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for name in ["en.utf8", "ja.utf8"] {
        if let Some(race) = races.job(format_args!("`lines_backward`, {name}")) {
            against_crates(race, &corpus.input(name));
        }
    }
    for name in ["ja.shift_jis", "ja.utf16le"] {
        if let Some(race) = races.job(format_args!("`lines_backward`, {name}")) {
            against_forward(race, &corpus.input(name));
        }
    }
}

fn count<T, E: std::fmt::Debug>(lines: impl Iterator<Item = Result<T, E>>) -> usize {
    lines.map(|line| black_box(line.unwrap())).fold(0, |count, _| count + 1)
}

fn count_backward(input: &Input) -> usize {
    let mut file = input.open("r");
    file.seek(SeekFrom::End(0)).unwrap();
    count(file.lines_backward())
}

fn against_crates(race: Race, input: &Input) {
    let open = || fs::File::open(&input.path).unwrap();
    let lines = &mut || count(RevLines::with_capacity(BUFFER, open()));
    let reader = &mut || count(RevBufReader::with_capacity(BUFFER, open()).lines());
    race.run(
        size_of(&input.path),
        &mut || count_backward(input),
        &mut [("`rev_lines`", lines), ("`rev_buf_reader`", reader)],
    );
}

fn against_forward(race: Race, input: &Input) {
    let forward = &mut || crate::reading::count_our_lines(input);
    race.run(
        size_of(&input.path),
        &mut || count_backward(input),
        &mut [("our borrowed lines, forwards", forward)],
    );
}
