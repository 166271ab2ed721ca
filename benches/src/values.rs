//! Decoding and encoding values in memory, against `encoding_rs`.

use std::fs;
use std::hint::black_box;

use uncil_io::{Encoding, Errors};

use crate::corpus::Corpus;
use crate::race::{Races, size_of};

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    let usual = ["de.windows-1252", "ru.windows-1251", "ja.shift_jis", "zh.gbk"];
    // The first is full of escape sequences, and the second of four-byte codes.
    for name in usual.into_iter().chain(["ja.iso-2022-jp", "ko.gb18030"]) {
        for (size, lines) in [("one line", 1), ("1,000 lines", 1000)] {
            if let Some(race) = races.job(format_args!("`decode` {size}, {name}")) {
                let input = corpus.input(name);
                let (ours, peer) = (input.encoding.parse::<Encoding>().unwrap(), input.standard());
                let bytes = fs::read(&input.path).unwrap();
                let values = in_values(&bytes, lines);
                race.run(
                    size_of(&input.path),
                    &mut || {
                        total(&values, |value| {
                            black_box(ours.decode(value, Errors::Strict).unwrap()).len()
                        })
                    },
                    &mut [("`encoding_rs`", &mut || {
                        total(&values, |value| {
                            black_box(peer.decode_without_bom_handling(value).0).len()
                        })
                    })],
                );
            }
            if let Some(race) = races.job(format_args!("`encode` {size}, {name}")) {
                let input = corpus.input(name);
                let (ours, peer) = (input.encoding.parse::<Encoding>().unwrap(), input.standard());
                let text = input.text();
                let values = in_values(text.as_bytes(), lines).into_iter();
                let values: Vec<_> = values.map(|value| str::from_utf8(value).unwrap()).collect();
                race.run(
                    size_of(&input.path),
                    &mut || {
                        total(&values, |value| {
                            black_box(ours.encode(value, Errors::Strict).unwrap()).len()
                        })
                    },
                    &mut [("`encoding_rs`", &mut || {
                        total(&values, |value| black_box(peer.encode(value).0).len())
                    })],
                );
            }
        }
    }
    garbage(races, corpus);
}

/// Text that is read in the wrong encoding, with U+FFFD for each fault.
fn garbage(races: &Races, corpus: &Corpus) {
    for (name, label) in
        [("ja.shift_jis", "utf-8"), ("ja.utf8", "shift_jis"), ("ru.windows-1251", "big5")]
    {
        let Some(race) = races.job(format_args!("`decode` {name} as {label}")) else { continue };
        let bytes = fs::read(corpus.input(name).path).unwrap();
        let ours: Encoding = label.parse().unwrap();
        let peer = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        race.run(
            bytes.len() as u64,
            &mut || ours.decode(&bytes, Errors::Replace).unwrap().len(),
            &mut [("`encoding_rs`", &mut || peer.decode_without_bom_handling(&bytes).0.len())],
        );
    }
}

/// `bytes`, cut after every so many `lines`.
fn in_values(bytes: &[u8], lines: usize) -> Vec<&[u8]> {
    let mut count = 0;
    let ends_value = |&byte: &u8| {
        count += usize::from(byte == b'\n');
        byte == b'\n' && count % lines == 0
    };
    bytes.split_inclusive(ends_value).collect()
}

fn total<T: Copy>(values: &[T], len: impl Fn(T) -> usize) -> usize {
    values.iter().copied().map(len).sum()
}
