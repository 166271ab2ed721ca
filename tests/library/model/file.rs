//! What a file should do, written as plainly as possible: no buffers, one character at a time.

use std::io::SeekFrom;

use uncil_io::ErrorKind::{self, Encoding, Io};
use uncil_io::{Errors, Newline};

use super::codec::{self, Encoder};

const BOMS: [(&str, &[u8]); 5] = [
    ("utf32le", b"\xFF\xFE\0\0"),
    ("utf32be", b"\0\0\xFE\xFF"),
    ("utf8", b"\xEF\xBB\xBF"),
    ("utf16le", b"\xFF\xFE"),
    ("utf16be", b"\xFE\xFF"),
];
const ESCAPES: [&[u8]; 5] = [b"\x1B(B", b"\x1B(J", b"\x1B(I", b"\x1B$B", b"\x1B$@"];

pub(crate) type Outcome<T> = Result<T, ErrorKind>;

/// The encodings that a name stands for, the default first.
pub(crate) fn forms(name: &'static str) -> Vec<&'static str> {
    match name {
        "utf8bom" => vec!["utf8"],
        "utf16" => vec!["utf16le", "utf16be"],
        "utf32" => vec!["utf32le", "utf32be"],
        _ => vec![name],
    }
}

pub(crate) fn bom_of(form: &str) -> &'static [u8] {
    BOMS.iter().find(|(name, _)| *name == form).map_or(&[], |(_, bom)| bom)
}

pub(crate) struct Model {
    pub(crate) bytes: Vec<u8>,
    pub(crate) position: usize,
    pub(crate) append: bool,
    pub(crate) errors: Errors,
    pub(crate) newline: Newline,
    pub(crate) limit: usize,
    name: &'static str,
    /// The byte order, once the start of the file has been looked at.
    form: Option<&'static str>,
    /// The first text that is appended must agree with the BOM.
    guarded: bool,
    /// Offsets between the two characters of a Big5 pair, and the second character.
    halves: Vec<(usize, char)>,
    encoder: Option<Encoder>,
}

impl Model {
    pub(crate) fn new(bytes: Vec<u8>, name: &'static str, append: bool) -> Self {
        Self {
            bytes,
            position: 0,
            append,
            errors: Errors::Strict,
            newline: Newline::Lf,
            limit: usize::MAX,
            name,
            form: None,
            guarded: append,
            halves: Vec::new(),
            encoder: None,
        }
    }

    pub(crate) fn set_encoding(&mut self, name: &'static str) {
        self.finish();
        (self.name, self.form, self.guarded) = (name, None, false);
    }

    /// Ends the text that is being written.
    pub(crate) fn finish(&mut self) {
        let ending = self.encoder.take().map(Encoder::finish).unwrap_or_default();
        self.put(&ending);
    }

    /// Follows the file's BOM and returns its length, or fails if it is for another encoding.
    fn look_at_head(&mut self) -> Outcome<usize> {
        let forms = forms(self.name);
        let found = BOMS.iter().find(|(form, bom)| {
            let is_utf16_and_nul = *form == "utf32le" && self.name.starts_with("utf16");
            self.name.starts_with("utf") && self.bytes.starts_with(bom) && !is_utf16_and_nul
        });
        let (form, bom) = found.copied().unwrap_or((forms[0], &[]));
        if !forms.contains(&form) {
            return Err(Encoding);
        }
        self.form = Some(form);
        Ok(bom.len())
    }

