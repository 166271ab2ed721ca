//! `.editorconfig`, and git's `working-tree-encoding`.

use crate::support::{Shell, WIDE};

#[test]
fn editorconfig_gives_each_file_its_encoding_and_line_ends() {
    let rules = b"# caf\xE9\nroot = true\n[*]\ncharset = UTF-8\nend_of_line = lf\n\
        [*.{bat,cmd}]\ncharset = latin1\nend_of_line = crlf\n[/wide]\ncharset = utf-16le\n";
    let files: [(&str, &[u8], &[u8]); 5] = [
        ("d/a.bat", b"\xC3\xA9\n", b"\xE9\r\n"),
        ("d/b.sh", b"\xEF\xBB\xBFa\r\n", b"a\n"),
        ("d/wide", b"a\n", WIDE),
        ("d/sub/wide", b"a\n", b"\xEF\xBB\xBFa\r"),
        ("d/sub/free", WIDE, WIDE),
    ];
    let shell = Shell::with(&[(".editorconfig", b"[\n"), ("d/.editorconfig", rules)]);
    let inner = b"[wide]\ncharset=utf-8-bom\nend_of_line=cr\n[free]\ncharset=unset\n";
    shell.write("d/sub/.editorconfig", inner);
    files.iter().for_each(|(name, before, _)| shell.write(name, before));
    assert_eq!(shell.uio("check --editorconfig d").lines().len(), 4);
    shell.uio("convert --editorconfig d").success();
    files.iter().for_each(|(name, _, after)| assert_eq!(shell.read(name), *after, "{name}"));
    shell.uio("check --editorconfig d").success();

    // The flags are for the files of which it says nothing.
    let report = shell.uio("convert --editorconfig -t utf8 d").lines();
    assert_eq!(report, ["d/sub/free: utf16le with a BOM -> utf8", "1 converted, 4 unchanged"]);
}

#[test]
fn an_editorconfig_that_cannot_be_obeyed_is_a_failure() {
    for (rules, words) in [("[*]\ncharset = utf-9\n", "charset 'utf-9'"), ("[*\n", "cannot read")] {
        let shell = Shell::with(&[(".editorconfig", rules.as_bytes()), ("a", WIDE)]);
        shell.uio("check --editorconfig a").failure(words);
        shell.uio("convert --editorconfig a").failure(words);
    }
}

/// The files that are left are those for which `git check-attr` gives the attribute.
#[test]
fn a_file_that_git_recodes_keeps_its_encoding() {
    let rules = b"[attr]wide text working-tree-encoding=UTF-16\n*.rc wide\n/free.rc !working-tree-encoding\n\
        \"a b\" working-tree-encoding=UTF-16\nsub working-tree-encoding=UTF-16\n";
    let shell = Shell::with(&[("d/.gitattributes", rules), (".gitattributes", b"* wide")]);
    shell.write("d/.git/info/attributes", b"*.ini working-tree-encoding=UTF-16\n");
    shell.write(
        "d/sub/.gitattributes",
        b"b.rc -working-tree-encoding\n*.ini -working-tree-encoding",
    );
    let (left, converted) =
        (["a.rc", "a b", "sub/a.rc", "sub/a.ini"], ["free.rc", "sub/b.rc", "sub/c"]);
    left.iter().chain(&converted).for_each(|name| shell.write(&format!("d/{name}"), WIDE));
    shell.uio("convert -t utf8 d").failure("a.rc: git has working-tree-encoding=UTF-16");
    assert!(left.iter().all(|name| shell.read(&format!("d/{name}")) == WIDE));
    assert!(converted.iter().all(|name| shell.read(&format!("d/{name}")) == b"a\n"));
    assert_eq!(shell.uio("check -t utf8 d").lines().len(), left.len());
    shell.uio("convert --newline crlf d/a.rc").success();
}

#[test]
#[ignore = "needs git"]
fn the_settings_of_git_say_where_attributes_are_and_how_they_match() {
    let rules = b"*.ini working-tree-encoding=UTF-16\n";
    let shell = Shell::with(&[("rules", rules), ("d/a.ini", WIDE), ("d/B.INI", WIDE)]);
    shell.quietly("cd d; git init -q; git config core.attributesFile ../rules");
    shell.uio("convert -t utf8 d/a.ini").failure("working-tree-encoding");
    shell.quietly("git -C d config core.ignorecase true");
    shell.uio("convert -t utf8 d/B.INI").failure("working-tree-encoding");
    shell.quietly("git -C d config core.ignorecase false");
    shell.uio("convert -t utf8 d/B.INI").success();
}

#[test]
fn patterns_are_quoted_and_matched_as_in_git() {
    let rules =
        b"\"caf\\303\\251\" working-tree-encoding=UTF-16\n{a,b} working-tree-encoding=UTF-16\n";
    let shell =
        Shell::with(&[(".gitattributes", rules), ("café", WIDE), ("{a,b}", WIDE), ("a", WIDE)]);
    assert_eq!(shell.uio("convert -t utf8 .").lines()[1], "1 converted, 0 unchanged, 2 left");
    assert_eq!(shell.read("a"), b"a\n");
}

#[test]
fn an_editorconfig_may_have_a_bom_an_empty_value_and_an_unknown_line_end() {
    let rules =
        "\u{FEFF}[*]\nend_of_line = lf\nguides =\n[b*]\nend_of_line = native\n[c]\nend_of_line =\n";
    let shell = Shell::with(&[(".editorconfig", rules.as_bytes())]);
    let names = ["a", "b1", "b2", "c"];
    names.iter().for_each(|name| shell.write(name, b"\r\n"));
    let outcome = shell.uio("convert --editorconfig a b1 b2 c");
    assert_eq!((outcome.status, outcome.stderr.matches("'native'").count()), (Some(0), 1));
    assert_eq!(names.map(|name| shell.read(name).len()), [1, 2, 2, 2]);
}

#[test]
fn a_second_name_of_a_file_is_left_if_its_rules_differ() {
    let rules = b"[a]\nend_of_line = crlf\n[b]\nend_of_line = lf\n";
    let shell = Shell::with(&[(".editorconfig", rules), ("a", b"\r\n\n")]);
    std::fs::hard_link(shell.path("a"), shell.path("b")).unwrap();
    let outcome = shell.uio("convert --editorconfig a b").failure("has been given other contents");
    assert_eq!(outcome.lines()[1], "1 converted, 0 unchanged, 1 left");
}
