//! Names, and every fast path against `encoding_rs`.

use std::io::SeekFrom;

use encoding_rs::EncoderResult;
use uncil_io::{Encoding, ErrorKind, Errors, Newline};

use crate::model::{self, codec};
use crate::support::{after, all, kind, message, named, over};

/// The encodings that mean what the Encoding Standard says.
fn standard() -> impl Iterator<Item = (&'static str, &'static encoding_rs::Encoding)> {
    model::encodings().into_iter().filter_map(|name| {
        let label = name.replace("utf", "utf-").replace("utf-8", "UTF-8");
        let found = encoding_rs::Encoding::for_label(label.as_bytes())?;
        found.name().eq_ignore_ascii_case(&label).then_some((name, found))
    })
}

fn decode(name: &str, bytes: &[u8]) -> String {
    // Away from offset 0, so that nothing is a BOM.
    let options = named(name).errors(Errors::Replace).newline(Newline::Keep);
    let mut file = over(&[b"    ", bytes].concat(), options);
    file.seek(SeekFrom::Start(4)).unwrap();
    all(&mut file)
}

fn encode(name: &str, pieces: &[&str]) -> Vec<u8> {
    after(b"", named(name).mode("w").errors(Errors::Replace).newline(Newline::Keep), |file| {
        pieces.iter().for_each(|piece| _ = file.write(*piece).unwrap());
    })
}

fn encode_by_standard(encoding: &'static encoding_rs::Encoding, mut text: &str) -> Vec<u8> {
    let (mut encoder, mut bytes, mut room) = (encoding.new_encoder(), Vec::new(), [0; 256]);
    loop {
        let (result, read, written) =
            encoder.encode_from_utf8_without_replacement(text, &mut room, true);
        bytes.extend(&room[..written]);
        text = &text[read..];
        match result {
            EncoderResult::InputEmpty => return bytes,
            EncoderResult::Unmappable(_) => bytes.push(b'?'),
            EncoderResult::OutputFull => {}
        }
    }
}

#[test]
fn names_ignore_case_and_punctuation() {
    let names = [
        ("UTF-8", "utf8"),
        ("utf_16_LE", "utf16le"),
        ("UTF-32BE", "utf32be"),
        ("utf-8-sig", "utf8bom"),
        ("ISO-8859-1", "latin1"),
        ("US-ASCII", "ascii"),
        ("Shift-JIS", "shift_jis"),
        ("cp932", "shift_jis"),
        ("cp949", "euc-kr"),
        ("cp936", "gbk"),
        ("mac-roman", "macintosh"),
        ("CP1251", "windows-1251"),
        ("iso8859_15", "iso-8859-15"),
        ("IBM437", "cp437"),
        ("eucJP", "euc-jp"),
        ("utf-16", "utf16"),
    ];
    for (given, name) in names {
        assert_eq!(over(b"", named(given)).getencoding(), name);
    }
    assert_eq!(message("klingon".parse::<Encoding>()), "unknown encoding 'klingon'");
    assert_eq!(message("hz-gb-2312".parse::<Encoding>()), "unsupported encoding 'hz-gb-2312'");
}

#[test]
fn every_name_leads_to_its_own_encoding_and_agrees_with_the_standard() {
    let departures = ["ascii", "latin1", "iso-8859-9", "iso-8859-11", "utf16"];
    for encoding in Encoding::all() {
        for name in encoding.aliases().chain([encoding.name()]) {
            assert_eq!(name.parse::<Encoding>().unwrap(), encoding);
            if let Some(standard) = encoding_rs::Encoding::for_label(name.as_bytes()) {
                let agrees = standard.name().parse::<Encoding>().unwrap() == encoding;
                assert!(agrees || departures.contains(&encoding.name()), "{name}");
            }
        }
    }
    // The standard has 40, one of which is `replacement`.
    assert_eq!(standard().count(), 39);
}

#[test]
fn the_iso_code_pages_are_not_their_windows_supersets() {
    assert_eq!(decode("latin1", b"\x80\x9F\xFF"), "\u{80}\u{9F}ÿ");
    assert_eq!(decode("iso-8859-9", b"\x80\xD0\xFD"), "\u{80}Ğı");
    assert_eq!(decode("iso-8859-11", b"\x80\xA1\xDB"), "\u{80}ก\u{FFFD}");
    assert_eq!(decode("cp437", b"\x80\xB0\xE1"), "Ç░ß");
    assert_eq!(kind(over(b"\x80", named("ascii")).readall()), ErrorKind::Encoding);
    for name in ["latin1", "ascii", "iso-8859-9", "iso-8859-11"] {
        assert_eq!(encode(name, &["€"]), b"?");
    }
}

