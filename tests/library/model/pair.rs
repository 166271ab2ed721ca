//! A real file and the model, given the same calls.

use std::io::{BufRead, Read, SeekFrom, Write};

use uncil_io::{Data, DataRef, Encoding, ErrorKind, File, Format, Newline};

use super::codec::PAGES;
use super::device::{FAULT, Scripted};
use super::dice::Dice;
use super::file::{Model, Outcome};

/// Every encoding with a definite meaning that the model has a codec for. `positions.rs` checks
/// the others against a model that knows only their text.
pub(crate) fn encodings() -> Vec<&'static str> {
    let is_known = |name: &&str| {
        let is_standard =
            encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).is_some();
        is_standard
            || PAGES.contains_key(name)
            || Format::new(name.parse().unwrap()).encoding().unit_len() > 1
            || *name == "utf8bom"
    };
    Encoding::all().map(Encoding::name).filter(is_known).collect()
}

pub(super) fn encodings_without_shifts() -> Vec<&'static str> {
    let has_shifts = |name: &str| matches!(name, "big5" | "big5-hkscs" | "iso-2022-jp");
    encodings().into_iter().filter(|name| !has_shifts(name)).collect()
}

fn owned(data: Option<Data>) -> Option<Vec<u8>> {
    data.map(|data| data.as_bytes().to_vec())
}

/// Repeats `call` until it ends in some other way than a scripted fault.
pub(super) fn despite_faults<T, E: Into<uncil_io::Error>>(
    mut call: impl FnMut() -> Result<T, E>,
) -> Outcome<T> {
    loop {
        match call().map_err(Into::into) {
            Err(error) if error.reason() == FAULT => assert_eq!(error.accepted(), 0),
            result => return result.map_err(|error| error.kind()),
        }
    }
}

pub(super) struct Pair<'a> {
    pub(super) file: File,
    pub(super) model: Model,
    pub(super) device: Scripted,
    pub(super) dice: Dice<'a>,
    /// Any bytes may be written, and any offset sought.
    pub(super) is_free: bool,
    pub(super) told: Vec<u64>,
}

