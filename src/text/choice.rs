//! Which encoding a file is in, from the name that it was given and the BOM that it has.

use super::auto::Detector;
use crate::buffer::{Buffer, HEAD_LEN};
use crate::detect::Certainty;
use crate::encoding::{Bom, Charset, Encoding, Meaning, Sniff};
use crate::{Error, Result};

pub(crate) struct Choice {
    /// `None` is UTF-8, unless a BOM says otherwise.
    named: Option<Encoding>,
    encoding: Encoding,
    charset: Charset,
    certainty: Certainty,
    /// The BOM to write at offset 0.
    bom: Option<Bom>,
    /// The start of the file has been taken into account.
    knows_head: bool,
    /// A write must fail if the file's BOM contradicts the name.
    guards_head: bool,
    /// Present while `auto` is undecided.
    pub(super) detector: Option<Detector>,
}

impl Choice {
    /// The choice for text that starts at `offset`.
    pub(crate) fn new(named: Option<Encoding>, offset: u64) -> Self {
        let encoding = named.unwrap_or(Encoding::UTF8);
        let is_auto = encoding == Encoding::AUTO;
        Self {
            named,
            encoding,
            charset: encoding.charset(),
            certainty: if is_auto { Certainty::Undecided } else { Certainty::Certain },
            bom: match encoding.meaning() {
                Meaning::Marked(boms) => Some(boms[0]),
                _ => None,
            },
            knows_head: named.is_some()
                && matches!(encoding.meaning(), Meaning::Legacy(_) | Meaning::Unicode(..)),
            guards_head: false,
            detector: is_auto.then(|| Detector::new(offset)),
        }
    }

    /// For a file that was just emptied, and so has no BOM to look for.
    pub(crate) fn of_empty_file(self) -> Self {
        Self { knows_head: true, ..self }
    }

    /// For a file that is appended to, where text in a second encoding would spoil it.
    pub(crate) fn of_appended_file(self) -> Self {
        Self { guards_head: self.heeds_boms(), ..self }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    #[inline]
    pub(super) fn charset(&self) -> Charset {
        self.charset
    }

    pub(super) fn certainty(&self) -> Certainty {
        self.certainty
    }

    #[inline]
    pub(super) fn bom(&self) -> Option<Bom> {
        self.bom
    }

    pub(super) fn decide(&mut self, encoding: Encoding, certainty: Certainty) {
        (self.encoding, self.charset) = (encoding, encoding.charset());
        self.certainty = certainty;
        if let Some(detector) = self.detector.as_mut().filter(|_| certainty == Certainty::Certain) {
            detector.settle(encoding);
        }
    }

    /// Follows the BOM of a file that is being read at offset 0, and returns its length.
    pub(super) fn read_bom(&mut self, buffer: &mut Buffer) -> Result<usize> {
        if !self.heeds_boms() {
            return Ok(0);
        }
        let found = self.await_bom(buffer, Buffer::unread)?;
        self.follow(found)?;
        Ok(found.map_or(0, |bom| bom.bytes().len()))
    }

    /// Follows the BOM of a file that is about to be read from elsewhere than offset 0.
    pub(super) fn prepare_to_resume(&mut self, buffer: &mut Buffer) -> Result<()> {
        if !self.knows_head {
            let found = if buffer.is_seekable() {
                self.peek_bom(buffer)?
            } else {
                self.await_bom(buffer, Buffer::stream_head)?
            };
            self.follow_if_possible(found);
        }
        Ok(())
    }

    pub(super) fn prepare_to_write(&mut self, buffer: &mut Buffer) -> Result<()> {
        if !buffer.is_seekable() {
            return Ok(());
        }
        if self.guards_head {
            let found = self.peek_bom(buffer)?;
            self.follow(found)?;
            self.guards_head = false;
        }
        self.prepare_to_resume(buffer)
    }

    fn heeds_boms(&self) -> bool {
        !matches!(self.named.map(Encoding::meaning), Some(Meaning::Legacy(_)))
    }

    fn sniff(&self, head: &[u8], complete: bool) -> Sniff {
        let is_utf16 = matches!(self.named.map(Encoding::charset), Some(Charset::Utf16(_)));
        Bom::sniff(head, complete, is_utf16)
    }

    fn await_bom(&self, buffer: &mut Buffer, head: fn(&Buffer) -> &[u8]) -> Result<Option<Bom>> {
        loop {
            match self.sniff(head(buffer), buffer.met_end()) {
                Sniff::Known(found) => return Ok(found),
                Sniff::NeedMore => buffer.fill(1)?,
            };
        }
    }

    fn peek_bom(&self, buffer: &mut Buffer) -> Result<Option<Bom>> {
        Ok(match self.sniff(buffer.peek(0, &mut [0; HEAD_LEN])?, true) {
            Sniff::Known(found) => found,
            Sniff::NeedMore => None,
        })
    }

    /// A file may change its encoding part-way, so away from the BOM the name wins.
    fn follow_if_possible(&mut self, found: Option<Bom>) {
        let _ = self.follow(found);
        self.knows_head = true;
    }

    fn follow(&mut self, found: Option<Bom>) -> Result<()> {
        match (self.named.map(Encoding::meaning), found) {
            (None, None) | (None | Some(Meaning::Auto), Some(Bom::Utf8)) => {
                self.decide(Encoding::UTF8, Certainty::Certain);
                self.bom = None;
            }
            (None | Some(Meaning::Auto), Some(bom)) => {
                self.decide(bom.encoding(), Certainty::Certain);
                // Without it, the file would be read as something else the next time.
                self.bom = found;
            }
            (Some(Meaning::Marked(boms)), _) if found.is_none_or(|bom| boms.contains(&bom)) => {
                let bom = found.unwrap_or(boms[0]);
                (self.charset, self.bom) = (bom.encoding().charset(), Some(bom));
            }
            (Some(Meaning::Unicode(_, own)), Some(bom)) if bom == own => {}
            (Some(Meaning::Legacy(_)), _) | (Some(_), None) => {}
            (Some(_), Some(bom)) => {
                return Err(Error::encoding(format_args!(
                    "starts with a {} byte-order mark, but was opened as {}",
                    bom.title(),
                    self.encoding
                )));
            }
        }
        self.knows_head = true;
        Ok(())
    }
}
