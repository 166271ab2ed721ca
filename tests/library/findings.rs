//! Faults as values, and the survey that finds them all.

use std::io::Cursor;

use uncil_io::{Decoder, Encoding, Errors, Fault, Inquiry, Newline, Options, Ruling};
use uncil_io::{NameSearch, Survey, Surveyor};

use crate::support::{named, over};

fn fault_in(bytes: &[u8], options: Options) -> Fault {
    over(bytes, options).readall().unwrap_err().fault().expect("a fault").clone()
}

/// The survey, which must be the same whatever the size of the pieces.
fn survey(bytes: &[u8], encoding: &str) -> Survey {
    let in_pieces = |len| {
        let decoder = Decoder::new(encoding.parse().unwrap(), Errors::Strict);
        let mut surveyor = Surveyor::new(decoder).search(NameSearch::DeclarationsAndMentions);
        bytes.chunks(len).for_each(|piece| surveyor.push(piece).unwrap());
        surveyor.finish().unwrap()
    };
    let whole = in_pieces(bytes.len().max(1));
    for len in 1..bytes.len().min(40) {
        let cut = in_pieces(len);
        assert_eq!(cut.findings(), whole.findings(), "in pieces of {len}");
        assert_eq!((cut.encoding(), cut.declarations()), (whole.encoding(), whole.declarations()));
    }
    whole
}

/// The line, the column and the offset of each finding.
fn places(survey: &Survey) -> Vec<(u64, u64, u64)> {
    survey.findings().iter().map(|found| (found.line, found.column, found.offset)).collect()
}