impl Pair<'_> {
    pub(super) fn step(&mut self) {
        let is_free = self.is_free;
        match self.dice.below(39) {
            0..=6 | 22..=31 if !self.file.canread() => self.write(),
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
                let others = encodings_without_shifts();
                let most = self.dice.pick(&[8, others.len()]);
                let name = self.dice.pick(&others[..most]);
                self.model.set_encoding(name);
                despite_faults(|| self.file.setencoding(name)).unwrap();
            }
            20 => {
                (self.model.errors, self.model.newline) = self.dice.settings();
                self.file.seterrors(self.model.errors);
                self.file.setnewline(self.model.newline);
            }
            21 => {
                let buffering = self.dice.buffering();
                despite_faults(|| self.file.setbuffering(buffering)).unwrap();
            }
            22 => self.read_and_undo(),
            23 => self.read_through_view(),
            24 => self.peek(),
            25 | 26 => self.read_until(),
            27 | 28 => {
                let expected = self.model.skip(self.file.getbinary(), b'\n');
                assert_eq!(despite_faults(|| self.file.skipline()), Ok(expected));
            }
            29 if !self.file.getbinary() => self.read_char(),
            30 | 31 => self.read_record_through_view(),
            32 if is_free && self.file.canwrite() && self.dice.below(2) == 0 => {
                self.model.truncate();
                despite_faults(|| self.file.truncate()).unwrap();
            }
            33 if self.file.canseek() => {
                let found = despite_faults(|| self.file.format())
                    .map(|format| (format.encoding().name(), format.bom(), format.newline()));
                assert_eq!(found, self.model.format());
            }
            34 => {
                let name = self.file.getencoding();
                self.model.learn_name(name);
                self.model.set_encoding(name);
                despite_faults(|| self.file.setencoding(name)).unwrap();
            }
            35..=38 if self.file.canread() => self.move_by_lines(),
            _ if self.file.canread() => self.read(),
            _ => self.write(),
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
        let found = despite_faults(|| match form {
            0..8 => file.read(count).map(owned),
            8 if binary => file.readbyte().map(|byte| byte.map(|byte| vec![byte])),
            8..12 => file.readline_bytes().map(|line| line.map(<[u8]>::to_vec)),
            12 if !binary => file.lines_text().next().transpose().map(|line| line.map(Vec::from)),
            12..15 => file.readline().map(owned),
            _ => file.readall().map(owned),
        });
        let is_line = (8..15).contains(&form) && count > 1;
        let expected = self.model.read(binary, count, is_line.then_some(b"\n"));
        assert_eq!(found, expected, "form {form}");
    }

    fn peek(&mut self) {
        let count = self.dice.pick(&[0, 1, 2, 3, 20, 300]);
        let expected = self.model.peek(self.file.getbinary(), count, None);
        assert_eq!(despite_faults(|| self.file.peek(count).map(owned)), expected);
    }

    fn read_until(&mut self) {
        let (separator, binary) = (self.dice.separator(), self.file.getbinary());
        let data = if binary { DataRef::Blob(separator.as_bytes()) } else { (&separator).into() };
        let as_read = match binary || self.model.newline == Newline::Keep {
            true => separator.clone(),
            false => separator.replace("\r\n", "\n").replace('\r', "\n"),
        };
        let expected = self.model.read(binary, usize::MAX, Some(as_read.as_bytes()));
        let found = despite_faults(|| self.file.readuntil(data).map(owned));
        assert_eq!(found, expected, "{separator:?}");
    }

    fn read_char(&mut self) {
        let as_bytes = |found: Option<char>| found.map(|found| String::from(found).into_bytes());
        let expected = self.model.read(false, 1, None);
        assert_eq!(despite_faults(|| self.file.peekchar().map(as_bytes)), expected);
        assert_eq!(despite_faults(|| self.file.readchar().map(as_bytes)), expected);
    }

    fn read_record_through_view(&mut self) {
        let delimiter = self.dice.pick(b"\n\n\na");
        let as_line = delimiter == b'\n' && self.dice.below(2) == 0;
        let (mut line, mut record) = (String::new(), Vec::new());
        let found = despite_faults(|| match as_line {
            true => self.file.utf8().read_line(&mut line),
            false => self.file.utf8().read_until(delimiter, &mut record),
        });
        let found = found.map(|_| [line.as_bytes(), &record].concat());
        assert_eq!(found, self.model.read_as_std_does(delimiter));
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
                assert_eq!(line, self.model.read(binary, usize::MAX, Some(b"\n")));
            }
            Err::<(), _>("undo")
        });
        assert_eq!(undone, Err("undo"));
        self.model.position = start;
    }

    /// Reads one byte through `raw()`, or one character through `utf8()` a byte at a time.
    fn read_through_view(&mut self) {
        let binary = self.is_free && self.dice.below(2) == 0;
        let expected = self.model.read(binary, 1, None).map(Option::unwrap_or_default);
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
                DataRef::Text(text) if form == 2 => {
                    write!(self.file, "{text}").map(|()| expected.unwrap_or(0))
                }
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
            0 if self.is_free => SeekFrom::Start(near as u64),
            1 => SeekFrom::Current(if self.is_free { near - 12 } else { 0 }),
            2 => SeekFrom::End(if self.is_free { near - 20 } else { 0 }),
            _ => SeekFrom::Start(self.dice.pick(&self.told)),
        };
        assert_eq!(despite_faults(|| self.file.seek(to)), self.model.seek(to), "{to:?}");
    }

    fn move_by_lines(&mut self) {
        let (form, binary) = (self.dice.below(3), self.file.getbinary());
        let (offset, count) = (self.dice.below(256), self.dice.pick(&[1, 2, 3, 1000]));
        let offset = offset * self.model.bytes.len().max(20) / 250;
        let (file, model) = (&mut self.file, &mut self.model);
        // The model takes a line as it comes, and out of step that may read as several.
        let form = if form == 2 && !binary && model.may_be_out_of_step() { 1 } else { form };
        let seekable = Some(model).filter(|_| file.canseek()).ok_or(ErrorKind::Io);
        match form {
            0 => {
                let expected = seekable.map(|model| model.seekline(binary, offset));
                assert_eq!(despite_faults(|| file.seekline(offset as u64)), expected, "{offset}");
            }
            1 => {
                let expected = seekable.map(|model| model.backline(binary));
                assert_eq!(despite_faults(|| file.backline()), expected);
            }
            _ => {
                let mut found = Vec::new();
                let outcome = despite_faults(|| {
                    let mut lines = file.lines_backward().take(count - found.len());
                    lines.try_for_each(|line| {
                        line.map(|line| found.push(Ok(line.as_bytes().to_vec())))
                    })
                });
                found.extend(outcome.err().map(Err));
                let expected = seekable.map(|model| model.lines_backward(binary, count));
                assert_eq!(found, expected.unwrap_or_else(|kind| vec![Err(kind)]));
            }
        }
        self.tell();
    }

    pub(super) fn set_binary(&mut self, binary: bool) {
        if binary {
            self.model.finish();
        } else if self.file.getbinary() {
            self.model.text_start = self.model.position;
        }
        despite_faults(|| self.file.setbinary(binary)).unwrap();
    }

    pub(super) fn flush(&mut self) {
        let flush = if self.dice.below(2) == 0 { File::flush } else { File::sync };
        despite_faults(|| flush(&mut self.file)).unwrap();
        assert_eq!(self.device.memory.contents(), self.model.bytes);
    }
}
