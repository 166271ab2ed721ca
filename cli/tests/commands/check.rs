//! `uio check`.

use crate::support::{DOUBTFUL, IMAGE, Shell, WIDE, fixture, pipe};

#[test]
fn it_prints_the_first_fault_of_each_file_and_changes_nothing() {
    let files: [(&str, &[u8]); 7] = [
        ("d/ascii", b"a\n"),
        ("d/bad", b"a\n\xFF\n\xFF\r\n"),
        ("d/dos", b"a\nb\r\n\xFF\n"),
        ("d/good", "é\n".as_bytes()),
        ("d/image", IMAGE),
        ("d/mac", b"a\rb\r"),
        ("d/wide", WIDE),
    ];
    let shell = Shell::with(&files);
    let outcome = shell.uio("check -f utf8 --newline lf d");
    let expected = [
        "d/bad:2: 0xFF is not valid utf8",
        "d/dos:2: the line ends in CRLF, not LF",
        "d/mac:1: the line ends in CR, not LF",
        "d/wide:1: is utf16le with a BOM, not utf8",
    ];
    assert_eq!(outcome.lines(), expected);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(1), ""));
    assert!(files.iter().all(|(name, bytes)| shell.read(name) == *bytes));
    assert_eq!(shell.uio("check -f utf8 --newline lf d/ascii d/good d/image").success().text(), "");
}

#[test]
fn without_from_a_file_may_be_in_any_encoding() {
    let (whole, damaged) = (fixture("japanese.shift_jis"), fixture("japanese.shift_jis.damaged"));
    let shell = Shell::with(&[("damaged", &damaged), ("whole", &whole), ("wide", WIDE)]);
    let last_line = whole.iter().filter(|&&byte| byte == b'\n').count();
    let lines = shell.uio("check damaged whole wide").lines();
    assert!(
        lines.len() == 1 && lines[0].starts_with(&format!("damaged:{last_line}: ")),
        "{lines:?}"
    );
}

#[test]
fn utf8_does_not_pass_for_a_code_page_that_could_read_it() {
    assert_eq!(pipe("a\ncafé\n", "check -f latin1 -").lines(), ["-:2: is utf8, not latin1"]);
    pipe(b"a\ncaf\xE9\n", "check -f latin1 -").success();
}

#[test]
fn bytes_that_happen_to_be_valid_utf8_do_not_hide_a_fault() {
    let wide = pipe(fixture("english.utf16le"), "check -f utf8 -");
    assert_eq!(wide.lines(), ["-:1: is utf16le, not utf8"]);
    let cut = [&fixture("japanese.iso-2022-jp")[..], b"\x1B$B$"].concat();
    assert!(pipe(cut, "check -").text().contains("iso-2022-jp"));
}

#[test]
fn line_ends_are_those_that_convert_would_change() {
    pipe("\"a\rb\"\r\n", "check --newline crlf -").success();
    let doubled = pipe("a\r\nb\r\r\n", "check --newline crlf -");
    assert_eq!(doubled.lines(), ["-:2: the line ends in CR CR LF, not CRLF"]);
    assert_eq!(
        pipe(WIDE, "check --newline crlf -").lines(),
        ["-:1: the line ends in LF, not CRLF"]
    );
}

#[test]
fn a_fault_is_found_far_into_a_file() {
    let long = ["é\n".repeat(1_000_000).as_bytes(), b"\xE9\n"].concat();
    let lines = Shell::with(&[("a", &long)]).uio("check -f utf8 a").lines();
    assert!(lines[0].starts_with("a:1000001: 0xE9 is not valid utf8"), "{lines:?}");
}

#[test]
fn a_missing_file_is_a_failure_and_the_rest_are_checked() {
    let outcome = Shell::with(&[("z", b"\r\n")]).uio("check --newline lf missing z");
    assert_eq!(outcome.failure("uio: missing: ").lines().len(), 1);
}

#[test]
fn a_file_of_crs_with_a_last_lf_is_not_a_file_of_lfs() {
    let outcome = pipe("a,1\rb,2\rc,3\n", "check --newline lf -");
    assert_eq!(outcome.lines(), ["-:1: the line ends in CR, not LF"]);
}

#[test]
fn every_command_gives_a_fault_the_same_line() {
    for (before, after, line) in
        [("a\rb\n", "\n", 2), ("a\rb\r", "\n\n", 1), ("a\rb\n", "\r\r.", 3)]
    {
        let text =
            |middle: &[u8]| ["é".as_bytes(), before.as_bytes(), middle, after.as_bytes()].concat();
        let shell = Shell::with(&[("bad", &text(b"\xFF")), ("foreign", &text("ж".as_bytes()))]);
        assert!(shell.uio("check -f utf8 bad").text().starts_with(&format!("bad:{line}: ")));
        for command in ["cat", "convert"] {
            for name in ["bad", "foreign"] {
                let outcome = shell.uio(&format!("{command} -f utf8 -t latin1 {name}"));
                outcome.failure(&format!("{name}: line {line}, byte 6: "));
            }
        }
    }
}

#[test]
fn with_to_it_passes_just_when_convert_would_change_nothing_and_leave_nothing() {
    let files = [&b""[..], b"a\r\n", b"\xEF\xBB\xBFa\n", b"\xC3\xA9\n\xFF", WIDE, IMAGE, DOUBTFUL];
    for bytes in files.into_iter().chain([&fixture("french.windows-1252")[..]]) {
        for flags in ["utf8", "utf8bom", "cp1252", "utf16 --newline lf", "utf8 --keep-bom -c"] {
            let shell = Shell::with(&[("a", bytes)]);
            let passes = shell.uio(&format!("check -t {flags} a")).status == Some(0);
            assert_eq!(shell.read("a"), bytes);
            let (outcome, left) = (shell.uio(&format!("convert -t {flags} a")), shell.read("a"));
            let is_as_it_was = outcome.status == Some(0) && left == bytes;
            assert_eq!(passes, is_as_it_was, "{flags}: {bytes:?} became {left:?}, {outcome:?}");
        }
    }
}

#[test]
fn with_to_a_bom_is_required_or_forbidden() {
    assert_eq!(pipe("\u{FEFF}a", "check -t utf8 -").lines(), ["-:1: is utf8 with a BOM, not utf8"]);
    assert_eq!(
        pipe("é", "check -t utf8bom -").lines(),
        ["-:1: is utf8 without a BOM, not utf8bom"]
    );
}
