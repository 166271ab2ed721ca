//! What a file should do, written as plainly as possible: no buffers, one character at a time.

use std::io::SeekFrom;
use std::mem::replace;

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

const NATIVE: Newline = if cfg!(windows) { Newline::CrLf } else { Newline::Lf };

pub(crate) type Outcome<T> = Result<T, ErrorKind>;
type Read = Outcome<Option<Vec<u8>>>;

/// The encodings that a name stands for, the default first.
pub(crate) fn forms(name: &'static str) -> Vec<&'static str> {
    match name {
        "utf8bom" => vec!["utf8"],
        "utf16" => vec!["utf16le", "utf16be"],
        "utf32" => vec!["utf32le", "utf32be"],
        "auto" => vec!["utf8", "utf16le", "utf16be", "utf32le", "utf32be"],
        _ => vec![name],
    }
}

pub(crate) fn bom_of(form: &str) -> &'static [u8] {
    BOMS.iter().find(|(name, _)| *name == form).map_or(&[], |(_, bom)| bom)
}

pub(crate) struct Model {
    pub(crate) bytes: Vec<u8>,
    pub(crate) position: usize,
    mode: &'static str,
    pub(crate) errors: Errors,
    pub(crate) newline: Newline,
    pub(crate) limit: usize,
    pub(crate) follow: bool,
    pub(crate) name: &'static str,
    /// The encoding of the BOM that the file had when it last had any bytes.
    bom: Option<&'static str>,
    /// The start of the file has been looked at since the encoding was named.
    has_looked: bool,
    /// A read has started at offset 0 and found text there.
    read_no_bom: bool,
    /// What `Newline::Same` has settled on.
    same: Option<Newline>,
    /// The first text that is written must suit the BOM.
    guarded: bool,
    has_written: bool,
    /// Where the file was opened or last sought to, unless a read had come before that.
    untouched_at: Option<usize>,
    /// Offsets between the two characters of a Big5 pair, and the second character.
    halves: Vec<(usize, char)>,
    encoder: Option<Encoder>,
    /// Where the file last changed to text or to another encoding.
    pub(crate) text_start: usize,
}

impl Model {
    pub(crate) fn new(bytes: Vec<u8>, name: &'static str, mode: &'static str) -> Self {
        Self {
            position: if mode == "a" { bytes.len() } else { 0 },
            bytes,
            mode,
            errors: Errors::Strict,
            newline: Newline::Lf,
            limit: usize::MAX,
            follow: false,
            bom: None,
            read_no_bom: false,
            same: None,
            name,
            has_looked: false,
            guarded: !mode.starts_with('w'),
            has_written: false,
            untouched_at: Some(0),
            halves: Vec::new(),
            encoder: None,
            text_start: 0,
        }
    }

    pub(crate) fn set_encoding(&mut self, name: &'static str) {
        self.finish();
        if name != self.name {
            self.guarded = !self.mode.starts_with('w') && self.is_unused();
            self.text_start = self.position;
        }
        (self.name, self.has_looked, self.read_no_bom) = (name, false, false);
        self.bom = self.bom.filter(|_| self.heeds_boms());
    }

    /// Takes the name of the encoding that `auto` has found.
    pub(crate) fn learn_name(&mut self, name: &'static str) {
        assert!(name == self.name || self.name == "auto" && name == self.form());
        self.name = name;
    }

    fn is_unused(&self) -> bool {
        !self.has_written && (!self.reads() || self.untouched_at == Some(self.position))
    }

    fn reads(&self) -> bool {
        !matches!(self.mode, "a" | "w")
    }

    fn heeds_boms(&self) -> bool {
        self.name.starts_with("utf") || self.name == "auto"
    }

    /// Where a write lands.
    fn write_offset(&self) -> usize {
        if self.mode.starts_with('a') { self.bytes.len() } else { self.position }
    }

    /// Ends the text that is being written.
    pub(crate) fn finish(&mut self) {
        let ending = self.encoder.take().map(Encoder::finish).unwrap_or_default();
        self.put(&ending);
    }

    /// Follows the file's BOM and returns its length, or fails if it is for another encoding.
    fn look_at_head(&mut self) -> Outcome<usize> {
        self.has_looked = true;
        if self.bytes.is_empty() {
            return Ok(0);
        }
        let found = BOMS.iter().find(|(form, bom)| {
            let is_utf16_and_nul = *form == "utf32le" && self.name.starts_with("utf16");
            self.heeds_boms() && self.bytes.starts_with(bom) && !is_utf16_and_nul
        });
        self.bom = found.map(|(form, _)| *form);
        if self.bom != self.own_bom() {
            return Err(Encoding);
        }
        Ok(found.map_or(0, |(_, bom)| bom.len()))
    }

