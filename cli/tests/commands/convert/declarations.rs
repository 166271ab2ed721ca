//! The names of encodings inside the files that are converted.

use crate::support::{Shell, latin1, utf16le};

const TEXT: &str = "Größe ändern, bitte schön";

/// A file's name, its start with `@@` for the encoding, and the names of latin1 and UTF-8 in it.
const FORMATS: [(&str, &str, &str, &str); 10] = [
    ("a.xml", "<?xml version='1.0' encoding='@@'?>\r\n", "ISO-8859-1", "UTF-8"),
    ("a.html", "<html><head>\n<meta charset=@@>\n", "iso-8859-1", "utf-8"),
    ("b.html", "<meta http-equiv=Content-Type content='a; charset=@@'>", "iso-8859-1", "utf-8"),
    ("a.css", "@charset \"@@\";\n", "iso-8859-1", "utf-8"),
    ("a.py", "#!/usr/bin/python\n# coding=@@\n", "iso-8859-1", "utf-8"),
    ("a.el", ";; -*- coding: @@-unix -*-\n", "iso-8859-1", "utf-8"),
    ("a.po", "msgid \"\"\nmsgstr \"Content-Type: a; charset=@@\\n\"\n", "ISO-8859-1", "UTF-8"),
    ("a.rc", "#pragma code_page(@@)\n#pragma code_page(@@)\n", "28591", "65001"),
    ("a.tex", "\\usepackage[@@]{inputenc}\n", "latin1", "utf8"),
    ("a.c", "/*\n *\n * Local Variables:\n * coding: @@\n * End:\n */", "iso-8859-1", "utf-8"),
];

fn page(encoding: &str) -> String {
    format!("<meta charset=\"{encoding}\">\n<p>{TEXT}\n")
}

#[test]
fn a_declaration_follows_the_encoding_there_and_back() {
    for (name, start, old, new) in FORMATS {
        let [old, new] = [old, new].map(|spelling| start.replace("@@", spelling) + TEXT);
        let shell = Shell::with(&[(name, &latin1(&old))]);
        for (to, expected) in [("utf8", new.into_bytes()), ("latin1", latin1(&old))] {
            assert_eq!(shell.uio(&format!("check -t {to} {name}")).status, Some(1), "{name}");
            assert_eq!(shell.uio(&format!("convert -t {to} {name}")).success().lines().len(), 2);
            assert_eq!(shell.read(name), expected, "{name}");
            shell.uio(&format!("check -t {to} {name}")).success();
        }
    }
}

#[test]
fn utf16_is_declared_where_the_format_has_a_name_for_it() {
    let xml = |name: &str| format!("<?xml version='1.0' encoding='{name}'?><a>{TEXT}</a>");
    let script = format!("#pragma code_page(65001)\n\"{TEXT}\"\n");
    let python = format!("# coding: utf-8\n'{TEXT}'\n");
    let shell = Shell::with(&[("a.rc", script.as_bytes()), ("a.py", python.as_bytes())]);
    shell.write("a.xml", xml("UTF-8").as_bytes());
    shell.uio("convert -t utf16 .").failure("a.py: its coding line cannot name utf16");
    assert_eq!(shell.read("a.xml"), utf16le(&format!("\u{FEFF}{}", xml("UTF-16"))));
    assert_eq!(shell.read("a.rc"), utf16le(&format!("\u{FEFF}{script}")));
    assert_eq!(shell.read("a.py"), python.as_bytes());
    shell.uio("convert -t utf8 .").success();
    assert_eq!(shell.read("a.xml"), xml("UTF-8").as_bytes());
}

#[test]
fn python_gets_the_one_spelling_that_it_takes_after_a_bom() {
    let shell = Shell::with(&[("a.py", b"# coding: utf8\n")]);
    shell.uio("convert -t utf8bom a.py").success();
    assert_eq!(shell.read("a.py"), "\u{FEFF}# coding: utf-8\n".as_bytes());
}

#[test]
fn other_mentions_of_the_old_encoding_are_listed_and_kept() {
    let php = format!("<?php // {TEXT}\nheader('charset=latin1');\nf('charset=koi8-r');\n");
    let manual = format!("{TEXT}\n#pragma code_page(1252)\n");
    let shell = Shell::with(&[("a.php", &latin1(&php)), ("b.md", &latin1(&manual))]);
    shell.write("c.sql", b"SET NAMES cp1252;\nSET NAMES gbk;\n");
    let lines = shell.uio("convert -t utf8 a.php b.md c.sql").success().lines();
    let listed: Vec<_> = lines.iter().filter(|line| line.contains("still")).collect();
    let expected = [
        "a.php:2: still names latin1",
        "b.md:2: still names windows-1252",
        "c.sql:1: still names windows-1252",
    ];
    assert_eq!(listed, expected);
    assert_eq!([shell.read("a.php"), shell.read("b.md")], [php.as_bytes(), manual.as_bytes()]);
    assert_eq!(shell.uio("convert -t utf8 .").success().lines(), ["0 converted, 3 unchanged"]);
}

