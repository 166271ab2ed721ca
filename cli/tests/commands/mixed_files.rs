//! Files whose lines are partly UTF-8 and partly in a legacy encoding.

use crate::support::{Shell, WIDE, fixture, latin1, pipe, prose};

const LEGACY: &str = "naïve résumé déjà vu, la fête à Noël\n";
const UTF8: &str = "café au lait\n";

/// The bytes and the text, with either kind of line first.
fn mixed() -> [(Vec<u8>, String); 2] {
    let (legacy, utf8) = (&latin1(LEGACY)[..], UTF8.as_bytes());
    [
        ([legacy, utf8, legacy].concat(), [LEGACY, UTF8, LEGACY].concat()),
        ([utf8, legacy, utf8].concat(), [UTF8, LEGACY, UTF8].concat()),
    ]
}

#[test]
fn the_message_names_the_fallback_that_repairs_it() {
    for (bytes, text) in mixed() {
        let shell = Shell::with(&[("a", &bytes)]);
        shell.uio("cat a").failure("use --fallback windows-1252 ");
        shell.uio("convert -t utf8 a").failure("use --fallback windows-1252 ");
        shell.uio("convert -f latin1 -t utf8 a").failure("use --fallback latin1 ");
        assert_eq!(shell.uio("cat --fallback cp1252 a").success().text(), text);
        assert_eq!(pipe(&bytes, "cat --fallback cp1252").success().text(), text);
        assert_eq!(shell.uio("check -t utf8 --fallback cp1252 a").status, Some(1));
        shell.uio("convert -t utf8 --fallback cp1252 a").success();
        assert_eq!(shell.read("a"), text.as_bytes());
        shell.uio("check -t utf8 --fallback cp1252 a").success();
    }
}

#[test]
fn no_policy_for_bad_bytes_encodes_utf8_twice() {
    let [(bytes, text), _] = mixed();
    let damaged = [fixture("japanese.shift_jis.damaged"), b"\n".into(), prose("japanese").into()];
    let shell = Shell::with(&[("a", &bytes), ("b", &damaged.concat())]);
    for flags in ["--errors replace", "-c", "--errors translit -f cp1252"] {
        shell.uio(&format!("convert -t utf8 {flags} a")).failure("--fallback");
    }
    shell.uio("convert -t utf8 --errors replace b").failure("--fallback");
    assert_eq!(shell.uio("cat --errors replace a").text(), text);
    assert_eq!(pipe(&bytes, "cat -c").text(), text);
    assert_eq!(shell.uio("cat --filter a").success().text(), text);
}

#[test]
fn a_line_is_judged_whole_however_long_it_is() {
    let (long, stray) = ("é".repeat(400_000), [0xE9; 400_000]);
    let bytes = [long.as_bytes(), b"\r", long.as_bytes(), &stray, b"\n", long.as_bytes()].concat();
    let text = format!("{long}\r{}{long}\n{long}", "Ã©".repeat(400_000));
    let shell = Shell::with(&[("a", &bytes)]);
    assert!(pipe(&bytes, "cat --fallback latin1").success().text() == text);
    shell.uio("convert -t utf8 --fallback latin1 a").success();
    assert!(shell.read("a") == text.as_bytes());
}

#[test]
fn a_bom_is_no_part_of_a_line_in_the_fallback() {
    let shell = Shell::with(&[("a", b"\xEF\xBB\xBFcaf\xE9\n"), ("b", WIDE)]);
    assert_eq!(shell.uio("cat --fallback latin1 a b").success().text(), "café\na\n");
    shell.uio("convert -t utf8 --keep-bom --fallback latin1 a b").success();
    assert_eq!([shell.read("a"), shell.read("b")], [&b"\xEF\xBB\xBFcaf\xE9\n"[..], WIDE]);
    shell.uio("convert -t utf8 --fallback latin1 a b").success();
    assert_eq!([shell.read("a"), shell.read("b")], ["café\n".as_bytes(), b"a\n"]);
}