    /// The encoding of the file's BOM, if the name allows it.
    fn own_bom(&self) -> Option<&'static str> {
        self.bom.filter(|form| forms(self.name).contains(form))
    }

    fn form(&mut self) -> &'static str {
        let forms = forms(self.name);
        if !self.has_looked && forms[0] != self.name {
            let _ = self.look_at_head();
        }
        self.own_bom().unwrap_or(forms[0])
    }

    /// The untranslated character at `at`, which moves past it or, at the end, to the end.
    fn decode(&mut self, at: &mut usize) -> Outcome<Option<char>> {
        if *at == 0 {
            if self.follow && self.may_become_bom() {
                return Ok(None);
            }
            *at = self.look_at_head()?;
            self.read_no_bom |= *at == 0 && !self.bytes.is_empty();
        }
        self.decode_as_is(at)
    }

    fn may_become_bom(&self) -> bool {
        let boms = BOMS.iter().skip(usize::from(self.name.starts_with("utf16")));
        let mut longer = boms.filter(|(_, bom)| bom.len() > self.bytes.len());
        self.heeds_boms() && longer.any(|(_, bom)| bom.starts_with(&self.bytes))
    }

    fn decode_as_is(&mut self, at: &mut usize) -> Outcome<Option<char>> {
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
            Err(_) if self.follow && codec::is_cut(form, escape, &self.bytes[*at..]) => {
                return Ok(None);
            }
            Err(len) if self.errors == Errors::Skip => {
                *at += len;
                return self.decode_as_is(at);
            }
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

    /// The character at `at` as a read gives it, with bad bytes taken as `errors` says.
    fn translate(&mut self, at: &mut usize, errors: Errors) -> Outcome<Option<char>> {
        let own = replace(&mut self.errors, errors);
        let mut end = *at;
        let character = self.decode(&mut end);
        self.errors = own;
        let mut character = character?;
        if character == Some('\r') && self.newline != Newline::Keep {
            let mut after = end;
            character = Some('\n');
            match self.decode(&mut after) {
                Ok(Some('\n')) => end = after,
                Ok(None) if self.follow => character = None,
                _ => {}
            }
        }
        if character.is_some() || !self.follow {
            *at = end;
        }
        Ok(character)
    }

    pub(crate) fn is_at_end(&mut self, binary: bool) -> bool {
        if !self.reads() {
            return self.position >= self.bytes.len();
        }
        self.finish();
        let mut at = self.position;
        if binary {
            at >= self.bytes.len()
        } else {
            self.translate(&mut at, self.errors) == Ok(None)
        }
    }

    /// Up to `count` characters or bytes, and no further than a `separator`.
    pub(crate) fn read(&mut self, binary: bool, count: usize, separator: Option<&[u8]>) -> Read {
        self.read_with(binary, count, separator, self.errors, self.limit)
    }

    pub(crate) fn peek(&mut self, binary: bool, count: usize, separator: Option<&[u8]>) -> Read {
        self.finish();
        let start = self.position;
        let value = self.read(binary, count, separator);
        self.position = start;
        value
    }

    /// Passes a record, and says whether there was one.
    pub(crate) fn skip(&mut self, binary: bool, delimiter: u8) -> bool {
        let errors = if self.errors == Errors::Strict { Errors::Replace } else { self.errors };
        match self.read_with(binary, usize::MAX, Some(&[delimiter]), errors, usize::MAX) {
            Ok(record) => record.is_some(),
            Err(_) => self.skip(true, delimiter),
        }
    }

    /// What `read_until` on the `utf8` view gives.
    pub(crate) fn read_as_std_does(&mut self, delimiter: u8) -> Outcome<Vec<u8>> {
        match self.read_with(false, usize::MAX, Some(&[delimiter]), self.errors, usize::MAX) {
            Err(Encoding) if !self.skip(false, delimiter) && self.follow => Ok(Vec::new()),
            record => record.map(Option::unwrap_or_default),
        }
    }

    fn read_with(
        &mut self,
        binary: bool,
        count: usize,
        separator: Option<&[u8]>,
        errors: Errors,
        limit: usize,
    ) -> Read {
        self.finish();
        if count == 0 {
            return Ok((!self.is_at_end(binary)).then(Vec::new));
        }
        let (mut at, mut value) = (self.position, Vec::new());
        let is_whole = |value: &[u8]| separator.is_some_and(|end| value.ends_with(end));
        for _ in 0..count {
            if binary {
                let Some(&byte) = self.bytes.get(at) else { break };
                value.push(byte);
                at += 1;
            } else if let Some(character) = self.translate(&mut at, errors)? {
                value.extend(character.to_string().bytes());
            } else if value.len() == limit && self.decode(&mut { at }) == Ok(Some('\r')) {
                // A CR that is held back counts already.
                return Err(Io);
            } else {
                break;
            }
            if value.len() > limit {
                return Err(Io);
            }
            if is_whole(&value) {
                break;
            }
        }
        if self.follow && separator.is_some() && !is_whole(&value) {
            return Ok(None);
        }
        self.position = at;
        Ok(Some(value).filter(|value| !value.is_empty()))
    }

    /// CR if lone CRs outnumber LFs, and otherwise the first line end that has an LF.
    fn own_line_end(&mut self) -> Option<Newline> {
        let [cr, lf] = ["\r", "\n"].map(|end| codec::encode_mappable(self.form(), end));
        let letter = |unit: &[u8]| {
            [(&cr, 'r'), (&lf, 'n')].iter().find(|end| end.0 == unit).map_or('.', |end| end.1)
        };
        let shape: String = self.bytes.chunks_exact(lf.len()).map(letter).collect();
        let lone_crs = shape.split_inclusive('n').map(|line| {
            line.strip_suffix('n')
                .map_or(line, |text| text.trim_end_matches('r'))
                .matches('r')
                .count()
        });
        if lone_crs.sum::<usize>() > shape.matches('n').count() {
            return Some(Newline::Cr);
        }
        let (first_line, _) = shape.split_once('n')?;
        Some(if first_line.ends_with('r') { Newline::CrLf } else { Newline::Lf })
    }

    fn newline_to_write(&self) -> Newline {
        match self.newline {
            Newline::Keep => Newline::Lf,
            Newline::Same => self.same.unwrap_or(NATIVE),
            newline => newline,
        }
    }

    fn writes_bom(&mut self) -> bool {
        let is_marked = self.form() != self.name && self.name != "auto";
        is_marked && !self.read_no_bom || self.own_bom().is_some()
    }

    /// The encoding, the BOM and the line end.
    pub(crate) fn format(&mut self) -> Outcome<(&'static str, bool, Newline)> {
        self.look_at_head()?;
        let bom = if self.bytes.is_empty() { self.writes_bom() } else { self.own_bom().is_some() };
        Ok((self.form(), bom, self.own_line_end().unwrap_or(self.newline_to_write())))
    }

    /// Learns the form of the file before it changes.
    fn prepare_to_change(&mut self) -> Outcome<()> {
        if self.guarded {
            self.look_at_head()?;
        } else if self.position == 0 && self.reads() {
            let _ = self.look_at_head();
        }
        let unit_len = codec::encode_mappable(self.form(), "\n").len();
        if self.newline == Newline::Same && self.same.is_none() {
            self.same = self.own_line_end().or(Some(NATIVE));
        }
        let is_inside_unit =
            self.own_bom().is_some() && !self.write_offset().is_multiple_of(unit_len);
        if self.guarded && !self.has_written && is_inside_unit {
            return Err(Encoding);
        }
        self.guarded = false;
        Ok(())
    }

    pub(crate) fn truncate(&mut self) {
        self.finish();
        let _ = self.prepare_to_change();
        self.bytes.resize(self.position, 0);
    }

    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> usize {
        self.finish();
        self.put(bytes)
    }

    pub(crate) fn write_text(&mut self, text: &str) -> Outcome<usize> {
        // Even an empty write keeps a BOM.
        if text.is_empty() {
            if !self.reads() || self.write_offset() > 0 {
                return Ok(0);
            }
            let _ = self.look_at_head();
            if self.own_bom().is_none() {
                return Ok(0);
            }
        }
        self.prepare_to_change()?;
        let form = self.form();
        let line_end = match self.newline_to_write() {
            Newline::CrLf => "\r\n",
            Newline::Cr => "\r",
            _ => "\n",
        };
        let mut text = text.replace('\n', line_end);
        let is_mappable = |character| Encoder::new(form).encode(character).is_some();
        if self.errors == Errors::Strict && !text.chars().all(is_mappable) {
            return Err(Encoding);
        }
        text.retain(|character| self.errors != Errors::Skip || is_mappable(character));
        let mut bytes = if self.write_offset() == 0 && self.writes_bom() {
            bom_of(form).to_vec()
        } else {
            vec![]
        };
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
            let start = self.write_offset();
            (self.position, self.has_written) = (start + bytes.len(), true);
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
        let target = if self.mode == "a" { self.bytes.len() } else { target };
        (self.untouched_at, self.position) = (self.is_unused().then_some(target), target);
        Ok(target as u64)
    }
}