#[test]
fn every_pair_of_bytes_decodes_as_in_encoding_rs() {
    let pairs = (0..=u16::MAX).map(u16::to_be_bytes);
    let spaced: Vec<u8> =
        pairs.clone().flat_map(|[first, second]| [first, second, b' ', b' ']).collect();
    let packed: Vec<u8> = pairs.flatten().collect();
    for (name, standard) in standard() {
        let shifted = [b"\x1B$B", &packed[..]].concat();
        for bytes in [&spaced, &packed, &shifted] {
            // These pairs cannot form two escapes in a row, on which we differ.
            let expected = standard.decode_without_bom_handling(bytes).0;
            assert!(decode(name, bytes) == expected, "{name}");
        }
    }
}

#[test]
fn random_bytes_decode_as_in_encoding_rs() {
    let mut rng = fastrand::Rng::with_seed(11);
    for (name, standard) in standard() {
        for _ in 0..300 {
            let likely = b"\x1B\x1B$(BJ09a\x81\x88\x8E\x8F\xA1\xA4\xD8\xDC\xE3\xF0\xFE\x62";
            let mut byte =
                || if rng.bool() { likely[rng.usize(..likely.len())] } else { rng.u8(..) };
            let bytes: Vec<u8> = (0..200).map(|_| byte()).collect();
            let is_doubled = |six: &[u8]| six[0] == 0x1B && six[3] == 0x1B && name == "iso-2022-jp";
            if !bytes.windows(6).any(is_doubled) {
                assert_eq!(
                    decode(name, &bytes),
                    standard.decode_without_bom_handling(&bytes).0,
                    "{name} {bytes:X?}"
                );
            }
        }
    }
}

#[test]
fn every_character_encodes_as_in_encoding_rs() {
    let everything: String = ('\0'..='\u{FFFF}')
        .chain('\u{10000}'..='\u{100FF}')
        .chain('\u{20000}'..='\u{21000}')
        .collect();
    for (name, standard) in standard().filter(|(name, _)| !name.starts_with("utf16")) {
        // After these two, we return to ASCII for a replacement, and `encoding_rs` stays in Roman.
        let text = if name == "iso-2022-jp" {
            everything.replace(['¥', '‾'], "")
        } else {
            everything.clone()
        };
        // Twice, because the second time comes from the memo.
        assert!(
            encode(name, &[&text, &text]) == encode_by_standard(standard, &text.repeat(2)),
            "{name}"
        );
    }
}

#[test]
fn every_code_page_encodes_each_character_in_every_lane() {
    let others = ["ascii", "latin1", "iso-8859-9", "iso-8859-11", "cp437", "cp850"];
    let pages = standard().filter(|(_, standard)| standard.is_single_byte()).map(|(name, _)| name);
    for name in pages.chain(others) {
        let table: Vec<_> = (0..=255).map(|byte| codec::decode(name, &[], &[byte]).ok()).collect();
        let (mut pieces, mut expected) = (Vec::new(), Vec::new());
        for (index, character) in ('\0'..'\u{1000}').enumerate() {
            let byte = table.iter().position(|found| {
                found.as_ref().is_some_and(|found| found.0.starts_with(character))
            });
            let (before, behind) = ("x".repeat(index % 37), "y".repeat(index % 3 * 9));
            expected.extend(
                [before.as_bytes(), &[byte.map_or(b'?', |byte| byte as u8)], behind.as_bytes()]
                    .concat(),
            );
            pieces.push(format!("{before}{character}{behind}"));
        }
        assert!(
            encode(name, &pieces.iter().map(String::as_str).collect::<Vec<_>>()) == expected,
            "{name}"
        );
    }
}

#[test]
fn wide_encodings_round_trip_every_character() {
    let text: String = ('\0'..=char::MAX).collect();
    for name in ["utf16le", "utf16be", "utf32le", "utf32be"] {
        let bytes = encode(name, &[&text]);
        assert!(bytes == codec::encode_mappable(name, &text), "{name}");
        assert!(decode(name, &bytes) == text, "{name}");
    }
}

/// The Encoding Standard writes these as a neighbour. `docs/reliability.md` lists them.
#[test]
fn some_characters_do_not_survive_a_round_trip() {
    let cases = [
        ("shift_jis", "¥‾−", "\\~－"),
        ("euc-jp", "¥‾−", "\\~－"),
        ("iso-2022-jp", "ｱ−", "ア－"),
        ("gb18030", "\u{E78D}", "︐"),
        ("big5", "Ê\u{304}", "??"),
    ];
    for (name, text, comes_back_as) in cases {
        assert_eq!(decode(name, &encode(name, &[text])), comes_back_as, "{name}");
    }
}
