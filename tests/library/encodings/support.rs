//! Whole texts to bytes and back.

use std::io::SeekFrom;

use uncil_io::{Errors, Newline};

use crate::model;
use crate::support::{after, all, named, over};

/// The encodings that mean what the Encoding Standard says.
pub(super) fn standard() -> impl Iterator<Item = (&'static str, &'static encoding_rs::Encoding)> {
    model::encodings().into_iter().filter_map(|name| {
        let label = name.replace("utf", "utf-").replace("utf-8", "UTF-8");
        let found = encoding_rs::Encoding::for_label(label.as_bytes())?;
        found.name().eq_ignore_ascii_case(&label).then_some((name, found))
    })
}

pub(super) fn legacy() -> impl Iterator<Item = &'static str> {
    model::encodings().into_iter().filter(|name| !name.starts_with("utf"))
}

pub(super) fn decode(name: &str, bytes: &[u8]) -> String {
    // Away from offset 0, so that nothing is a BOM.
    let options = named(name).errors(Errors::Replace).newline(Newline::Keep);
    let mut file = over(&[b"    ", bytes].concat(), options);
    file.seek(SeekFrom::Start(4)).unwrap();
    all(&mut file)
}

/// Each of `pieces` is one write.
pub(super) fn encode(name: &str, errors: Errors, pieces: &[impl AsRef<str>]) -> Vec<u8> {
    after(b"", named(name).mode("w").errors(errors).newline(Newline::Keep), |file| {
        pieces.iter().for_each(|piece| _ = file.write(piece.as_ref()).unwrap());
    })
}

#[track_caller]
pub(super) fn exactly(name: &str, text: &str) -> Vec<u8> {
    encode(name, Errors::Strict, &[text])
}

/// What a reader finds after `text` has been written.
pub(super) fn written(name: &str, errors: Errors, text: &str) -> String {
    decode(name, &encode(name, errors, &[text]))
}
