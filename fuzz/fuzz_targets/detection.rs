//! `auto` on any bytes: how they arrive makes no difference, and neither does a seek.
#![no_main]

#[path = "../../tests/library/model/device.rs"]
#[expect(dead_code)]
mod device;

use std::io::SeekFrom;

use device::Scripted;
use uncil_io::{
    Buffering, Certainty, Decoder, Detector, Encoding, ErrorKind, Errors, File, Options,
};

/// All that a reader learns of a file.
#[derive(Debug, PartialEq)]
struct Reading {
    /// Each line, and the offset after it.
    lines: Vec<(String, u64)>,
    /// The offset of the error that stopped it, and whether that is for binary data.
    error: Option<(u64, bool)>,
    encoding: &'static str,
    alternatives: Vec<Encoding>,
}

fn open(bytes: &[u8], options: &Options, seekable: bool, chunk: usize) -> File {
    let options = options.clone().buffering(Buffering::Size(chunk - 1));
    options.wrap(Scripted::new(bytes, seekable, &[chunk])).unwrap()
}

fn read(mut file: File) -> Reading {
    let mut lines = Vec::new();
    let error = loop {
        match file.readline_text() {
            Ok(Some(line)) => lines.push((line, file.offset().unwrap())),
            Ok(None) => break None,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Encoding);
                break Some((error.offset().unwrap(), error.is_binary()));
            }
        }
    };
    Reading { lines, error, encoding: file.getencoding(), alternatives: file.alternatives().into() }
}

/// Each alternative gives a text of its own.
fn check_alternatives(bytes: &[u8], reading: &Reading) {
    let text = |name| {
        let options = Options::new().encoding(name).errors(Errors::Replace);
        options.wrap(Scripted::new(bytes, true, &[65536])).unwrap().readall_text().unwrap()
    };
    for alternative in &reading.alternatives {
        assert_ne!(text(alternative.name()), text(reading.encoding));
    }
}

/// A whole value decodes as a file does, and pieces as a stream does.
fn check_in_memory(bytes: &[u8], errors: Errors, chunk: usize, file: &Reading, stream: &Reading) {
    let outcome = |text: uncil_io::Result<String>| match text {
        Ok(text) => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        Err(error) => Err((error.offset().unwrap(), error.is_binary())),
    };
    let of = |reading: &Reading| match reading.error {
        None => Ok(reading.lines.iter().map(|(line, _)| &**line).collect::<String>()),
        Some(error) => Err(error),
    };
    assert_eq!(outcome(Encoding::AUTO.decode(bytes, errors).map(String::from)), of(file));

    let (mut decoder, mut text) = (Decoder::new(Encoding::AUTO, errors), String::new());
    let pushed = bytes.chunks(chunk).try_for_each(|piece| decoder.push(piece, &mut text));
    assert_eq!(outcome(pushed.and_then(|()| decoder.finish(&mut text)).map(|()| text)), of(stream));
}

/// A detector gives one answer wherever the pieces are cut, and a reader that is told it agrees.
fn check_detector(bytes: &[u8], chunk: usize) {
    let (found, mut detector) = (uncil_io::detect(bytes), Detector::new());
    bytes.chunks(chunk * 97).for_each(|piece| detector.push(piece));
    assert_eq!(detector.finish(), found);
    if let Some(encoding) = found.encoding().filter(|_| found.certainty() != Certainty::Undecided) {
        let told = Options::new().prefer([encoding]).candidates([encoding]).assume_text(true);
        let reading = read(open(bytes, &told.errors(Errors::Replace), true, 65536));
        assert_eq!(reading.encoding, encoding.name());
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [settings, bytes @ ..] = input else { return };
    let chunk = usize::from(settings % 8) + 1;
    let errors = if settings & 8 == 0 { Errors::Replace } else { Errors::Strict };
    // A long start of ASCII takes the bytes past the head of the file.
    let bytes =
        &[&b"plain text\n".repeat(if settings >> 4 == 15 { 400 } else { 0 }), bytes].concat();
    let options = Options::new().encoding("auto").errors(errors);
    let hinted = match settings >> 4 {
        1 => Some(options.clone().prefer(["gbk", "cp1251"])),
        2 => Some(options.clone().candidates(["cp1250", "shift_jis"])),
        _ => None,
    };
    let open = |seekable, chunk| open(bytes, hinted.as_ref().unwrap_or(&options), seekable, chunk);

    let streamed = read(open(false, 65536));
    assert_eq!(read(open(false, chunk)), streamed);
    let whole = read(open(true, 65536));
    assert_eq!(read(open(true, chunk)), whole);
    check_alternatives(bytes, &whole);
    if hinted.is_none() {
        check_in_memory(bytes, errors, chunk, &whole, &streamed);
        check_detector(bytes, chunk);
    }
    if errors == Errors::Replace && whole.error.is_some_and(|(_, is_binary)| !is_binary) {
        assert!(uncil_io::detect(bytes).unsupported().is_some());
    }
    if let Some(((_, offset), rest)) = whole.lines[whole.lines.len() / 2..].split_first() {
        let mut resumed = open(true, chunk);
        resumed.seek(SeekFrom::Start(*offset)).unwrap();
        let resumed = read(resumed);
        assert_eq!((&*resumed.lines, resumed.error), (rest, whole.error));
    }
});
