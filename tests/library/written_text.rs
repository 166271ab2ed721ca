//! Writes that must not change the text: declared encodings, cut letters, and escapes.

use std::io::Write;

use uncil_io::module::{MemoryFiles, Policy};
use uncil_io::{Buffering, Encoding, Errors, Fault, Format, Memory, Newline, Options};

use crate::support::{after, all, named, over};

/// What is added to a file by `text`.
fn appended(old: &[u8], text: &str) -> uncil_io::Result<Vec<u8>> {
    let memory = Memory::from(old);
    let mut file = named("auto").mode("a").wrap(memory.clone())?;
    file.write("+").and_then(|_| file.write(text)).and_then(|_| file.close())?;
    Ok(memory.contents().split_off(old.len() + 1))
}

#[test]
fn a_file_of_ascii_is_written_in_what_it_declares() {
    let xml = b"<?xml version='1.0' encoding='ISO-8859-1'?>\n";
    assert_eq!(appended(xml, "é").unwrap(), b"\xE9");
    assert_eq!(appended(&[&xml[..], &b"<a/>\n".repeat(9000)].concat(), "é").unwrap(), b"\xE9");
    assert_eq!(over(xml, named("auto")).format().unwrap().encoding().name(), "latin1");
    assert_eq!(appended(b"# coding: shift_jis\n", "東").unwrap(), b"\x93\x8C");
    let error = appended(b"0 HEAD\n1 CHAR ANSEL\n", "é").unwrap_err();
    assert!(matches!(error.fault(), Some(Fault::Unsupported { .. })));
}

#[test]
fn a_bom_or_the_bytes_overrule_a_declaration() {
    for old in [
        "\u{FEFF}# coding: latin-1\n",
        "# coding: latin-1\n# déjà vu\n",
        "<?xml version='1.0' encoding='UTF-16'?>",
    ] {
        assert_eq!(appended(old.as_bytes(), "é").unwrap(), "é".as_bytes(), "{old}");
    }
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the model of languages")]
fn a_declared_encoding_writes_its_own_characters_and_not_those_of_its_stand_in() {
    let old = b"# coding: latin-1\n# tr\xE8s \xE9l\xE9gant\n";
    assert!(appended(old, "€").unwrap_err().to_string().contains("cannot be written in latin1"));
    assert_eq!(appended(&[&old[..], b"# \x93oui\x94\n"].concat(), "€").unwrap(), b"\x80");
    let chinese = b"# coding: gb18030\n# \xD6\xD0\xCE\xC4\xC5\xE4\xD6\xC3\n";
    assert_eq!(appended(chinese, "😀").unwrap(), b"\x94\x39\xFC\x36");
}

#[test]
fn the_utf8_view_writes_the_same_wherever_it_is_cut() {
    for (encoding, errors, text, expected) in [
        ("latin1", Errors::Strict, "Jose\u{301} Mu\u{308}ller", &b"Jos\xE9 M\xFCller"[..]),
        ("cp1258", Errors::Strict, "e\u{302}\u{301}t", b"\xEA\xECt"),
        ("euc-kr", Errors::Strict, "\u{1112}\u{1161}\u{11AB}a", b"\xC7\xD1a"),
        ("iso-2022-jp", Errors::Strict, "aか\u{3099}b", b"a\x1B$B$,\x1B(Bb"),
        ("big5-hkscs", Errors::Strict, "Ê\u{304}Ê", b"\x88\x62\x88\x66"),
        ("latin1", Errors::Translit, "e\u{301}z\u{30C}!", b"\xE9z!"),
    ] {
        for buffering in
            [Buffering::Default, Buffering::Line, Buffering::Size(1), Buffering::Size(4)]
        {
            for len in 1..=text.len() {
                let options = named(encoding).mode("w").errors(errors).buffering(buffering);
                let bytes = after(b"", options, |file| {
                    text.as_bytes()
                        .chunks(len)
                        .for_each(|piece| file.utf8().write_all(piece).unwrap());
                });
                assert_eq!(bytes, expected, "{encoding}, {buffering:?}, pieces of {len}");
            }
        }
    }
}

#[test]
fn a_csv_writer_keeps_every_accent() {
    let mut bytes = Vec::new();
    let file = named("latin1").newline(Newline::Keep).writer(&mut bytes).unwrap();
    let mut table = csv::Writer::from_writer(file.into_utf8());
    (0..20_000).for_each(|_| table.write_record(["Jose\u{301} Mu\u{308}ller"]).unwrap());
    drop(table);
    assert!(bytes == b"Jos\xE9 M\xFCller\n".repeat(20_000));
}

#[test]
fn errors_quotas_and_the_position_do_not_wait_for_an_accent() {
    let files = MemoryFiles::new();
    let policy = Policy::new().with_files(files.clone()).max_written(2);
    let mut file = policy.open(&named("latin1").mode("w"), "a").unwrap();
    file.utf8().write_all("東".as_bytes()).unwrap_err();
    file.utf8().write_all(b"ae").unwrap();
    assert_eq!(file.tell().unwrap(), 2);
    file.utf8().write_all("\u{301}s".as_bytes()).unwrap_err();
    file.utf8().write_all("\u{301}".as_bytes()).unwrap();
    file.flush().unwrap();
    file.utf8().write_all("\u{301}".as_bytes()).unwrap_err();
    assert_eq!(files.get("a").unwrap(), b"a\xE9");
}

#[test]
fn a_format_does_not_undo_keep() {
    let format = Format::new("utf16bebom".parse().unwrap()).with_newline(Newline::CrLf);
    let options = Options::new().mode("w").newline(Newline::Keep).format(format);
    assert_eq!(after(b"", options, |file| _ = file.write("\r\n").unwrap()), b"\xFE\xFF\0\r\0\n");
    assert_eq!(
        [format, format.with_bom(false)].map(Format::encoding_name),
        ["utf16bebom", "utf16be"]
    );
}

#[test]
fn escape_and_charref_spell_what_the_encoding_lacks() {
    let encode = |name: &str, errors| {
        let encoding: Encoding = name.parse().unwrap();
        let bytes = encoding.encode(&"é東😀".repeat(40), errors).unwrap().into_owned();
        encoding.decode(&bytes, Errors::Strict).unwrap().into_owned()
    };
    for name in ["latin1", "cp037"] {
        assert_eq!(encode(name, Errors::Escape), r"é\u6771\uD83D\uDE00".repeat(40));
    }
    assert_eq!(encode("iso-2022-jp", Errors::Charref), "&#233;東&#128512;".repeat(40));
}

#[test]
fn escape_shows_bad_bytes_and_charref_fails_on_them() {
    let bytes = b"a\xFF\xE3\x81\nb\xE3";
    let mut file = over(bytes, named("utf8").errors(Errors::Escape));
    assert_eq!(file.readline_str().unwrap(), Some("a\\xFF\\xE3\\x81\n"));
    assert_eq!((file.tell().unwrap(), all(&mut file)), (5, r"b\xE3".into()));
    assert_eq!(*named("utf8").errors(Errors::Escape).encode(b"a\xFF").unwrap(), *br"a\xFF");
    assert_eq!(Encoding::UTF8.decode(bytes, Errors::Charref).unwrap_err().offset(), Some(1));
}