    fn form(&mut self) -> &'static str {
        if self.form.is_none() {
            let _ = self.look_at_head();
        }
        self.form.get_or_insert(forms(self.name)[0])
    }

    /// The untranslated character at `at`, which moves past it or, at the end, to the end.
    fn decode(&mut self, at: &mut usize) -> Outcome<Option<char>> {
        if *at == 0 {
            *at = self.look_at_head()?;
        }
        let form = self.form();
        let escape_at = |at: usize| {
            let bytes = self.bytes.get(at..).filter(|_| form == "iso-2022-jp")?;
            ESCAPES.into_iter().find(|escape| bytes.starts_with(escape))
        };
        while escape_at(*at).is_some() {
            *at += 3;
        }
        if *at >= self.bytes.len() {
            return Ok(None);
        }
        if let Some(&(_, mark)) = self.halves.iter().find(|(half, _)| half == at) {
            *at += 1;
            return Ok(Some(mark));
        }
        let searched = if form == "iso-2022-jp" { *at } else { 0 };
        let escape = (0..searched).rev().find_map(escape_at).unwrap_or_default();
        let (text, mut len) = match codec::decode(form, escape, &self.bytes[*at..]) {
            Ok(found) => found,
            Err(len) if self.errors == Errors::Replace => ("\u{FFFD}".into(), len),
            Err(_) => return Err(Encoding),
        };
        if let Some(mark) = text.chars().nth(1) {
            self.halves.push((*at + 1, mark));
            len = 1;
        }
        *at += len;
        Ok(text.chars().next())
    }

    fn translate(&mut self, at: &mut usize) -> Outcome<Option<char>> {
        let character = self.decode(at)?;
        if character != Some('\r') || self.newline == Newline::Keep {
            return Ok(character);
        }
        let mut after = *at;
        if self.decode(&mut after) == Ok(Some('\n')) {
            *at = after;
        }
        Ok(Some('\n'))
    }

    pub(crate) fn is_at_end(&mut self, binary: bool) -> bool {
        self.finish();
        let mut at = self.position;
        if binary { at >= self.bytes.len() } else { self.decode(&mut at) == Ok(None) }
    }

    /// Up to `count` characters or bytes, and with `line` no further than a newline.
    pub(crate) fn read(
        &mut self,
        binary: bool,
        count: usize,
        line: bool,
    ) -> Outcome<Option<Vec<u8>>> {
        self.finish();
        if count == 0 {
            return Ok((!self.is_at_end(binary)).then(Vec::new));
        }
        let (mut at, mut value) = (self.position, Vec::new());
        for _ in 0..count {
            if binary {
                let Some(&byte) = self.bytes.get(at) else { break };
                value.push(byte);
                at += 1;
            } else {
                let Some(character) = self.translate(&mut at)? else { break };
                value.extend(character.to_string().bytes());
            }
            if value.len() > self.limit {
                return Err(Io);
            }
            if line && value.ends_with(b"\n") {
                break;
            }
        }
        self.position = at;
        Ok(Some(value).filter(|value| !value.is_empty()))
    }

    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> usize {
        self.finish();
        self.put(bytes)
    }

    pub(crate) fn write_text(&mut self, text: &str) -> Outcome<usize> {
        if text.is_empty() {
            return Ok(0);
        }
        if self.guarded {
            self.look_at_head()?;
            self.guarded = false;
        }
        let form = self.form();
        let text = text.replace('\n', if self.newline == Newline::CrLf { "\r\n" } else { "\n" });
        let is_mappable = |character| Encoder::new(form).encode(character).is_some();
        if self.errors == Errors::Strict && !text.chars().all(is_mappable) {
            return Err(Encoding);
        }
        let offset = if self.append { self.bytes.len() } else { self.position };
        let mut bytes =
            if offset == 0 && form != self.name { bom_of(form).to_vec() } else { vec![] };
        let encoder = self.encoder.get_or_insert_with(|| Encoder::new(form));
        for character in text.chars() {
            bytes.extend(
                encoder.encode(if is_mappable(character) { character } else { '?' }).unwrap(),
            );
        }
        Ok(self.put(&bytes))
    }

    fn put(&mut self, bytes: &[u8]) -> usize {
        if !bytes.is_empty() {
            let start = if self.append { self.bytes.len() } else { self.position };
            self.position = start + bytes.len();
            self.bytes.resize(self.bytes.len().max(self.position), 0);
            self.bytes[start..self.position].copy_from_slice(bytes);
        }
        bytes.len()
    }

    pub(crate) fn seek(&mut self, to: SeekFrom) -> Outcome<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset as usize),
            SeekFrom::Current(delta) => self.position.checked_add_signed(delta as isize),
            SeekFrom::End(delta) => {
                self.finish();
                self.bytes.len().checked_add_signed(delta as isize)
            }
        };
        let target = target.ok_or(Io)?;
        self.finish();
        self.position = target;
        Ok(target as u64)
    }
}
