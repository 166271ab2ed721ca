//! The few bytes by which a file is known, to tell whether another program has changed it.
//!
//! Log rotation, `auto` and the cached count of line ends all need to know that. Writes through
//! this buffer are copied into the fingerprint, so they never count as a change.

/// How many of its first bytes a file is known by.
pub(super) const HEAD_LEN: usize = 1024;

/// How many bytes are kept of the sample, which may be anywhere in the file.
pub(super) const SAMPLE_LEN: usize = 256;

#[derive(Default)]
pub(super) struct Fingerprint {
    /// The first bytes of the file. A stream cannot be read again, so its BOM is looked for here.
    pub(super) head: Vec<u8>,
    /// The bytes at `sample_offset`, where `auto` has found its evidence.
    pub(super) sample: Vec<u8>,
    pub(super) sample_offset: u64,
    /// Where a read first met the end. This buffer's own writes and truncations move it, so that a
    /// longer file means that someone else has appended.
    pub(super) end: Option<u64>,
    /// The lowest offset that this buffer has written or truncated at, since `is_unchanged` last
    /// reset it.
    pub(super) unwritten_until: u64,
}

impl Fingerprint {
    /// Takes note of the `bytes` that were read at `offset`. No bytes mean the end.
    pub(super) fn note_read(&mut self, offset: u64, bytes: &[u8]) {
        self.end = self.end.or(bytes.is_empty().then_some(offset));
        self.extend_head(offset, bytes);
    }

    pub(super) fn note_write(&mut self, offset: u64, bytes: &[u8]) {
        overwrite(&mut self.head, 0, bytes, offset);
        overwrite(&mut self.sample, self.sample_offset, bytes, offset);
        // A write that starts past the known end is a sign that someone else has appended.
        let written_end = offset + bytes.len() as u64;
        self.end = self.end.map(|end| if offset <= end { end.max(written_end) } else { end });
        self.unwritten_until = self.unwritten_until.min(offset);
    }

    /// Takes note that the file's own handle has made it `len` bytes long.
    pub(super) fn note_len(&mut self, len: u64) {
        self.head.truncate(distance(0, len));
        self.sample.truncate(distance(self.sample_offset, len));
        (self.end, self.unwritten_until) = (Some(len), self.unwritten_until.min(len));
    }

    /// Lengthens the head by any of the `bytes` at `offset` that follow it.
    pub(super) fn extend_head(&mut self, offset: u64, bytes: &[u8]) {
        let known = self.head.len();
        if offset <= known as u64 {
            let fresh = bytes.iter().skip(distance(offset, known as u64));
            self.head.extend(fresh.take(HEAD_LEN - known));
        }
    }

    /// Keeps the start of the `bytes` at `offset`, unless as much of them is known already.
    pub(super) fn note_sample(&mut self, offset: u64, bytes: &[u8]) {
        let bytes = &bytes[..bytes.len().min(SAMPLE_LEN)];
        if offset != self.sample_offset || bytes.len() > self.sample.len() {
            bytes.clone_into(&mut self.sample);
            self.sample_offset = offset;
        }
    }
}

/// Copies the part of `new` that lies over `old`. Each has its offset in the file.
fn overwrite(old: &mut [u8], old_offset: u64, new: &[u8], new_offset: u64) {
    let old = old.iter_mut().skip(distance(old_offset, new_offset));
    old.zip(new.iter().skip(distance(new_offset, old_offset))).for_each(|(old, new)| *old = *new);
}

/// How far `to` is past `from`, or 0 if it is not.
fn distance(from: u64, to: u64) -> usize {
    usize::try_from(to.saturating_sub(from)).unwrap_or(usize::MAX)
}