#[test]
fn a_declaration_that_was_kept_is_a_fault_that_the_next_run_mends() {
    let shell = Shell::with(&[("a", &latin1(&page("latin1")))]);
    let kept = shell.uio("convert -t utf8 --keep-declarations a").success();
    assert_eq!(kept.lines()[1], "a:1: still names latin1");
    assert_eq!(shell.read("a"), page("latin1").as_bytes());
    shell.uio("check -t utf8 --keep-declarations a").success();
    shell.uio("check -f utf8 a").success();
    let fault = shell.uio("check -t utf8 a").lines();
    assert_eq!(fault, ["a:1: its meta element says latin1, but it is utf8"]);
    assert_eq!(shell.uio("convert -t utf8 a").lines()[0], "a: meta element latin1 -> utf-8");
    assert_eq!(shell.read("a"), page("utf-8").as_bytes());
}

#[test]
fn plain_ascii_keeps_its_declaration_unless_from_names_it() {
    let shell = Shell::with(&[("a", b"<meta charset=gbk>")]);
    shell.uio("check -t utf8 a").success();
    assert_eq!(shell.uio("convert -t utf8 a").lines(), ["0 converted, 1 unchanged"]);
    shell.uio("convert -f gbk -t utf8 a").success();
    assert_eq!(shell.read("a"), b"<meta charset=utf-8>");
}

#[test]
fn from_does_not_garble_a_file_in_a_folder_that_is_what_it_declares() {
    let shell = Shell::with(&[("d/a", &latin1(&page("latin1")))]);
    shell.uio("convert -f cp1251 -t utf8 d").success();
    assert_eq!(shell.read("d/a"), page("utf-8").as_bytes());
}

#[test]
fn a_file_that_its_readers_would_then_misread_is_left_or_named() {
    let two_pages = b"#pragma code_page(1252)\n\"\xE9\"\n#pragma code_page(1251)\n\"\xE9\"\n";
    let shell = Shell::with(&[("a", "<?xml version='1.0'?><é/>".as_bytes()), ("b.rc", two_pages)]);
    shell.uio("convert -t latin1 a").failure("it declares no encoding");
    shell.uio("convert -f cp1252 -t utf8 b.rc").failure("code page 1252 and in 1251");
    shell.write("c.rc", &utf16le("\u{FEFF}\"é\"\n"));
    assert!(shell.uio("convert -t utf8 c.rc").stderr.contains("#pragma code_page(65001)"));
}

#[test]
fn a_declaration_is_found_wherever_a_buffer_ends() {
    let script = |page: &str| {
        let section = |len| format!("// é{}\r\n#pragma code_page({page})\r\n", "x".repeat(len));
        (0..900).map(section).collect::<String>()
    };
    let shell = Shell::with(&[("a", &latin1(&script("1252")))]);
    shell.uio("convert -f cp1252 -t utf8 --newline lf a").success();
    assert!(shell.read("a") == script("65001").replace('\r', "").as_bytes());
}

#[test]
fn bad_bytes_before_a_declaration_do_not_move_the_edit() {
    for (errors, stand_in) in [("skip", ""), ("replace", "\u{FFFD}")] {
        let shell = Shell::with(&[("a", b"\xEF\xBB\xBF<!-- \xFF -->\n<meta charset=gbk>")]);
        shell.uio(&format!("convert -t utf8 --errors {errors} a")).success();
        assert_eq!(
            shell.read("a"),
            format!("<!-- {stand_in} -->\n<meta charset=utf-8>").as_bytes()
        );
    }
}

#[test]
fn xml_that_would_parse_to_another_text_is_in_doubt() {
    let xml = b"<?xml version='1.0' encoding='latin1'?><a>We don\x92t sell children\x92s beds.</a>";
    let shell = Shell::with(&[("a", xml)]);
    shell.uio("convert -t utf8 a").failure("--from latin1");
    shell.uio("convert -t utf8 --prefer cp1252 a").success();
    assert!(shell.read("a").ends_with("'UTF-8'?><a>We don’t sell children’s beds.</a>".as_bytes()));
}

#[test]
fn seven_bit_text_in_an_encoding_that_is_lacking_is_left() {
    for (name, text) in [("VIQR", "Vie^.t"), ("ISO-2022-CN", "\x1B$)A\x0EVPND\x0F")] {
        let xml = format!("<?xml version='1.0' encoding='{name}'?><a>{text}</a>");
        let shell = Shell::with(&[("a", xml.as_bytes())]);
        for to in ["utf16", "utf8bom", "utf16 --keep-declarations"] {
            shell
                .uio(&format!("convert -t {to} a"))
                .failure(&format!("the encoding {name}, which"));
            assert_eq!(shell.uio(&format!("check -t {to} a")).status, Some(1));
        }
        assert_eq!(shell.read("a"), xml.as_bytes());
    }
}

#[test]
fn a_file_is_left_if_its_readers_could_not_tell_the_new_encoding() {
    let ruby = "# coding: utf-8\nputs '日本語'\n".as_bytes();
    let shell = Shell::with(&[("a.xml", b"<a/>"), ("b.rb", ruby), ("c.py", b"pass\n")]);
    shell.uio("convert -t utf16le a.xml").failure("without a BOM");
    shell.uio("convert -t iso-2022-jp b.rb").failure("cannot name iso-2022-jp");
    shell.uio("convert -t utf16 c.py").failure("cannot read utf16");
    shell.uio("convert -t utf16 a.xml").success();
}

#[test]
fn a_mention_in_a_hidden_file_is_listed() {
    let shell =
        Shell::with(&[("d/.htaccess", b"AddDefaultCharset latin1\n"), ("d/a", &latin1(TEXT))]);
    let lines = shell.uio("convert -t utf8 d").success().lines();
    assert!(lines.contains(&"d/.htaccess:1: still names latin1".into()), "{lines:?}");
}