#[test]
fn each_fault_has_the_facts_of_its_message() {
    assert!(matches!(fault_in(b"a\xE3\x81b", named("utf8")),
        Fault::BadBytes { bytes, encoding, cause: None, .. }
            if bytes == b"\xE3\x81" && encoding == Encoding::UTF8));
    assert!(matches!(fault_in(b"a\x93", named("sjis")),
        Fault::CutCharacter { bytes, encoding, .. }
            if bytes == b"\x93" && encoding.name() == "shift_jis"));
    assert!(matches!(fault_in(b"\xFE\xFF\0a", named("utf8")),
        Fault::WrongBom { found, expected, .. }
            if found.name() == "utf16be" && expected == Encoding::UTF8));
    assert_eq!(fault_in(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", named("auto")), Fault::Binary);
    assert!(matches!(fault_in(b"0 HEAD\n1 CHAR ANSEL\n1 NAME Ren\xE2ee\n", named("auto")),
        Fault::Unsupported { name, .. } if name == "ANSEL"));
    assert!(matches!(fault_in(b"abcd", named("utf8").limit(3)), Fault::Limit { most: 3, .. }));

    let error = over(b"", named("latin1").mode("w")).write("5 €").unwrap_err();
    assert!(matches!(error.fault(), Some(Fault::Unwritable { character: '€', .. })));
    assert_eq!(uncil_io::open("", "r").unwrap_err().fault(), None);
}

#[test]
fn a_quota_is_a_fault_by_its_name() {
    use uncil_io::module::{MemoryFiles, Policy};
    let policy = Policy::new().with_files(MemoryFiles::new()).max_written(2);
    let error = policy.open(&Options::new().mode("w"), "a").unwrap().write("abc").unwrap_err();
    assert!(matches!(error.fault(), Some(Fault::Quota { name: "max_written", most: 2, .. })));
}

#[test]
fn a_survey_places_every_fault() {
    let found = survey(b"\xC3\xA9\xFF\xFFb\r\nsound\r\n\xE4\xB8\xAD\xE6\x96", "utf8");
    assert_eq!(places(&found), [(1, 2, 2), (1, 3, 3), (3, 2, 17)]);
    assert!(matches!(found.findings()[2].fault, Fault::CutCharacter { .. }));
    assert_eq!(found.line_ends().newline(), Some(Newline::CrLf));
    assert_eq!(places(&survey(b"\xFF\xFEa\0\n\0b\0\0\xDCc\0", "auto")), [(2, 2, 8)]);
}

#[test]
fn lone_crs_start_lines_only_where_they_outnumber_the_lfs() {
    assert_eq!(places(&survey(b"a\rb\r\xFF\rc\n", "utf8")), [(3, 1, 4)]);
    assert_eq!(places(&survey(b"a\r\xFF\nb\nc\n", "utf8")), [(1, 3, 2)]);
}

#[test]
fn a_survey_gives_declarations_and_mentions_with_their_lines() {
    let found = survey(b"#!/bin/python\n# coding: latin-1\nh = 'charset=koi8-r'\n", "auto");
    assert!(found.is_plain_ascii());
    let (declared, mentioned) = (&found.declarations()[0], &found.mentions()[0]);
    assert_eq!((&*declared.written, declared.line, declared.range.clone()), ("latin-1", 2, 24..31));
    assert_eq!((&*mentioned.written, mentioned.line), ("koi8-r", 3));
}

#[test]
fn ascii_and_then_utf16_is_no_one_encoding() {
    let bytes = [&b"a plain line\n".repeat(400)[..], &b"w\0i\0d\0e\0\r\0\n\0".repeat(3)].concat();
    let found = uncil_io::detect(&bytes);
    assert_eq!(found.encoding(), None);
    assert_eq!(found.fault(), Some(&fault_in(&bytes, named("auto"))));
    assert_eq!(places(&survey(&bytes, "auto")), [(401, 1, 5200)]);
    // The width and the height of this image look like two line ends in UTF-16.
    let image = b"GIF89a\n\0\n\0\x80\0\0\x99\x99\x99\0\0\0!\xF9\x04\x01\0\0\x01\0,\0\0\0\0\n\0";
    assert_eq!(uncil_io::detect(image).fault(), Some(&Fault::Binary));
}

#[test]
fn what_a_file_clearly_is_overrules_the_name_for_many() {
    let inquiry = Inquiry::new(&named("cp1251")).unwrap();
    let ruling = |bytes: &[u8]| {
        let (survey, ruling) = inquiry.survey(&mut Cursor::new(bytes)).unwrap();
        (survey.encoding().name(), ruling)
    };
    assert_eq!(ruling(b"\xE4\xE0\n"), ("windows-1251", Ruling::Followed));
    assert_eq!(ruling("Привет всем\n".as_bytes()), ("utf8", Ruling::Overruled));
    assert_eq!(ruling(b"\xFF\xFEa\0"), ("utf16le", Ruling::Overruled));
    assert!(
        inquiry.survey(&mut Cursor::new(b"\x89PNG\r\n\x1A\n\0\0\0\r")).unwrap_err().is_binary()
    );
}

#[cfg(feature = "detect")]
mod guesses {
    use super::*;

    /// "Привет, это русский текст" in windows-1251.
    const RUSSIAN: &[u8] =
        b"\xCF\xF0\xE8\xE2\xE5\xF2, \xFD\xF2\xEE \xF0\xF3\xF1\xF1\xEA\xE8\xE9 \xF2\xE5\xEA\xF1\xF2\n";

    #[test]
    fn a_line_in_a_second_encoding_is_one_finding() {
        let utf8 = "Сегодня на складе нет товара\n".as_bytes();
        for (bytes, expected) in [
            ([utf8, RUSSIAN, utf8].concat(), "windows-1251"),
            ([RUSSIAN, utf8, RUSSIAN].concat(), "utf8"),
        ] {
            let found = survey(&bytes, "auto");
            let [finding] = found.findings() else { panic!("{found:?}") };
            assert!(matches!(finding.fault,
                Fault::SecondEncoding { second, .. } if second.name() == expected));
            assert!(finding.line == 2 && found.is_mixed());
        }
    }

    #[test]
    fn a_declaration_wins_among_the_candidates() {
        let options = Options::new().candidates(["latin1", "cp1251"]);
        assert!(options.decode(b"# coding: latin-1\nx = '\xE8'\n").unwrap().contains('è'));
    }

    #[test]
    fn only_convincing_utf8_beats_a_declaration() {
        let read = |bytes| named("auto").decode(bytes).unwrap().into_owned();
        assert!(read(b"# coding: gbk\nprint('\xD0\xA1')\n").contains('小'));
        assert!(read("# coding: gbk\nprint('你好，世界')\n".as_bytes()).contains("你好"));
    }

    #[test]
    fn a_false_bom_and_an_old_tar_file_are_not_sound_text() {
        assert!(
            !survey(b"\xFF\xFEid\tname\n1\tcaf\xC3\xA9\n2\ttea\n", "auto").findings().is_empty()
        );
        let tar = [&b"\xEF\xF0\xE8\xEC\xE5.txt"[..], &[0; 91], b"100644 \0", &[0; 1428]].concat();
        assert_eq!(uncil_io::detect(&tar).fault(), Some(&Fault::Binary));
    }

    #[test]
    fn a_handle_that_has_written_judges_a_rewritten_file_afresh() {
        let scratch = crate::support::Scratch::with(RUSSIAN);
        let mut file = named("auto").mode("r+").open(&scratch.path).unwrap();
        file.readline().and_then(|_| file.write("да\n")).and_then(|_| file.flush()).unwrap();
        // "на складе совсем не осталось товара" in KOI8-R.
        let koi8 = b"\xCE\xC1 \xD3\xCB\xCC\xC1\xC4\xC5 \xD3\xCF\xD7\xD3\xC5\xCD \xCE\xC5 \
            \xCF\xD3\xD4\xC1\xCC\xCF\xD3\xD8 \xD4\xCF\xD7\xC1\xD2\xC1\n";
        std::fs::write(&scratch.path, koi8).unwrap();
        file.seek(std::io::SeekFrom::Start(0)).unwrap();
        assert_eq!(file.readline_str().unwrap(), Some("на складе совсем не осталось товара\n"));
    }

    #[test]
    fn a_follower_of_ebcdic_does_not_wait_for_a_full_sample() {
        let line = b"\xC9\xD5\xC6\xD6\x40\x91\x96\x82\x40\xA2\xA3\x81\x99\xA3\x85\x84\x25";
        let mut follower = over(&line.repeat(300), named("auto").follow(true));
        assert_eq!(follower.readline_str().unwrap(), Some("INFO job started\n"));
    }
}
