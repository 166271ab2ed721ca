//! Converting between the forms of Unicode in memory, against simdutf.
#![allow(unsafe_code)]

use std::hint::black_box;

use uncil_io::{Encoding, Errors};

use crate::corpus::Corpus;
use crate::race::Races;

/// So much text stays in the processor's cache, and so the memory's speed is not what is measured.
const TEXT_LEN: usize = 4 << 20;

/// One of simdutf's conversions, from units of `A` to units of `B`.
type Conversion<A, B> = unsafe fn(*const A, usize, *mut B) -> usize;

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    let utf16 = |text: &str| text.encode_utf16().collect();
    for name in ["en.utf8", "ru.utf8", "ja.utf8"] {
        let peers =
            (simdutf::convert_utf16le_to_utf8 as _, simdutf::convert_valid_utf8_to_utf16le as _);
        both_ways(races, corpus, name, "utf16le", utf16, peers);
    }
    let peers = (simdutf::convert_utf32_to_utf8 as _, simdutf::convert_valid_utf8_to_utf32 as _);
    both_ways(
        races,
        corpus,
        "ja.utf8",
        "utf32le",
        |text| text.chars().map(u32::from).collect(),
        peers,
    );
    let peers = (simdutf::convert_latin1_to_utf8 as _, simdutf::convert_utf8_to_latin1 as _);
    let latin1 = |text: &str| text.chars().flat_map(u8::try_from).collect();
    both_ways(races, corpus, "de.windows-1252", "latin1", latin1, peers);
}

fn both_ways<Unit>(
    races: &Races,
    corpus: &Corpus,
    name: &'static str,
    encoding: &str,
    units_of: fn(&str) -> Vec<Unit>,
    (decode, encode): (Conversion<Unit, u8>, Conversion<u8, Unit>),
) {
    let job = |verb| races.job(format_args!("`{verb}` {encoding} against simdutf, {name}"));
    let (Some(decoding), Some(encoding_race)) = (job("decode"), job("encode")) else { return };
    let ours: Encoding = encoding.parse().unwrap();
    let mut text = corpus.input(name).text();
    text.truncate(text.bytes().take(TEXT_LEN).rposition(|byte| byte == b'\n').unwrap());
    text.retain(|character| size_of::<Unit>() > 1 || character <= 'ÿ');
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let texts: Vec<String> = lines.chunks(1000).map(<[&str]>::concat).collect();
    let encoded = |text: &String| ours.encode(text, Errors::Strict).unwrap().into_owned();
    let bytes: Vec<_> = texts.iter().map(encoded).collect();
    let units: Vec<_> = texts.iter().map(|text| units_of(text)).collect();

    decoding.run(
        text.len() as u64,
        &mut || {
            bytes.iter().map(|it| black_box(ours.decode(it, Errors::Strict).unwrap()).len()).sum()
        },
        &mut [("simdutf", &mut || units.iter().map(|it| convert(it, 4, decode)).sum())],
    );
    encoding_race.run(
        text.len() as u64,
        &mut || {
            texts.iter().map(|it| black_box(ours.encode(it, Errors::Strict).unwrap()).len()).sum()
        },
        &mut [("simdutf", &mut || texts.iter().map(|it| convert(it.as_bytes(), 1, encode)).sum())],
    );
}

/// Converts into new memory, as our side does. A unit of `input` gives at `most` so many.
fn convert<A, B>(input: &[A], most: usize, conversion: Conversion<A, B>) -> usize {
    let mut output = Vec::<B>::with_capacity(most * input.len());
    // SAFETY: the input is valid, and the output has room for the longest result.
    let count = unsafe { conversion(input.as_ptr(), input.len(), output.as_mut_ptr()) };
    black_box(output);
    count * size_of::<B>()
}
