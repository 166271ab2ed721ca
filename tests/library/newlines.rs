//! Line ends.

use uncil_io::{NEWLINE, Newline, Options};

use crate::support::{Scratch, after, all, line, lines_and_offsets, message, over, trickle};

const MIXED: &[u8] = b"a\r\nb\rc\n\r\r\nd";

#[test]
fn crlf_and_cr_are_read_as_lf_however_they_arrive() {
    let expected = [("a\n", 3), ("b\n", 5), ("c\n", 7), ("\n", 8), ("\n", 10), ("d", 11)];
    for chunk in [1, 2, 100] {
        let found = lines_and_offsets(&mut trickle(MIXED, chunk, Options::new()));
        assert_eq!(found, expected.map(|(text, offset)| (text.into(), offset)));
        assert_eq!(all(&mut trickle(MIXED, chunk, Options::new())), "a\nb\nc\n\n\nd");
    }
}

#[test]
fn keep_translates_nothing_and_ends_lines_at_lf() {
    let found = lines_and_offsets(&mut over(MIXED, Options::new().newline(Newline::Keep)));
    assert_eq!(
        found.iter().map(|line| &line.0).collect::<Vec<_>>(),
        ["a\r\n", "b\rc\n", "\r\r\n", "d"]
    );
}

#[test]
fn nothing_else_ends_a_line() {
    let text = "a\u{B}b\u{C}c\u{1C}d\u{85}e\u{2028}f\u{2029}g";
    assert_eq!(line(&mut over(text.as_bytes(), Options::new())), text);
}

#[test]
fn a_crlf_counts_as_one_character() {
    let mut file = over(b"a\r\nb", Options::new());
    assert_eq!((file.read_text(2).unwrap().unwrap(), file.tell().unwrap()), ("a\n".into(), 3));
}

#[test]
fn each_setting_writes_its_newline_and_binary_mode_none() {
    let cases = [
        (Newline::Native, NEWLINE),
        (Newline::Keep, "\n"),
        (Newline::Lf, "\n"),
        (Newline::CrLf, "\r\n"),
    ];
    for (newline, end) in cases {
        let written = after(b"", Options::new().mode("w").newline(newline), |file| {
            file.writeline("a\nb").unwrap();
            file.setbinary(true).unwrap();
            file.writeline(b"c").unwrap();
        });
        assert_eq!(written, format!("a{end}b{end}c\n").as_bytes());
    }
}

#[test]
fn the_lf_of_a_crlf_that_arrives_late_is_no_new_line() {
    let scratch = Scratch::with(b"a\r");
    let (mut by_line, mut at_once) = (scratch.open("r"), scratch.open("r"));
    assert_eq!([line(&mut by_line), all(&mut at_once)], ["a\n"; 2]);
    scratch.grow(b"\nb\n");
    assert_eq!([line(&mut by_line), all(&mut at_once)], ["b\n"; 2]);
}

#[test]
fn a_bad_byte_after_a_cr_belongs_to_the_next_line() {
    let mut file = over(b"a\r\xFF", Options::new());
    assert_eq!(line(&mut file), "a\n");
    assert_eq!(message(file.readline()), "byte 2: 0xFF is not valid utf8");
}
