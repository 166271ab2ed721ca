//! Whether ten times the input takes ten times as long.

use std::fs;
use std::io;

use crate::corpus::{Corpus, Input};
use crate::race::{Races, size_of, time};
use crate::reading::count_our_lines;

const FACTOR: usize = 10;

type Job = fn(&Input) -> usize;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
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
