//! The feature `serde`.

use serde_json::{from_str, from_value, json, to_value};
use uncil_io::{Buffering, Certainty, Encoding, Errors, Format, Newline, OnLoss};

#[test]
fn options_are_stored_as_their_names() {
    let buffering = [Buffering::Line, Buffering::Size(512)];
    let options = (Newline::CrLf, Errors::Skip, Certainty::Guess, OnLoss::Report, buffering);
    let stored = json!(["crlf", "skip", "guess", "report", ["line", "512"]]);
    assert_eq!(to_value(options).unwrap(), stored);
    assert_eq!(options, from_value(stored).unwrap());
}

#[test]
fn every_encoding_comes_back_and_an_alias_is_understood() {
    for encoding in Encoding::all() {
        assert_eq!(from_value::<Encoding>(to_value(encoding).unwrap()).unwrap(), encoding);
    }
    assert_eq!(to_value(from_str::<Encoding>(r#""SJIS""#).unwrap()).unwrap(), "shift_jis");
    let error = from_str::<Encoding>(r#""klingon""#).unwrap_err();
    assert!(error.to_string().contains("klingon"), "{error}");
}

#[test]
fn a_format_is_stored_as_three_fields_and_has_no_impossible_bom() {
    let format = Format::new("utf16".parse().unwrap()).with_newline(Newline::CrLf);
    let stored = json!({ "encoding": "utf16le", "bom": true, "newline": "crlf" });
    assert_eq!(to_value(format).unwrap(), stored);
    assert_eq!(from_value::<Format>(stored).unwrap(), format);

    let impossible = json!({ "encoding": "shift_jis", "bom": true, "newline": "lf" });
    assert!(!from_value::<Format>(impossible).unwrap().bom());
}
