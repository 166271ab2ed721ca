//! Reading up to a separator, in time that is linear in the bytes however they arrive.
//!
//! [`find_record`] is the one loop behind every call that reads or skips a line or another record,
//! as text or as bytes.
//!
//! A vector search leaps to each place where the first few bytes of the separator are. From there
//! the rest is matched by the method of Knuth, Morris and Pratt, which never looks back. So neither
//! a near match nor the arrival of more bytes makes it go over anything twice.

use memchr::memmem;

use crate::Result;

/// The most bytes of a separator that the vector search looks for.
const LEAD: usize = 32;

/// A source of records: the bytes of a file's buffer, or its decoded text. A record is the data up
/// to and including a separator.
///
/// A search remembers how far it has got in [`rest`](Self::rest), so that it looks at each byte
/// once. A source must therefore only append to the rest during a search, except when
/// [`let_go`](Self::let_go) returns true. No other method moves the file's position, which is why a
/// read that fails consumes nothing.
pub(crate) trait Records {
    /// The data that has been read or decoded, and not yet handed out to the caller.
    fn rest(&self) -> &[u8];

    /// Adds to the rest, or returns false at the end of the file.
    fn read_more(&mut self) -> Result<bool>;

    /// Whether the file may grow, so that a record which lacks its end has to be held back.
    fn follows(&self) -> bool;

    /// Fails if a record that has the first `len` bytes of the rest is over the limit.
    fn check_len(&mut self, len: usize) -> Result<()>;

    /// Tells the source that the first `len` bytes of the rest have been searched. If the record is
    /// being skipped, the source may drop them to bound its memory, and then returns true.
    fn let_go(&mut self, len: usize) -> bool;

    /// The length of the record whose separator ends at `end`, or `None` if it has to be held back.
    fn record_len(&mut self, end: usize) -> Result<Option<usize>> {
        Ok(Some(end))
    }

    /// A search of the rest, which goes on from where the last call had to stop.
    fn resume<'s>(&mut self, separator: &'s [u8]) -> Search<'s>;

    /// Keeps a search that has not found its record for the next call.
    fn pause(&mut self, search: Search<'_>);
}

/// How much of the rest belongs to the value that a read will return.
pub(crate) struct Extent {
    /// If the value ends with a CRLF of text, this stops after the CR.
    pub(crate) len: usize,
    /// The file ends before the value is complete.
    pub(crate) ends_file: bool,
}

/// Reads on until the rest of `source` has a whole record, and returns its extent for the caller to
/// consume. `None` means that the record is unfinished, and the file may still grow.
#[inline]
pub(crate) fn find_record(source: &mut impl Records, separator: &[u8]) -> Result<Option<Extent>> {
    let mut search = source.resume(separator);
    let mut read_on = || loop {
        let end = search.find(source.rest());
        source.check_len(end.unwrap_or(source.rest().len()))?;
        if let Some(end) = end {
            return Ok(source.record_len(end)?.map(|len| Extent { len, ends_file: false }));
        }
        if source.let_go(search.progress.passed) {
            search.progress = Progress::default();
        }
        if !source.read_more()? {
            let last = Extent { len: source.rest().len(), ends_file: true };
            return Ok((!source.follows()).then_some(last));
        }
    };
    let record = read_on();
    if !matches!(record, Ok(Some(_))) {
        source.pause(search);
    }
    record
}

/// A search for a separator that can continue when more bytes arrive.
pub(crate) struct Search<'a> {
    separator: &'a [u8],
    /// Each CRLF and CR in the bytes counts as an LF.
    translates: bool,
    progress: Progress,
}

#[derive(Default)]
struct Progress {
    /// How many bytes have been searched.
    passed: usize,
    /// How many bytes of the separator the searched bytes end with.
    matched: usize,
    /// The failure function of Knuth, Morris and Pratt: for each length of a partial match, the
    /// longest shorter match that it ends with. It is filled in only as far as it is needed.
    fallbacks: Vec<usize>,
}

/// A search that ran out of bytes, kept for a caller who will ask again when there are more.
pub(crate) struct PausedSearch {
    /// Where in the file the bytes start.
    offset: u64,
    separator: Vec<u8>,
    progress: Progress,
}

impl<'a> Search<'a> {
    /// A search of the bytes at `offset`, which goes on from `paused` if that is the same search.
    /// `separator` is not empty.
    #[inline]
    pub(crate) fn new(
        separator: &'a [u8],
        translates: bool,
        offset: u64,
        paused: Option<Box<PausedSearch>>,
    ) -> Self {
        let paused = paused.filter(|it| it.offset == offset && it.separator == separator);
        Self { separator, translates, progress: paused.map(|it| it.progress).unwrap_or_default() }
    }

    /// Saves the progress of a search of the bytes at `offset`, if it has made any.
    pub(crate) fn pause(self, offset: u64) -> Option<Box<PausedSearch>> {
        let Self { separator, progress, .. } = self;
        (progress.passed > 0)
            .then(|| Box::new(PausedSearch { offset, separator: separator.into(), progress }))
    }

    /// The index just after the first separator in `bytes`. If the separator ends with a CRLF, that
    /// is the index after the CR. `bytes` must start with the bytes of the previous call.
    fn find(&mut self, bytes: &[u8]) -> Option<usize> {
        #[cfg(test)]
        tests::OFFERED.set(tests::OFFERED.get() + bytes.len() - self.progress.passed);
        while self.progress.matched < self.separator.len() {
            if self.progress.matched == 0 && self.leap(bytes)? {
                continue;
            }
            let at = self.progress.passed;
            match *bytes.get(at)? {
                b'\n' if self.translates && bytes[..at].ends_with(b"\r") => {}
                b'\r' if self.translates => self.take(b'\n'),
                byte => self.take(byte),
            }
            self.progress.passed += 1;
        }
        Some(self.progress.passed)
    }

