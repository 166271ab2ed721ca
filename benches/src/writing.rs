//! Writing from Rust, to a device that costs nothing, so that the disk is not what is measured.

use std::fs;
use std::io::{BufWriter, Write};

use uncil_io::Options;

use crate::corpus::{Corpus, Input};
use crate::race::{Race, Races, size_of};
use crate::reading::BUFFER;

pub(crate) const SINK: &str = "/dev/null";

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for name in
        ["en.utf8", "ja.utf8", "de.windows-1252", "ru.windows-1251", "ja.shift_jis", "zh.gbk"]
    {
        if let Some(race) = races.job(format_args!("write lines, {name}")) {
            lines(race, &corpus.input(name));
        }
    }
    if let Some(race) = races.job("`writebyte`") {
        bytes(race, &fs::read(corpus.input("en.utf8").path).unwrap());
    }
}

fn sink() -> fs::File {
    fs::File::create(SINK).unwrap()
}

fn lines(race: Race, input: &Input) {
    let text = input.text();
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let ours = &mut || {
        let mut file = Options::new().mode("w").encoding(input.encoding).open(SINK).unwrap();
        for line in &lines {
            file.write(*line).unwrap();
        }
        file.close().map(|()| lines.len()).unwrap()
    };
    let plain = &mut || {
        let mut writer = BufWriter::with_capacity(BUFFER, sink());
        for line in &lines {
            writer.write_all(line.as_bytes()).unwrap();
        }
        writer.flush().map(|()| lines.len()).unwrap()
    };
    let encoded = &mut || {
        let encoder = input.standard().new_encoder();
        let mut writer = encoding_rs_rw::EncodingWriter::with_capacity(BUFFER, sink(), encoder);
        for mut rest in lines.iter().copied() {
            while !rest.is_empty() {
                rest = &rest[writer.write_str(rest).unwrap()..];
            }
        }
        writer.flush().map(|()| lines.len()).unwrap()
    };
    match input.encoding {
        "utf8" => race.run(size_of(&input.path), ours, &mut [("`BufWriter`", plain)]),
        _ => race.run(size_of(&input.path), ours, &mut [("`encoding_rs_rw`", encoded)]),
    }
}

fn bytes(race: Race, bytes: &[u8]) {
    let ours = &mut || {
        let mut file = uncil_io::open(SINK, "wb").unwrap();
        for &byte in bytes {
            file.writebyte(byte).unwrap();
        }
        file.close().map(|()| bytes.len()).unwrap()
    };
    let peer = &mut || {
        let mut writer = BufWriter::with_capacity(BUFFER, sink());
        for &byte in bytes {
            writer.write_all(&[byte]).unwrap();
        }
        writer.flush().map(|()| bytes.len()).unwrap()
    };
    race.run(bytes.len() as u64, ours, &mut [("`BufWriter`", peer)]);
}
