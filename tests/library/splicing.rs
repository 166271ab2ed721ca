//! Which bytes an edit keeps.

use std::borrow::Cow;

use fastrand::Rng;
use uncil_io::{Encoding, Errors, Fault, Newline, Options};

use crate::support::{all, named, over};

fn splice(encoding: &str, old: &[u8], text: &str) -> Vec<u8> {
    named(encoding).splice(old, text).unwrap().into_owned()
}

fn fault(options: Options, old: &[u8], text: &str) -> Fault {
    options.splice(old, text).unwrap_err().fault().expect("a fault").clone()
}

fn read(encoding: &str, bytes: &[u8]) -> String {
    all(&mut over(bytes, named(encoding).errors(Errors::Replace)))
}

/// `bytes` with each `from` replaced, as `sed` would do it.
fn replaced(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    let (mut new, mut rest) = (Vec::new(), bytes);
    while let Some(index) = rest.windows(from.len()).position(|window| window == from) {
        new.extend([&rest[..index], to].concat());
        rest = &rest[index + from.len()..];
    }
    [&new, rest].concat()
}

#[test]
fn twin_codes_and_bad_bytes_stay_between_two_edits_on_a_line() {
    let old = b"a=1 \xEE\xE0 \xFF \x87\x90 b=2\n";
    let expected = b"a=\x93\x8C \xEE\xE0 \xFF \x87\x90 b=3\n";
    assert_eq!(splice("sjis", old, "a=東 髙 \u{FFFD} ≒ b=3\n"), expected);
    assert_eq!(splice("mac-arabic", b"a b\xA0c", "x b y"), b"x b\xA0y");
    assert!(matches!(named("sjis").splice(old, &read("sjis", old)), Ok(Cow::Borrowed(_))));
}

#[test]
fn each_line_keeps_its_end_and_a_new_line_gets_the_files_own() {
    let old = b"a=1\r\nb=2\nc=3\rd";
    assert_eq!(splice("utf8", old, "A\nB\nC\nd\ne"), b"A\r\nB\nC\rd\r\ne");
    assert_eq!(splice("utf8", old, "a=1\nb=5\nnew\nc=3\nd"), b"a=1\r\nb=5\nnew\r\nc=3\rd");
    assert_eq!(splice("utf8", old, "a=1\nnew\nb=5\nc=3\nd"), b"a=1\r\nnew\r\nb=5\nc=3\rd");
    assert_eq!(splice("utf8", old, "a=5\nc=3\nd"), b"a=5\r\nc=3\rd");
    assert_eq!(splice("utf8", b"a\r", "a\nb\n"), b"a\rb\r");
    assert_eq!(splice("utf8", b"x\nx\r\nx\nx\r\nx\n", "y\nx\nx\nx\ny\n"), b"y\nx\r\nx\nx\r\ny\n");
}

#[test]
fn a_line_end_that_is_spelt_out_is_written_so() {
    assert_eq!(splice("utf8", b"a\nb\r\n", "a\r\nb\r\nc\r"), b"a\r\nb\r\nc\r");
    let with = |newline, text| named("utf8").newline(newline).splice(b"a\r\n", text).unwrap();
    assert_eq!(*with(Newline::Keep, "a\r\nb\n"), *b"a\r\nb\n");
    assert_eq!(*with(Newline::Lf, "a\nb\n"), *b"a\r\nb\n");
}

#[test]
fn a_lone_cr_and_an_lf_are_kept_apart() {
    assert_eq!(splice("utf8", b"a\nb\nc\rd", "a\nb\nc\n\nd"), b"a\nb\nc\r\r\nd");
    assert_eq!(splice("utf8", b"a\rb\n", "a\n\n"), b"a\r\n\n");
}

#[test]
fn a_line_that_moves_keeps_its_bytes() {
    let old = b"c \xEE\xE0\nb \xFB\xFC\na \xFF\n";
    assert_eq!(
        splice("sjis", old, "a \u{FFFD}\nb 髙\nc 髙\n"),
        b"a \xFF\nb \xFB\xFC\nc \xEE\xE0\n"
    );
}

#[test]
fn bytes_stay_when_every_line_changes_and_blocks_come_and_go() {
    let line = |number: usize| [format!("old {number} ").as_bytes(), b"\xEE\xE0\xFF\n"].concat();
    let lines = |range: std::ops::Range<usize>| range.flat_map(line).collect::<Vec<u8>>();
    let block = "an added line\n".repeat(3000).into_bytes();
    let expected = [lines(0..2000), block, lines(2000..4000), lines(9000..20_000)].concat();
    let expected = replaced(&expected, b"old", b"new");
    assert!(splice("sjis", &lines(0..20_000), &read("sjis", &expected)) == expected);
}

