//! `auto` on any bytes: how they arrive makes no difference, and neither does a seek.
#![no_main]

#[path = "../../tests/library/model/device.rs"]
#[expect(dead_code)]
mod device;

use std::io::SeekFrom;

use device::Scripted;
use uncil_io::{Buffering, Errors, File, Options};

fn open(bytes: &[u8], seekable: bool, chunk: usize) -> File {
    let options = Options::new().encoding("auto").errors(Errors::Replace);
    let options = options.buffering(Buffering::Size(chunk - 1));
    options.wrap(Scripted::new(bytes, seekable, &[chunk])).unwrap()
}

fn lines(mut file: File) -> Vec<(String, u64)> {
    std::iter::from_fn(|| Some((file.readline_text().unwrap()?, file.offset().unwrap()))).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [chunk, bytes @ ..] = input else { return };
    let chunk = usize::from(chunk % 8) + 1;
    assert_eq!(lines(open(bytes, false, chunk)), lines(open(bytes, false, 65536)));
    let whole = lines(open(bytes, true, 65536));
    assert_eq!(lines(open(bytes, true, chunk)), whole);
    if let Some(((_, offset), rest)) = whole[whole.len() / 2..].split_first() {
        let mut resumed = open(bytes, true, chunk);
        resumed.seek(SeekFrom::Start(*offset)).unwrap();
        assert_eq!(lines(resumed), rest);
    }
});
