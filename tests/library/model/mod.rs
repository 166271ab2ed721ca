//! Runs a sequence of calls on a real file and on a model, and compares every result.
//!
//! The sequence is chosen by a string of bytes, which a seeded generator or a fuzzer supplies. A
//! call that meets a scripted fault is repeated, and must then give what the model gives.

pub(crate) mod codec;
pub(crate) mod device;
mod file;

use std::io::{ErrorKind as IoKind, Read, SeekFrom, Write};
use std::ops::Range;

use device::{FAULT, Scripted};
use file::{Model, Outcome, bom_of, forms};
use uncil_io::{Buffering, DataRef, Encoding, Errors, File, Newline, Options};

const CHARACTERS: &str = "ab1 \n\n\n\r\r\0éñЖяΩשع€ก—あいア漢字上한中Ê\u{FEFF}\u{80}😀𠀋";
const NEWLINES: [Newline; 3] = [Newline::Keep, Newline::Lf, Newline::CrLf];
const POLICIES: [Errors; 2] = [Errors::Strict, Errors::Replace];
const BUFFERS: [usize; 10] = [0, 1, 2, 3, 4, 5, 7, 16, 100, 65536];

/// Every encoding with a definite meaning.
pub(crate) fn encodings() -> Vec<&'static str> {
    Encoding::all().map(Encoding::name).filter(|&name| name != "auto").collect()
}

fn has_shifts(name: &str) -> bool {
    matches!(name, "big5" | "big5-hkscs" | "iso-2022-jp")
}

struct Dice<'a>(&'a [u8]);

impl Dice<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.0.split_off_first().map_or(0, |&byte| usize::from(byte) % bound)
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    fn text(&mut self, most: usize) -> String {
        let characters: Vec<char> = CHARACTERS.chars().collect();
        (0..self.below(most + 1)).map(|_| self.pick(&characters)).collect()
    }

    fn bytes(&mut self) -> Vec<u8> {
        (0..self.below(9)).map(|_| self.below(256) as u8).collect()
    }

    fn buffering(&mut self) -> Buffering {
        BUFFERS
            .get(self.below(BUFFERS.len() + 1))
            .map_or(Buffering::Line, |&size| Buffering::Size(size))
    }

    fn contents(&mut self, name: &'static str) -> Vec<u8> {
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

/// Runs the calls that `choices` selects, on a file in encoding `name`. Returns the count of calls
/// on the device.
pub(crate) fn check(
    name: &'static str,
    choices: &[u8],
    fault: Option<(Range<usize>, IoKind)>,
) -> usize {
    let mut dice = Dice(choices);
    // In the encodings with shifts, an offset has a meaning only while the text before it stays.
    let mode = dice.pick(&["r", "r", "a+", if has_shifts(name) { "a+" } else { "r+" }]);
    let seekable = mode != "r" || dice.below(2) == 0;
    let chunks = [0; 3].map(|_| dice.pick(&[1, 1, 2, 3, 9, usize::MAX, usize::MAX]));
    let mut model = Model::new(dice.contents(name), name, mode == "a+");
    (model.errors, model.newline) = (dice.pick(&POLICIES), dice.pick(&NEWLINES));
    model.limit = dice.pick(&[usize::MAX, usize::MAX, 1 << 30, 12]);

    let device = Scripted { fault, ..Scripted::new(&model.bytes, seekable, &chunks) };
    let options = Options::new().mode(mode).encoding(name).buffering(dice.buffering());
    let options = options.errors(model.errors).newline(model.newline).limit(model.limit);
    let file = despite_faults(|| options.wrap(device.clone())).unwrap();
    let mut pair = Pair { file, model, device, dice, has_shifts: has_shifts(name), told: vec![0] };
    while !pair.dice.0.is_empty() {
        pair.step();
    }
    pair.set_binary(true);
    pair.flush();
    pair.device.calls()
}

/// Repeats `call` until it ends in some other way than a scripted fault.
fn despite_faults<T, E: Into<uncil_io::Error>>(
    mut call: impl FnMut() -> Result<T, E>,
) -> Outcome<T> {
    loop {
        match call().map_err(Into::into) {
            Err(error) if error.reason() == FAULT => assert_eq!(error.accepted(), 0),
            result => return result.map_err(|error| error.kind()),
        }
    }
}

struct Pair<'a> {
    file: File,
    model: Model,
    device: Scripted,
    dice: Dice<'a>,
    has_shifts: bool,
    told: Vec<u64>,
}

