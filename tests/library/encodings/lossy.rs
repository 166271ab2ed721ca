//! What the lenient error policies write for text that an encoding lacks.

use uncil_io::Errors::{Replace, Skip, Translit};

use super::support::{encode, written};
use crate::support::{after, named};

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

#[test]
fn translit_joins_no_two_numbers() {
    let cases = [
        ("1½ cups, ½ pint, 2 ¾", "1 1/2 cups, 1/2 pint, 2 3/4"),
        ("½5 ¼¾ ①② 5① ①5", "1/2 5 1/4 3/4 1 2 5 1 1 5"),
        ("10² 10²³ 10⁻³ 2ⁿ (a+b)² 10²5", "10^2 10^23 10^-3 2^n (a+b)^2 10^2 5"),
        ("m² s⁻¹ H₂O C₁₂ 101₂", "m2 s-1 H2O C12 101_2"),
        ("１２3４ ３½", "1234 3 1/2"),
    ];
    for (text, expected) in cases {
        assert_eq!(written("ascii", Translit, text), expected);
        let one_by_one: Vec<_> = text.split_inclusive(|_| true).collect();
        assert_eq!(encode("ascii", Translit, &one_by_one), expected.as_bytes());
    }
    assert_eq!(written("latin1", Translit, "1½ 1⅓ 10⁴"), "1½ 1 1/3 10^4");
    let after_a_change_of_policy = after(b"", named("ascii").mode("w"), |file| {
        ["x", "1"].into_iter().for_each(|text| _ = file.write(text).unwrap());
        file.seterrors(Translit);
        file.write("½").unwrap();
    });
    assert_eq!(after_a_change_of_policy, b"x1 1/2");
}

#[test]
fn translit_changes_no_unit() {
    let units = "5 μg 5 µm 5㎍ 5 kΩ 5 k\u{2126} 5℃ 5‰ £5 5₩ 1→2";
    let expected = "5 ug 5 um 5ug 5 kOhm 5 kOhm 5degC 5o/oo GBP5 5KRW 1->2";
    assert_eq!(written("ascii", Translit, units), expected);
    assert_eq!(written("latin1", Translit, "5 μg 5㎍ 5℃"), "5 µg 5µg 5°C");
    assert_eq!(written("shift_jis", Translit, "5 µg"), "5 μg");
}

#[test]
#[cfg_attr(not(feature = "translit"), ignore = "needs the feature translit")]
fn translit_takes_greek_words_for_words() {
    assert_eq!(written("latin1", Translit, "μέρα, δρόμος, ΩΡΑ, 5 μg"), "mera, dromos, ORA, 5 µg");
    assert_eq!(written("ascii", Translit, "μ' εμένα: 5 μΩ, 5 μΑ"), "m' emena: 5 uOhm, 5 uA");
    assert_eq!(written("ascii", Translit, "١٢٣"), "123");
}

#[test]
#[cfg_attr(not(feature = "translit"), ignore = "needs the feature translit")]
fn translit_prefers_a_twin_in_the_same_script() {
    assert_eq!(written("windows-1250", Translit, "Șț ș\u{326}"), "Şţ ş");
    assert_eq!(written("iso-8859-16", Translit, "şŢ"), "șȚ");
    assert_eq!(written("iso-8859-6", Translit, "یک"), "يك");
    assert_eq!(written("iso-8859-8", Translit, "ש\u{5B8}\u{5C1}לו\u{5B9}ם"), "שלום");
}
