//! Which files change their encoding, and which are left.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::support::{DOUBTFUL, IMAGE, Shell, WIDE, fixture, prose, utf16le};

#[test]
fn a_mixed_folder_becomes_utf8_and_only_what_needs_it_is_touched() {
    let names =
        ["french.windows-1252", "japanese.shift_jis", "mixed.utf16be.bom", "mixed.utf8.bom"];
    let kept = [("d/empty", &b""[..]), ("d/image", IMAGE), ("d/utf8", "é".as_bytes())];
    let shell = Shell::with(&kept);
    names.iter().for_each(|name| shell.write(&format!("d/{name}"), &fixture(name)));
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    for (name, _) in kept {
        let file = fs::File::options().write(true).open(shell.path(name)).unwrap();
        file.set_modified(long_ago).unwrap();
    }

    let expected = [
        "d/french.windows-1252: windows-1252 (guess) -> utf8",
        "d/japanese.shift_jis: shift_jis (guess) -> utf8",
        "d/mixed.utf16be.bom: utf16be with a BOM -> utf8",
        "d/mixed.utf8.bom: utf8 with a BOM -> utf8",
        "1 from windows-1252, 1 from shift_jis, 1 from utf16be with a BOM, 1 from utf8 with a BOM",
        "4 converted, 2 unchanged, 1 binary",
    ];
    assert_eq!(shell.uio("convert -t utf8 d").success().lines(), expected);
    for name in names {
        let language = name.split('.').next().unwrap();
        assert_eq!(shell.read(&format!("d/{name}")), prose(language).as_bytes(), "{name}");
    }
    for (name, bytes) in kept {
        let modified = shell.path(name).metadata().unwrap().modified().unwrap();
        assert_eq!((&*shell.read(name), modified), (bytes, long_ago), "{name}");
    }
}

#[test]
fn a_second_run_changes_nothing() {
    for (flags, before, after) in [
        ("-f cp1251 -t utf8", "russian.windows-1251", "prose/russian"),
        ("-f cp1251 -t koi8-r", "russian.windows-1251", "russian.koi8-r"),
        ("-f cp1251 -t utf16be", "russian.windows-1251", "russian.utf16be"),
        ("-f cp932 -t iso-2022-jp", "japanese.shift_jis", "japanese.iso-2022-jp"),
        ("-f cp932 -t euc-jp", "japanese.shift_jis", "japanese.euc-jp"),
        ("-f gb18030 -t utf8bom", "mixed.gb18030", "mixed.utf8.bom"),
        ("-f utf16le -t utf8", "japanese.utf16le", "prose/japanese"),
        ("-f utf16le -t utf8", "english.utf16le", "prose/english"),
        ("-f utf8 -t utf16 --newline crlf", "mixed.utf8", "mixed.utf16le.bom.crlf"),
        ("-t cp1251", "russian.koi8-r", "russian.windows-1251"),
    ] {
        let shell = Shell::with(&[("a", &fixture(before))]);
        for summary in ["1 converted, 0 unchanged", "0 converted, 1 unchanged"] {
            let outcome = shell.uio(&format!("convert {flags} a"));
            assert_eq!(outcome.lines().last().unwrap(), summary, "{flags}: {outcome:?}");
            assert!(shell.read("a") == fixture(after), "{flags}");
        }
    }
}

#[test]
fn from_is_not_applied_to_utf8_or_to_a_file_with_a_bom() {
    let shell =
        Shell::with(&[("a", b"caf\xE9"), ("b", "café".as_bytes()), ("c", WIDE), ("d", IMAGE)]);
    shell.uio("convert -f latin1 -t utf16 .").success();
    let cafe = utf16le("\u{FEFF}café");
    assert_eq!(["a", "b", "c", "d"].map(|name| shell.read(name)), [&cafe, &cafe, WIDE, IMAGE]);
}

#[test]
fn a_doubt_shows_each_reading_and_the_flag_that_settles_it() {
    let shell = Shell::with(&[("a", DOUBTFUL), ("b", DOUBTFUL)]);
    let outcome = shell.uio("convert -t utf8 a").failure("a: its encoding is in doubt");
    let readings: Vec<Vec<_>> =
        outcome.stderr.lines().map(|line| line.split_whitespace().collect()).collect();
    assert!(readings.contains(&vec!["--from", "windows-1252", "xè"]), "{outcome:?}");
    assert!(readings.contains(&vec!["--from", "windows-1250", "xč"]), "{outcome:?}");
    assert_eq!(shell.read("a"), DOUBTFUL);

    shell.uio("convert -t utf8 --from windows-1250 a").success();
    shell.uio("convert -t utf8 --accept-guess b").success();
    assert_eq!(shell.read("a"), "xč\n".as_bytes());
    assert_eq!(shell.read("b"), format!("{}\n", readings[1][2]).as_bytes());
}

