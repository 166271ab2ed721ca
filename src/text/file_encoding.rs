//! Which encoding a file is in, from the name that it was given, the BOM that it has and, under
//! `auto`, its bytes.

use super::auto::{Detector, Finding};
use crate::buffer::{Buffer, HEAD_LEN};
use crate::detect::Certainty;
use crate::encoding::{Bom, Charset, Encoding, Meaning, Sniff};
use crate::{Error, Result};

pub(crate) struct FileEncoding {
    /// `None` is UTF-8, unless a BOM says otherwise.
    named: Option<Encoding>,
    encoding: Encoding,
    charset: Charset,
    certainty: Certainty,
    /// The BOM that the file had when its start was last looked at.
    found_bom: Option<Bom>,
    /// The BOM to write at offset 0 even if the file has none.
    default_bom: Option<Bom>,
    /// The charset cannot be known without a look at the start of the file.
    needs_head: bool,
    /// The next write must fail if the file's BOM contradicts the name.
    guards_head: bool,
    /// Present under `auto`.
    detector: Option<Detector>,
}

impl FileEncoding {
    /// For text that starts at `offset`.
    pub(crate) fn new(named: Option<Encoding>, offset: u64) -> Self {
        let encoding = named.unwrap_or(Encoding::UTF8);
        let is_auto = encoding == Encoding::AUTO;
        Self {
            named,
            encoding,
            charset: encoding.charset(),
            certainty: if is_auto { Certainty::Undecided } else { Certainty::Certain },
            found_bom: None,
            default_bom: match encoding.meaning() {
                Meaning::Marked(boms) => Some(boms[0]),
                _ => None,
            },
            needs_head: named.is_none()
                || matches!(encoding.meaning(), Meaning::Marked(_) | Meaning::Auto),
            guards_head: false,
            detector: is_auto.then(|| Detector::new(offset)),
        }
    }

    /// For a file that was just emptied, and so has no BOM to look for.
    pub(crate) fn of_empty_file(self) -> Self {
        Self { needs_head: false, ..self }
    }

    /// For a file that is appended to, where text in a second encoding would spoil it.
    pub(crate) fn of_appended_file(self) -> Self {
        Self { guards_head: self.heeds_boms(), ..self }
    }

