//! `auto` on any bytes: how they arrive makes no difference, and neither does a seek.
#![no_main]

#[path = "../../tests/library/model/device.rs"]
#[expect(dead_code)]
mod device;

use std::io::SeekFrom;

use device::Scripted;
use uncil_io::{Buffering, Decoder, Encoding, ErrorKind, Errors, File, Options};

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

fn open(bytes: &[u8], errors: Errors, seekable: bool, chunk: usize) -> File {
    let options = Options::new().encoding("auto").errors(errors);
    let options = options.buffering(Buffering::Size(chunk - 1));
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

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [settings, bytes @ ..] = input else { return };
    let chunk = usize::from(settings % 8) + 1;
    let errors = if settings & 8 == 0 { Errors::Replace } else { Errors::Strict };
    // A long start of ASCII takes the bytes past the head of the file.
    let bytes =
        &[&b"plain text\n".repeat(if settings >> 4 == 15 { 400 } else { 0 }), bytes].concat();
    let open = |seekable, chunk| open(bytes, errors, seekable, chunk);

    let streamed = read(open(false, 65536));
    assert_eq!(read(open(false, chunk)), streamed);
    let whole = read(open(true, 65536));
    assert_eq!(read(open(true, chunk)), whole);
    check_alternatives(bytes, &whole);
    check_in_memory(bytes, errors, chunk, &whole, &streamed);
    if errors == Errors::Replace {
        assert!(whole.error.is_none_or(|(_, is_binary)| is_binary));
    }
    if let Some(((_, offset), rest)) = whole.lines[whole.lines.len() / 2..].split_first() {
        let mut resumed = open(true, chunk);
        resumed.seek(SeekFrom::Start(*offset)).unwrap();
        let resumed = read(resumed);
        assert_eq!((&*resumed.lines, resumed.error), (rest, whole.error));
    }
});
