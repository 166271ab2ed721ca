//! Whatever reads a file after its conversion reads the same text, or the user is told.

use crate::support::{Shell, latin1};

#[test]
fn a_file_that_would_stop_working_is_left() {
    for (name, text, to, is_left) in [
        ("a", "#!/bin/sh\n", "utf8bom", true),
        ("a.rs", "#![allow(unused)]\n", "utf8bom", false),
        ("a", "#!/usr/bin/env python3\n'é'\n", "latin1", true),
        ("a", "#!/usr/bin/env python3\n# coding: utf-8\n'é'\n", "latin1", false),
        ("a.py", "'é' # -*- coding: utf-8 -*-\n", "latin1", true),
        ("a.py", "'é'\n# Local Variables:\n# coding: utf-8\n# End:\n", "latin1", true),
        ("a.rb", "# frozen_string_literal: true\n# encoding: utf-8\n'é'\n", "latin1", true),
        ("Rakefile", "#!/bin/ruby\n# encoding: utf-8\n'é'\n", "latin1", false),
        ("a.py", "\u{FEFF}pass\n", "latin1", false),
    ] {
        let shell = Shell::with(&[(name, text.as_bytes())]);
        let outcome = shell.uio(&format!("convert -t {to} {name}"));
        assert_eq!(outcome.status, Some(is_left.into()), "{text}: {outcome:?}");
        assert_eq!(shell.read(name) == text.as_bytes(), is_left, "{text}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs a POSIX shell")]
fn a_line_that_its_reader_will_now_get_wrong_is_listed() {
    let split_header =
        "msgid \"\"\nmsgstr \"\"\n\"Content-Type: a; char\"\n\"set=CP1252\\n\"\n\"é\"\n";
    for (name, text, line) in [
        ("a.properties", "# é\na=é\n", Some(2)),
        ("a.properties", "# é\na=e\n", None),
        ("a.php", "<!-- a -->\n<html><body>é", Some(2)),
        ("a.html", "<p>é", None),
        ("a.bat", "@echo off\nchcp 1252\necho é\n", Some(2)),
        ("a.bat", "rem é\necho é\n", Some(2)),
        ("a.rtf", "{\\rtf1\n\\ansicpg1252\né}", Some(2)),
        ("a.rc", "// é\n\"é\"\n", Some(2)),
        ("a.rc", "// é\n", None),
        ("a.po", split_header, Some(3)),
        ("my.cnf", "# é\ncharacter-set-server=latin1\n", Some(2)),
    ] {
        let shell = Shell::with(&[(name, &latin1(text))]);
        let said = shell.run(&format!("uio convert -f cp1252 -t utf8 {name} 2>&1")).lines();
        let number = |said: &String| said.split_once(name)?.1.split(':').nth(1)?.parse::<u8>().ok();
        assert_eq!(Vec::from_iter(said.iter().filter_map(number)), Vec::from_iter(line), "{text}");
    }
}

#[test]
fn a_backslash_that_guarded_a_second_byte_is_listed_in_programs() {
    // 表 is 95 5C, and 示 is 8E A6.
    let text = b"\"\x95\\\\n\"\n\"\x8E\xA6\\\"\"\n\"\x95\\\\\x8E\xA6\"\n";
    let shell = Shell::with(&[("a.pl", text), ("b.txt", text)]);
    let said = shell.uio("convert -f sjis -t utf8 a.pl b.txt").stderr;
    assert!(
        said.starts_with("uio: a.pl:3: if the backslash after 表") && said.lines().count() == 1
    );
}

#[test]
fn a_meta_that_a_browser_obeys_is_edited() {
    let long = format!("<body>{}", "é".repeat(900));
    for (name, start) in [("a", "<body>"), ("a.htm", "Warning<br>"), ("a", &long)] {
        let page = |encoding: &str| format!("{start}<meta charset={encoding}>é");
        let shell = Shell::with(&[(name, &latin1(&page("latin1")))]);
        assert_eq!(
            shell.uio(&format!("convert -f latin1 -t utf8 {name}")).success().lines().len(),
            2
        );
        assert_eq!(shell.read(name), page("utf-8").as_bytes());
    }
}

#[test]
fn xml_gets_a_name_that_covers_what_is_written() {
    for (to, old, new) in [("cp932", "Shift_JIS", "Windows-31J"), ("cp949", "UTF-8", "CP949")] {
        let text = format!("\u{FEFF}<?xml version='1.0' encoding='{old}'?><a>①</a>");
        let shell = Shell::with(&[("a", text.as_bytes())]);
        shell.uio(&format!("convert -t {to} a")).success();
        assert!(
            shell.read("a").starts_with(format!("<?xml version='1.0' encoding='{new}'").as_bytes())
        );
    }
}

#[test]
fn the_boms_that_compilers_need_are_counted() {
    let (plain, other) = ("\u{FEFF}a\n".as_bytes(), "\u{FEFF}é\n".as_bytes());
    let shell = Shell::with(&[("a.c", other), ("b.PAS", other), ("c.c", plain), ("d.rc", plain)]);
    shell.write("e.txt", other);
    let said = shell.uio("convert -t utf8 .").stderr;
    assert!(said.starts_with("uio: 2 C, ") && said.contains("--keep-bom"), "{said}");
    assert_eq!(said.lines().count(), 1);
}
