//! Evidence that comes after the first decision.

use std::fs;
use std::io::SeekFrom;

use uncil_io::{Detector, Errors};

use super::support::{as_streams, auto, saved};
use crate::support::{Scratch, all, line};

#[test]
fn a_detector_judges_by_the_whole_input_however_it_is_cut() {
    let subtitles = "Πάμε σπίτι τώρα, είναι αργά.\n".repeat(9000) + "Άσε με, Άννα.\n";
    let table = format!("1;José García\n{}3;Łukasz Wałęsa\n", "2;John Smith\n".repeat(90_000));
    for (encoding, text) in [("iso-8859-7", subtitles), ("cp1250", table)] {
        let bytes = saved(encoding, &text);
        for size in [997, 70_000, usize::MAX] {
            let mut detector = Detector::new();
            bytes.chunks(size).for_each(|piece| detector.push(piece));
            let found = detector.finish().encoding().unwrap();
            assert!(found.decode(&bytes, Errors::Strict).unwrap() == text, "{encoding}: {found}");
        }
    }
}

const LOGS: [(&str, &str, &str); 3] = [
    ("cp1250", "user Müller logged in\n", "Příliš žluťoučký kůň úpěl ďábelské ódy\n"),
    ("shift_jis", "5円\n", "円の合計を計算しています。しばらくお待ちください。\n"),
    ("cp1251", "§ 7\n", "Не удалось открыть файл настроек\n"),
];

#[test]
fn a_follower_chooses_again_when_new_text_tells_more() {
    for (encoding, first, second) in LOGS {
        let log = Scratch::with(&saved(encoding, first));
        let mut follower = auto().follow(true).open(&log.path).unwrap();
        line(&mut follower);
        for byte in saved(encoding, second) {
            assert_eq!(follower.readline_str().unwrap(), None);
            log.grow(&[byte]);
        }
        assert_eq!(line(&mut follower), second);
    }
}

#[test]
fn so_does_a_stream_that_had_to_decide_on_little() {
    for (encoding, first, second) in LOGS {
        for mut stream in as_streams(&saved(encoding, &(first.repeat(60) + second))) {
            assert!(all(&mut stream).ends_with(second), "{encoding}");
        }
    }
}

#[test]
fn a_file_that_was_rewritten_is_judged_afresh_after_a_seek_to_its_start() {
    let versions = [
        ("cp1252", "Die Tür ist für Gäste geöffnet.\n"),
        ("utf8", "Die Tür ist für Gäste geöffnet.\n"),
        ("utf16", "Файл не найден на диске.\n"),
        ("koi8-r", "Файл не найден на диске.\n"),
        ("ascii", "plain\n"),
        ("utf16be", "The door is open.\n"),
    ];
    let scratch = Scratch::with(b"");
    let mut file = auto().open(&scratch.path).unwrap();
    for (encoding, text) in versions {
        fs::write(&scratch.path, saved(encoding, text)).unwrap();
        file.seek(SeekFrom::Start(0)).unwrap();
        assert_eq!(all(&mut file), text, "{encoding}");
    }
}

#[test]
fn a_file_that_is_as_it_was_keeps_its_encoding_after_a_seek_to_its_start() {
    let scratch = Scratch::with(&saved("cp1251", "title\nФайл не найден на диске.\n"));
    let mut file = auto().open(&scratch.path).unwrap();
    all(&mut file);
    file.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!((line(&mut file).as_str(), file.getencoding()), ("title\n", "windows-1251"));
}

#[test]
fn any_call_after_that_seek_goes_by_the_new_contents() {
    let scratch = Scratch::with(b"\xFF\xFEa\0\n\0");
    let mut file = auto().mode("r+").open(&scratch.path).unwrap();
    fs::write(&scratch.path, "hello\nworld\n").unwrap();
    file.seek(SeekFrom::Start(0)).and_then(|_| file.seekline(1)).unwrap();
    assert_eq!(line(&mut file), "world\n");
    file.write("é\n").and_then(|_| file.close()).unwrap();
    assert_eq!(scratch.contents(), "hello\nworld\né\n".as_bytes());
}

#[test]
fn so_is_a_short_file_that_has_only_grown() {
    let (start, rest) = (format!("café\n{}\n", "x".repeat(3000)), LOGS[0].2);
    let scratch = Scratch::with(&saved("cp1250", &start));
    let mut file = auto().open(&scratch.path).unwrap();
    all(&mut file);
    scratch.grow(&saved("cp1250", rest));
    file.seek(SeekFrom::Start(0)).unwrap();
    assert_eq!(all(&mut file), start + rest);
}

#[test]
fn its_own_cut_is_no_rewriting() {
    let scratch = Scratch::with(&saved("cp1252", "title\nDie Tür ist für Gäste geöffnet.\n"));
    let mut file = auto().mode("r+").open(&scratch.path).unwrap();
    line(&mut file);
    file.truncate().and_then(|()| file.seek(SeekFrom::Start(0))).unwrap();
    line(&mut file);
    file.write("é").and_then(|_| file.close()).unwrap();
    assert_eq!(scratch.contents(), b"title\n\xE9");
}
