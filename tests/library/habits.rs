//! The traits and conversions that a Rust programmer expects.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::io::{Cursor, SeekFrom};
use std::str::FromStr;

use uncil_io::{
    Backend, Buffering, Certainty, Encoding, ErrorKind, Errors, File, Format, Newline, Options,
};

use crate::support::{after, kind};

fn assert_names<T: Display + FromStr<Err = uncil_io::Error> + PartialEq + Debug>(
    values: &[T],
    names: &str,
) {
    assert_eq!(values.iter().map(T::to_string).collect::<Vec<_>>().join(" "), names);
    assert_eq!(names.split(' ').map(|name| name.parse().unwrap()).collect::<Vec<T>>(), values);
    assert_eq!(kind("other".parse::<T>()), ErrorKind::Value);
}

#[test]
fn each_choice_is_shown_and_parsed_by_its_name_in_scripts() {
    use Newline::{Cr, CrLf, Keep, Lf, Native, Same};
    assert_names(&[Native, Keep, Lf, CrLf, Cr, Same], "native keep lf crlf cr same");
    assert_names(
        &[Errors::Strict, Errors::Replace, Errors::Skip, Errors::Translit],
        "strict replace skip translit",
    );
    assert_names(&[Buffering::Default, Buffering::Line, Buffering::Size(0)], "default line 0");
    assert_names(
        &[Certainty::Undecided, Certainty::Certain, Certainty::Guess],
        "undecided certain guess",
    );
    assert_eq!(ErrorKind::Encoding.to_string(), "encoding");
}

#[test]
fn encodings_and_formats_are_keys() {
    let encodings = ["latin1", "ISO-8859-1", "utf16", "utf16le"].map(|name| name.parse().unwrap());
    assert_eq!(HashSet::<Encoding>::from(encodings).len(), 3);
    assert_eq!(HashSet::from(encodings.map(|it| Format::new(it).with_bom(false))).len(), 2);
}

#[test]
fn a_format_can_be_made_and_changed() {
    let written = |format| {
        after(b"", Options::new().mode("w").format(format), |file| _ = file.write("é\n").unwrap())
    };
    let format = Format::new(Encoding::UTF8).with_newline(Newline::Cr).with_bom(true);
    assert_eq!(written(format), b"\xEF\xBB\xBF\xC3\xA9\r");
    assert_eq!(written(format.with_encoding("latin1".parse().unwrap()).with_bom(true)), b"\xE9\r");
    assert_eq!(written(format.with_encoding("utf16".parse().unwrap())), b"\xFF\xFE\xE9\0\r\0");
}

#[test]
fn an_encoding_says_what_kind_it_is() {
    let kinds = ["utf8", "iso-2022-jp", "cp037", "utf16", "utf32be"].map(|name| {
        let encoding: Encoding = name.parse().unwrap();
        (encoding.is_ascii_compatible(), encoding.unit_len())
    });
    assert_eq!(kinds, [(true, 1), (true, 1), (false, 1), (false, 2), (false, 4)]);
}

#[test]
fn a_cursor_can_be_wrapped_and_still_seek() {
    fn last_line(mut file: File<impl Backend>) -> (String, u64) {
        file.seek(SeekFrom::End(-4)).unwrap();
        (file.readline_text().unwrap().unwrap(), file.tell().unwrap())
    }
    let (bytes, options) =
        (b"\xFE\xFF\0a\0\n\0b\0\n".to_vec(), Options::new().encoding(Encoding::AUTO));
    assert_eq!(
        last_line(options.seekable_reader(Cursor::new(&bytes)).unwrap()),
        ("b\n".into(), 10)
    );
    assert_eq!(last_line(options.wrap_seekable(Cursor::new(bytes)).unwrap()), ("b\n".into(), 10));
}