#[test]
fn a_line_in_neither_encoding_is_a_fault() {
    let shell = Shell::with(&[("a", b"\xC3\xA9\n\x82\xA0\xFF\n")]);
    for command in ["cat", "convert -t utf8"] {
        let outcome = shell.uio(&format!("{command} --fallback sjis a"));
        outcome.failure("a: line 2: the line is neither utf8 nor shift_jis");
    }
    assert_eq!(shell.uio("cat --fallback sjis -c a").success().text(), "é\nあ\n");
    assert_eq!(shell.uio("cat --fallback utf16 a").status, Some(2));
}

#[test]
fn the_recipe_for_doubly_encoded_utf8_works() {
    let shell = Shell::with(&[("a", "cafÃ© â€\u{9D}\n".as_bytes())]);
    shell.uio("cat -f utf8 -t cp1252 -o a a").success();
    assert_eq!(shell.read("a"), "café ”\n".as_bytes());
}

/// `Привет, это русский текст` in windows-1251.
const RUSSIAN: &[u8] =
    b"\xCF\xF0\xE8\xE2\xE5\xF2, \xFD\xF2\xEE \xF0\xF3\xF1\xF1\xEA\xE8\xE9 \xF2\xE5\xEA\xF1\xF2\n";

#[test]
fn no_policy_for_bad_bytes_destroys_lines_of_legacy_text() {
    let (utf8, legacy) = ("// © Acme\n".as_bytes(), &RUSSIAN.repeat(5)[..]);
    for bytes in [[utf8, legacy].concat(), [legacy, utf8].concat()] {
        let shell = Shell::with(&[("a", &bytes)]);
        for flags in ["", "-c", "--errors replace", "-f cp1251 --errors replace", "-f utf8 -c"] {
            let outcome = shell.uio(&format!("convert -t utf8 {flags} a"));
            assert!(!outcome.failure("--fallback windows-1251").stderr.contains("--errors"));
            assert_eq!(shell.read("a"), bytes);
        }
    }
    let shell = Shell::with(&[("a", b"caf\xC3\xA9\na\xFF\xFEb\nc\x80d\ntr\xC3\n")]);
    shell.uio("convert -t utf8 -c a").success();
    assert_eq!(shell.read("a"), "café\nab\ncd\ntr\n".as_bytes());
}

#[test]
fn a_damaged_line_of_utf8_is_not_read_in_the_fallback() {
    for bytes in
        [&b"caf\xC3\xA9 tr\xC3\xA8s na\xEFve\n"[..], b"\xD0\xB4\xD0\r\n", b"\xE4\xB8\xAD\xE6\x96"]
    {
        let shell = Shell::with(&[("a", bytes)]);
        shell.uio("convert -t utf8 --fallback cp1252 a").failure("--errors replace");
        shell.uio("convert -t utf8 --fallback cp1252 --errors replace a").success();
        assert_eq!(shell.read("a"), String::from_utf8_lossy(bytes).as_bytes());
    }
    // All but the first and the last byte are UTF-8 by chance.
    let kana = b"\x82\xC6\x82\xC8\x82\xC1\x82\xC4\x82\xA2\n";
    assert_eq!(pipe(kana, "cat --fallback sjis").success().text(), "となってい\n");
    assert_eq!(pipe(b"\xC4\xBF\xB1\xEA\xA3\xBA", "cat --fallback gbk").success().text(), "目标：");
    assert_eq!(pipe(b"\xD2\xBB\xCA\xB1\xBA\xF2", "cat --fallback gbk").success().text(), "一时候");
}

#[test]
fn the_fallback_does_not_garble_a_file_in_a_folder_that_is_what_it_declares() {
    let xml = [b"<?xml version='1.0' encoding='windows-1251'?>\n", RUSSIAN].concat();
    let shell = Shell::with(&[("d/a", &xml), ("d/b", &[&xml, UTF8.as_bytes()].concat())]);
    shell.uio("convert -t utf8 --fallback cp1252 d").success();
    let text = "<?xml version='1.0' encoding='UTF-8'?>\nПривет, это русский текст\n";
    assert_eq!(shell.read("d/a"), text.as_bytes());
    assert_eq!(shell.read("d/b"), [text, UTF8].concat().as_bytes());
}