impl Pair<'_> {
    fn step(&mut self) {
        let is_free = !self.has_shifts;
        match self.dice.below(24) {
            0..=6 => self.read(),
            7..=10 if self.file.canwrite() => self.write(),
            11..=13 => self.tell(),
            14 | 15 if self.file.canseek() => self.seek(),
            16 if self.file.canseek() => {
                let expected = self.model.is_at_end(self.file.getbinary());
                assert_eq!(despite_faults(|| self.file.iseof()), Ok(expected));
            }
            17 => self.flush(),
            18 => {
                let binary = self.dice.below(2) == 0;
                self.set_binary(binary);
                self.set_binary(binary && is_free);
            }
            19 if is_free => {
                let others: Vec<_> =
                    encodings().into_iter().filter(|name| !has_shifts(name)).collect();
                let most = self.dice.pick(&[8, others.len()]);
                let name = self.dice.pick(&others[..most]);
                self.model.set_encoding(name);
                despite_faults(|| self.file.setencoding(name)).unwrap();
            }
            20 => {
                (self.model.errors, self.model.newline) =
                    (self.dice.pick(&POLICIES), self.dice.pick(&NEWLINES));
                self.file.seterrors(self.model.errors);
                self.file.setnewline(self.model.newline);
            }
            21 => {
                let buffering = self.dice.buffering();
                despite_faults(|| self.file.setbuffering(buffering)).unwrap();
            }
            22 => self.read_and_undo(),
            23 => self.read_through_view(),
            _ => self.read(),
        }
    }

    fn read(&mut self) {
        let (form, binary) = (self.dice.below(16), self.file.getbinary());
        let count = match form {
            0..8 => self.dice.pick(&[0, 1, 1, 2, 3, 7, 300]),
            8 if binary => 1,
            _ => usize::MAX,
        };
        let file = &mut self.file;
        let owned = |data: Option<uncil_io::Data>| data.map(|data| data.as_bytes().to_vec());
        let found = despite_faults(|| match form {
            0..8 => file.read(count).map(owned),
            8 if binary => file.readbyte().map(|byte| byte.map(|byte| vec![byte])),
            8..12 => file.readline_bytes().map(|line| line.map(<[u8]>::to_vec)),
            12..15 => file.readline().map(owned),
            _ => file.readall().map(owned),
        });
        assert_eq!(found, self.model.read(binary, count, (8..15).contains(&form)), "form {form}");
    }

    fn read_and_undo(&mut self) {
        let binary = self.file.getbinary();
        self.set_binary(true);
        self.set_binary(binary);
        let start = self.model.position;
        let undone = self.file.attempt(|file| {
            for _ in 0..2 {
                let line =
                    despite_faults(|| file.readline_bytes().map(|line| line.map(<[u8]>::to_vec)));
                assert_eq!(line, self.model.read(binary, usize::MAX, true));
            }
            Err::<(), _>("undo")
        });
        assert_eq!(undone, Err("undo"));
        self.model.position = start;
    }

    /// Reads one byte through `raw()`, or one character through `utf8()` a byte at a time.
    fn read_through_view(&mut self) {
        let binary = !self.has_shifts && self.dice.below(2) == 0;
        let expected = self.model.read(binary, 1, false).map(Option::unwrap_or_default);
        let mut found = vec![0; expected.as_ref().map_or(1, |bytes| bytes.len().max(1))];
        for index in 0..found.len() {
            let byte = &mut found[index..=index];
            let file = &mut self.file;
            match despite_faults(|| {
                if binary { file.raw().read(byte) } else { file.utf8().read(byte) }
            }) {
                Ok(0) => found.clear(),
                Ok(_) => {}
                Err(kind) => return assert_eq!(Err(kind), expected),
            }
        }
        assert_eq!(Ok(found), expected);
    }

    fn write(&mut self) {
        let (text, bytes, form) = (self.dice.text(8), self.dice.bytes(), self.dice.below(4));
        let newline = if form == 0 { "\n" } else { "" };
        let (data, expected) = if self.file.getbinary() {
            (
                DataRef::Blob(&bytes),
                Ok(self.model.write_bytes(&[&bytes, newline.as_bytes()].concat())),
            )
        } else if form == 1 {
            return self.write_through_view(&text);
        } else {
            (DataRef::Text(&text), self.model.write_text(&(text.clone() + newline)))
        };
        let len = newline.len() + if self.file.getbinary() { bytes.len() } else { text.len() };
        let found = despite_faults(|| {
            let result = match data {
                _ if form == 0 => self.file.writeline(data),
                DataRef::Blob(&[byte]) => self.file.writebyte(byte),
                _ => self.file.write(data),
            };
            result.or_else(|error| {
                if error.accepted() == len && len > 0 { Ok(expected.unwrap()) } else { Err(error) }
            })
        });
        assert_eq!(found, expected);
    }

    /// Writes each character in two pieces.
    fn write_through_view(&mut self, text: &str) {
        for character in text.chars().map(String::from) {
            let (first, second) = character.as_bytes().split_at(self.dice.below(character.len()));
            assert_eq!(despite_faults(|| self.file.utf8().write(first)), Ok(first.len()));
            let expected = self.model.write_text(&character).map(|_| second.len());
            assert_eq!(despite_faults(|| self.file.utf8().write(second)), expected);
        }
    }

    fn tell(&mut self) {
        let file = &mut self.file;
        let offset = despite_faults(|| if file.canseek() { file.tell() } else { file.offset() });
        assert_eq!(offset, Ok(self.model.position as u64));
        self.told.push(self.model.position as u64);
    }

    fn seek(&mut self) {
        let near = self.dice.below(24) as i64;
        let to = match self.dice.below(6) {
            0 if !self.has_shifts => SeekFrom::Start(near as u64),
            1 => SeekFrom::Current(if self.has_shifts { 0 } else { near - 12 }),
            2 => SeekFrom::End(if self.has_shifts { 0 } else { near - 20 }),
            _ => SeekFrom::Start(self.dice.pick(&self.told)),
        };
        assert_eq!(despite_faults(|| self.file.seek(to)), self.model.seek(to), "{to:?}");
    }

    fn set_binary(&mut self, binary: bool) {
        if binary {
            self.model.finish();
        }
        despite_faults(|| self.file.setbinary(binary)).unwrap();
    }

    fn flush(&mut self) {
        despite_faults(|| self.file.flush()).unwrap();
        assert_eq!(self.device.memory.contents(), self.model.bytes);
    }
}
