//! Call sequences against the model of the property tests, with a fault somewhere.
#![no_main]

#[path = "../../tests/library/model/mod.rs"]
#[expect(dead_code)]
mod model;

use std::io::ErrorKind;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [encoding, call, kind, choices @ ..] = input else { return };
    let encodings = [model::encodings(), vec!["auto"]].concat();
    let kind = [ErrorKind::Interrupted, ErrorKind::WouldBlock][usize::from(kind % 2)];
    let fault = (usize::from(*call)..usize::from(*call) + 2, kind);
    model::check(encodings[usize::from(*encoding) % encodings.len()], choices, Some(fault));
});