/// The calls that move by lines. Each reads the whole file to find them.
impl Model {
    /// 0, and each place at which a reader has just passed a line end and has more to read.
    fn line_starts(&mut self, binary: bool) -> Vec<usize> {
        if binary {
            let is_start = |&at: &usize| at == 0 || self.bytes[at - 1] == b'\n';
            return (0..self.bytes.len().max(1)).filter(is_start).collect();
        }
        let mut at = self.first_unit();
        let errors = if self.errors == Errors::Skip { Errors::Skip } else { Errors::Replace };
        let own = (replace(&mut self.errors, errors), replace(&mut self.follow, false));
        let (mut starts, mut last) = (vec![0], (' ', 0));
        while let Ok(Some(next)) = self.decode_as_is(&mut at) {
            if last.0 == '\n' || last.0 == '\r' && next != '\n' && self.newline != Newline::Keep {
                starts.push(last.1);
            }
            last = (next, at);
        }
        (self.errors, self.follow) = own;
        starts
    }

    /// The offset of the first whole unit of text.
    fn first_unit(&mut self) -> usize {
        let unit_len = codec::encode_mappable(self.form(), "\n").len();
        if self.own_bom().is_some() { 0 } else { self.text_start % unit_len }
    }

    pub(crate) fn may_be_out_of_step(&self) -> bool {
        let unit_len = codec::encode_mappable(forms(self.name)[0], "\n").len();
        !self.text_start.is_multiple_of(unit_len) || !self.position.is_multiple_of(unit_len)
    }