#[test]
fn the_readings_are_shown_where_they_differ_however_late_that_is() {
    // Both code pages have the first sign.
    let shell =
        Shell::with(&[("a", &[b"\xA7 1\n", &b"1\n".repeat(200_000)[..], DOUBTFUL].concat())]);
    let outcome = shell.uio("convert -t utf8 --candidates cp1250,cp1252 a").failure("in doubt");
    for reading in ["windows-1250  xč", "windows-1252  xè"] {
        assert!(outcome.stderr.contains(reading), "{outcome:?}");
    }
}

#[test]
fn a_file_that_cannot_be_converted_is_left_whole_and_the_rest_go_on() {
    let late_damage = ["é\n".repeat(1_000_000).as_bytes(), b"\xE9\n"].concat();
    let left: [(&str, &[u8], &str); 3] = [
        ("a", b"\xFF\xFEa\0\n\0\0\xD8b\0", "a: line 2, byte 6: "),
        ("b", "é\nж\n".as_bytes(), "b: line 2, byte 3: U+0436 'ж' cannot be written in latin1"),
        ("c", &late_damage, "c: line 1000001, byte 3000000: 0xE9 is not valid utf8"),
    ];
    for (name, bytes, reason) in left {
        let shell = Shell::with(&[(name, bytes), ("z", WIDE)]);
        let outcome = shell.uio("convert -t latin1 missing .").failure(reason);
        assert_eq!(outcome.lines()[1], "1 converted, 0 unchanged, 2 left");
        assert!(shell.read(name) == bytes && shell.read("z") == b"a\n");
        assert_eq!(shell.names(""), [name, "z"]);
    }
}

#[test]
fn binary_data_after_a_long_text_is_still_binary() {
    let noise = std::iter::repeat_n(0..=255, 40).flatten();
    let installer: Vec<u8> = "echo é\r\n".repeat(200_000).bytes().chain(noise).collect();
    let shell = Shell::with(&[("a", &installer)]);
    for flags in ["--newline lf", "-t utf16 --errors replace", "-f latin1 -t utf8"] {
        let outcome = shell.uio(&format!("convert {flags} ."));
        assert_eq!(outcome.success().lines(), ["0 converted, 0 unchanged, 1 binary"], "{flags}");
    }
    assert_eq!(shell.uio("detect a").lines(), ["a: binary"]);
    assert!(shell.uio("detect --json a").text().contains("binary"));
}

#[test]
fn standard_input_is_for_cat() {
    Shell::with(&[]).uio("convert -t utf8 -").failure("use `uio cat`");
}

#[test]
fn a_bom_and_a_date_can_be_kept() {
    let shell = Shell::with(&[("a", b"\xEF\xBB\xBFa\r\n"), ("b", WIDE), ("c", b"caf\xE9\n")]);
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    fs::File::options().write(true).open(shell.path("c")).unwrap().set_modified(long_ago).unwrap();
    shell.uio("convert -f cp1252 -t utf8 --newline lf --keep-bom --keep-date .").success();
    let expected = ["\u{FEFF}a\n".as_bytes(), WIDE, "café\n".as_bytes()];
    assert_eq!(["a", "b", "c"].map(|name| shell.read(name)), expected);
    assert_eq!(shell.path("c").metadata().unwrap().modified().unwrap(), long_ago);
}

#[test]
fn a_file_that_declares_utf7_is_converted_from_that() {
    let shell = Shell::with(&[("a", b"<?xml version='1.0' encoding='UTF-7'?><a>caf+AOk-</a>")]);
    shell.uio("convert -t utf8 a").success();
    assert_eq!(shell.read("a"), "<?xml version='1.0' encoding='UTF-8'?><a>café</a>".as_bytes());
}

#[test]
fn line_ends_are_changed_even_in_base_64() {
    let shell = Shell::with(&[("a", b"a\n")]);
    assert_eq!(shell.uio("cat -t utf-7-imap --newline crlf a").text(), "a&AA0ACg-");
}

/// A large file is drafted by its start while the whole is judged.
#[test]
fn the_end_of_a_large_file_can_overrule_its_start() {
    let (start, shell) = ("café crème\n".repeat(500_000), Shell::with(&[]));
    let emacs = |name: &str| format!("# Local Variables:\n# coding: {name}\n# End:\n");
    for (old, new) in [("", ""), ("\r\n", "\n"), (&*emacs("latin-1"), &*emacs("utf-8"))] {
        shell.write("a", &crate::support::latin1(&(start.clone() + old)));
        shell.uio("convert -f latin1 -t utf8 --newline lf a").success();
        assert!(shell.read("a") == (start.clone() + new).as_bytes(), "{old:?}");
    }
    shell.write("a", &[start.as_bytes(), b"\xFF"].concat());
    shell.uio("convert -f utf8 -t utf16 a").failure("line 500001");
    assert_eq!(shell.names(""), ["a"]);
}
