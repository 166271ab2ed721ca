//! Saving an edit, against a load and a plain write.

use std::fs;

use uncil_io::Options;

use crate::corpus::Corpus;
use crate::race::{Races, size_of};

pub(crate) fn run(races: &Races, corpus: &Corpus) {
    for name in ["en.utf8", "ja.shift_jis", "ja.utf16le"] {
        let Some(race) = races.job(format_args!("`save` one changed line, {name}")) else {
            continue;
        };
        let (input, folder) = (corpus.input(name), tempfile::tempdir().unwrap());
        let (options, path) = (Options::new().encoding(input.encoding), folder.path().join(name));
        let (bytes, mut text) =
            (fs::read(&input.path).unwrap(), options.load(&input.path).unwrap());
        let middle = (text.len() / 2..).find(|&index| text.is_char_boundary(index)).unwrap();
        text.insert_str(middle, "an edit");
        race.run_prepared(
            size_of(&input.path),
            || fs::write(&path, &bytes).unwrap(),
            &mut || options.save(&path, &text).map(|()| 1).unwrap(),
            &mut [("`load` and `fs::write`", &mut || {
                std::hint::black_box(options.load(&path).unwrap());
                fs::write(&path, &bytes).map(|()| 1).unwrap()
            })],
        );
    }
}