    fn step(&mut self, to: usize) {
        if to != self.position {
            let is_untouched = self.untouched_at == Some(self.position);
            (self.untouched_at, self.position) = (is_untouched.then_some(to), to);
        }
    }

    pub(crate) fn seekline(&mut self, binary: bool, offset: usize) -> u64 {
        if offset == 0 {
            return self.seek(SeekFrom::Start(0)).unwrap();
        }
        self.finish();
        let len = self.bytes.len();
        let looks = offset < len || self.follow;
        let starts = if looks { self.line_starts(binary) } else { Vec::new() };
        let mut end = len;
        if self.follow && !binary {
            let unit_len = codec::encode_mappable(self.form(), "\n").len();
            end -= len.saturating_sub(self.first_unit()) % unit_len;
        }
        self.step(starts.into_iter().find(|&start| start >= offset).unwrap_or(end));
        self.position as u64
    }

    pub(crate) fn backline(&mut self, binary: bool) -> bool {
        self.finish();
        let from = self.position;
        if from > 0 {
            let start = self.line_starts(binary).into_iter().rfind(|&start| start < from);
            self.step(start.unwrap());
        }
        from > 0
    }

    /// Up to `count` lines, last first, or as many as come before an error.
    pub(crate) fn lines_backward(&mut self, binary: bool, count: usize) -> Vec<Outcome<Vec<u8>>> {
        self.finish();
        let (mut starts, mut lines) = (self.line_starts(binary), Vec::new());
        let (mut position, mut end) = (self.position, self.position.min(self.bytes.len()));
        if self.follow && end == self.bytes.len() {
            let last = *starts.last().unwrap();
            end = if self.has_lf_after(binary, last) { end } else { last };
        }
        starts.retain(|&start| start < end);
        while lines.len() < count && lines.last().is_none_or(Result::is_ok) {
            let Some(start) = starts.pop() else { break };
            if let Some(line) = self.line_between(binary, start, end).transpose() {
                position = if line.is_ok() { start } else { position };
                lines.push(line);
            }
            end = start;
        }
        self.step(position);
        lines
    }

    fn has_lf_after(&mut self, binary: bool, start: usize) -> bool {
        let lf = if binary { vec![b'\n'] } else { codec::encode_mappable(self.form(), "\n") };
        let phase = if binary { 0 } else { self.first_unit() };
        let last_line = self.bytes.get(phase.max(start)..).unwrap_or_default();
        last_line.chunks(lf.len()).any(|unit| unit == lf)
    }

    /// The line at `start`, in a file that ends at `end`. Bad bytes count before the limit does.
    fn line_between(&mut self, binary: bool, start: usize, end: usize) -> Read {
        let is_half = end < self.bytes.len() && self.halves.iter().any(|half| half.0 == end);
        let after = self.bytes.split_off(end + usize::from(is_half));
        let own = (replace(&mut self.position, start), replace(&mut self.follow, false));
        let line = self.read_with(binary, usize::MAX, None, self.errors, usize::MAX);
        (self.position, self.follow) = own;
        self.bytes.extend(after);
        let Some(mut line) = line? else { return Ok(None) };
        // Both combining marks have two bytes.
        line.truncate(line.len() - 2 * usize::from(is_half));
        if line.len() > self.limit { Err(Io) } else { Ok(Some(line)) }
    }
}
