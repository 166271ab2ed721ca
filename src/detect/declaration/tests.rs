use super::*;

fn names(found: &[Declaration<'_>]) -> String {
    found.iter().map(Declaration::name).collect::<Vec<_>>().join(" ")
}

const DECLARED: &[(Syntax, &str, &str)] = &[
    (Syntax::Xml, "\u{FEFF}<?xml version='1.0'\n encoding = 'KOI8-R' ?>", "KOI8-R"),
    (Syntax::Html, "<!DOCTYPE html><html lang=ru><META CHARSET=koi8-r>", "koi8-r"),
    (Syntax::Html, "<?php f('>') ?>\n<head><title>a<b</title><meta charset='gbk'/>", "gbk"),
    (Syntax::Html, "<meta content=\"text/html; charset=big5\" http-equiv=Content-Type>", "big5"),
    (Syntax::Html, "<meta http-equiv=Content-Type content=text/html; charset=gbk>", "gbk"),
    (Syntax::Html, "<html><body><meta charset=gbk>", "gbk"),
    (Syntax::Html, "<body><p>a<meta charset=gbk>", "gbk"),
    (Syntax::Css, "@charset \"iso-8859-15\";", "iso-8859-15"),
    (Syntax::Coding, "#!/usr/bin/python\r\n# vim: set fileencoding=cp1251 :\r\n", "cp1251"),
    (Syntax::Coding, "# Encoding: Windows-31J\n", "Windows-31J"),
    (Syntax::Coding, "/* -*- mode: c; coding: latin-1-unix -*- */", "latin-1"),
    (Syntax::Coding, "a\nb\n;; Local Variables:\n;; coding: euc-jp\n;; End:\n", "euc-jp"),
    (Syntax::Gettext, "# a\n\nmsgid \"\"\nmsgstr \"\"\n\"a: b; charset=CP932\\n\"\n", "CP932"),
    (Syntax::CodePage, "#pragma code_page(932)\n//\n # pragma code_page ( 1252 )", "932 1252"),
    (
        Syntax::Inputenc,
        "% a\n\\usepackage[T1]{fontenc}\\usepackage[a,ansinew]{inputenc}",
        "ansinew",
    ),
    (Syntax::Inputenc, "\\usepackage[latin9]{inputenc}\\begin{document}", "latin9"),
    (Syntax::Gedcom, "0 HEAD\r1 SOUR x\r1 CHAR IBMPC\r0 TRLR\r", "IBMPC"),
];

#[test]
fn each_syntax_is_found_in_its_place() {
    for &(syntax, text, expected) in DECLARED {
        let found = in_part(text.as_bytes(), true, true);
        assert_eq!(names(&found), expected, "{text}");
        for one in found {
            assert_eq!((one.syntax(), &text[one.range()]), (syntax, one.name()));
            assert!(one.encoding().is_some(), "{text}");
        }
    }
}

#[test]
fn an_opening_may_be_cut_anywhere() {
    for &(syntax, text, expected) in DECLARED.iter().filter(|row| row.0 != Syntax::Coding) {
        for len in 0..text.len() {
            for one in in_opening(&text.as_bytes()[..len]) {
                assert!(expected.split(' ').any(|name| name == one.name()), "{syntax}: {len}");
            }
        }
    }
}

#[test]
fn examples_and_placeholders_declare_nothing() {
    for text in [
        "<a><?xml version='1.0' encoding='gbk'?></a>",
        "<?xml version='1.0'?><a encoding='gbk'/>",
        "<?xml version='1.0' encoding='@ENC@'?>",
        "<?xml version='1.0'?><xsl:template><html><meta charset=gbk>",
        "<html><!-- <meta charset=gbk> --><script>w('<meta charset=gbk>')</script>",
        "<?php echo '<meta charset=gbk>';",
        "Write <meta charset=gbk> in the head.",
        "<meta charset=\"windows-<?= $page ?>\"><meta name=a content='charset=gbk'>",
        "<script charset=gbk src=a.js></script>",
        "a {}\n@charset \"gbk\";",
        "import os\n# coding: gbk\n",
        "#\n#\n# coding: gbk\n",
        "# Huffman coding: a first try\n",
        "# encoding: binary\n",
        "# coding: locale\n",
        "msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=CHARSET\\n\"\n",
        "msgid \"\"\nmsgstr \"\"\n\nmsgid \"a\"\nmsgstr \"charset=gbk\\n\"\n",
        "// #pragma code_page(932)\n\"#pragma code_page(932)\"\n#pragma code_page(DEFAULT)\n",
        "\\a %\\usepackage[latin1]{inputenc}\n\\begin{document}\n\\usepackage[latin1]{inputenc}",
        "Say this:\n\\usepackage[latin1]{inputenc}\n",
        "0 HEAD\n0 @I1@ INDI\n1 CHAR ANSEL\n",
    ] {
        assert_eq!(names(&in_part(text.as_bytes(), true, true)), "", "{text}");
    }
}

#[test]
fn an_encoding_that_is_lacking_keeps_its_name() {
    for (text, name) in [("0 HEAD\n1 CHAR ANSEL\n", "ANSEL"), ("# coding: viscii\n", "viscii")] {
        let found = in_opening(text.as_bytes());
        assert_eq!((found[0].name(), found[0].encoding()), (name, None));
    }
}

#[test]
fn a_mention_needs_a_keyword_and_a_known_name() {
    let text = "header('Content-Type: text/html; Charset=cp1251'); $charset = $other;\n\
        Files in koi8-r are old.\niconv(\"GBK\", 'utf-8//IGNORE', $a); SET NAMES latin1;\n\
        <%@ CodePage=936 %>";
    assert_eq!(names(&mentions(text.as_bytes())), "cp1251 GBK utf-8 latin1 936");
}

#[test]
fn the_settings_of_cmd_eclipse_and_mysql_are_mentions() {
    let text = "@chcp 866 > nul\nencoding/<project>=MS932\nencoding//src/A.java=GBK\n\
        default-character-set = cp1251\ncharacter_set_server=latin2\n\
        collation-server=latin1_swedish_ci\nCOLLATE sjis_bin;\ncharset_of(cp437)\n";
    assert_eq!(names(&mentions(text.as_bytes())), "866 MS932 GBK cp1251 latin2 latin1 sjis");
}

#[test]
fn each_syntax_has_its_own_spelling() {
    use Syntax::*;
    let spell = |name: &str| {
        let spell = |syntax: Syntax| syntax.spelling(name.parse().unwrap()).unwrap_or("-".into());
        [Xml, Html, Coding, Gettext, CodePage, Inputenc, Gedcom].map(spell).join(" ")
    };
    assert_eq!(spell("utf8bom"), "UTF-8 utf-8 utf-8 - 65001 utf8 UTF-8");
    assert_eq!(spell("utf16"), "UTF-16 utf-16 - - - - UNICODE");
    assert_eq!(spell("latin1"), "ISO-8859-1 iso-8859-1 iso-8859-1 ISO-8859-1 28591 latin1 -");
    assert_eq!(spell("cp1251"), "windows-1251 windows-1251 windows-1251 CP1251 1251 cp1251 -");
    assert_eq!(spell("sjis"), "Windows-31J shift_jis cp932 CP932 932 - -");
    assert_eq!(spell("cp437"), "cp437 - cp437 - 437 cp437 IBMPC");
}

#[test]
fn the_other_ways_of_latex_and_apache_are_mentions() {
    let text = "\\usepackage[%\n latin1%\n]{inputenc}\n\\inputencoding{latin2}\n\
        \\usepackage[latin9]{inputenx}\n\\PassOptionsToPackage{ansinew}{inputenc}\n\
        \\usepackage[cp1250]{other}\nAddDefaultCharset windows-1251\n";
    assert_eq!(names(&mentions(text.as_bytes())), "latin1 latin2 latin9 ansinew windows-1251");
}
