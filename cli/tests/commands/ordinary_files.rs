//! Text as people save it reads like a clean file, or gets a message.

use uncil_io::{Memory, Newline, Options};

use crate::support::{Shell, prose};

fn saved(text: &str, encoding: &str) -> Vec<u8> {
    let memory = Memory::new();
    let options = Options::new().mode("w").encoding(encoding).newline(Newline::Keep);
    options.wrap(memory.clone()).unwrap().write(text).unwrap();
    memory.contents()
}

#[test]
fn every_usual_way_to_save_a_text_reads_the_same() {
    for (language, code_page) in
        [("english", "ascii"), ("french", "cp1252"), ("russian", "cp1251"), ("japanese", "cp932")]
    {
        let clean = prose(language);
        let mixed: String = clean
            .lines()
            .zip(["\r\n", "\n", "\r"].iter().cycle())
            .map(|(line, end)| format!("{line}{end}"))
            .collect();
        let endings =
            [clean.clone(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r"), mixed];
        let texts = endings
            .iter()
            .map(|text| (&**text, &*clean))
            .chain([(clean.trim_end(), clean.trim_end()), ("", "")]);
        for (text, expected) in texts {
            for encoding in ["utf8", "utf8bom", "utf16", "utf16le", "utf16be", "utf32", code_page] {
                let outcome =
                    Shell::with(&[("file", &saved(text, encoding))]).uio("cat --newline lf file");
                assert_eq!(
                    (outcome.status, outcome.text()),
                    (Some(0), expected),
                    "{language} in {encoding}"
                );
            }
        }
    }
}

#[test]
fn a_file_in_two_encodings_is_not_misread_in_silence() {
    let (utf8, latin) = (saved(&prose("french"), "utf8"), saved(&prose("french"), "cp1252"));
    for bytes in [[&utf8[..], &latin], [&latin, &utf8], [&utf8.repeat(9000), &latin]]
        .map(|parts| parts.concat())
    {
        let outcome = Shell::with(&[("file", &bytes)]).uio("cat file");
        assert!(
            outcome.stderr.contains("is not valid utf8") || outcome.stderr.contains("guessed"),
            "{}",
            outcome.stderr
        );
    }
}
