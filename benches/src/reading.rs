//! Reading from Rust.

use std::fs;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use crate::corpus::{Corpus, Input};
use crate::race::{Race, Races, size_of};

/// The size of every peer's buffer, and of ours.
pub(crate) const BUFFER: usize = 64 * 1024;

const READ_LINE: &str = "`BufReader::read_line`";

/// The inputs that are not UTF-8.
const DECODED: [&str; 8] = [
    "de.windows-1252",
    "ru.windows-1251",
    "ja.utf16le",
    "ja.shift_jis",
    "ja.euc-jp",
    "zh.gbk",
    "zh.big5",
    "ko.euc-kr",
];

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for name in ["en.utf8", "ru.utf8", "ja.utf8"] {
        if let Some(race) = races.job(format_args!("borrowed lines, {name}")) {
            utf8_lines(race, &corpus.input(name));
        }
        if let Some(race) = races.job(format_args!("borrowed lines, {name}, CRLF")) {
            utf8_lines(race, &corpus.variant(name, |text| text.replace('\n', "\r\n")));
        }
        if let Some(race) = races.job(format_args!("owned lines, {name}")) {
            owned_lines(race, &corpus.input(name));
        }
    }
    for name in ["en.utf8", "ja.utf8"] {
        if let Some(race) = races.job(format_args!("`read_line` through `utf8()`, {name}")) {
            view_lines(race, &corpus.input(name));
        }
    }
    for name in DECODED {
        if let Some(race) = races.job(format_args!("borrowed lines, {name}")) {
            decoded_lines(race, &corpus.input(name));
        }
    }
    for name in ["en.utf8", "ja.utf8"].into_iter().chain(DECODED) {
        if let Some(race) = races.job(format_args!("`tell` after each line, {name}")) {
            tell(race, &corpus.input(name));
        }
    }
    for name in ["en.utf8", "ja.utf8"] {
        if let Some(race) = races.job(format_args!("`readall`, {name}")) {
            read_all(race, &corpus.input(name));
        }
    }
    for name in ["en.utf8", "ja.utf8"] {
        if let Some(race) = races.job(format_args!("`readchar`, {name}")) {
            characters(race, &corpus.input(name));
        }
    }
    if let Some(race) = races.job("`readbyte`") {
        bytes(race, &corpus.input("en.utf8"));
    }
    if let Some(race) = races.job("seek, then one line") {
        seek(race, &corpus.input("en.utf8"));
    }
    if let Some(race) = races.job("open, read and close 100 bytes") {
        small_file(race, &corpus.variant("en.utf8", |text| text.chars().take(100).collect()));
    }
}

fn buffered(input: &Input) -> BufReader<fs::File> {
    BufReader::with_capacity(BUFFER, fs::File::open(&input.path).unwrap())
}

pub(crate) fn count_our_lines(input: &Input) -> usize {
    let (mut file, mut count) = (input.open("r"), 0);
    while let Some(line) = file.readline_str().unwrap() {
        black_box(line);
        count += 1;
    }
    count
}

fn count_lines(mut reader: impl BufRead) -> usize {
    let (mut line, mut count) = (String::new(), 0);
    while reader.read_line(&mut line).unwrap() > 0 {
        black_box(&line);
        line.clear();
        count += 1;
    }
    count
}

fn utf8_lines(race: Race, input: &Input) {
    let peer = &mut || count_lines(buffered(input));
    race.run(size_of(&input.path), &mut || count_our_lines(input), &mut [(READ_LINE, peer)]);
}

fn view_lines(race: Race, input: &Input) {
    let ours = &mut || count_lines(input.open("r").utf8());
    let peer = &mut || count_lines(buffered(input));
    race.run(size_of(&input.path), ours, &mut [(READ_LINE, peer)]);
}

fn owned_lines(race: Race, input: &Input) {
    let ours = &mut || {
        input.open("r").lines().map(|line| black_box(line.unwrap())).fold(0, |count, _| count + 1)
    };
    let peer = &mut || {
        buffered(input).lines().map(|line| black_box(line.unwrap())).fold(0, |count, _| count + 1)
    };
    race.run(size_of(&input.path), ours, &mut [("`BufRead::lines`", peer)]);
}

