//! Counting line ends, and the one rule for which of LF, CRLF and CR a text is said to use.

use std::convert::Infallible;
use std::mem;

use super::line_translator::Breaks;
use super::newline::Newline;
use super::scanner::{Scanner, Token};
use crate::encoding::Encoding;

/// Counts the line ends of a text.
///
/// A CR is *lone* unless it is in a row of CRs before an LF. Lone CRs are the line ends of a text
/// only if they outnumber its LFs. Otherwise they are part of a line, as in a progress report.
///
/// ```
/// use uncil_io::lines::LineCounter;
/// use uncil_io::{Encoding, Newline};
///
/// let mut log = LineCounter::new(Encoding::UTF8);
/// log.push(b"50%\r100%\ndone\n");
/// assert_eq!((log.newline(), log.line(log.breaks())), (Some(Newline::Lf), 3));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LineCounter {
    scanner: Scanner,
    counts: Counts,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    /// The line ends in all the text so far.
    tally: Tally,
    /// The LFs that follow a CR.
    crlfs: u64,
    /// The CRs that are known to be lone, because text has come after them and not an LF.
    lone_crs: u64,
    /// The CRs at the end of the text so far, which an LF may yet follow.
    last_crs: u64,
    /// For each kind of [`Ending`], the line ends that came before the first one of that kind.
    firsts: [Option<Tally>; 4],
}

/// The line ends before some point in a text, from which its line number follows.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    lfs: u64,
    /// The CRs that are not known to have an LF straight after them.
    bare_crs: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Lf,
    CrLf,
    CrCrLf,
    Cr,
}

impl LineCounter {
    /// A counter for text that is in `encoding`. It looks for no BOM, so name the byte order.
    pub fn new(encoding: Encoding) -> Self {
        Self { scanner: Scanner::new(encoding), counts: Counts::default() }
    }

    /// Counts the line ends of the next piece.
    pub fn push(&mut self, bytes: &[u8]) {
        let counts = &mut self.counts;
        // Most text has no CR, and its LFs can be counted many at a time.
        if let ([cr], [lf], 0) = (self.scanner.cr(), self.scanner.lf(), counts.last_crs)
            && memchr::memchr(*cr, bytes).is_none()
        {
            return counts.add_bare_lfs(memchr::memchr_iter(*lf, bytes).count() as u64);
        }
        let Ok(()) = self.scanner.scan(bytes, |token| {
            counts.add(token);
            Ok::<_, Infallible>(())
        });
    }

    /// Counts up to the first LF at which lone CRs do not outnumber LFs, and returns whether there
    /// was such an LF. This is for a caller that cannot wait for the end of a text.
    pub(crate) fn push_until_lfs_lead(&mut self, bytes: &[u8]) -> bool {
        let counts = &mut self.counts;
        let scanned = self.scanner.scan(bytes, |token| {
            let is_lf = matches!(token, Token::Lf);
            counts.add(token);
            if is_lf && !counts.has_cr_lines() { Err(()) } else { Ok(()) }
        });
        scanned.is_err()
    }

    /// What ends a line in this text: [`Breaks::Any`] if lone CRs outnumber LFs, and otherwise
    /// [`Breaks::CrsLf`].
    pub fn breaks(&self) -> Breaks {
        if self.counts.has_cr_lines() { Breaks::Any } else { Breaks::CrsLf }
    }

    /// The line end that the text uses, or `None` if it has none.
    ///
    /// This is `Cr` if lone CRs outnumber LFs. Otherwise it is `CrLf` if the first LF comes after a
    /// CR, and `Lf` if it does not.
    pub fn newline(&self) -> Option<Newline> {
        let Counts { tally, firsts, .. } = self.counts;
        if self.counts.has_cr_lines() {
            return Some(Newline::Cr);
        }
        let starts_with_lf = firsts[Ending::Lf as usize].is_some_and(|first| first.lfs == 0);
        (tally.lfs > 0).then_some(if starts_with_lf { Newline::Lf } else { Newline::CrLf })
    }

    /// Whether the text has more than one of LF, CRLF and CR.
    pub fn is_mixed(&self) -> bool {
        let Counts { tally, crlfs, .. } = self.counts;
        [tally.lfs - crlfs, crlfs, tally.bare_crs].iter().filter(|&&count| count > 0).count() > 1
    }

    /// The number of the line that the text has reached, from 1.
    ///
    /// Whether a lone CR ends a line depends on the whole text. So to find the line number of a
    /// place in a longer text, keep a copy of the counter at that place, and later pass the copy
    /// the [`breaks`](Self::breaks) of the whole text.
    pub fn line(&self, breaks: Breaks) -> u64 {
        self.counts.tally.line(breaks)
    }

    /// Finds the first line whose end differs from what `newline` writes. Returns its number, and
    /// how it ends: `LF`, `CRLF`, `CR CR LF` or `CR`.
    pub fn first_unlike(&self, newline: Newline) -> Option<(u64, &'static str)> {
        let (mut counts, breaks) = (self.counts, self.breaks());
        // A CR at the very end is lone too.
        counts.add(Token::Text(&[]));
        let right = match newline.definite() {
            Newline::Lf => Ending::Lf,
            Newline::CrLf => Ending::CrLf,
            _ => Ending::Cr,
        };
        let third = match breaks {
            Breaks::Any => (Ending::Cr, "CR"),
            _ => (Ending::CrCrLf, "CR CR LF"),
        };
        let endings = [(Ending::Lf, "LF"), (Ending::CrLf, "CRLF"), third].into_iter();
        let wrong = endings.filter(|&(ending, _)| ending != right);
        wrong
            .filter_map(|(ending, name)| Some((counts.firsts[ending as usize]?.line(breaks), name)))
            .min()
    }
}

impl Counts {
    /// Whether lone CRs outnumber LFs, and so are the line ends of the text.
    fn has_cr_lines(&self) -> bool {
        self.lone_crs + self.last_crs > self.tally.lfs
    }

    #[inline]
    fn add(&mut self, token: Token<'_>) {
        // The tally without the last token, if that token was a CR.
        let mut before_cr = self.tally;
        before_cr.bare_crs -= u64::from(self.last_crs > 0);
        if self.last_crs > 0 && !matches!(token, Token::Lf) {
            self.firsts[Ending::Cr as usize].get_or_insert(before_cr);
        }
        match token {
            Token::Text(_) => self.lone_crs += mem::take(&mut self.last_crs),
            Token::Cr => {
                self.last_crs += 1;
                self.tally.bare_crs += 1;
            }
            Token::Lf if self.last_crs == 0 => self.add_bare_lfs(1),
            Token::Lf => {
                let ending = if self.last_crs == 1 { Ending::CrLf } else { Ending::CrCrLf };
                self.firsts[ending as usize].get_or_insert(before_cr);
                self.tally = Tally { lfs: before_cr.lfs + 1, ..before_cr };
                (self.crlfs, self.last_crs) = (self.crlfs + 1, 0);
            }
        }
    }

    fn add_bare_lfs(&mut self, count: u64) {
        if count > 0 {
            self.firsts[Ending::Lf as usize].get_or_insert(self.tally);
            self.tally.lfs += count;
        }
    }
}

impl Tally {
    fn line(self, breaks: Breaks) -> u64 {
        1 + self.lfs + if breaks == Breaks::Any { self.bare_crs } else { 0 }
    }
}
