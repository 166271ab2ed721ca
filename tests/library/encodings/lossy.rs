//! What the lenient error policies write for text that an encoding lacks.

use uncil_io::Errors::{Replace, Skip, Translit};

use super::support::{encode, written};

#[test]
fn skip_drops_only_what_is_lacking() {
    assert_eq!(written("ascii", Skip, "“Žluté” € straße"), "lut  strae");
    assert_eq!(written("latin1", Skip, "e\u{301}Z\u{30C}"), "éZ");
    // No escape sequence is left around the gap.
    assert_eq!(encode("iso-2022-jp", Skip, &["あ€あ"]), b"\x1B$B$\"$\"\x1B(B");
}

#[test]
fn replace_writes_a_question_mark_in_ascii_mode() {
    assert_eq!(written("latin1", Replace, "e\u{301}Z\u{30C}€"), "éZ??");
    assert_eq!(encode("iso-2022-jp", Replace, &["あ€¥€"]), b"\x1B$B$\"\x1B(B?\x1B(J\\\x1B(B?");
}

#[test]
fn translit_stays_in_the_script_where_it_can() {
    assert_eq!(written("latin1", Translit, "Žluté ﬁ Ａ ǣ"), "Zluté fi A æ");
    assert_eq!(written("iso-8859-7", Translit, "ἄνθρωπος ᾶ"), "άνθρωπος α");
    assert_eq!(written("windows-1251", Translit, "ѐ"), "е");
    assert_eq!(written("gbk", Translit, "ｱ"), "ア");
}

#[test]
fn translit_writes_a_question_mark_only_if_there_is_no_spelling() {
    assert_eq!(written("ascii", Translit, "a\u{E000}b"), "a?b");
    assert_eq!(written("cp864", Translit, "%"), "?");
}

#[test]
#[cfg_attr(not(feature = "translit"), ignore = "needs the feature translit")]
fn translit_falls_back_on_ascii() {
    assert_eq!(written("ascii", Translit, "“Žluté” € straße"), "\"Zlute\" EUR strasse");
    assert_eq!(written("latin1", Translit, "“Žluté” € straße"), "\"Zluté\" EUR straße");
    assert_eq!(written("cp037", Translit, "Москва 北京"), "Moskva BeiJing");
    assert_eq!(written("ascii", Translit, "か\u{3099} =\u{338} Z\u{30C}"), "ga != Z");
}

#[test]
fn translit_never_adds_a_line_end() {
    let text: String = ('\u{80}'..'\u{20000}').collect();
    assert!(!written("ascii", Translit, &text).contains(['\n', '\r']));
}