fn decoded_lines(race: Race, input: &Input) {
    let io = &mut || {
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        let file = fs::File::open(&input.path).unwrap();
        let reader =
            builder.encoding(Some(input.standard())).build_with_buffer(file, vec![0; BUFFER]);
        count_lines(BufReader::with_capacity(BUFFER, reader.unwrap()))
    };
    let rw = &mut || {
        let reader =
            encoding_rs_rw::DecodingReader::new(buffered(input), input.standard().new_decoder());
        count_lines(BufReader::with_capacity(BUFFER, reader))
    };
    let ours = &mut || count_our_lines(input);
    race.run(size_of(&input.path), ours, &mut [("`encoding_rs_io`", io), ("`encoding_rs_rw`", rw)]);
}

fn tell(race: Race, input: &Input) {
    let ours = &mut || {
        let (mut file, mut count) = (input.open("r"), 0);
        while black_box(file.readline_str().unwrap()).is_some() {
            black_box(file.tell().unwrap());
            count += 1;
        }
        count
    };
    race.run(
        size_of(&input.path),
        ours,
        &mut [("ours without it", &mut || count_our_lines(input))],
    );
}

fn read_all(race: Race, input: &Input) {
    let ours = &mut || input.open("r").readall_text().unwrap().unwrap().len();
    let peer = &mut || fs::read_to_string(&input.path).unwrap().len();
    race.run(size_of(&input.path), ours, &mut [("`fs::read_to_string`", peer)]);
}

fn characters(race: Race, input: &Input) {
    let ours = &mut || {
        let (mut file, mut sum) = (input.open("r"), 0);
        while let Some(character) = file.readchar().unwrap() {
            sum += character as usize;
        }
        sum
    };
    let peer = &mut || {
        let sum =
            |line: String| line.chars().chain(['\n']).map(|found| found as usize).sum::<usize>();
        buffered(input).lines().map(|line| sum(line.unwrap())).sum()
    };
    race.run(size_of(&input.path), ours, &mut [("`BufRead::lines`, then `chars`", peer)]);
}

fn bytes(race: Race, input: &Input) {
    let ours = &mut || {
        let (mut file, mut sum) = (input.open("rb"), 0);
        while let Some(byte) = file.readbyte().unwrap() {
            sum += usize::from(byte);
        }
        sum
    };
    let peer = &mut || buffered(input).bytes().map(|byte| usize::from(byte.unwrap())).sum();
    race.run(size_of(&input.path), ours, &mut [("`BufReader::bytes`", peer)]);
}

fn seek(race: Race, input: &Input) {
    let (mut file, mut starts) = (input.open("r"), vec![0]);
    while file.readline_str().unwrap().is_some() {
        starts.push(file.tell().unwrap());
    }
    starts.pop();
    fastrand::Rng::with_seed(1).shuffle(&mut starts);
    starts.truncate(100_000);
    let ours = &mut || {
        let line_at = |&start| {
            file.seek(SeekFrom::Start(start)).unwrap();
            file.readline_str().unwrap().unwrap().len()
        };
        starts.iter().map(line_at).sum::<usize>()
    };
    // Its default buffer of 8 KiB suits this job better.
    let (mut reader, mut line) =
        (BufReader::new(fs::File::open(&input.path).unwrap()), String::new());
    let peer = &mut || {
        let line_at = |&start| {
            line.clear();
            reader.seek(SeekFrom::Start(start)).unwrap();
            reader.read_line(&mut line).unwrap()
        };
        starts.iter().map(line_at).sum()
    };
    race.run(ours() as u64, ours, &mut [(READ_LINE, peer)]);
}

fn small_file(race: Race, input: &Input) {
    const TIMES: u64 = 50_000;
    let ours = &mut || {
        (0..TIMES)
            .map(|_| {
                uncil_io::open(&input.path, "r").unwrap().readall_text().unwrap().unwrap().len()
            })
            .sum()
    };
    let peer = &mut || (0..TIMES).map(|_| fs::read_to_string(&input.path).unwrap().len()).sum();
    race.run(TIMES * size_of(&input.path), ours, &mut [("`fs::read_to_string`", peer)]);
}
