//! The choices of one run, taken from a string of bytes.

use uncil_io::{Buffering, Errors, Newline};

use super::codec;
use super::file::{bom_of, forms};

const CHARACTERS: &str = "ab1 \n\n\n\r\r\0éñЖяΩשع€ก—あいア漢字上한中Ê\u{FEFF}\u{80}😀𠀋";
const NEWLINES: [Newline; 5] =
    [Newline::Keep, Newline::Lf, Newline::CrLf, Newline::Cr, Newline::Same];
const POLICIES: [Errors; 4] = [Errors::Strict, Errors::Strict, Errors::Replace, Errors::Skip];
const SEPARATORS: [&str; 10] =
    ["a", "\0", "\n", "\r", "\r\n", "\n\n", "\na", "b\n", "あ", "é\n\n1"];
const BUFFERS: [usize; 10] = [0, 1, 2, 3, 4, 5, 7, 16, 100, 65536];

pub(super) struct Dice<'a> {
    pub(super) choices: &'a [u8],
    /// Text has nothing that `auto` could take for binary data or for a second encoding.
    pub(super) is_tame: bool,
}

impl Dice<'_> {
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.choices.split_off_first().map_or(0, |&byte| usize::from(byte) % bound)
    }

    pub(super) fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    pub(super) fn text(&mut self, most: usize) -> String {
        let characters: Vec<char> = CHARACTERS
            .chars()
            .filter(|&it| !(self.is_tame && "\0\u{FEFF}上".contains(it)))
            .collect();
        (0..self.below(most + 1)).map(|_| self.pick(&characters)).collect()
    }

    pub(super) fn bytes(&mut self) -> Vec<u8> {
        (0..self.below(9)).map(|_| self.below(256) as u8).collect()
    }

    pub(super) fn buffering(&mut self) -> Buffering {
        BUFFERS
            .get(self.below(BUFFERS.len() + 1))
            .map_or(Buffering::Line, |&size| Buffering::Size(size))
    }

    pub(super) fn settings(&mut self) -> (Errors, Newline) {
        (self.pick(&POLICIES), self.pick(&NEWLINES))
    }

    pub(super) fn separator(&mut self) -> String {
        if self.below(4) == 0 { self.text(2) + "1" } else { self.pick(&SEPARATORS).into() }
    }

    /// Text with a BOM, or ASCII, or ASCII and then what is clearly UTF-8.
    pub(super) fn unmistakable_contents(&mut self) -> Vec<u8> {
        let (form, text) = (self.pick(&forms("auto")), self.text(40));
        let ascii = self.text(40).replace(|it: char| !it.is_ascii(), "a");
        match self.below(4) {
            0 => ascii.into(),
            1 => format!("{ascii}一行目の文章です。\n{text}").into(),
            _ => [bom_of(form), &codec::encode_mappable(form, &text)].concat(),
        }
    }

    pub(super) fn contents(&mut self, name: &'static str) -> Vec<u8> {
        let form = self.pick(&forms(name));
        let mut bytes = if self.below(2) == 0 { bom_of(form).to_vec() } else { Vec::new() };
        for _ in 0..self.below(4) {
            let times = self.pick(&[1, 1, 1, 1, 1, 1, 1, 30]);
            bytes.extend(codec::encode_mappable(form, &self.text(24)).repeat(times));
            match (self.below(4), name) {
                (0, "big5" | "big5-hkscs") => bytes.extend(b"\x88\x62\x88\xA5"),
                (0, "iso-2022-jp") => bytes.extend(b"\x1B(I12\x1B(J\\\r\x1B(B"),
                (1, _) => bytes.extend(self.bytes()),
                _ => {}
            }
        }
        // Text that is appended must not join up with damage at the end.
        bytes.extend(match name {
            "big5" | "big5-hkscs" => &b"  "[..],
            "iso-2022-jp" => b"\x1B(B",
            _ => b"",
        });
        bytes
    }
}
