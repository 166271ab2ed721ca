//! Files that are not prose, and files that declare an encoding.

use uncil_io::{Detection, Encoding, Errors, detect};

use super::support::{in_every_way, saved};
use crate::support::message;

fn names(found: &Detection) -> Vec<&'static str> {
    found.encoding().iter().chain(found.alternatives()).map(|one| one.name()).collect()
}

/// The text that `bytes` are taken for, if there is no doubt of it.
fn sure_text(bytes: &[u8]) -> Option<String> {
    let found = detect(bytes);
    let encoding = found.encoding().filter(|_| found.alternatives().is_empty())?;
    Some(encoding.decode(bytes, Errors::Replace).unwrap().into())
}

#[test]
fn what_is_not_prose_is_read_rightly_or_has_its_common_encoding_among_the_alternatives() {
    let fields =
        "§¬þÿ".chars().map(|sign| "id,name\n1,Anna\n2,Bert\n".replace(',', &sign.to_string()));
    let rules = "»°¤".chars().map(|sign| format!("// {}\n", sign.to_string().repeat(40)));
    let western = fields.chain(rules).chain(["M£GA\n".into()]).map(|text| ("windows-1252", text));
    let alphabet = ("windows-1251", "from = \"а,б,в,г,д,е,ж,з,и,к,л,м,н,о,п,р,с,т\";\n".into());
    for (encoding, text) in western.chain([alphabet]) {
        let bytes = saved(encoding, &text);
        assert!(sure_text(&bytes).is_none_or(|sure| sure == text), "{text}");
        assert!(names(&detect(&bytes)).contains(&encoding), "{text}");
    }
}

#[test]
fn one_sign_that_nothing_reads_well_is_first_taken_for_the_western_one() {
    for sign in ["§", "þ"] {
        let bytes = saved("cp1252", &"id,name,city\n1,Anna,Bonn\n".replace(',', sign));
        assert_eq!(names(&detect(&bytes))[0], "windows-1252", "{sign}");
    }
}

#[test]
fn words_among_signs_and_lines_that_join_up_leave_no_doubt() {
    let texts = [
        ("cp1252", "id§name\n1§Müller\n2§Schön\n3§Jäger\n".into()),
        ("cp437", "; ╔═══════╤═══╗\r\n; ║ total │ 7 ║\r\n; ╚═══════╧═══╝\r\n".into()),
        ("cp437", format!("README\r\n{}\r\n", "═".repeat(60))),
        ("cp866", "┌──────────────┐\r\n│ Главное меню │\r\n└──────────────┘\r\n".into()),
    ];
    for (encoding, text) in texts {
        assert_eq!(sure_text(&saved(encoding, &text)), Some(text));
    }
}

#[test]
fn data_is_never_taken_for_text_without_a_doubt() {
    let wave = (0..900).map(|at| (130.0 + 3.0 * f32::sin(at as f32)) as u8);
    let data: [Vec<u8>; 8] = [
        vec![0, 1, 2, 3],
        [&b"P5\n64 64\n255\n"[..], &[0xFF; 4096]].concat(),
        (500..1000u32).flat_map(u32::to_le_bytes).collect(),
        (0x430..0x450u16).flat_map(u16::to_be_bytes).collect(),
        [100u16; 50].into_iter().flat_map(u16::to_le_bytes).collect(),
        wave.collect(),
        b"\x1C\0\0\0Ol\xE1, voc\xEA n\xE3o est\xE1 s\xF3 aqui.".into(),
        b"\0\x1COl\xE1, voc\xEA n\xE3o est\xE1 s\xF3 aqui.".into(),
    ];
    for bytes in data {
        assert_eq!(sure_text(&bytes), None, "{}", bytes.escape_ascii());
    }
}

#[test]
fn ascii_with_control_codes_between_its_fields_is_not_wide() {
    for row in ["1\tAnna\t\0\t\0\t\0\t\0\r\n", "1\x012\x013\x014\n", "5\x006\x007\x008\n"] {
        assert_eq!(names(&detect(row.repeat(10).as_bytes())), ["ascii"], "{row:?}");
    }
}

#[test]
fn wide_text_in_a_script_that_the_model_lacks_is_known_by_its_shape() {
    for text in ["გამარჯობა, როგორ ხარ დღეს?\n", "नमस्ते दुनिया, आप कैसे हैं\n"]
    {
        for encoding in ["utf16le", "utf16be", "utf32le"] {
            assert_eq!(sure_text(&saved(encoding, text)).as_deref(), Some(text), "{encoding}");
        }
    }
}

#[test]
fn a_declaration_that_fits_is_overruled_only_by_good_text_and_stays_an_alternative() {
    let declared = |rest: &[u8]| names(&detect(&[b"# coding: iso-8859-1\n", rest].concat()));
    assert_eq!(declared(&(0xDF..=0xEF).collect::<Vec<u8>>()), ["windows-1252"]);
    let russian = saved("cp1251", "# Эта программа читает настройки из файла\n");
    assert_eq!(declared(&russian), ["windows-1251", "windows-1252"]);
    assert_eq!(declared(&saved("cp1251", "# файл\n"))[..2], ["windows-1252", "windows-1251"]);
    // These bytes do not fit, so the declaration is plainly wrong.
    assert_eq!(
        declared(&saved("shift_jis", "# 設定を読み込み、結果を表示します。\n")),
        ["shift_jis"]
    );
}

#[test]
fn a_declared_encoding_is_tried_even_if_it_is_never_guessed() {
    let bytes = saved("latin1", "<?xml version='1.0' encoding='cp864'?><a>\u{C8}</a>");
    assert_eq!(detect(&bytes).encoding(), "cp864".parse::<Encoding>().ok());
}

#[test]
fn a_declared_encoding_that_is_not_supported_is_an_error_that_names_it() {
    let head = "0 HEAD\r\n1 CHAR ANSEL\r\n0 @I1@ INDI\r\n";
    let bytes = [head.as_bytes(), b"1 NAME Ren\xE2ee /M\xE8uller/\r\n"].concat();
    let found = detect(&bytes);
    assert_eq!((found.encoding(), found.unsupported()), (None, Some("ANSEL")));
    for mut file in in_every_way(&bytes) {
        assert!(message(file.readall_text()).contains("declares the encoding ANSEL"));
    }
    assert_eq!(names(&detect(head.as_bytes())), ["ascii"]);
}

#[test]
fn a_declaration_casts_doubt_on_what_is_utf8_only_by_chance() {
    assert_eq!(names(&detect(b"# coding: gbk\nprint('\xD4\xAA')\n")), ["gbk", "utf8"]);
    assert_eq!(names(&detect("# coding: gbk\n# © 2001\n".as_bytes())), ["utf8"]);
}

#[test]
fn a_row_of_accented_letters_is_no_russian_word() {
    for (encoding, text) in
        [("cp1252", "tr/áéíóúàèìòùâêîôû/aeiou/\n"), ("cp1254", "çğıöşü ÇĞİÖŞÜ\n")]
    {
        assert!(sure_text(&saved(encoding, text)).is_none_or(|sure| sure == text), "{text}");
    }
}