    /// Skips to the next place where the separator may start, or returns `None` if there is none.
    /// `Some(true)` means that its first bytes have been matched there. `Some(false)` means that it
    /// starts with a line end, which the caller has yet to match.
    fn leap(&mut self, bytes: &[u8]) -> Option<bool> {
        let is_literal = |byte: &&u8| !(self.translates && matches!(byte, b'\n' | b'\r'));
        let lead =
            &self.separator[..self.separator.iter().take(LEAD).take_while(is_literal).count()];
        let rest = &bytes[self.progress.passed..];
        let found = match *lead {
            [] => memchr::memchr2(b'\n', b'\r', rest),
            [only] => memchr::memchr(only, rest),
            _ => memmem::find(rest, lead),
        };
        // If the first bytes were not found, a match may still begin in the last few bytes. Leave
        // those to be searched again.
        let not_found = rest.len().saturating_sub(lead.len().saturating_sub(1));
        self.progress.passed += found.map_or(not_found, |at| at + lead.len());
        self.progress.matched = found.map_or(0, |_| lead.len());
        found.map(|_| !lead.is_empty())
    }

    /// Advances the match by one byte.
    fn take(&mut self, byte: u8) {
        let (separator, Progress { matched, fallbacks, .. }) = (self.separator, &mut self.progress);
        let extend = |mut len: usize, byte: u8, fallbacks: &[usize]| {
            while len > 0 && separator[len] != byte {
                len = fallbacks[len];
            }
            len + usize::from(separator[len] == byte)
        };
        while separator[*matched] != byte && *matched > 0 && fallbacks.len() <= *matched {
            fallbacks.push(match fallbacks.len() {
                0 | 1 => 0,
                len => extend(fallbacks[len - 1], separator[len - 1], fallbacks),
            });
        }
        *matched = extend(*matched, byte, fallbacks);
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::io::BufRead;

    use super::Search;
    use crate::{File, Memory, Newline, Options};

    thread_local! {
        /// The count of bytes that searches could have looked at.
        #[allow(clippy::missing_const_for_thread_local, reason = "a false alarm on Windows")]
        pub(super) static OFFERED: Cell<usize> = const { Cell::new(0) };
    }

    #[test]
    fn it_finds_what_a_plain_search_does_however_the_bytes_come() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut pick = |from: &[&str], most| -> String {
                (0..random.usize(1..most)).map(|_| random.choice(from).copied().unwrap()).collect()
            };
            let long = "a".repeat(31);
            let text = pick(&["a", "a", "b", "\n", "\r", &long], 60);
            let separator = pick(&["a", "a", "b", "\n", &long], 6);
            let (translates, step) = (random.bool(), random.usize(1..50));
            let as_read = |text: &str| match translates {
                true => text.replace("\r\n", "\n").replace('\r', "\n"),
                false => text.into(),
            };
            let mut search = Search::new(separator.as_bytes(), translates, 0, None);
            let mut lens = (0..text.len()).step_by(step).chain([text.len()]);
            let found = lens.find_map(|len| search.find(&text.as_bytes()[..len]));
            let expected = as_read(&text).find(&separator).map(|at| at + separator.len());
            assert_eq!(found.map(|end| as_read(&text[..end]).len()), expected, "{text:?}");
        }
    }

    #[test]
    fn a_separator_that_nearly_matches_everywhere_takes_one_pass() {
        for unit in ["a", "\n", "a\n"] {
            let (text, separator) = (unit.repeat(1 << 20), unit.repeat(1 << 17) + "b");
            let file = |mode| Options::new().mode(mode).reader(text.as_bytes()).unwrap();
            let records =
                [file("r").readuntil(&separator), file("rb").readuntil(separator.as_bytes())];
            assert!(
                records.iter().flatten().flatten().map(|it| it.as_bytes()).eq([text.as_bytes(); 2])
            );
            assert!(OFFERED.take() < 3 * text.len());
        }
    }

    #[test]
    fn a_follower_searches_only_what_is_new_in_a_growing_line() {
        type Poll = fn(&mut File) -> bool;
        let polls: [(&str, Poll); 8] = [
            ("rb", |file| file.readline().unwrap().is_some()),
            ("rb", |file| file.readline_bytes().unwrap().is_some()),
            ("rb", |file| file.readuntil(b"x\n").unwrap().is_some()),
            ("rb", |file| file.skipline().unwrap()),
            ("r", |file| file.readline().unwrap().is_some()),
            ("r", |file| file.readuntil("x\n").unwrap().is_some()),
            ("r", |file| file.skipline().unwrap()),
            ("r", |file| file.utf8().read_line(&mut String::new()).unwrap() > 0),
        ];
        for (mode, poll) in polls {
            let log = Memory::new();
            let mut writer =
                Options::new().mode("a").newline(Newline::Lf).wrap(log.clone()).unwrap();
            let mut follower = Options::new().mode(mode).follow(true).wrap(log).unwrap();
            for piece in ["xxxxxxxxxx"; 1000].into_iter().chain(["\n"]) {
                writer.write(piece).and_then(|_| writer.flush()).unwrap();
                assert_eq!(poll(&mut follower), piece == "\n");
            }
            assert!((10_000..20_000).contains(&OFFERED.take()));
        }
    }
}