#[test]
fn the_bom_stays_and_none_appears() {
    assert_eq!(splice("auto", b"\xFE\xFF\0a", ""), b"\xFE\xFF");
    assert_eq!(splice("utf8bom", b"a", "b"), b"b");
    assert_eq!(splice("utf16", b"", "b"), b"\xFF\xFEb\0");
    assert_eq!(read("auto", &splice("auto", "a\u{FEFF}b".as_bytes(), "\u{FEFF}b")), "\u{FEFF}b");
}

#[test]
fn escape_sequences_stay_and_the_shift_is_right_after_an_edit() {
    let old = b"\x1B$@El5~\x1B(Jold\n";
    assert_eq!(splice("iso-2022-jp", old, "東京new\n"), b"\x1B$@El5~\x1B(Jnew\n");
    assert_eq!(splice("iso-2022-jp", old, "大京old\n"), b"\x1B$@Bg5~\x1B(Jold\n");
    assert_eq!(splice("iso-2022-jp", old, "東x京old\n"), b"\x1B$@El\x1B(Bx\x1B$B5~\x1B(Jold\n");
    assert_eq!(splice("iso-2022-jp", old, "東"), b"\x1B$@El\x1B(B");
}

#[test]
fn a_letter_and_its_accent_are_written_together() {
    assert_eq!(splice("latin1", b"caf\xE9 e", "café e\u{301}"), b"caf\xE9 \xE9");
    assert_eq!(splice("big5-hkscs", b"\x88\x62!", "Ê!"), b"\x88\x66!");
}

#[test]
fn bad_bytes_never_join_the_text_after_them() {
    for (encoding, old, text) in [
        ("sjis", &b"a\n\x93 b"[..], "a\n\u{FFFD}b"),
        ("utf8", b"a\n\xE2\x82 \xAC", "a\n\u{FFFD}\u{FFFD}"),
        ("utf16le", b"a\0\n\0b", "a\n\u{FFFD}c"),
    ] {
        assert!(matches!(fault(named(encoding), old, text), Fault::BadJoint { line: 2, .. }));
    }
}

#[test]
fn errors_govern_only_the_new_text() {
    let (old, text) = (b"\xFF a", "\u{FFFD} a é");
    assert!(matches!(fault(named("ascii"), old, text), Fault::Unwritable { character: 'é', .. }));
    let with = |errors| named("ascii").errors(errors).splice(old, text).unwrap();
    assert_eq!(*with(Errors::Skip), *b"\xFF a ");
    assert_eq!(*with(Errors::Charref), *b"\xFF a &#233;");
}

