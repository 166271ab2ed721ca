//! Makes texts, and opens them in every way that should lead to the same decision.

use uncil_io::{Buffering, File, Newline, Options};

use crate::support::{after, named, over, trickle};

pub(super) fn auto() -> Options {
    named("auto").newline(Newline::Keep)
}

/// `text` in `encoding`. The encoders have tests of their own, against other tools.
pub(super) fn saved(encoding: &str, text: &str) -> Vec<u8> {
    after(b"", named(encoding).mode("w").newline(Newline::Keep), |file| {
        _ = file.write(text).unwrap()
    })
}

pub(super) fn as_files(bytes: &[u8]) -> [File; 2] {
    [over(bytes, auto()), over(bytes, auto().buffering(Buffering::Size(0)))]
}

pub(super) fn as_streams(bytes: &[u8]) -> [File; 2] {
    [trickle(bytes, 4096, auto()), trickle(bytes, 1, auto().buffering(Buffering::Size(0)))]
}

pub(super) fn in_every_way(bytes: &[u8]) -> impl Iterator<Item = File> + use<> {
    as_files(bytes).into_iter().chain(as_streams(bytes))
}
