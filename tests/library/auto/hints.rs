//! `prefer`, `candidates` and `assume_text`.

use std::io::SeekFrom;

use uncil_io::module::Value;
use uncil_io::{Detector, ErrorKind, Options};

use super::support::saved;
use crate::support::{all, kind, over, trickle};

/// The text that `options` give from a file, a stream and memory, with no doubt of it.
#[track_caller]
fn sure_text(bytes: &[u8], options: &Options) -> String {
    let text = options.decode(bytes).unwrap().into_owned();
    for mut file in [over(bytes, options.clone()), trickle(bytes, 1, options.clone())] {
        assert_eq!((all(&mut file), file.alternatives()), (text.clone(), &[][..]));
    }
    assert_eq!(options.detect(bytes).unwrap().alternatives(), []);
    text
}

#[test]
fn one_candidate_means_a_bom_or_else_utf8_or_else_that() {
    let options = Options::new().candidates(["cp1250"]);
    for bytes in [&b"x\xE8\n"[..], b"x\xC4\x8D\n", b"\xFF\xFEx\0\x0D\x01\n\0"] {
        assert_eq!(sure_text(bytes, &options), "xč\n");
    }
    assert_eq!(sure_text(&saved("cp1251", "нет и нет\n"), &options), "íĺň č íĺň\n");
    assert_eq!(sure_text(b"\x80\xE9\n", &Options::new().candidates(["latin1"])), "\u{80}é\n");
}

#[test]
fn that_holds_for_a_candidate_in_which_ascii_is_not_ascii() {
    let options = Options::new().candidates(["cp037"]);
    assert_eq!(sure_text(b"\xC8\x85\x93\x93\x96", &options), "Hello");
    assert_eq!(sure_text("é\n".as_bytes(), &options), "é\n");
}

#[test]
fn candidates_that_the_bytes_are_not_valid_in_are_passed_over() {
    let options = Options::new().candidates(["euc-jp", "cp1252"]);
    assert_eq!(sure_text(b"caf\xE9 cr\xE8me\n", &options), "café crème\n");
}

#[test]
fn candidates_that_nothing_tells_apart_are_each_others_alternatives() {
    let found = Options::new().candidates(["cp1251", "koi8-r"]).detect(b"x\xE8\n").unwrap();
    let mut names = [found.encoding().unwrap().name(), found.alternatives()[0].name()];
    names.sort_unstable();
    assert_eq!((names, found.alternatives().len()), (["koi8-r", "windows-1251"], 1));
}

#[test]
fn a_preference_settles_a_doubt() {
    let texts =
        [("gbk", "int n = 0; //延时\n"), ("cp1251", "\"а,б,в,г,д,е,ж,з\"\n"), ("cp437", "■ 1\n")];
    for (encoding, text) in texts {
        assert_eq!(sure_text(&saved(encoding, text), &Options::new().prefer([encoding])), text);
    }
}

#[test]
#[cfg(feature = "detect")]
fn a_preference_overrules_neither_clear_text_nor_the_shape_of_data() {
    let texts = [
        ("cp1252", "We don’t know, and it isn’t over.\n"),
        ("koi8-r", "Файл не найден на диске\n"),
    ];
    for preferred in ["gbk", "cp1251"] {
        let options = Options::new().prefer([preferred]);
        for (encoding, text) in texts {
            assert_eq!(sure_text(&saved(encoding, text), &options), text, "{preferred}");
        }
        assert_ne!(options.detect(&[0xCC; 4096]).unwrap().alternatives(), []);
    }
}

#[test]
fn hints_leave_a_named_encoding_and_a_new_file_alone() {
    let options = Options::new().candidates(["cp1250"]);
    let mut file = over(b"x\xE8\n", options.clone().encoding("cp1252"));
    assert_eq!(all(&mut file), "xè\n");
    file.seek(SeekFrom::Start(0)).and_then(|_| file.setencoding("auto")).unwrap();
    assert_eq!(all(&mut file), "xč\n");
    assert_eq!(over(b"", options.mode("w")).getencoding(), "utf8");
}

#[test]
fn a_script_gives_hints_in_a_list_or_between_commas() {
    let list = Value::Array(vec!["euc-jp".into(), "cp1250".into()]);
    for names in [list, "euc-jp, cp1250".into()] {
        assert_eq!(
            sure_text(b"x\xE8\n", &Options::new().set("candidates", names).unwrap()),
            "xč\n"
        );
    }
    assert_eq!(kind(Options::new().set("prefer", "cp125O".into())), ErrorKind::Value);
    assert_eq!(kind(Options::new().set("prefer", "auto".into())), ErrorKind::Value);
    assert_eq!(kind(Options::new().set("prefer", Value::Array(vec![1.into()]))), ErrorKind::Type);
}

#[test]
fn what_looks_like_binary_data_can_be_declared_text() {
    let text = "café\0\0\0\0\0\0crème\0\0\0\0\0".repeat(9);
    let (bytes, western) = (saved("cp1252", &text), "cp1252".parse().unwrap());
    for is_text in [false, true] {
        let mut detector = Detector::new().candidates([western]).assume_text(is_text);
        detector.push(&bytes);
        assert_eq!(detector.finish().encoding(), is_text.then_some(western));
    }
    assert_eq!(sure_text(&bytes, &Options::new().candidates([western]).assume_text(true)), text);
}