#[test]
fn a_file_of_ascii_gets_the_encoding_that_the_new_text_declares() {
    let old = b"# coding: latin-1\n";
    assert_eq!(splice("auto", old, "# coding: latin-1\né"), b"# coding: latin-1\n\xE9");
    assert_eq!(splice("auto", old, "# coding: utf-8\né"), "# coding: utf-8\né".as_bytes());
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the model of languages")]
fn in_doubt_only_ascii_is_saved() {
    let old = b"c = '\xFB';\n";
    let text = read("auto", old);
    assert_eq!(splice("auto", old, &format!("// x\n{text}")), b"// x\nc = '\xFB';\n");
    let doubt = fault(Options::new(), old, &format!("{text}é"));
    assert!(matches!(&doubt, Fault::Doubt { choices, .. } if choices.len() > 1));
    assert!(doubt.to_string().contains("windows-1251"));
    assert_eq!(*Options::new().prefer(["cp1251"]).splice(old, "я").unwrap(), *b"\xFF");
}

#[test]
#[cfg_attr(not(feature = "detect"), ignore = "needs the model of languages")]
fn the_bytes_can_overrule_a_declaration() {
    let old = b"<?xml version='1.0' encoding='ISO-8859-1'?>tr\xE8s ";
    let with_euro =
        |old: &[u8]| Options::new().splice(old, &(read("auto", old) + "€")).map(Cow::into_owned);
    assert!(matches!(with_euro(old).unwrap_err().fault(), Some(Fault::Unwritable { .. })));
    assert!(with_euro(&[&old[..], b"\x93bon\x94"].concat()).unwrap().ends_with(b"\x94\x80"));
}

/// Random files, with every kind of damage.
struct Damaged {
    encoding: Encoding,
    /// Characters that the encoding writes, and reads back as themselves.
    alphabet: Vec<char>,
    rng: Rng,
}

impl Damaged {
    fn in_every_encoding() -> impl Iterator<Item = Self> {
        let is_plain = |&one: &Encoding| one != Encoding::AUTO && !uncil_io::Format::new(one).bom();
        Encoding::all().filter(is_plain).zip(0..).map(|(encoding, seed)| {
            let survives = |character: &char| {
                let text = character.to_string();
                let bytes = encoding.encode(&text, Errors::Strict);
                bytes.is_ok_and(|bytes| read(encoding.name(), &bytes) == text)
            };
            let alphabet = "abAB01 =(\n\néÊяαשعก東京가ｱ😀".chars().filter(survives).collect();
            Self { encoding, alphabet, rng: Rng::with_seed(seed) }
        })
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text, Errors::Strict).unwrap().into_owned()
    }

    fn text(&mut self, most: usize) -> String {
        (0..self.rng.usize(..=most)).filter_map(|_| self.rng.choice(&self.alphabet)).collect()
    }

    /// It starts with a letter, and so not with a BOM.
    fn bytes(&mut self) -> Vec<u8> {
        const ESCAPES: [&[u8]; 5] = [b"\x1B$@", b"\x1B(J", b"\x1B(I", b"\x1B(", b"\x88\x62"];
        let (mut bytes, unit) = (self.encode("a"), self.encoding.unit_len());
        for _ in 0..self.rng.usize(..12) {
            let part = match self.rng.u8(..8) {
                0 => self.encode("\r"),
                1 => self.encode("\r\n"),
                2 if unit == 1 => ESCAPES[self.rng.usize(..ESCAPES.len())].into(),
                2..5 => (0..unit * self.rng.usize(1..4)).map(|_| self.rng.u8(..)).collect(),
                _ => {
                    let text = self.text(4);
                    self.encode(&text)
                }
            };
            bytes.extend(part);
        }
        bytes
    }
}

#[test]
fn after_random_edits_a_damaged_file_reads_as_the_new_text() {
    let (mut saved, mut refused) = (0, 0);
    for mut files in Damaged::in_every_encoding() {
        let name = files.encoding.name();
        for _ in 0..400 {
            let old = files.bytes();
            let mut text: Vec<char> = read(name, &old).chars().collect();
            for _ in 0..files.rng.usize(1..4) {
                let start = files.rng.usize(1..=text.len());
                let end = text.len().min(start + files.rng.usize(..4));
                text.splice(start..end, files.text(3).chars());
            }
            let text = String::from_iter(text);
            match named(name).splice(&old, &text) {
                Ok(new) => {
                    let back = read(name, &new);
                    // A new letter and an old accent may have become one character.
                    let nfc = |text: &str| {
                        String::from_iter(unicode_normalization::UnicodeNormalization::nfc(text))
                    };
                    assert_eq!(nfc(&back), nfc(&text), "{name}: {old:02X?} became {new:02X?}");
                    saved += 1;
                }
                Err(error) => {
                    let is_fair = matches!(
                        error.fault(),
                        Some(Fault::BadJoint { .. } | Fault::Unwritable { .. })
                    );
                    assert!(is_fair, "{name}: {old:02X?} to {text:?}: {error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(refused * 100 < saved, "{refused} edits were refused, and {saved} saved");
}

#[test]
fn random_edits_of_words_change_no_other_byte_of_a_damaged_file() {
    for mut files in Damaged::in_every_encoding() {
        let name = files.encoding.name();
        let to_ascii: &[u8] = match name {
            "iso-2022-kr" => b"\x0F\x0F",
            "hz" => b" \n",
            _ if name.starts_with("iso-2022") || name == "cp50221" => b"\x1B(B",
            _ => b"",
        };
        for _ in 0..200 {
            let (mut old, mut expected) = (Vec::new(), Vec::new());
            for number in 0..files.rng.usize(1..6) {
                let stays = [&files.bytes(), to_ascii, &files.encode("   ")].concat();
                let new = if files.rng.bool() { "old" } else { "newer" };
                old.extend([stays.clone(), files.encode(&format!("old{number} "))].concat());
                expected.extend([stays, files.encode(&format!("{new}{number} "))].concat());
            }
            assert_eq!(splice(name, &old, &read(name, &expected)), expected, "{name}: {old:02X?}");
        }
    }
}
