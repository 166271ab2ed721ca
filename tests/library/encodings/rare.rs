//! The encodings that `encoding_rs` lacks and that are no code pages, against other programs.

use uncil_io::{Encoding, Errors, detect};

fn named(name: &str) -> Encoding {
    name.parse().unwrap()
}

fn from_hex(hex: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    (0..hex.len()).step_by(2).map(byte).collect()
}

fn crc32(bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    !bytes.iter().fold(u32::MAX, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

#[track_caller]
fn assert_both_ways(name: &str, text: &str, bytes: &[u8]) {
    assert_eq!(named(name).encode(text, Errors::Strict).unwrap(), bytes, "{name}");
    assert_eq!(named(name).decode(bytes, Errors::Strict).unwrap(), text, "{name}");
}

#[test]
#[cfg_attr(not(feature = "rare-cjk"), ignore = "needs the tables")]
fn every_character_has_the_bytes_that_python_gives_it() {
    for row in include_str!("../../../fixtures/python/rare.txt").lines() {
        let [name, total, text, bytes] = row.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        assert_both_ways(name, str::from_utf8(&from_hex(text)).unwrap(), &from_hex(bytes));
        let more_than_python = match name {
            "euc_jisx0213" => "\u{7626}\u{7E6B}\u{9B1C}",
            "iso2022_jp_3" => "\u{9B1D}",
            _ => "",
        };
        let encoding = named(name);
        let checksum = |character: char| {
            let text = character.to_string();
            let bytes = encoding.encode(&text, Errors::Strict).ok()?;
            let is_itself = encoding.decode(&bytes, Errors::Strict).unwrap() == text;
            is_itself.then(|| u64::from(crc32(&[text.as_bytes(), &bytes].concat())))
        };
        let characters = (' '..'\u{30000}').filter(|&it| !more_than_python.contains(it));
        assert_eq!(characters.filter_map(checksum).sum::<u64>().to_string(), total, "{name}");
    }
}

#[test]
fn the_others_have_the_bytes_of_their_specifications() {
    assert_both_ways("utf-7", "Hi Mom -☺-! A≢Α.", b"Hi Mom -+Jjo--! A+ImIDkQ.");
    assert_both_ways(
        "utf-7-imap",
        "~peter/mail/台北/日本語&\n",
        b"~peter/mail/&U,BTFw-/&ZeVnLIqe-&-&AAo-",
    );
    assert_both_ways("cesu-8", "M\0\u{F0000}", b"M\0\xED\xAE\x80\xED\xB0\x80");
    assert_both_ways("mutf-8", "é\0\u{F0000}", b"\xC3\xA9\xC0\x80\xED\xAE\x80\xED\xB0\x80");
    // As Java 17 writes it.
    assert_both_ways("cp50221", "¥aｱ\nあ", b"\x1B(J\\\x1B(Ba\x1B(I1\x1B(B\n\x1B$B$\"\x1B(B");
    assert_both_ways("IBM-1047,swaplfnl", "a\n\u{85}", b"\x81\x15\x25");
}

#[test]
#[cfg_attr(not(feature = "rare-cjk"), ignore = "needs the tables")]
fn bad_bytes_are_a_fault_and_the_next_line_is_read() {
    for (name, bytes, text) in [
        ("utf-7", &b"+AGF-b+2AAAYQ-+AGEA\nc"[..], "a\u{FFFD}b\u{FFFD}aa\u{FFFD}\nc"),
        ("utf-7-imap", b"&AGE b\t", "a\u{FFFD}b\u{FFFD}"),
        ("cesu-8", b"\xED\xA0\x80a\xC0\x80", "\u{FFFD}a\u{FFFD}\u{FFFD}"),
        ("hz", b"~{0!\na~\nb~x", "啊\u{FFFD}ab\u{FFFD}x"),
        ("iso-2022-kr", b"\x1B$)C\x0E0!0\na", "가\u{FFFD}\na"),
        ("iso-2022-jp-2", b"\x1B.F\x1BNa\x1B[0m\x1B(I", "α\x1B[0m\u{FFFD}(I"),
    ] {
        assert!(named(name).decode(bytes, Errors::Strict).is_err(), "{name}");
        assert_eq!(named(name).decode(bytes, Errors::Replace).unwrap(), text, "{name}");
    }
}

#[test]
#[cfg_attr(not(all(feature = "rare-cjk", feature = "detect")), ignore = "needs the tables")]
fn auto_knows_them_by_their_escapes_or_by_a_declaration() {
    for (name, text, needs_declaration) in [
        ("iso-2022-kr", "안녕하세요", false),
        ("iso-2022-jp-1", "日本é", false),
        ("iso-2022-jp-2", "日本é한", false),
        ("iso-2022-jp-3", "日本の蟬", false),
        ("iso-2022-jp-2004", "日本の蟬", false),
        ("iso-2022-jp-ext", "ｱé", false),
        ("hz", "这是一个中文的句子", false),
        ("utf-7", "1 < 2 é", true),
        ("utf-7-imap", "é", true),
        ("cesu-8", "😀", true),
        ("johab", "한", true),
        ("shift_jis_2004", "蟬の声", true),
        ("euc-jisx0213", "蟬", true),
    ] {
        let declaration = format!("<?xml version='1.0' encoding='{name}'?>");
        let text = if needs_declaration { declaration + text } else { text.into() };
        let bytes = named(name).encode(&text, Errors::Strict).unwrap();
        assert_eq!(detect(&bytes).encoding(), Some(named(name)), "{name}");
        assert_eq!(Encoding::AUTO.decode(&bytes, Errors::Strict).unwrap(), text, "{name}");
        // A stream is not kept waiting for the end of what may be HZ.
        if name == "hz" {
            continue;
        }
        let mut stream = uncil_io::Options::new().encoding("auto").reader(&bytes[..]).unwrap();
        assert_eq!(stream.readall_text().unwrap().unwrap(), text, "{name}");
    }
    for ascii in ["+ADw-script+AD4-", "(format t \"~{~a~^, ~} and ~{~a~%~}\" list)"] {
        assert_eq!(detect(ascii.as_bytes()).encoding(), Some(named("ascii")));
    }
}

#[test]
#[cfg_attr(not(all(feature = "rare-cjk", feature = "detect")), ignore = "needs the tables")]
fn a_kanji_of_jis_x_0213_is_never_taken_for_one_of_windows_without_a_doubt() {
    for name in ["shift_jis_2004", "euc-jis-2004"] {
        for kanji in "蟬𠀋俱剝吞嬥𠂉鷗".chars() {
            let text = format!("夏の朝、庭の木で{kanji}が静かに鳴いていました。\n");
            let found = detect(&named(name).encode(&text, Errors::Strict).unwrap());
            let choices = [&[found.encoding().unwrap()], found.alternatives()].concat();
            assert!(choices.contains(&named(name)), "{name} {kanji}: {choices:?}");
        }
    }
}
