//! Reading text as UTF-8 bytes, of which a caller may take any number.

use super::Text;
use crate::Result;

impl Text {
    /// Makes sure that [`Self::next_utf8`] is right, and is empty only at the end of the file.
    pub(crate) fn fill_utf8(&mut self) -> Result<()> {
        if self.has_ready_utf8() {
            return Ok(());
        }
        self.begin_read()?;
        if self.window.rest().is_empty() && !self.decode_more(1)? {
            self.sync_to_end();
        } else if self.is_at_cr() {
            self.has_more_than(1)?;
        }
        Ok(())
    }

    /// Whether [`Self::next_utf8`] can be used without reading.
    pub(crate) fn has_ready_utf8(&self) -> bool {
        self.window.rest().len() > usize::from(self.is_at_cr())
    }

    /// The translated text that comes next.
    pub(crate) fn next_utf8(&mut self) -> &[u8] {
        if self.is_at_cr() { b"\n" } else { self.window.next_bytes(self.newline.reads_cr()) }
    }

    /// Hands out `len` bytes of [`Self::next_utf8`].
    pub(crate) fn consume_utf8(&mut self, len: usize) {
        let len = len.min(self.next_utf8().len());
        if len > 0 && self.is_at_cr() {
            self.hand_out_cr_line(1);
        } else {
            self.window.advance_bytes(len);
        }
    }

    fn is_at_cr(&self) -> bool {
        self.newline.reads_cr() && self.window.rest().starts_with('\r')
    }
}
