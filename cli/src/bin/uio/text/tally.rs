//! Counts the line ends of a text that comes in pieces.

use memchr::memchr_iter;

use super::line_ends::{LineEnd, LoneCr};

/// How a line can end in a file that has an LF, by the number of CRs before that.
const ENDINGS: [&str; 3] = ["LF", "CRLF", "CR CR LF"];

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    lfs: u64,
    crs: u64,
    /// The LFs that follow a CR.
    crlfs: u64,
    /// The last two bytes.
    tail: [u8; 2],
    /// For each of [`ENDINGS`], the number of the first line that has it.
    first: [Option<u64>; 3],
}

impl Tally {
    pub(super) fn add(&mut self, text: &[u8]) {
        let tail = self.tail;
        let back = |index: usize, steps: usize| match index.checked_sub(steps) {
            Some(index) => text[index],
            None => tail[2 + index - steps],
        };
        let crs_before = |lf| match (back(lf, 2), back(lf, 1)) {
            (b'\r', b'\r') => 2,
            (_, b'\r') => 1,
            _ => 0,
        };
        let crs = memchr_iter(b'\r', text).count();
        self.crs += crs as u64;
        if crs == 0 && tail[1] != b'\r' {
            let lfs = memchr_iter(b'\n', text).count() as u64;
            self.first[0] = self.first[0].or((lfs > 0).then_some(self.lfs + 1));
            self.lfs += lfs;
        } else {
            for crs in memchr_iter(b'\n', text).map(crs_before) {
                self.lfs += 1;
                self.crlfs += u64::from(crs > 0);
                self.first[crs].get_or_insert(self.lfs);
            }
        }
        self.tail = [back(text.len(), 2), back(text.len(), 1)];
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lfs + self.crs == 0
    }

    /// In a whole file, a lone CR ends a line only if nothing else does.
    pub(crate) fn lone_cr(&self) -> LoneCr {
        if self.lfs == 0 { LoneCr::EndsLine } else { LoneCr::IsText }
    }

    /// The number of the line that the text so far has reached.
    pub(super) fn line(&self, lone_cr: LoneCr) -> u64 {
        1 + self.lfs + if lone_cr == LoneCr::EndsLine { self.crs - self.crlfs } else { 0 }
    }

    /// The first line of a whole file that does not end as `wanted`, and how it ends.
    pub(crate) fn first_unlike(&self, wanted: LineEnd) -> Option<(u64, &'static str)> {
        if self.lfs == 0 {
            return (self.crs > 0).then_some((1, "CR"));
        }
        let right = usize::from(wanted == LineEnd::Crlf);
        let wrong = (0..ENDINGS.len()).filter(|&kind| kind != right);
        wrong.filter_map(|kind| Some((self.first[kind]?, ENDINGS[kind]))).min()
    }

    /// `lf`, `crlf`, `cr` or `mixed`, unless there is no line end.
    pub(crate) fn style(&self) -> Option<&'static str> {
        match (self.lfs > self.crlfs, self.crlfs > 0, self.crs > self.crlfs) {
            (false, false, false) => None,
            (true, false, false) => Some("lf"),
            (false, true, false) => Some("crlf"),
            (false, false, true) => Some("cr"),
            _ => Some("mixed"),
        }
    }
}