    /// Makes an encoding such as `utf16be` write its BOM.
    pub(crate) fn with_bom(self) -> Self {
        match self.encoding.meaning() {
            Meaning::Unicode(_, bom) => Self { default_bom: Some(bom), ..self },
            _ => self,
        }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Like [`Self::encoding`], but with the byte order in its name.
    pub(super) fn definite(&self) -> Encoding {
        match self.encoding.meaning() {
            Meaning::Marked(boms) => self.found_bom.unwrap_or(boms[0]).encoding(),
            Meaning::Auto => Encoding::UTF8,
            _ => self.encoding,
        }
    }

    #[inline]
    pub(super) fn charset(&self) -> Charset {
        self.charset
    }

    pub(crate) fn certainty(&self) -> Certainty {
        self.certainty
    }

    pub(crate) fn alternatives(&self) -> &[Encoding] {
        self.detector.as_ref().map_or(&[], Detector::alternatives)
    }

    pub(super) fn is_auto(&self) -> bool {
        self.detector.is_some()
    }

    pub(super) fn has_found_bom(&self) -> bool {
        self.found_bom.is_some()
    }

    /// What a text write at offset 0 starts with.
    #[inline]
    pub(super) fn bom_to_write(&self) -> Option<Bom> {
        self.found_bom.or(self.default_bom)
    }

    /// Adopts the BOM of a file that is being read at offset 0, and returns its length. If the
    /// file `may_grow`, bytes at its end that could become a BOM give `None`.
    pub(super) fn read_bom(
        &mut self,
        buffer: &mut Buffer<'_>,
        may_grow: bool,
    ) -> Result<Option<usize>> {
        if !self.heeds_boms() {
            return Ok(Some(0));
        }
        while self.sniff(buffer.unread(), false) == Sniff::NeedMore && buffer.fill(1)? {}
        if may_grow && self.sniff(buffer.unread(), false) == Sniff::NeedMore {
            return Ok(None);
        }
        let len = self.adopt(buffer.unread())?;
        if len == 0 && !buffer.unread().is_empty() {
            // Text that was read without a BOM must not move if it is written back.
            self.default_bom = None;
        }
        Ok(Some(len))
    }

    /// Makes ready to read at `offset`, which is not 0, as if all before it had been read.
    pub(super) fn prepare_to_resume(&mut self, buffer: &mut Buffer<'_>, offset: u64) -> Result<()> {
        if self.needs_head {
            self.look_at_head(buffer)?;
        }
        self.detect_up_to(buffer, offset)
    }

    /// Settles the encoding of a seekable file before text is written to it.
    pub(super) fn prepare_to_write(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if self.guards_head {
            self.check_head(buffer)?;
            self.guards_head = false;
        }
        // A write at offset 0 must keep a BOM that a read would skip.
        if self.needs_head || buffer.offset() == 0 && buffer.is_readable() {
            self.look_at_head(buffer)?;
        }
        self.detect_up_to(buffer, u64::MAX)?;
        if self.certainty == Certainty::Undecided {
            self.decide(Encoding::UTF8, Certainty::Certain);
        }
        Ok(())
    }

    /// Adopts the BOM at the start of the file. It is an error if that contradicts the name.
    pub(super) fn check_head(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        if !self.heeds_boms() {
            return Ok(());
        }
        if buffer.is_seekable() {
            return self.adopt(buffer.read_at(0, &mut [0; HEAD_LEN])?).map(drop);
        }
        while self.sniff(buffer.stream_head(), false) == Sniff::NeedMore && buffer.fill(1)? {}
        self.adopt(buffer.stream_head()).map(drop)
    }

    /// Like [`Self::check_head`], but the name wins, since a file may change its encoding part-way.
    fn look_at_head(&mut self, buffer: &mut Buffer<'_>) -> Result<()> {
        self.check_head(buffer).or_else(Error::unless_encoding)?;
        self.needs_head = false;
        Ok(())
    }

    /// Lets `auto` decide as it would for a reader on its way to `offset` of a seekable file.
    pub(super) fn detect_up_to(&mut self, buffer: &mut Buffer<'_>, offset: u64) -> Result<()> {
        if buffer.is_seekable()
            && let Some(detector) = &mut self.detector
            && let Some((encoding, certainty)) = detector.scan_to(buffer, offset)?
        {
            self.decide(encoding, certainty);
        }
        Ok(())
    }

    /// How many of the unread bytes after the first `skip` can be decoded in [`Self::charset`].
    /// That is all of them, unless `auto` has yet to look at some; see [`Detector::examine`].
    pub(super) fn decodable_len(
        &mut self,
        buffer: &mut Buffer<'_>,
        skip: usize,
        most: usize,
        strict: bool,
    ) -> Result<usize> {
        while let Some(detector) = &mut self.detector {
            match detector.examine(buffer, skip, most, strict)? {
                Finding::Clear(len) => return Ok(len),
                Finding::Decided(encoding, certainty) => self.decide(encoding, certainty),
            }
        }
        Ok(buffer.unread().len() - skip)
    }

    fn decide(&mut self, encoding: Encoding, certainty: Certainty) {
        (self.encoding, self.charset, self.certainty) = (encoding, encoding.charset(), certainty);
        if let Some(detector) = self.detector.as_mut().filter(|_| certainty == Certainty::Certain) {
            detector.settle(encoding);
        }
    }

    fn heeds_boms(&self) -> bool {
        !matches!(self.named.map(Encoding::meaning), Some(Meaning::Legacy(_)))
    }

    fn sniff(&self, head: &[u8], complete: bool) -> Sniff {
        let is_utf16 = matches!(self.named.map(Encoding::charset), Some(Charset::Utf16(_)));
        Bom::sniff(head, complete, is_utf16)
    }

    /// Takes the charset from `head`, the first bytes of the file, and returns the length of its
    /// BOM. An empty file says nothing, so one that was truncated keeps its form.
    fn adopt(&mut self, head: &[u8]) -> Result<usize> {
        let found = match self.sniff(head, true) {
            Sniff::Known(found) => found,
            Sniff::NeedMore => None,
        };
        if !head.is_empty() {
            self.adopt_bom(found)?;
            self.found_bom = found;
        }
        self.needs_head = false;
        Ok(found.map_or(0, |bom| bom.bytes().len()))
    }

    fn adopt_bom(&mut self, found: Option<Bom>) -> Result<()> {
        match (self.named.map(Encoding::meaning), found) {
            (None, None) => self.decide(Encoding::UTF8, Certainty::Certain),
            (None | Some(Meaning::Auto), Some(bom)) => {
                self.decide(bom.encoding(), Certainty::Certain)
            }
            (Some(Meaning::Marked(boms)), _) if found.is_none_or(|bom| boms.contains(&bom)) => {
                self.charset = found.unwrap_or(boms[0]).encoding().charset();
            }
            (Some(Meaning::Unicode(_, own)), Some(bom)) if bom == own => {}
            (Some(_), None) => {}
            (Some(_), Some(bom)) => {
                return Err(Error::encoding(format_args!(
                    "starts with a {} byte-order mark, but was opened as {}",
                    bom.title(),
                    self.encoding
                )));
            }
        }
        Ok(())
    }
}
